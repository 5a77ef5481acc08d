"""The quantity of a sweep that the viewer has chosen to see, and its Arrhenius fits."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import cycle
from typing import Any, NamedTuple

import numpy as np
from bokeh.palettes import viridis

from memexp_engine import Estimate, Result, Sweep
from memexp_engine.analysis import quantities
from memexp_engine.analysis.arrhenius import Arrhenius, fit_arrhenius
from memexp_engine.models import MODELS
from memexp_engine.models.contract import Observable
from memexp_engine.parameters import Parameter
from memexp_engine.units import BOLTZMANN

from ..wording import short_numbers
from .colours import OTHERS

CURVES, ARRHENIUS, HEAT_MAP = "curves", "Arrhenius", "heat map"
_COEFFICIENTS = {"D_T": "Tracer D", "D_cm": "Centre-of-mass D", "D_C": "Collective D"}
_OTHERS = {
    "xi": Observable("Thermodynamic factor ξ"),
    "exponent": Observable("Tracer exponent x"),
    "exponent_cm": Observable("Collective exponent x"),
}


def quantity_label(model: str, name: str) -> str:
    kind = MODELS[model]
    coefficients = {
        key: Observable(label, kind.units.diffusion) for key, label in _COEFFICIENTS.items()
    }
    each = {**coefficients, **_OTHERS, **kind.observables, **kind.transport}.get(
        name, Observable(name)
    )
    label, unit = each.label, each.unit
    return f"{label} ({unit})" if unit else label


def first_axis(sweep: Sweep) -> Parameter:
    return MODELS[sweep.model].declared()[next(iter(sweep.axes))]


def styles_for(sweep: Sweep) -> list[str]:
    possible = {
        CURVES: True,
        ARRHENIUS: next(iter(sweep.axes)) == "temperature",
        HEAT_MAP: len(sweep.axes) == 2,
    }
    return [style for style in possible if possible[style]]


class Reading(NamedTuple):
    at: Any  # on the first axis
    estimate: Estimate
    converged: bool
    point: Result


class Family(NamedTuple):
    """The points along the first axis, for one value of any second."""

    name: str
    colour: str
    points: Sequence[Result]


@dataclass(frozen=True)
class SweepView:
    sweep: Sweep
    quantity: str = "D_T"
    axis: str | None = None
    style: str = CURVES
    fit_range: tuple[float, float] = 0, np.inf

    @property
    def label(self) -> str:
        label = quantity_label(self.sweep.model, self.quantity)
        return f"{label}, along {self.axis}" if self.axis else label

    @property
    def families(self) -> list[Family]:
        if len(self.sweep.axes) == 1:
            return [Family("", "", self.sweep.points)]
        name, values = list(self.sweep.axes.items())[1]
        colours = OTHERS if len(values) <= len(OTHERS) else cycle(viridis(min(len(values), 256)))
        return [
            Family(
                f"{name} {label}",
                colour,
                [each for each in self.sweep.points if each.parameters[name] == value],
            )
            for (value, label), colour in zip(short_numbers(values).items(), colours, strict=False)
        ]

    def readings(self, points: Sequence[Result], method: str = "expansion") -> list[Reading]:
        rows = []
        for point in points:
            estimate, converged = quantities.read(point, self.quantity, self.axis, method)
            if estimate and (self.style != ARRHENIUS or estimate.value > 0):
                rows.append(Reading(self.sweep.place(point)[0], estimate, converged, point))
        return sorted(rows, key=lambda row: row.at)

    def arrhenius(self, points: Sequence[Result]) -> tuple[Arrhenius | None, list[float]]:
        """The fit, and the temperatures in it."""
        low, high = self.fit_range
        used = [row for row in self.readings(points) if row.converged and low <= row.at <= high]
        temperatures = [row.at for row in used]
        return fit_arrhenius(temperatures, [row.estimate for row in used]), temperatures

    def barriers(self) -> list[str]:
        """The Arrhenius fits, in words."""
        if self.style != ARRHENIUS:
            return []
        lines = ((family.name, self._barrier(family.points)) for family in self.families)
        return [f"{name}: {text}" if name else text for name, text in lines]

    def _barrier(self, points: Sequence[Result]) -> str:
        fit, used = self.arrhenius(points)
        if fit is None:
            return "The fit needs three converged points in its range."
        barrier = f"{fit.barrier} (in units of T)"
        if first_axis(self.sweep).unit == "K":
            barrier = f"{fit.barrier * Estimate(BOLTZMANN, 0)} meV"
        text = f"Effective barrier {barrier}, for T = {used[0]:g} to {used[-1]:g}."
        return (
            text
            if fit.straight
            else f"{text} The points bend, so this is only a mean: narrow the range."
        )
