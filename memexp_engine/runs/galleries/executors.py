"""What runs a gallery's states in turns: this machine's threads, or a cluster."""

import secrets
import time
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple, Protocol

from ..pool import Pool
from ..run import Run
from ..sampler import Report
from ..setup import Goal, Setup
from ..sweeps.cluster import DaskCluster
from .cache import packed, unpacked

_SHORTEST_TURN, _LONGEST_TURN = 0.4, 8.0  # seconds
_SHORTEST_TASK = 10.0  # each one has to equilibrate


class TaskResult(NamedTuple):
    """The sums after a turn. They replace the earlier ones of that `run` of the state."""

    setup: Setup
    run: object
    reports: list[Report] | str  # or why it failed; too few while some still equilibrate


class Executor(Protocol):
    @property
    def has_room(self) -> bool: ...

    def promised(self, setup: Setup) -> float:
        """The CPU seconds under way for this state; infinite if it can take no more now."""

    def begin(self, setup: Setup, spent: float, seconds_left: float) -> None: ...

    def collect(self, *, last: bool = False) -> Iterator[TaskResult]:
        """The turns that have ended. With `last`, all that can still be had."""


class PoolExecutor:
    """Two runs at a time, so that the workers go on while the other one is analysed."""

    def __init__(self, pool: Pool, share: float = 1.0) -> None:
        self._pool, self._share = pool, share
        self._runs: dict[Setup, Run] = {}
        self._ends: dict[Setup, float] = {}

    @property
    def has_room(self) -> bool:
        return len(self._ends) < 2

    def promised(self, setup: Setup) -> float:
        return float("inf") if setup in self._ends else 0.0

    def begin(self, setup: Setup, spent: float, seconds_left: float) -> None:
        if setup not in self._runs:
            fresh, endless = _reseeded(setup), Goal(seconds=float("inf"))
            self._runs[setup] = Run(fresh, endless, self._pool, self._share / 2)
        self._ends[setup] = time.monotonic() + min(max(spent / 4, _SHORTEST_TURN), _LONGEST_TURN)
        self._runs[setup].start()

    def collect(self, *, last: bool = False) -> Iterator[TaskResult]:
        for setup, end in list(self._ends.items()):
            run = self._runs[setup]
            if last or run.error or (run.snapshot and time.monotonic() > end):
                run.pause()
                del self._ends[setup]
                if run.error:
                    yield TaskResult(setup, run.setup.seed, str(run.error))
                elif run.snapshot:
                    yield TaskResult(setup, run.setup.seed, list(run.snapshot.reports))


class ClusterExecutor:
    """Each turn is a new run on some worker, so many workers can share one state."""

    def __init__(self, cluster: DaskCluster) -> None:
        self._cluster = cluster
        self._under_way: dict[Any, tuple[Setup, float]] = {}

    @property
    def has_room(self) -> bool:
        return len(self._under_way) < max(self._cluster.slots, 1)

    def promised(self, setup: Setup) -> float:
        return sum(seconds for each, seconds in self._under_way.values() if each is setup)

    def begin(self, setup: Setup, spent: float, seconds_left: float) -> None:
        seconds = min(max(spent, _SHORTEST_TASK), seconds_left / 2) if spent else 0
        goal = Goal(seconds=max(seconds, 1))
        task = self._cluster.submit(_reseeded(setup), goal, _sums)
        self._under_way[task] = setup, goal.seconds or 0

    def collect(self, *, last: bool = False) -> Iterator[TaskResult]:
        for task, outcome in self._cluster.finished(unpacked):
            yield TaskResult(self._under_way.pop(task)[0], task.key, outcome)


def _reseeded(setup: Setup) -> Setup:
    """A seed that came twice would count the same data twice."""
    return replace(setup, seed=secrets.randbits(49))


def _sums(run: Run) -> bytes:
    if run.error:
        raise run.error
    assert run.snapshot
    return packed(run.snapshot.reports)
