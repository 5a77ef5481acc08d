"""What the live figures share: axes, hover, and ranges that hold still."""

import math
from collections.abc import Callable, Sequence
from itertools import chain
from typing import Any, ClassVar, Literal

import numpy as np
from bokeh.models import (
    ColumnDataSource,
    CustomJS,
    CustomJSTicker,
    CustomJSTickFormatter,
    DataRange1d,
    HoverTool,
)
from bokeh.plotting import figure

from ..resources import asset
from .caption import Captioned
from .view import View

Scale = Literal["linear", "log"]
_FONT = {"font-size": "var(--plot-font, 12px)"}  # the theme sizes all lettering by it
_SHOWN = {**_FONT, "opacity": "1", "transition": "none"}
_FADED = {**_FONT, "opacity": "0", "transition": "opacity 0.3s 1s"}
"""Axes without data mean nothing. They stay for a moment, so that a quick change does not blink."""
TOOLBAR = {"background": "var(--mui-palette-background-paper)"}
_UNDO_ZOOM = "if (cb_obj.x_range.have_updated_interactively) cb_obj.reset.emit()"
_SHORT_NUMBERS = """
const size = Math.abs(tick)
return size == 0 || (size >= 1e-3 && size < 1e5) ? `${+tick.toPrecision(6)}`
  : (+tick.toPrecision(6)).toExponential().replace("e+", "e")
"""


class Pinned:
    """The curves of pinned runs, under a live one."""

    def __init__(self, plot: "LivePlot", name: str) -> None:
        self._source = plot.source(name, "x", "y", "colour")
        plot.figure.multi_line("x", "y", source=self._source, color="colour", line_width=2)

    def show(
        self, view: View, curve: Callable[[View], tuple[Any, Any]]
    ) -> tuple[list[float], list[float]]:
        """Returns all x and all y, for the frame to take in."""
        curves = [curve(other) for _, other in view.others]
        x, y = ([each[index].tolist() for each in curves] for index in (0, 1))
        colours = [pin.colour for pin, _ in view.others]
        if (y, colours) != (self._source.data["y"], self._source.data["colour"]):
            self._source.data = {"x": x, "y": y, "colour": colours}
        return list(chain(*x)), list(chain(*y))


class LivePlot(Captioned):
    """A Bokeh figure that is built once and then only given new data."""

    scales: ClassVar[tuple[Scale, Scale]] = "linear", "linear"

    def __init__(self, **options: Any) -> None:
        super().__init__()
        self._sources: list[ColumnDataSource] = []
        self.figure: Any = figure(
            x_axis_type=self.scales[0],
            y_axis_type=self.scales[1],
            tools="pan,box_zoom,reset",
            sizing_mode="stretch_both",
            toolbar_location="right",
            toolbar_inner=True,
            min_border_right=14,
            min_border_top=6,
            styles=_FADED,
            outline_line_color=None,
            name=type(self).__name__,
            **options,
        )
        self.figure.toolbar.update(logo=None, autohide=True, active_drag=None, styles=TOOLBAR)
        for axis, grid, scale in zip(self.figure.axis, self.figure.grid, self.scales, strict=True):
            if scale == "log":
                axis.ticker = grid.ticker = CustomJSTicker(major_code=asset("scripts/log_ticks.js"))
        if self.scales[1] == "linear":
            self.figure.yaxis.formatter = CustomJSTickFormatter(code=_SHORT_NUMBERS)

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

    def label_axes(self, x: str, y: str) -> None:
        # The look is set with every frame, because a change of theme resets it.
        for axis, words in zip(self.figure.axis, (x, y), strict=True):
            axis.update(axis_label=words, axis_label_standoff=3, major_label_standoff=3)
            axis.update(major_tick_out=2, minor_tick_out=0)
            axis.major_label_text_font_size = "1.15em" if self.large else "0.925em"
            axis.axis_label_text_font_size = "1.15em" if self.large else "1em"

    def frame(self, x: Sequence[float], y: Sequence[float]) -> None:
        """Show at least these values, rounded outwards so that the axes seldom move."""
        self.frame_exactly(
            _rounded(min(x), max(x), self.scales[0]), _rounded(min(y), max(y), self.scales[1])
        )

    def frame_exactly(self, x: Sequence[float], y: Sequence[float]) -> None:
        self.figure.styles = _SHOWN
        if (corners := {"x": list(x), "y": list(y)}) != self._corners.data:
            self._corners.data = dict(corners)

    def clear(self) -> None:
        for source in self._sources:
            empty(source)
        self.figure.update(styles=_FADED, tags=[1 + sum(self.figure.tags)])


def empty(source: ColumnDataSource) -> None:
    if any(len(column) for column in source.data.values()):
        source.data = {column: [] for column in source.data}


def fill(source: ColumnDataSource, **columns: Any) -> None:
    source.data = {
        name: values if isinstance(values, list) else np.asarray(values, np.float32)
        for name, values in columns.items()
    }


def fill_band(source: ColumnDataSource, x: Any, y: Any, error: Any) -> None:
    fill(source, x=x, y=y, error=error, low=y - error, high=y + error)


def _rounded(low: float, high: float, scale: Scale) -> list[float]:
    if scale == "log":
        low, high = (low, max(high, 1.2 * low)) if low > 0 else (1, 10)
        return [10**end for end in _rounded(math.log10(low), math.log10(high), "linear")]
    if not high > low:
        high = low + (abs(low) or 1)
    step = 2 ** math.floor(math.log2((high - low) / 8))
    return [math.floor(low / step) * step, math.ceil(high / step) * step]
