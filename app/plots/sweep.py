"""Draws a sweep's figure with HoloViews. Its points open their state in Explore."""

import json
import math
import threading
from collections.abc import Iterator
from functools import cache
from typing import Any

from memexp_engine import Estimate, Result
from memexp_engine.figures.description import Figure, Layer
from memexp_engine.figures.numbers import in_units_of, power_for, ten_to, written

from ..wording import address, link_name

_INK = "#767c85"  # legible in both themes
_drawing = threading.Lock()  # HoloViews keeps its options in one global store
_TOOLBAR = {"background": "var(--paper)"}


@cache
def load_holoviews() -> Any:
    """Imported late, as it takes a second."""
    import holoviews

    holoviews.renderer("bokeh")
    return holoviews


def plot_item(figure: Figure, height: int, large: bool = False) -> str:
    """The plot as the JSON of a Bokeh document. A `large` one fills its place, in large type."""
    from bokeh.document import Document

    with _drawing:
        # In any other mode HoloViews takes the current document, which is some viewer's.
        # A few points gain nothing from WebGL, and many machines lack it.
        renderer = load_holoviews().renderer("bokeh").instance(mode="server", webgl=False)
        plot = renderer.get_plot(draw(figure, height), document := Document()).state
        if large:
            plot.update(sizing_mode="stretch_both", height=None)
            for axis in plot.axis:
                axis.update(axis_label_text_font_size="22px", major_label_text_font_size="20px")
        document.add_root(plot)
        return json.dumps(document.to_json(deferred=False))


def draw(figure: Figure, height: int) -> Any:
    hv, options = load_holoviews(), dict[str, Any]()
    x, y = (
        hv.Dimension(name, label=_literal(figure.scale(name)[1]), values=list(axis.categories))
        for name, axis in (("x", figure.x), ("y", figure.y))
    )
    if figure.cells:
        elements = list(_heat_map(figure, x, y))
    else:
        elements = [each for layer in figure.layers for each in _elements(layer, figure, x, y)]
        options = {"show_grid": True, "padding": 0.07, "xlim": figure.x.limits or (None, None)}
    if figure.y.log and figure.y.limits:
        options |= {"logy": True, "ylim": figure.y.limits, "yticks": _round_ticks(figure)}
    for name, axis in ("x", figure.x), ("y", figure.y):
        if not axis.log and (power := figure.scale(name)[0]):
            options[f"{name}formatter"] = _in_units_of(power)
    options |= {"responsive": True, "height": height, "active_tools": [], "show_legend": False}
    overlay = hv.Overlay(elements or [hv.Curve([], x, y)])
    return overlay.opts(title="", hooks=[_make_clickable], **options, backend="bokeh")


def _in_units_of(power: int) -> Any:
    from bokeh.models import CustomJSTickFormatter

    return CustomJSTickFormatter(code=f"return String(+(tick / 1e{power}).toFixed(9))")


def _literal(words: str) -> str:
    """Dollar signs and braces would be read as mathematics and as fields."""
    return words.replace("$", "$\u200b").replace("{", "(").replace("}", ")")


def _elements(layer: Layer, figure: Figure, x: Any, y: Any) -> Iterator[Any]:
    hv, look = load_holoviews(), dict[str, Any](color=layer.colour, backend="bokeh")
    if layer.line:
        curve = hv.Curve((layer.x, layer.y), x, y)
        yield curve.opts(line_dash=layer.line, line_width=layer.width, **look)
    if layer.spread:
        low, high = layer.edges(figure.y)
        bars = hv.ErrorBars((layer.x, layer.y, layer.y - low, high - layer.y), x, [y, "down", "up"])
        yield bars.opts(lower_head=None, upper_head=None, **look)
    if layer.marker:
        hollow, columns = layer.marker == "○", dict[str, Any](x=layer.x, y=layer.y)
        if layer.runs:
            columns["text"] = [
                _hover(each, not hollow) for each in map(Estimate, layer.y, layer.error)
            ]
            columns["link"] = list(map(link_to, layer.runs))
        look |= {"size": layer.size, "fill_alpha": float(not hollow), "line_width": 2 * hollow}
        yield hv.Scatter(columns, x, [y, *list(columns)[2:]]).opts(tools=["hover"], **look)


def _heat_map(figure: Figure, x: Any, y: Any) -> Iterator[Any]:
    cells = [
        (*cell[:2], cell.estimate.value, _hover(cell.estimate, cell.converged), link_to(cell.run))
        for cell in figure.cells
    ]
    heat = load_holoviews().HeatMap(cells, [x, y], ["value", "text", "link"])
    power = power_for(cell.estimate.value for cell in figure.cells)
    scale = {
        "cformatter": _in_units_of(power),
        "clabel": f"in units of {ten_to(power)}" * bool(power),
    }
    yield heat.opts(cmap="viridis", colorbar=True, **scale, tools=["hover"], backend="bokeh")
    if doubtful := [(*cell[:2], "*") for cell in figure.cells if not cell.converged]:
        yield (
            load_holoviews()
            .Labels(doubtful, [x, y], "mark")
            .opts(text_color="red", backend="bokeh")
        )


def _round_ticks(figure: Figure) -> list[tuple[float, str]]:
    assert figure.y.limits
    (low, high), shared = figure.y.limits, figure.scale("y")[0]
    first, last = math.floor(math.log10(low)), math.ceil(math.log10(high))
    digits = (1,) if high >= 3000 * low else (1, 2, 5) if high > 10 * low else range(1, 10)
    powers = range(first, last + 1, 1 + (last - first) // 12)
    ticks = (float(f"{digit}e{power}") for power in powers for digit in digits)
    shown = [tick for tick in ticks if low <= tick <= high]
    if figure.y.in_decades and (power_for([low]) or power_for([high])):
        return [(tick, written(tick, math.floor(math.log10(1.01 * tick)))) for tick in shown]
    return [(tick, in_units_of(tick, shared)) for tick in shown]


def _hover(estimate: Estimate, converged: bool) -> str:
    return written(estimate) + " (not converged)" * (not converged)


def link_to(point: Result) -> str:
    return address("./", point.settings | {"model": link_name(point)})


def _make_clickable(plot: Any, element: Any) -> None:
    """A HoloViews hook. Tools given as options would also act on the lines between the points."""
    from bokeh.models import ColorBar, HoverTool, OpenURL, TapTool

    points = [each for each in plot.state.renderers if "link" in each.data_source.data]
    for renderer in points:
        renderer.nonselection_glyph = None
    # The layers ask for a hover tool only so that HoloViews sends their columns along.
    plot.state.tools = [tool for tool in plot.state.tools if not isinstance(tool, HoverTool)]
    plot.state.toolbar.update(logo=None, autohide=True, styles=_TOOLBAR)
    plot.state.update(toolbar_inner=True, min_border_right=14, outline_line_color=None)
    plot.state.update(background_fill_color=None, border_fill_color=None)
    for grid in plot.state.grid:
        grid.update(grid_line_color=_INK, grid_line_alpha=0.2)
    for axis in plot.state.axis:
        axis.update(
            axis_label_text_color=_INK, axis_line_color=_INK, axis_label_text_font_style="normal"
        )
        axis.update(
            major_label_text_color=_INK, major_tick_line_color=_INK, minor_tick_line_color=None
        )
    for bar in plot.state.select(ColorBar):
        bar.update(background_fill_color=None, major_label_text_color=_INK, title_text_color=_INK)
    plot.state.add_tools(
        HoverTool(renderers=points, tooltips="@text<br>Click to open in Explore", visible=False),
        TapTool(renderers=points, callback=OpenURL(url="@link"), visible=False),
    )
