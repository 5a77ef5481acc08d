"""Computes a gallery. Each turn goes to the state where a second removes the most error."""

import math
import time
from collections.abc import Callable, Generator
from contextlib import closing
from functools import reduce

from ..sampler import Report
from ..setup import REPLICAS, Setup
from ..snapshot import Snapshot
from .cache import GalleryCache
from .document import Gallery, GalleryFigure
from .executors import Executor, TaskResult
from .outcome import FigureResult


class _StateSums:
    """All that is known of one state, which several figures may share."""

    def __init__(self, setup: Setup, saved: list[Report] | None) -> None:
        self.setup, self.failure, self.previews = setup, "", 0
        self._runs: dict[object, list[Report]] = {"saved": saved} if saved else {}
        self.snapshot = Snapshot(setup, saved) if saved else None

    @property
    def whole(self) -> bool:
        return bool(self._runs)

    @property
    def seconds(self) -> float:
        return sum(each.cpu_seconds for run in self._runs.values() for each in run)

    def take(self, result: TaskResult) -> None:
        if isinstance(result.reports, str):
            self.failure = result.reports
        elif len(result.reports) == REPLICAS:
            self._runs[result.run] = result.reports
            by_replica = zip(*self._runs.values(), strict=True)
            self.snapshot = Snapshot(
                self.setup, [reduce(Report.joined, each) for each in by_replica]
            )
        elif not self.whole:
            self.snapshot, self.previews = Snapshot(self.setup, result.reports), self.previews + 1


class GalleryScheduler:
    """A gallery being computed, by one thread at a time. Any may read `outcomes`."""

    def __init__(self, gallery: Gallery, cache: GalleryCache | None = None) -> None:
        self.gallery, self._cache = gallery, cache
        setups = {each.key: each for plate in gallery.plates for each in plate.setups.values()}
        self._states = {
            key: _StateSums(each, cache.get(each) if cache else None)
            for key, each in setups.items()
        }
        self.outcomes = [self._outcome(plate) for plate in gallery.plates]
        self.seconds = 0.0  # that its turns have taken so far

    def turns(self, executor: Executor, seconds: float) -> Generator[float, None, None]:
        """Hand out turns for this long, compiling and equilibration included.

        It yields the share of that time spent, and is to be resumed every 20 ms or so.
        """
        began, before = time.monotonic(), self.seconds
        try:
            while (spent := time.monotonic() - began) < seconds:
                if all(each.failure for each in self._states.values()):
                    break
                yield spent / seconds
                self._take(list(executor.collect()))
                while executor.has_room and (state := self._neediest(executor)):
                    executor.begin(state.setup, state.seconds, seconds - spent)
                self.seconds = before + spent
        finally:
            self.seconds = before + time.monotonic() - began
            self._take(list(executor.collect(last=True)))

    def run(
        self, executor: Executor, seconds: float, progress: Callable[[float], object] = float
    ) -> None:
        """Wait for those turns. What they have gathered is kept even if `progress` raises."""
        with closing(self.turns(executor, seconds)) as turns:
            for share in turns:
                progress(share)
                time.sleep(0.02)

    def _take(self, results: list[TaskResult]) -> None:
        for result in results:
            state = self._states[result.setup.key]
            state.take(result)
            if self._cache and state.whole and state.snapshot:
                self._cache.put(state.setup, state.snapshot.reports)
            for at, plate in enumerate(self.gallery.plates):
                if any(each.key == state.setup.key for each in plate.setups.values()):
                    self.outcomes[at] = self._outcome(plate)

    def _outcome(self, plate: GalleryFigure) -> FigureResult:
        states = {name: self._states[each.key] for name, each in plate.setups.items()}
        outcome = FigureResult(
            plate,
            {name: each.snapshot.analysis for name, each in states.items() if each.snapshot},
            {name: each.failure for name, each in states.items() if each.failure},
        )
        _ = outcome.results, outcome.comparisons  # so that no reader has to analyse them
        return outcome

    def _neediest(self, executor: Executor) -> _StateSums | None:
        """First a look at every state, then all its replicas, and then the largest errors."""
        errors = dict.fromkeys(self._states, 0.0)
        for outcome in self.outcomes:
            for name in outcome.analyses:
                need, setups = outcome.need(name), outcome.plate.setups
                errors[setups[name].key] += min(need, math.sqrt(need)) / len(setups)

        def urgency(state: _StateSums) -> tuple[bool, float]:
            promised = executor.promised(state.setup)
            if not state.whole and not promised:
                return True, -state.previews
            return False, errors[state.setup.key] / (state.seconds + promised + 1e-3)

        free = (each for each in self._states.values() if executor.promised(each.setup) < math.inf)
        return max((each for each in free if not each.failure), key=urgency, default=None)
