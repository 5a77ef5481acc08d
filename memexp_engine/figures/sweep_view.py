"""The quantity of a sweep that the viewer has chosen to see, and its Arrhenius fits."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from ..analysis.derived.arrhenius import CONDUCTIVITIES, Arrhenius, fit_arrhenius
from ..errors import InputError
from ..parameters import Value, unknown
from ..results.result import Result
from ..results.sweep import Sweep
from ..results.values import Estimate, Observable
from ..units import BOLTZMANN
from .colours import OTHERS, shades
from .numbers import written

CURVES, ARRHENIUS, HEAT_MAP = "curves", "Arrhenius", "heat map"
OVERLAYS = "MSD", "DMF", "fit"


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


class SweepPin(NamedTuple):
    sweep: Sweep
    colour: str
    label: str


@dataclass(frozen=True)
class SweepView:
    sweep: Sweep
    quantity: str = "D_T"
    axis: str | None = None
    style: str = CURVES
    fit_range: tuple[float, float] = 0, np.inf
    overlay: Sequence[str] | None = None  # by default all of them, if there is only one curve
    pinned: Sequence[SweepPin] = ()

    @property
    def overlays(self) -> Sequence[str]:
        if self.overlay is not None:
            return self.overlay
        return OVERLAYS if len(self.sweep.axes) == 1 and not self.comparable else ()

    def obstacle(self, pin: SweepPin) -> str:
        """Why a pinned sweep cannot be laid over this one, if it cannot."""
        other = replace(self, sweep=pin.sweep)
        if self.style == HEAT_MAP:
            return "a heat map"
        if not _first_parameter(self) & _first_parameter(other):
            return "another parameter"
        if not other.readings(pin.sweep.points):
            return "no such quantity"
        units = {each.sweep.points[0].label(self.quantity).unit for each in (self, other)}
        return "other units" * (len(units) > 1)

    @property
    def comparable(self) -> list[SweepPin]:
        return [pin for pin in self.pinned if not self.obstacle(pin)]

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
        words = self.axis_labels[1]
        symbol = last if 0 < len(last := words.label.rpartition(" ")[2]) <= 3 else name
        colours = OTHERS if len(values) <= len(OTHERS) else shades(len(values))
        return [
            PointSeries(
                f"{symbol} = {label} {words.unit}".strip(),
                colour,
                [each for each in self.sweep.points if self.sweep.place(each)[1] == value],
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


def _first_parameter(view: SweepView) -> set[tuple[str, str, bool]]:
    """By its name and by its label without the symbol, as lattice files choose their own names."""
    (name, values), words = next(iter(view.sweep.axes.items())), view.axis_labels[0]
    label = words.label.rpartition(" ")[0].rstrip(",").lower()
    return {(each, words.unit, isinstance(values[0], str)) for each in (name, label or name)}


def parse_overlay(overlay: str | Sequence[str]) -> tuple[str, ...]:
    """From a list, or from text with commas."""
    known = {each.lower(): each for each in OVERLAYS}
    names = overlay.replace(",", " ").split() if isinstance(overlay, str) else overlay
    for name in names:
        if str(name).lower() not in (*known, "none"):
            raise unknown("overlay", name, OVERLAYS)
    return tuple(each for name, each in known.items() if name in map(str.lower, names))


def check_choices(
    sweep: Sweep, style: str | None, overlay: str | Sequence[str] | None
) -> tuple[str | None, tuple[str, ...]]:
    """The style, if they decide it, and the overlays. The sweep needs no points yet."""
    known = {each.lower(): each for each in styles_for(sweep)}
    if (
        style is not None
        and (style := known.get(asked := str(style).lower().replace("-", " "))) is None
    ):
        raise unknown("style of this sweep", asked, known.values())
    overlays = parse_overlay(
        ("fit",) * bool(sweep.fit and not style) if overlay is None else overlay
    )
    if "fit" in overlays and (style or ARRHENIUS, ARRHENIUS in known.values()) != (ARRHENIUS, True):
        raise InputError("The fit needs an Arrhenius plot, with the temperature as the first axis.")
    return ARRHENIUS if "fit" in overlays else style, overlays


def chosen_view(
    sweep: Sweep,
    quantity: str | None = None,
    *,
    axis: str | None = None,
    style: str | None = None,
    overlay: str | Sequence[str] | None = None,
) -> SweepView:
    """For a figure to keep, which has nothing that was not asked for. The choices are checked."""
    shown = sweep.view.get("quantity") if sweep.view.get("quantity") in sweep.quantities else None
    quantity = quantity or sweep.quantity or shown or "D_T"
    if quantity not in sweep.quantities:
        raise unknown("quantity", quantity, sweep.quantities)
    if axis is not None and axis not in sweep.points[0].main.axes:
        raise unknown("axis", axis, sweep.points[0].main.axes)
    if axis is not None and not sweep.points[0].channel_behind(quantity):
        raise InputError(f"{quantity} has no value along one axis: leave the axis out.")
    style, overlay = check_choices(sweep, style, overlay)
    if style is None:
        many = len(sweep.axes) == 2 and min(map(len, sweep.axes.values())) > 4
        activated = sweep.points[0].channel(quantity) and ARRHENIUS in styles_for(sweep)
        style = ARRHENIUS if activated else CURVES
        style = HEAT_MAP if many and not overlay else style
    return SweepView(sweep, quantity, axis, style, overlay=overlay)
