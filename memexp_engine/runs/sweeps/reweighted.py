"""A sweep's points all at once, from one reweighted ensemble of paths."""

import math
import threading
import time
from collections.abc import Iterator

from ...results.sweep import ReweightedPoint
from ..numbered import NumberedJob
from ..reweight import Ensemble
from .plan import Plan

_LONGEST = 60.0  # seconds, for a precision that may be out of reach
_REVIEW = 16  # batches


class Reweighter(NumberedJob):
    """Runs as long as one point would. The goal's `samples` counts its paths."""

    share = 0.5

    def __init__(self, plan: Plan) -> None:
        assert plan.reference is not None
        self._plan, samples = plan, plan.goal.samples
        self._ensemble = Ensemble(plan.reference, [setup.model for setup in plan.setups.values()])
        super().__init__(
            math.ceil(samples / self._ensemble.paths_per_batch) if samples else math.inf
        )
        self._reviewing, self._batches, self._deadline = threading.Lock(), 0, math.inf
        self.points: tuple[ReweightedPoint, ...] = ()

    def piece(self, index: int) -> Iterator[None]:
        self._ensemble.advance(index)
        with self._reviewing:
            self._batches += 1
            self._review()
        yield from ()

    def _review(self) -> None:
        goal = self._plan.goal
        if self._batches == 1 and not goal.samples:  # compilation does not count
            self._deadline = time.monotonic() + (goal.seconds or _LONGEST)
        if self._batches % _REVIEW == 0 or self._batches >= self.wanted:
            found = zip(self._plan.setups, self._ensemble.estimates(), strict=True)
            self.points = tuple(ReweightedPoint(place, each) for place, each in found)
        values = (point.estimate.D for point in self.points)
        worst = max((D.relative_error if D else math.inf for D in values), default=math.inf)
        if worst <= (goal.precision or 0) or time.monotonic() > self._deadline:
            self.wind_down()
