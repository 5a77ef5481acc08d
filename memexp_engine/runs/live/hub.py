"""Runs shared between viewers: one for each state, working while anyone watches it."""

import math
import time
from collections import OrderedDict
from weakref import WeakKeyDictionary

from ..pool import Pool
from ..run import Run
from ..setup import Goal, Setup
from ..snapshot import Snapshot
from .film import Film

_IDLE_RUNS = 12
_IDLE_PARTICLES = 20_000
"""Unwatched runs are kept, so that going back resumes them, up to either of these limits.
Fewer are kept while many are watched."""


class Hub:
    """For use from one thread. Its runs have no goal: each viewer decides when to leave."""

    def __init__(self, pool: Pool) -> None:
        self.pool = pool
        self._runs: OrderedDict[tuple[object, ...], Run] = OrderedDict()
        self._viewers: dict[Run, int] = {}
        self._films: WeakKeyDictionary[Run, Film] = WeakKeyDictionary()
        self._held: WeakKeyDictionary[Run, tuple[float, Snapshot]] = WeakKeyDictionary()

    def run_for(self, setup: Setup, *, fresh: bool = False) -> Run:
        """With `fresh`, a new run takes the state over; whoever watches the old one keeps it."""
        run = self._runs.pop(setup.key, None)
        if run is None or run.error or fresh:
            run = Run(setup, Goal(), self.pool)
        self._runs[setup.key] = run
        return run

    def film_of(self, run: Run) -> Film:
        if run not in self._films:
            self._films[run] = Film(run.setup, self.pool)
        return self._films[run]

    def snapshot_of(self, run: Run, age: float) -> Snapshot | None:
        """One of up to `age` seconds, so that a run's viewers share the cost of analysing it."""
        taken, held = self._held.get(run, (0.0, None))
        if held and time.monotonic() < taken + age:
            return held
        if run.phase == "sampling" and run.snapshot:
            self._held[run] = time.monotonic(), run.snapshot
        return run.snapshot

    def watch(self, run: Run) -> None:
        self._viewers[run] = self._viewers.get(run, 0) + 1
        run.share = math.sqrt(self._viewers[run])
        run.start()
        if run.snapshot is None:
            self.pool.sprint(run, lambda: run.snapshot)

    def leave(self, run: Run) -> None:
        self._viewers[run] -= 1
        run.share = math.sqrt(self._viewers[run] or 1)
        if not self._viewers[run]:
            del self._viewers[run]
            run.pause()
            self._forget_oldest()

    def _forget_oldest(self) -> None:
        idle = [run for run in reversed(self._runs.values()) if run not in self._viewers]
        particles, room = 0, max(_IDLE_RUNS - len(self._viewers) // 2, 2)
        for age, run in enumerate(idle):
            particles += run.setup.model.particles
            if age >= room or (age and particles > _IDLE_PARTICLES):
                del self._runs[run.setup.key]
