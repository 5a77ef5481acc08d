"""What the live figures share: colours, axes, hover, and ranges that hold still."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain
from typing import Any, ClassVar, Literal

import numpy as np
from bokeh.models import (
    ColumnDataSource,
    CustomJS,
    CustomJSTickFormatter,
    DataRange1d,
    HoverTool,
    Legend,
)
from bokeh.plotting import figure

from memexp_engine.analysis.result import Channel, PowerLaw, Result
from memexp_engine.models import MODELS
from memexp_engine.models.contract import Model, Observable

# After Okabe and Ito, at a lightness that suits both themes.
EXPANSION, MSD, DMF, LEADING, FIT = "#2b8ad6", "#e08a00", "#009e73", "#8b919a", "#d1569a"
TAGGED, OWN = "#e2571e", "#8a6fd1"
OTHERS = EXPANSION, "#d55e00", "#00a6a6", "#b8a000", OWN, "#8c6d4f"
"""For whole runs that are drawn together."""

Scale = Literal["linear", "log"]
_FONT = {"font-size": "var(--plot-font, 12px)"}  # the theme sizes all lettering by it
_UNDO_ZOOM = "if (cb_obj.x_range.have_updated_interactively) cb_obj.reset.emit()"
SHORT_NUMBERS = """
const size = Math.abs(tick)
return size == 0 || (size >= 1e-3 && size < 1e5) ? `${+tick.toPrecision(6)}`
  : (+tick.toPrecision(6)).toExponential().replace("e+", "e")
"""


@dataclass(frozen=True)
class View:
    """The part of a result that the viewer has chosen to see."""

    result: Result
    kind: str
    axis: str | None = None
    power_law: PowerLaw | None = None
    overlay_plain: bool = False
    pinned: Mapping[str, Result] = field(default_factory=dict)  # by colour

    @property
    def model(self) -> type[Model] | None:
        return MODELS.get(self.result.model or "")

    @property
    def transport(self) -> Observable | None:
        """The coefficient in view, if it is not one of diffusion."""
        return self.model.transport.get(self.kind) if self.model else None

    @property
    def unit(self) -> str:
        return self.transport.unit if self.transport else self.result.units.diffusion

    @property
    def squared_unit(self) -> str:
        units = self.result.units
        return f"{self.unit} · {units.time}" if self.transport else units.area

    def of(self, kind: str) -> Channel | None:
        whole = self.result.channels.get(kind)
        return whole.axes.get(self.axis or "", whole) if whole else None

    @property
    def channel(self) -> Channel:
        return self.of(self.kind) or self.result.tracer

    @property
    def others(self) -> dict[str, "View"]:
        """The pinned runs that have what is in view."""
        views = {
            colour: replace(self, result=result, pinned={})
            for colour, result in self.pinned.items()
        }
        return {colour: view for colour, view in views.items() if view.of(self.kind)}


class Pinned:
    """The curves of pinned runs, under a live one."""

    def __init__(self, plot: "LivePlot", name: str) -> None:
        self._source = plot.source(name, "x", "y", "colour")
        plot.figure.multi_line("x", "y", source=self._source, color="colour", line_width=2)

    def show(
        self, view: View, curve: Callable[[View], tuple[Any, Any]]
    ) -> tuple[list[float], list[float]]:
        """Returns all x and all y, for the frame to take in."""
        curves = [curve(other) for other in view.others.values()]
        x, y = ([each[index].tolist() for each in curves] for index in (0, 1))
        if y != self._source.data["y"]:
            self._source.data = {"x": x, "y": y, "colour": list(view.others)}
        return list(chain(*x)), list(chain(*y))


class LivePlot:
    """A Bokeh figure that is built once and then only given new data."""

    title: str = ""
    explanation: str = ""
    large = False
    scales: ClassVar[tuple[Scale, Scale]] = "linear", "linear"

    def __init__(self, **options: Any) -> None:
        self._sources: list[ColumnDataSource] = []
        self.figure: Any = figure(
            x_axis_type=self.scales[0],
            y_axis_type=self.scales[1],
            tools="pan,box_zoom,reset",
            sizing_mode="stretch_both",
            toolbar_location="right",
            toolbar_inner=True,
            min_border_right=12,
            min_border_top=4,
            styles=_FONT,
            outline_line_color=None,
            name=type(self).__name__,
            **options,
        )
        self.figure.toolbar.update(logo=None, autohide=True, active_drag=None)
        for axis, scale in zip(self.figure.axis, self.scales, strict=True):
            if scale == "log":  # a short range gets linear ticks, which crowd at its upper end
                axis.ticker.desired_num_ticks = 4
        if self.scales[1] == "linear":
            self.figure.yaxis.formatter = CustomJSTickFormatter(code=SHORT_NUMBERS)

        # The ranges follow two invisible corners, and so leave a viewer's own zoom alone.
        self._corners = ColumnDataSource({"x": [1.0, 10.0], "y": [1.0, 10.0]})
        corners = self.figure.scatter("x", "y", source=self._corners, alpha=0)
        self.figure.x_range = DataRange1d(renderers=[corners], range_padding=0)
        self.figure.y_range = DataRange1d(renderers=[corners], range_padding=0)
        self.figure.js_on_change("tags", CustomJS(code=_UNDO_ZOOM))

    def source(self, name: str, *columns: str) -> ColumnDataSource:
        data = ColumnDataSource({column: [] for column in columns}, name=name)
        self._sources.append(data)
        return data

    def hover(self, renderer: Any, *rows: tuple[str, str]) -> None:
        self.figure.add_tools(HoverTool(renderers=[renderer], tooltips=list(rows), visible=False))

    def legend(self, location: str, items: dict[str, Any]) -> Legend:
        legend = Legend(items=[(label, [each]) for label, each in items.items()], location=location)
        legend.update(padding=4, margin=4, label_height=8, styles=_FONT)
        self.figure.add_layout(legend)
        return legend

    def label_axes(self, x: str, y: str) -> None:
        # The sizes are set with every frame, because a change of theme resets them.
        ticks, label = ("1.25em", "1.35em") if self.large else ("0.925em", "1em")
        for axis, words in zip(self.figure.axis, (x, y), strict=True):
            axis.update(
                axis_label=words, major_label_text_font_size=ticks, axis_label_text_font_size=label
            )

    def frame(self, x: Sequence[float], y: Sequence[float]) -> None:
        """Show at least these values, rounded outwards so that the axes seldom move."""
        corners = {
            "x": _rounded(min(x), max(x), self.scales[0]),
            "y": _rounded(min(y), max(y), self.scales[1]),
        }
        if corners != self._corners.data:
            self._corners.data = dict(corners)

    def clear(self) -> None:
        for source in self._sources:
            empty(source)
        self.figure.tags = [1 + sum(self.figure.tags)]


def empty(source: ColumnDataSource) -> None:
    if any(len(column) for column in source.data.values()):
        source.data = {column: [] for column in source.data}


def fill(source: ColumnDataSource, **columns: Any) -> None:
    source.data = {
        name: values if isinstance(values, list) else np.asarray(values, np.float32)
        for name, values in columns.items()
    }


def _rounded(low: float, high: float, scale: Scale) -> list[float]:
    if scale == "log":
        low, high = (low, max(high, 1.2 * low)) if low > 0 else (1, 10)
        return [10**end for end in _rounded(math.log10(low), math.log10(high), "linear")]
    if not high > low:
        high = low + (abs(low) or 1)
    step = 2 ** math.floor(math.log2((high - low) / 8))
    return [math.floor(low / step) * step, math.ceil(high / step) * step]
