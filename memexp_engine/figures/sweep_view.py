"""The quantity of a sweep that the viewer has chosen to see, and its Arrhenius fits."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ..analysis.derived.arrhenius import CONDUCTIVITIES, Arrhenius, fit_arrhenius
from ..parameters import Value
from ..results.result import Result
from ..results.sweep import Sweep
from ..results.values import Estimate, Observable
from ..units import BOLTZMANN
from .colours import OTHERS, shades
from .numbers import written

CURVES, ARRHENIUS, HEAT_MAP = "curves", "Arrhenius", "heat map"


def short_numbers(values: Sequence[Value]) -> dict[Value, str]:
    """For labels: four digits, or as many as it takes to tell the values apart."""
    for digits in range(4, 18):
        texts = {
            each: f"{each:.{digits}g}" if isinstance(each, float) else str(each) for each in values
        }
        if len(set(texts.values())) == len(texts) and not any(
            "e+" in each for each in texts.values()
        ):
            break
    return texts


def styles_for(sweep: Sweep) -> list[str]:
    heated = next(iter(sweep.axes)) == sweep.temperature_parameter
    return [CURVES, *[ARRHENIUS] * heated, *[HEAT_MAP] * (len(sweep.axes) == 2)]


class PointReading(NamedTuple):
    at: Any  # on the first axis
    estimate: Estimate
    converged: bool
    point: Result


class PointSeries(NamedTuple):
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
        label = str(self.sweep.points[0].label(self.quantity))
        return f"{label}, along {self.axis}" if self.axis else label

    @property
    def axis_labels(self) -> list[Observable]:
        return [self.sweep.labels.get(name, Observable(name)) for name in self.sweep.axes]

    @property
    def families(self) -> list[PointSeries]:
        if len(self.sweep.axes) == 1:
            return [PointSeries("", "", self.sweep.points)]
        name, values = list(self.sweep.axes.items())[1]
        colours = OTHERS if len(values) <= len(OTHERS) else shades(len(values))
        return [
            PointSeries(
                f"{name} {label}",
                colour,
                [each for each in self.sweep.points if each.parameters[name] == value],
            )
            for (value, label), colour in zip(short_numbers(values).items(), colours, strict=False)
        ]

    def readings(self, points: Sequence[Result], method: str = "expansion") -> list[PointReading]:
        rows = []
        for point in points:
            estimate, converged = point.read(self.quantity, self.axis, method)
            if estimate and (self.style != ARRHENIUS or estimate.value > 0):
                rows.append(PointReading(self.sweep.place(point)[0], estimate, converged, point))
        return sorted(rows, key=lambda row: row.at)

    def arrhenius(self, points: Sequence[Result]) -> tuple[Arrhenius | None, list[float]]:
        """The fit, and the temperatures in it."""
        low, high = self.fit_range
        used = [row for row in self.readings(points) if row.converged and low <= row.at <= high]
        temperatures = [row.at for row in used]
        values, times_T = [row.estimate for row in used], self.quantity in CONDUCTIVITIES
        return fit_arrhenius(temperatures, values, times_T=times_T), temperatures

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
        barrier, kelvin = f"{written(fit.barrier)} (in units of T)", self.axis_labels[0].unit
        if kelvin == "K":
            barrier = f"{written(fit.barrier * Estimate(BOLTZMANN, 0))} meV"
        unit = points[0].label(self.quantity).unit + f" · {kelvin or 'T'}" * fit.times_T
        text = (
            f"Effective barrier {barrier}{' of σT' * fit.times_T}, for T = {used[0]:g} to "
            f"{used[-1]:g}. The prefactor is {f'{written(fit.prefactor)} {unit}'.strip()}."
        )
        if fit.barrier.value < -2 * fit.barrier.error:
            text += " The barrier is negative, so this is no activated process."
        return text + " The points bend, so this is only a mean: narrow the range." * (
            not fit.straight
        )
