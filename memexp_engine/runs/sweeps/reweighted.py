"""A sweep's points all at once, from one reweighted ensemble of paths."""

import math
import threading
import time
from functools import partial

from ...analysis.sweep import ReweightedPoint
from ...errors import SimulationError
from ..pool import Task
from ..reweight import Ensemble
from ..setup import Goal
from .plan import Plan

_LONGEST = 60.0  # seconds, for a precision that may be out of reach
_REVIEW = 16  # batches


class Reweighter:
    """A job for the pool. It runs as long as one point would, and `samples` counts its paths."""

    share = 0.5

    def __init__(self, plan: Plan, goal: Goal) -> None:
        assert plan.reference is not None
        self._plan, self._goal = plan, goal
        self._ensemble = Ensemble(plan.reference, [setup.model for setup in plan.setups.values()])
        self._wanted = (
            math.ceil(goal.samples / self._ensemble.paths_per_batch) if goal.samples else math.inf
        )
        self._lock, self._started, self._done = threading.Lock(), 0, 0
        self._deadline = math.inf
        self.active = True
        self.error: SimulationError | None = None
        self.points: tuple[ReweightedPoint, ...] = ()

    def claim(self) -> Task | None:
        if self._started >= self._wanted:
            return None
        self._started += 1
        return partial(self._work, self._started - 1)

    def _work(self, index: int) -> None:
        try:
            self._ensemble.advance(index)
            with self._lock:
                self._done += 1
                self._review()
        except Exception as error:
            self.error, self.active = SimulationError(f"Reweighting failed: {error!r}"), False

    def _review(self) -> None:
        goal = self._goal
        if self._done == 1 and not goal.samples:  # compilation does not count
            self._deadline = time.monotonic() + (goal.seconds or _LONGEST)
        if self._done % _REVIEW == 0 or self._done >= self._wanted:
            found = zip(self._plan.setups, self._ensemble.estimates(), strict=True)
            self.points = tuple(ReweightedPoint(place, each) for place, each in found)
        values = [point.estimate.D for point in self.points]
        precise = (
            goal.precision
            and values
            and all(D and D.relative_error <= goal.precision for D in values)
        )
        if self._done >= self._wanted:
            self.active = False
        elif precise or time.monotonic() > self._deadline:
            self._wanted = min(self._wanted, self._started + 1)
