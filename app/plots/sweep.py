"""A quantity over a sweep: as curves, as an Arrhenius plot, or as a heat map."""

from collections.abc import Iterator, Sequence
from typing import Any
from urllib.parse import urlencode

import numpy as np
from bokeh.models import HoverTool, OpenURL, TapTool

from memexp_engine import Result
from memexp_engine.analysis import quantities
from memexp_engine.models import MODELS
from memexp_engine.parameters import Quantity

from ..wording import caption, number, short_numbers
from .base import TOOLBAR
from .caption import Caption, Key, Mark
from .colours import DMF, EXPANSION, FIT, LEADING, MSD
from .style import Backend, Pen
from .sweep_view import ARRHENIUS, HEAT_MAP, Family, Reading, SweepView, first_axis

_METHODS: dict[str, tuple[str, Mark]] = {
    "expansion": (EXPANSION, "solid"),
    "MSD": (MSD, "dotted"),
    "DMF": (DMF, "dashed"),
}
_DOUBT = "* is not converged"
_EXPLANATION = (
    "Each point is a run of its own, with ± one standard error. Time goes to the least precise "
    "ones. Click a point, or its row in the table, to open that state in Explore."
)


class SweepPlot:
    def __init__(self, view: SweepView) -> None:
        self._view, self._sweep = view, view.sweep
        self._model_title = MODELS[view.sweep.model].title

    @property
    def caption(self) -> Caption:
        swept = " and ".join(self._sweep.axes).replace("_", " ")
        title = f"{self._model_title}: {self._view.label}, against {swept}"
        doubtful = not all(row.converged for row in self._view.readings(self._sweep.points))
        if self._view.style == HEAT_MAP:
            return Caption(title, _EXPLANATION, [Key(_DOUBT, mark="")] if doubtful else [])
        key = [Key(each.name, each.colour, "●") for each in self._view.families if each.name]
        grey = LEADING if key else ""
        if self._is_a_coefficient:
            key += [
                Key(method, grey or colour, dash) for method, (colour, dash) in _METHODS.items()
            ]
        if doubtful:
            key.append(Key("not converged", grey or EXPANSION, "○"))
        if self._sweep.reweighted and self._view.quantity == "D_T":
            key.append(Key("reweighted", FIT, "●"))
        if self._view.style == ARRHENIUS:
            key.append(Key("Arrhenius fit", FIT))
        return Caption(title, _EXPLANATION, key)

    def figure(self, backend: Backend) -> Any:
        declared = MODELS[self._sweep.model].declared()
        captions = [caption(declared[name]) for name in self._sweep.axes]
        if self._view.style == HEAT_MAP:
            return self._heat_map(Pen(backend, *captions))
        unit = first_axis(self._sweep).unit
        inverse = f"1000 / T (1/{unit})" if unit else "1 / T"
        pen = Pen(
            backend, inverse if self._view.style == ARRHENIUS else captions[0], self._view.label
        )
        layers = [layer for family in self._view.families for layer in self._layers(pen, family)]
        title = "" if pen.on_page else self._model_title
        return pen.figure(
            layers or [pen.line([], EXPANSION)], title, padding=0.07, **self._ranges()
        )

    @property
    def _is_a_coefficient(self) -> bool:
        return any(
            quantities.channel_of(point, self._view.quantity) for point in self._sweep.points
        )

    def _position(self, value: Any) -> Any:
        numerator = 1000 if first_axis(self._sweep).unit else 1
        return numerator / value if self._view.style == ARRHENIUS else value

    def _ranges(self) -> dict[str, Any]:
        """The x axis is whole from the first point on, so that it does not jump as they come."""
        options: dict[str, Any] = {}
        places = next(iter(self._sweep.axes.values()))
        if isinstance(first_axis(self._sweep), Quantity) and len(places) > 1:
            x = self._position(np.array(places, float))
            options["xlim"] = x.min() - 0.04 * np.ptp(x), x.max() + 0.04 * np.ptp(x)
        rows = (
            row for method in _METHODS for row in self._view.readings(self._sweep.points, method)
        )
        values = [row.estimate.value for row in rows]
        low, high = min(values, default=0), max(values, default=0)
        if low > 0 and (self._view.style == ARRHENIUS or high > 40 * low):
            limits = low / 1.6, 1.6 * high
            options |= {"logy": True, "ylim": limits, "yticks": _round_ticks(*limits)}
        return options

    def _layers(self, pen: Pen, family: Family) -> Iterator[Any]:
        for method, (colour, dash) in _METHODS.items():
            rows, colour = self._view.readings(family.points, method), family.colour or colour
            if not rows:
                continue
            x = [self._position(row.at) for row in rows]
            y, errors = np.array([(row.estimate.value, row.estimate.error) for row in rows]).T
            label = ", ".join(filter(None, (family.name, method if self._is_a_coefficient else "")))
            yield pen.line((x, y), colour, label, dash)
            if self._view.style == ARRHENIUS:  # on a log axis a bar must not reach zero
                errors = np.minimum(errors, 0.99 * y)
            if method == "expansion" or not family.name:
                yield pen.bars((x, y, errors), colour)
            if method == "expansion":
                yield from self._dots(pen, rows, colour)
        yield from self._reweighted(pen, family)
        if self._view.style == ARRHENIUS:
            fit, used = self._view.arrhenius(family.points)
            if fit:
                ends = np.array([used[0], used[-1]])
                yield pen.line((self._position(ends), fit.at(ends)), FIT, "Arrhenius fit")

    def _dots(self, pen: Pen, rows: Sequence[Reading], colour: str) -> Iterator[Any]:
        for hollow, label in (False, ""), (True, "not converged"):
            dots = [
                (self._position(row.at), row.estimate.value, _hover(row), link_to(row.point))
                for row in rows
                if row.converged != hollow
            ]
            if dots:
                extra = "text", "link"
                yield pen.dots(
                    dots, colour, label, hollow=hollow, size=10, extra=extra, tools=["hover"]
                )

    def _reweighted(self, pen: Pen, family: Family) -> Iterator[Any]:
        places = set(map(self._sweep.place, family.points))
        rows = [
            (self._position(each.place[0]), D.value, D.error)
            for each in self._sweep.reweighted
            if each.place in places and (D := each.estimate.D)
        ]
        if rows and self._view.quantity == "D_T":
            yield pen.bars(rows, FIT)
            yield pen.dots([row[:2] for row in rows], FIT, "reweighted", size=6)

    def _heat_map(self, pen: Pen) -> Any:
        x, y = (short_numbers(sorted(values)) for values in self._sweep.axes.values())
        pen.x.values, pen.y.values = list(x.values()), list(y.values())
        readings = self._view.readings(self._sweep.points)
        rows = [((x[row.at], y[self._sweep.place(row.point)[1]]), row) for row in readings]
        cells = [
            (*place, row.estimate.value, _hover(row), link_to(row.point)) for place, row in rows
        ]
        look = {"tools": ["hover"]} if pen.on_page else {"show_values": False}
        heat = pen.hv.HeatMap(cells, [pen.x, pen.y], ["value", "text", "link"])
        layers = [heat.opts(cmap="viridis", colorbar=True, clabel="", **look, backend=pen.backend)]
        if doubtful := [(*place, "*") for place, row in rows if not row.converged]:
            red = {"text_color" if pen.on_page else "color": "red"}
            marks = pen.hv.Labels(doubtful, [pen.x, pen.y], "mark")
            layers.append(marks.opts(**red, backend=pen.backend))
        words = f"{self._model_title}: {self._view.label}" + (f"; {_DOUBT}" if doubtful else "")
        title = "" if pen.on_page else pen.text(words)
        return pen.hv.Overlay(layers).opts(title=title, **pen.size())


def _round_ticks(low: float, high: float) -> list[tuple[float, str]]:
    digits = (1, 2, 5) if high < 3000 * low else (1,)
    ticks = (digit * 10.0**power for power in range(-15, 9) for digit in digits)
    return [(tick, f"{tick:g}") for tick in ticks if low <= tick <= high]


def _hover(row: Reading) -> str:
    return str(row.estimate) if row.converged else f"{row.estimate} (not converged)"


def link_to(point: Result) -> str:
    settings = quantities.settings_of(point)
    return "./?" + urlencode({name: number(value) for name, value in settings.items()})


def make_clickable(plot: Any, element: Any) -> None:
    """A HoloViews hook. Tools given as options would also act on the lines between the points."""
    points = [each for each in plot.state.renderers if "link" in each.data_source.data]
    for renderer in points:
        renderer.nonselection_glyph = None
    # The layers ask for a hover tool only so that HoloViews sends their columns along.
    plot.state.tools = [tool for tool in plot.state.tools if not isinstance(tool, HoverTool)]
    plot.state.toolbar.update(logo=None, autohide=True, styles=TOOLBAR)
    plot.state.update(toolbar_inner=True, min_border_right=14)
    plot.state.add_tools(
        HoverTool(renderers=points, tooltips="@text<br>Click to open in Explore", visible=False),
        TapTool(renderers=points, callback=OpenURL(url="@link"), visible=False),
    )
