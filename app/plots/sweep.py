"""A quantity over a sweep: as curves, as an Arrhenius plot, or as a heat map."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any
from urllib.parse import urlencode

import numpy as np
from bokeh.models import HoverTool, OpenURL, TapTool

from memexp_engine import Estimate, Result, Sweep
from memexp_engine.analysis import quantities
from memexp_engine.analysis.arrhenius import Arrhenius, fit_arrhenius
from memexp_engine.models import MODELS
from memexp_engine.units import BOLTZMANN

from ..wording import caption, number
from .base import DMF, EXPANSION, FIT, MSD, OTHERS
from .style import Backend, Pen

CURVES, ARRHENIUS, HEAT_MAP = "curves", "Arrhenius", "heat map"
_METHODS = {"expansion": (EXPANSION, "solid"), "MSD": (MSD, "dotted"), "DMF": (DMF, "dashed")}
_NAMES = {"xi": "ξ", "exponent": "tracer exponent x", "exponent_cm": "collective exponent x"}


def quantity_label(model: str, name: str) -> str:
    declared = {**MODELS[model].observables, **MODELS[model].transport}
    if name in declared:
        label, unit = declared[name].label, declared[name].unit
    else:
        label, unit = (
            _NAMES.get(name, name),
            "" if name in _NAMES else MODELS[model].units.diffusion,
        )
    return f"{label} ({unit})" if unit else label


def styles_for(sweep: Sweep) -> list[str]:
    return [
        CURVES,
        *[ARRHENIUS] * (next(iter(sweep.axes)) == "temperature"),
        *[HEAT_MAP] * (len(sweep.axes) == 2),
    ]


@dataclass(frozen=True)
class SweepView:
    sweep: Sweep
    quantity: str = "D_T"
    axis: str | None = None
    style: str = CURVES
    fit_range: tuple[float, float] = 0, np.inf

    def families(self) -> Iterator[tuple[str, list[Result]]]:
        """The points along the first axis, for each value of the second."""
        for name in list(self.sweep.axes)[1:]:
            for value in self.sweep.axes[name]:
                yield (
                    f"{name} {number(value)}",
                    [each for each in self.sweep.points if each.parameters[name] == value],
                )
            return
        yield "", list(self.sweep.points)

    def readings(
        self, points: list[Result], method: str = "expansion"
    ) -> list[tuple[Any, Estimate, bool, Result]]:
        found = (
            (point, *quantities.read(point, self.quantity, self.axis, method)) for point in points
        )
        rows = [
            (self.sweep.place(point)[0], value, converged, point)
            for point, value, converged in found
            if value
        ]
        return sorted(
            (row for row in rows if self.style != ARRHENIUS or row[1].value > 0),
            key=lambda row: row[0],
        )

    def arrhenius(self, points: list[Result]) -> tuple[Arrhenius | None, list[float]]:
        low, high = self.fit_range
        used = [row for row in self.readings(points) if row[2] and low <= row[0] <= high]
        return fit_arrhenius([row[0] for row in used], [row[1] for row in used]), [
            row[0] for row in used
        ]

    def barriers(self) -> list[str]:
        """The Arrhenius fits, in words."""
        in_kelvin = MODELS[self.sweep.model].declared()["temperature"].unit == "K"
        lines = []
        for family, points in self.families():
            fit, used = self.arrhenius(points)
            text = "The fit needs three converged points in its range."
            if fit:
                barrier = (
                    f"{fit.barrier * Estimate(BOLTZMANN, 0)} meV"
                    if in_kelvin
                    else f"{fit.barrier} (in units of T)"
                )
                text = f"Effective barrier {barrier}, for T = {used[0]:g} to {used[-1]:g}."
                text += (
                    ""
                    if fit.straight
                    else " The points bend, so this is only a mean: narrow the range."
                )
            lines.append(f"{family}: {text}" if family else text)
        return lines

    def figure(self, backend: Backend) -> Any:
        declared = MODELS[self.sweep.model].declared()
        captions = [caption(declared[name]) for name in self.sweep.axes]
        label = quantity_label(self.sweep.model, self.quantity) + f", along {self.axis}" * bool(
            self.axis
        )
        if self.style == HEAT_MAP:
            return self._heat_map(Pen(backend, *captions), label)
        unit = declared[next(iter(self.sweep.axes))].unit
        inverse = f"1000 / T (1/{unit})" if unit else "1 / T"
        pen = Pen(backend, inverse if self.style == ARRHENIUS else captions[0], label)
        layers = [
            layer
            for index, (family, points) in enumerate(self.families())
            for layer in self._layers(
                pen, points, family, OTHERS[index % len(OTHERS)], 1000 if unit else 1
            )
        ]
        values = [
            row[1].value
            for method in _METHODS
            for row in self.readings(list(self.sweep.points), method)
        ]
        if (
            values
            and min(values) > 0
            and (self.style == ARRHENIUS or max(values) > 40 * min(values))
        ):
            limits = min(values) / 1.6, 1.6 * max(values)
            return pen.figure(
                layers, logy=True, ylim=limits, yticks=_round_ticks(*limits), padding=0.05
            )
        return pen.figure(layers or [pen.line([], EXPANSION)], padding=0.07)

    def _layers(
        self, pen: Pen, points: list[Result], family: str, own_colour: str, numerator: int
    ) -> Iterator[Any]:
        def position(value: Any) -> Any:
            return numerator / value if self.style == ARRHENIUS else value

        is_a_D = any(quantities.channel_of(point, self.quantity) for point in points)
        for method, (colour, dash) in _METHODS.items():
            rows, colour = self.readings(points, method), own_colour if family else colour
            if not rows:
                continue
            x, y, errors = zip(
                *((position(row[0]), row[1].value, row[1].error) for row in rows), strict=True
            )
            yield pen.line((x, y), colour, ", ".join(filter(None, (family, method * is_a_D))), dash)
            if method == "expansion" or not family:
                # On a log axis a bar must not reach zero.
                yield pen.bars(
                    (
                        x,
                        y,
                        np.minimum(errors, 0.99 * np.abs(y)) if self.style == ARRHENIUS else errors,
                    ),
                    colour,
                )
            for hollow in (False, True) * (method == "expansion"):
                dots = [
                    (position(at), D.value, _hover(D, sure), _link(point))
                    for at, D, sure, point in rows
                    if sure != hollow
                ]
                if dots:
                    yield pen.dots(
                        dots,
                        colour,
                        "not converged" * hollow,
                        hollow=hollow,
                        size=10,
                        extra=("text", "link"),
                        tools=["hover"],
                    )
        places = {self.sweep.place(point) for point in points if self.quantity == "D_T"}
        reweighted = [
            (position(each.place[0]), D.value, D.error)
            for each in self.sweep.reweighted
            if each.place in places and (D := each.estimate.D)
        ]
        if reweighted:
            yield pen.bars(reweighted, FIT)
            yield pen.dots([row[:2] for row in reweighted], FIT, "reweighted", size=6)
        if self.style == ARRHENIUS and (fitted := self.arrhenius(points))[0]:
            ends = np.array([fitted[1][0], fitted[1][-1]])
            yield pen.line((position(ends), fitted[0].at(ends)), FIT, "Arrhenius fit")

    def _heat_map(self, pen: Pen, label: str) -> Any:
        cells = [
            (
                *map(number, self.sweep.place(point)),
                D.value,
                _hover(D, sure),
                _link(point),
                "" if sure else "?",
            )
            for _, D, sure, point in self.readings(list(self.sweep.points))
        ]
        for dimension, values in zip((pen.x, pen.y), self.sweep.axes.values(), strict=True):
            dimension.values = [number(value) for value in sorted(values)]
        look = {"tools": ["hover"]} if pen.on_page else {"show_values": False}
        heat = pen.hv.HeatMap(cells, [pen.x, pen.y], ["value", "text", "link", "mark"])
        marks = pen.hv.Labels(
            [(x, y, mark) for x, y, *_, mark in cells if mark], [pen.x, pen.y], "mark"
        )
        return pen.hv.Overlay(
            [
                heat.opts(cmap="viridis", colorbar=True, clabel="", **look, backend=pen.backend),
                *[
                    marks.opts(
                        **{"text_color" if pen.on_page else "color": "red"}, backend=pen.backend
                    )
                ]
                * bool(len(marks)),
            ]
        ).opts(title=pen.text(f"{label}; ? is not converged"), **pen.size())


def _round_ticks(low: float, high: float) -> list[tuple[float, str]]:
    digits = (1, 2, 5) if high < 3000 * low else (1,)
    ticks = (digit * 10.0**power for power in range(-15, 9) for digit in digits)
    return [(tick, f"{tick:g}") for tick in ticks if low <= tick <= high]


def _hover(estimate: Estimate, converged: bool) -> str:
    return str(estimate) + " (not converged)" * (not converged)


def _link(point: Result) -> str:
    settings = {
        "model": point.model or "",
        **point.parameters,
        "tau0": point.tau0,
        "seed": point.seed or 0,
    }
    return "./?" + urlencode({name: number(value) for name, value in settings.items()})


def make_clickable(plot: Any, element: Any) -> None:
    """A HoloViews hook. Tools given as options would also act on the lines between the points."""
    points = [each for each in plot.state.renderers if "link" in each.data_source.data]
    for renderer in points:
        renderer.nonselection_glyph = None
    # The layers ask for a hover tool only so that HoloViews sends their columns along.
    plot.state.tools = [tool for tool in plot.state.tools if not isinstance(tool, HoverTool)]
    plot.state.toolbar.logo = None
    plot.state.add_tools(
        HoverTool(renderers=points, tooltips="@text<br>Click to open in Explore", visible=False),
        TapTool(renderers=points, callback=OpenURL(url="@link"), visible=False),
    )
