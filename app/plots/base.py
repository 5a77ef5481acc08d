"""A figure on the page: built once, and then only given new data."""

import math
from collections.abc import Callable, Sequence
from typing import Any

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

from memexp_engine.figures.description import Figure, Layer

from ..resources import asset

_MARKERS = {"●": "circle", "▼": "inverted_triangle", "■": "square", "×": "x"}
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


class Plot:
    """Something to put on a card, which sets `on_change`, `in_view` and `large`."""

    def __init__(self, blank: Figure) -> None:
        self.blank = self.shown = blank
        self.on_change: Callable[[], None] = lambda: None
        self.in_view, self.large = True, False

    def show(self, description: Figure) -> None:
        self.shown = description
        self.on_change()

    def clear(self) -> None:
        self.show(self.blank)


class LivePlot(Plot):
    """Drawn by Bokeh. A layer that the blank figure lacks is added beneath the others."""

    def __init__(self, blank: Figure, **options: Any) -> None:
        super().__init__(blank)
        self._sources: dict[str, ColumnDataSource] = {}
        self.figure: Any = figure(
            x_axis_type="log" if blank.x.log else "linear",
            y_axis_type="log" if blank.y.log else "linear",
            tools="pan,box_zoom,reset",
            sizing_mode="stretch_both",
            toolbar_location="right",
            toolbar_inner=True,
            min_border_right=14,
            min_border_top=6,
            styles=_FADED,
            outline_line_color=None,
            **options,
        )
        self.figure.toolbar.update(logo=None, autohide=True, active_drag=None, styles=TOOLBAR)
        for axis, grid, own in zip(
            self.figure.axis, self.figure.grid, (blank.x, blank.y), strict=True
        ):
            if own.log:
                axis.ticker = grid.ticker = CustomJSTicker(major_code=asset("scripts/log_ticks.js"))
        if not blank.y.log:
            self.figure.yaxis.formatter = CustomJSTickFormatter(code=_SHORT_NUMBERS)

        # The ranges follow two invisible corners, and so leave a viewer's own zoom alone.
        self._corners = ColumnDataSource({"x": [1.0, 10.0], "y": [1.0, 10.0]})
        corners = self.figure.scatter("x", "y", source=self._corners, alpha=0)
        self.figure.x_range = DataRange1d(renderers=[corners], range_padding=0)
        self.figure.y_range = DataRange1d(renderers=[corners], range_padding=0)
        self.figure.js_on_change("tags", CustomJS(code=_UNDO_ZOOM))
        for layer in blank.layers:
            self._add(layer, "glyph")

    def show(self, description: Figure) -> None:
        layers = {layer.name: layer for layer in description.layers if len(layer.x)}
        for name, source in self._sources.items():
            if name not in layers and any(len(column) for column in source.data.values()):
                source.data = {column: [] for column in source.data}
        for name, layer in layers.items():
            if name not in self._sources:
                self._add(layer, "underlay")
            fill(self._sources[name], **_columns(layer, description))
        x, y = description.x, description.y
        if x.limits and y.limits:
            self.frame(x.label, y.label, _rounded(*x.limits, x.log), _rounded(*y.limits, y.log))
        super().show(description)

    def clear(self) -> None:
        super().clear()
        self.figure.update(styles=_FADED, tags=[1 + sum(self.figure.tags)])

    def source(self, name: str, *columns: str) -> ColumnDataSource:
        self._sources[name] = ColumnDataSource({column: [] for column in columns}, name=name)
        return self._sources[name]

    def hover(self, renderer: Any, *rows: tuple[str, str]) -> None:
        self.figure.add_tools(HoverTool(renderers=[renderer], tooltips=list(rows), visible=False))

    def frame(self, x_label: str, y_label: str, x: Sequence[float], y: Sequence[float]) -> None:
        # The look is set with every frame, because a change of theme resets it.
        for axis, words in zip(self.figure.axis, (x_label, y_label), strict=True):
            axis.update(axis_label=words, axis_label_standoff=3, major_label_standoff=3)
            axis.update(major_tick_out=2, minor_tick_out=0)
            axis.major_label_text_font_size = "1.15em" if self.large else "0.925em"
            axis.axis_label_text_font_size = "1.15em" if self.large else "1em"
        self.figure.styles = _SHOWN
        if (corners := {"x": list(x), "y": list(y)}) != self._corners.data:
            self._corners.data = corners

    def _add(self, layer: Layer, level: str) -> None:
        plot, source = self.figure, self.source(layer.name, *_columns(layer, self.blank))
        look = {"source": source, "color": layer.colour, "level": level}
        if layer.spread == "band":
            plot.varea("x", "low", "high", alpha=0.25 if layer.line else 0.15, **look)
        if layer.spread == "bars":
            plot.segment("x", "low", "x", "high", line_width=2, **look)
        if layer.line:
            plot.line("x", "y", line_width=layer.width, line_dash=layer.line, **look)
        if layer.marker:
            marker = _MARKERS[layer.marker]
            plot.scatter("x", "y", marker=marker, size=layer.size, alpha="opacity", **look)
        if layer.hover:
            value = "@y ± @error" if layer.spread or layer.marker else "@y"
            self.hover(
                plot.renderers[-1], (self.blank.x.label, "@x{0,0.[000]}"), (layer.hover, value)
            )


def fill(source: ColumnDataSource, **columns: Any) -> None:
    source.data = {
        name: values if isinstance(values, list) else np.asarray(values, np.float32)
        for name, values in columns.items()
    }


def _columns(layer: Layer, description: Figure) -> dict[str, Any]:
    columns = {"x": layer.x, "y": layer.y}
    if layer.spread:
        columns["low"], columns["high"] = layer.edges(description.y)
    if layer.spread or layer.marker:
        columns |= {"error": layer.error, "opacity": layer.opacity}
    return columns


def _rounded(low: float, high: float, log: bool) -> list[float]:
    """Outwards, so that the axes seldom move."""
    if log:
        low, high = (low, max(high, 1.2 * low)) if low > 0 else (1, 10)
        return [10**end for end in _rounded(math.log10(low), math.log10(high), False)]
    if not high > low:
        high = low + (abs(low) or 1)
    step = 2 ** math.floor(math.log2((high - low) / 8))
    return [math.floor(low / step) * step, math.ceil(high / step) * step]
