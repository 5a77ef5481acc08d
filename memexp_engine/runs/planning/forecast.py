"""What pilot runs say: which numbers move with the box, and what a target error will cost."""

import math
import statistics
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Self

from ...results.result import OF_THE_MEMORY, Result
from ...results.values import Estimate
from ..finish import shortfall, unconverged
from ..run import Run
from ..setup import REPLICAS, Setup
from ..snapshot import Snapshot

SIGNIFICANT = 3.0  # standard errors, since many numbers are compared
_MARGIN = 1.2  # an error falls a little more slowly than 1/√samples, as longer lags come in


def cost_of_a_sample(snapshot: Snapshot) -> float:
    """In CPU seconds. The median leaves out the replica that waited for the compiler."""
    return statistics.median(each.cpu_seconds / each.intervals for each in snapshot.reports)


@dataclass(frozen=True)
class Trial:
    """A pilot run, and the long run that it foretells."""

    setup: Setup
    result: Result
    samples: int
    cpu_seconds: float

    @classmethod
    def of(cls, run: Run, earlier: Sequence[Snapshot], precision: float) -> Self:
        """A short run's error bar is itself noisy, so its `earlier` ones count too."""
        last, model = run.snapshot, run.setup.model
        assert last
        looks = {each for each in (*earlier, last) if not unconverged(each.headline, model)}
        needs = (
            each.samples * shortfall(each.headline, model, precision)
            for each in (looks if last in looks else [last])
        )
        needed = max(_MARGIN * statistics.median_low(needs), last.samples)
        unit = 10 ** max(math.floor(math.log10(needed)) - 1, 0)
        samples = math.ceil(needed / unit) * unit
        start = REPLICAS * statistics.median(run.setup_seconds)
        return cls(run.setup, last.headline, samples, start + samples * cost_of_a_sample(last))

    @property
    def watched(self) -> list[str]:
        """The coefficients that the target error is for."""
        return [name for name in ("D_T", "D_cm") if name in self.result.quantities]

    @property
    def unconverged(self) -> list[str]:
        return unconverged(self.result, self.setup.model)


@dataclass(frozen=True)
class Shift:
    """How far a quantity moves from one box to a larger one, relative to its first value."""

    change: Estimate | None
    converged: bool

    @classmethod
    def of(cls, name: str, small: Result, large: Result) -> Self:
        (before, first), (after, second) = small.read(name), large.read(name)
        if not (before and after and before.value):
            return cls(None, False)
        difference = Estimate(after.value - before.value, math.hypot(before.error, after.error))
        return cls(difference / Estimate(abs(before.value), 0), first and second)

    @property
    def moves(self) -> bool:
        return bool(self.change and abs(self.change.value) > SIGNIFICANT * self.change.error + 1e-9)

    @property
    def bound(self) -> float:
        """The largest change that is within two errors, in per cent and to two digits."""
        change = self.change or Estimate(0, 0)
        return float(f"{100 * (abs(change.value) + 2 * change.error):.2g}")

    def exceeds(self, precision: float) -> bool:
        return bool(self.moves and self.change and abs(self.change.value) > precision)


@dataclass(frozen=True)
class Forecast:
    precision: float
    parameter: str  # that sets the size, if the model has a box
    trials: Sequence[Trial]  # from the smallest box to the largest
    chosen: Trial
    warnings: tuple[str, ...]

    @property
    def quantities(self) -> list[str]:
        found = (name for each in self.trials for name in each.result.quantities)
        shown = (name for name in dict.fromkeys(found) if name not in OF_THE_MEMORY)
        return [name for name in shown if any(e.result.read(name).estimate for e in self.trials)]

    def shifts(self, name: str) -> list[Shift]:
        """From each box to the next."""
        results = [each.result for each in self.trials]
        return [Shift.of(name, *pair) for pair in pairwise(results)]


def choose_box(own: Trial, larger: Trial | None, precision: float) -> tuple[Trial, list[str]]:
    """The state's own box, unless a larger one was seen to change D by more than the target."""
    if larger is None:
        return own, []
    shifts = {name: Shift.of(name, own.result, larger.result) for name in own.watched}
    moved = [name for name, each in shifts.items() if each.exceeds(precision)]
    cramped = any(each.status == "finite size" for each in own.result.channels.values())
    if moved or cramped:
        cause = f"{' and '.join(moved)} moved by more than the target" if moved else "D is biased"
        return larger, [
            f"In the state's own box {cause}, so the plan takes the larger one. That may still be "
            "too small: plan again from there."
        ]
    hidden = max(each.bound for each in shifts.values())
    doubt = f"The short runs cannot rule out that a larger box changes D by up to {hidden:g}%."
    return own, [doubt] * (hidden > 100 * precision)
