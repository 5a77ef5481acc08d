"""A run: replicas that workers advance in rounds, and the snapshots that they publish.

In round r every replica reaches the same number of intervals, fixed by the setup alone. Only
whole rounds are published, so a seed and a sample count repeat a snapshot on any number of
threads. Replicas may run one round ahead, so that no worker waits for a straggler.
"""

import threading
import time
from collections import defaultdict
from collections.abc import Callable, Generator, Iterator
from functools import partial
from typing import Literal

from ..errors import SimulationError, as_failure
from .finish import StoppingRule
from .pool import Pool, Task
from .sampler import Report, Sampler
from .setup import REPLICAS, Goal, Setup
from .snapshot import Snapshot

Phase = Literal["compiling", "equilibrating", "sampling", "paused", "finished", "failed"]

_BLOCKS_PER_ROUND = 2
_FEWEST_FOR_PREVIEW = 2
_GRACE = 0.5  # seconds

_compiled: set[object] = set()  # the `replica` methods that have run; all lattice files share one


class Run:
    """Readers use `snapshot`, `phase` and `error`, which workers replace whole."""

    def __init__(self, setup: Setup, goal: Goal, pool: Pool, share: float = 1.0) -> None:
        self.setup, self.goal, self.share, self._pool = setup, goal, share, pool
        self.snapshot: Snapshot | None = None
        self.error: SimulationError | None = None
        self.setup_seconds = [0.0] * REPLICAS  # of CPU, to build and equilibrate each replica
        self.stopped = threading.Event()
        self.stopped.set()

        self._lock = threading.Lock()
        self._finished = False
        self._samplers: dict[int, Sampler] = {}
        self._equilibration: dict[int, Iterator[None]] = {}
        self._under_way: dict[int, Generator[None, None, Report]] = {}
        self._rounds = [0] * REPLICAS  # completed by each replica
        self._busy: set[int | str] = set()
        self._reports: defaultdict[int, dict[int, Report]] = defaultdict(dict)
        self._published = 0
        self._finish = StoppingRule(goal)
        self._seconds, self._clock_started = 0.0, 0.0

    @property
    def active(self) -> bool:
        return not self.stopped.is_set()

    @property
    def phase(self) -> Phase:
        if self.error:
            return "failed"
        if not self.active:
            return "finished" if self._finished else "paused"
        if self._published:
            return "sampling"
        # Without threads, nobody can ask while the compiler works.
        ready = type(self.setup.model).replica in _compiled or not self._pool.size
        return "equilibrating" if ready else "compiling"

    @property
    def seconds(self) -> float:
        """Time spent sampling, after compilation and equilibration."""
        running = self.active and self._published
        return self._seconds + (time.perf_counter() - self._clock_started if running else 0.0)

    def progress(self) -> float:
        """The share of the goal, or of the equilibration, that is done."""
        if not self._published or self.snapshot is None:
            return sum(rounds > 0 for rounds in self._rounds) / REPLICAS
        return self._finish.progress(self.snapshot, self.seconds)

    def start(self) -> None:
        """Start, or resume after a pause."""
        with self._lock:
            if self.active or self.error or self._finished:
                return
            self._clock_started = time.perf_counter()
            self.stopped.clear()
        self._pool.submit(self)

    def pause(self) -> None:
        """Free the workers. The snapshot stays as it is now."""
        with self._lock:
            self._stop()

    def claim(self) -> Task | None:
        with self._lock:
            work = self._most_urgent() if self.active else None
            if work is None:
                return None
            self._busy.add(work[0])
            return partial(self._guarded, *work)

    def _most_urgent(self) -> tuple[int | str, Callable[[], None]] | None:
        if len(self._reports[self._published]) == REPLICAS and "publish" not in self._busy:
            return "publish", self._publish
        # The clock starts with the first round, so nothing may run ahead of that one.
        horizon = self._published + (2 if self._published else 1)
        ready = [
            (rounds, index)
            for index, rounds in enumerate(self._rounds)
            if index not in self._busy and rounds < horizon
        ]
        if not ready:
            return None
        _, index = min(ready)
        return index, partial(self._advance, index)

    def _guarded(self, name: int | str, work: Callable[[], None]) -> None:
        try:
            work()
        except Exception as error:
            failure = as_failure(error)
            with self._lock:
                self.error = failure
                self._stop()
        finally:
            with self._lock:
                self._busy.discard(name)

    def _advance(self, index: int) -> None:
        began = time.thread_time()
        if index not in self._samplers:
            self._samplers[index] = Sampler(self.setup, index)
            self._equilibration[index] = self._samplers[index].replica.equilibrate()
        sampler, round_ = self._samplers[index], self._rounds[index]
        equilibrating = any(True for _ in self._equilibration[index])
        self.setup_seconds[index] += time.thread_time() - began
        if equilibrating:
            return  # after each slice, so that the pool can turn to other work
        if index not in self._under_way:
            self._under_way[index] = sampler.advance_in_slices(self._intervals(round_, index))
        try:
            next(self._under_way[index])
        except StopIteration as end:
            report = end.value
        else:
            self._stop_if_overdue()
            return
        del self._under_way[index]
        _compiled.add(type(self.setup.model).replica)
        with self._lock:
            self._rounds[index] += 1
            reports = self._reports[round_]
            reports[index] = report
            if self.active and not round_ and _FEWEST_FOR_PREVIEW <= len(reports) < REPLICAS:
                self.snapshot = Snapshot(self.setup, list(reports.values()))

    def _stop_if_overdue(self) -> None:
        """Rather than wait for a round that takes far longer than its model foresaw."""
        with self._lock:
            if self.active and self.goal.seconds and self.seconds > self.goal.seconds + _GRACE:
                self._finished = True
                self._stop()

    def _intervals(self, round_: int, index: int) -> int:
        """Where a replica stands after a round. The first rounds are short, to answer quickly."""
        watched = self.goal == Goal()  # then nothing but the pace of the plots depends on rounds
        blocks = round_ + 1 if watched else max(round_ + 1, _BLOCKS_PER_ROUND * (round_ - 2))
        intervals = blocks * self.setup.block_length
        if self.goal.samples is None:
            return intervals
        return min(intervals, (self.goal.samples + REPLICAS - 1 - index) // REPLICAS)

    def _publish(self) -> None:
        reports = self._reports[self._published]
        snapshot = Snapshot(self.setup, [reports[index] for index in range(REPLICAS)])
        finished = self._finish.reached(snapshot, self.seconds)
        with self._lock:
            if not self.active:
                return
            del self._reports[self._published]
            if not self._published:
                self._clock_started = time.perf_counter()
            self._published += 1
            self.snapshot, self._finished = snapshot, finished
            if finished:
                self._stop()

    def _stop(self) -> None:
        self._seconds = self.seconds
        self.stopped.set()
