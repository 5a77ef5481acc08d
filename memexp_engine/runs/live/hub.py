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
from .footprint import footprint

IDLE_RUNS, IDLE_BYTES = 12, 256 * 2**20
"""Unwatched runs are kept, so that going back resumes them, up to either of these limits."""
_STOPS = 4  # snapshots of a run at which viewers have stopped


class Hub:
    """The work that a host's viewers share. It is for use from one thread.

    Its runs have no goal but a number of samples, since each viewer decides when to leave. With
    no `threads`, the host calls `pool.work` whenever it has time.
    """

    def __init__(self, threads: int | None = None) -> None:
        self.pool = Pool(threads, background=True)
        self._runs: OrderedDict[tuple[object, ...], Run] = OrderedDict()
        self._viewers: dict[Run, int] = {}
        self._films: WeakKeyDictionary[Run, Film] = WeakKeyDictionary()
        self._held: WeakKeyDictionary[Run, tuple[float, Snapshot]] = WeakKeyDictionary()
        self._stops: WeakKeyDictionary[Run, list[Snapshot]] = WeakKeyDictionary()
        self._bytes: WeakKeyDictionary[Run, int] = WeakKeyDictionary()

    def run_for(self, setup: Setup, samples: int | None = None, *, fresh: bool = False) -> Run:
        """With `fresh`, a new run takes the state over; whoever watches the old one keeps it."""
        run = self._runs.pop(key := (*setup.key, samples), None)
        if run is None or run.error or fresh:
            run = Run(setup, Goal(samples=samples), self.pool)
        self._runs[key] = run
        return run

    def stop_at(self, setup: Setup, samples: int) -> Snapshot | None:
        """The snapshot of that length at which a viewer stopped, if it is still at hand."""
        run = self._runs.get((*setup.key, None))
        stops = self._stops.get(run, ()) if run else ()
        return next((each for each in stops if each.samples == samples), None)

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
        run.share = math.cbrt(self._viewers[run])
        run.start()
        if run.snapshot is None:
            self.pool.sprint(run, lambda: run.snapshot)

    def leave(self, run: Run, last: Snapshot | None) -> None:
        """`last` is what the viewer saw last, to which their link will lead."""
        if last:
            self._stops[run] = [last, *self._stops.get(run, ())][:_STOPS]
        self._viewers[run] -= 1
        run.share = math.cbrt(self._viewers[run] or 1)
        if not self._viewers[run]:
            del self._viewers[run]
            run.pause()
            self._bytes[run] = footprint(run, self._films.get(run), self._stops.get(run))
            self._forget_oldest()

    def _forget_oldest(self) -> None:
        count, room = max(IDLE_RUNS - len(self._viewers) // 2, 2), IDLE_BYTES
        for key, run in reversed(list(self._runs.items())):
            if run in self._viewers:
                continue
            if count and (size := self._bytes.get(run, 0)) <= room:
                count, room = count - 1, room - size
            else:
                del self._runs[key]
