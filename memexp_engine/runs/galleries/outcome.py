"""What a gallery's runs say of one figure so far, and how much each of them still needs."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from ...analysis.assembly import Analysis
from ...analysis.derived import shapes
from ...results.result import Reading, Result
from ...results.sweep import Sweep
from ..finish import channel_shortfall
from .document import OF_A_RUN, OF_A_SWEEP, Claim, GalleryFigure

FAR_OFF = 9.0
"""The need of a number that cannot be had yet. None is greater, or it would take all the time."""
_GOOD_ENOUGH = {"exponent": 0.05, "msd_exponent": 0.05, "power": 0.1, "terms": 0.25}
_LABELS = {
    "exponent": "Exponent x of |C| ∝ t⁻ˣ",
    "msd_exponent": "Exponent α of MSD ∝ tᵅ",
    "first_term": "|C(τ₀)/C(0)|",
    "over_dmf": "D / D_DMF",
    "power": "Slope on log-log axes",
}


class Comparison(NamedTuple):
    label: str
    ours: Reading
    published: str


@dataclass(frozen=True)
class FigureResult:
    """States are named as in the plate. Those that have not run yet are missing."""

    plate: GalleryFigure
    analyses: Mapping[str, Analysis]
    failures: Mapping[str, str]

    @cached_property
    def results(self) -> dict[str, Result]:
        """They have no seed, as they may pool several runs."""
        axes = "".join([*self.plate.entry.msd_axes, self.plate.entry.axis or ""])
        return {name: replace(each.along(axes), seed=None) for name, each in self.analyses.items()}

    @property
    def sweep(self) -> Sweep | None:
        plan = self.plate.plan
        return replace(plan.blank, points=tuple(self.results.values())) if plan else None

    @cached_property
    def comparisons(self) -> list[Comparison]:
        return [self._compared(claim) for claim in self.plate.entry.compare]

    @property
    def shortcomings(self) -> list[str]:
        """Why the figure is not final. Empty if all of it has converged."""
        entry, setups = self.plate.entry, self.plate.setups
        waiting = setups.keys() - self.results.keys() - self.failures.keys()
        shortcomings = [f"{name or 'The run'} failed: {why}" for name, why in self.failures.items()]
        if waiting:
            shortcomings.append(f"{len(waiting)} of {len(setups)} states have not run yet.")
        readings = {name: self._shown(name) for name in self.results if self._shows_D}
        if names := [name for name, each in readings.items() if not (each[0] and each.converged)]:
            where = "; ".join(names) if len(names) < 4 else f"{len(names)} of {len(setups)} states"
            shortcomings.append(
                f"{entry.quantity} has not converged{f' at {where}' * (len(setups) > 1)}."
            )
        elif any(each.main.status == "too little data" for each in self.results.values()):
            shortcomings.append("There is too little data so far.")
        lacking = [each.label for each in self.comparisons if not each.ours.estimate]
        if lacking and not waiting:
            shortcomings.append(f"Still too noisy: {'; '.join(lacking)}.")
        return shortcomings

    def need(self, name: str) -> float:
        """By what factor that state's run must grow, if errors fall as 1/√time."""
        entry = self.plate.entry
        has_goal = entry.plot in (*OF_A_RUN, *OF_A_SWEEP)  # a model's own plot has none
        needs = [0.1 if has_goal else 1.0]
        if self._shows_D:
            channel = self.results[name].channel(entry.quantity, entry.axis)
            # A curve that passes through zero is judged there by the height of its plot.
            values = (abs(each.value) for n in self.results if (each := self._shown(n).estimate))
            least = max(values, default=0) / 10 * (entry.plot == "curves")
            needs.append(_need(self._shown(name), entry.precision, least))
            needs.append(channel_shortfall(channel, entry.precision) if channel else 0)
        for claim, compared in zip(entry.compare, self.comparisons, strict=True):
            if claim.quantity in _GOOD_ENOUGH and name in self._behind(claim):
                needs.append(_need(compared.ours, _GOOD_ENOUGH[claim.quantity]))
        return min(max(needs), FAR_OFF)

    @property
    def _shows_D(self) -> bool:
        return bool(self.plate.plan) or "sums" in (self.plate.entry.plot, self.plate.entry.inset)

    def _shown(self, name: str) -> Reading:
        return self.results[name].read(self.plate.entry.quantity, self.plate.entry.axis)

    def _behind(self, claim: Claim) -> list[str]:
        """The states that it is read from."""
        if claim.quantity != "power":
            return [self.plate.name_of(claim.at)]
        low, high = claim.window or (0, 0)
        return sorted((n for n in self.plate.setups if low <= self._x(n) <= high), key=self._x)

    def _x(self, name: str) -> float:
        assert self.plate.plan
        return getattr(self.plate.setups[name].model, next(iter(self.plate.plan.blank.axes)))

    def _compared(self, claim: Claim) -> Comparison:
        model = next(iter(self.plate.setups.values())).model
        labels = {name: each.label for name, each in model.observables.items()} | _LABELS
        labels["terms"] = f"Terms until S is within {100 * claim.within:g}% of D"
        window = claim.window and f"from {claim.window[0]:g} to {claim.window[1]:g}"
        label = ", ".join(
            filter(None, (labels.get(claim.quantity, claim.quantity), claim.at, window))
        )
        names = self._behind(claim)
        ready = names and all(name in self.results for name in names)
        return Comparison(
            label, self._read(claim, names) if ready else Reading(None), claim.published
        )

    def _read(self, claim: Claim, names: list[str]) -> Reading:
        entry, result = self.plate.entry, self.results[names[0]]
        if claim.quantity == "power":
            ends = [self._shown(name) for name in (names[0], names[-1])]
            values = [each.estimate for each in ends if each.estimate]
            power = len(values) == 2 and shapes.power_of(list(map(self._x, names)), values)
            return Reading(power or None, all(each.converged for each in ends))
        channel = result.channel(entry.quantity, entry.axis) or result.main
        match claim.quantity:
            case "exponent":
                memory = self.analyses[names[0]].component(channel.name, entry.axis).memory()
                law = memory.power_law(claim.window)
                return Reading(law.with_bend if law else None)
            case "msd_exponent":
                return Reading(claim.window and shapes.msd_exponent(channel, claim.window))
            case "first_term":
                return Reading(shapes.first_term(channel))
            case "terms":
                return Reading(shapes.terms_until(channel, claim.within), channel.converged)
            case "over_dmf":
                return Reading(channel.D_over_dmf, channel.converged)
        return result.read(claim.quantity, entry.axis)


def _need(reading: Reading, precision: float, least: float = 0) -> float:
    if reading.estimate is None:
        return FAR_OFF
    size = max(abs(reading.estimate.value), least, reading.estimate.error, 1e-300)
    return (reading.estimate.error / size / precision) ** 2
