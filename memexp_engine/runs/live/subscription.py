"""One viewer's hold on a shared run: their own pause, their own goal, their own last snapshot."""

import time

from ..finish import StoppingRule, shortfall, unconverged
from ..run import Phase
from ..setup import REPLICAS, Goal, Setup
from ..snapshot import Snapshot
from .hub import Hub


class Subscription:
    """With `samples`, it stops at exactly that many, whatever its goal says."""

    def __init__(
        self, hub: Hub, setup: Setup, goal: Goal, samples: int | None = None, *, fresh: bool = False
    ) -> None:
        known = hub.stop_at(setup, samples) if samples else None
        self._hub, self.run = hub, hub.run_for(setup, None if known else samples, fresh=fresh)
        self.snapshot, self.samples = known or self.run.snapshot, samples
        self._stopped: Phase | None = "finished"
        self._finish, self._since = StoppingRule(goal), time.monotonic()
        if not known:
            self.resume(goal)

    @property
    def phase(self) -> Phase:
        phase = "sampling" if self.run.phase == "finished" else self.run.phase  # until `refresh`
        return "failed" if self.run.error else self._stopped or phase

    @property
    def running(self) -> bool:
        return self.phase not in ("paused", "finished", "failed")

    @property
    def goal(self) -> Goal:
        return self._finish.goal

    def resume(self, goal: Goal) -> None:
        """The goal's time limit counts from now."""
        self._finish, self._since = StoppingRule(goal), time.monotonic()
        if self._stopped:
            self._stopped = None
            self._hub.watch(self.run)

    def pause(self, phase: Phase = "paused") -> None:
        if not self._stopped:
            self._stopped = phase
            self._hub.leave(self.run, self.snapshot)

    def take_up(self, snapshot: Snapshot | None) -> None:
        """A snapshot of the same state, unless it would be a step back."""
        if snapshot and (self.snapshot is None or snapshot.samples > self.snapshot.samples):
            self.snapshot = snapshot

    def refresh(self, age: float = 0) -> None:
        """Take a snapshot of up to `age` seconds, and stop if it meets the goal."""
        if self._stopped:
            return
        ended = self.run.phase == "finished"
        self.take_up(self._hub.snapshot_of(self.run, 0 if ended else age))
        if self.run.error:
            self.pause("failed")
        elif ended:
            self.snapshot = self.run.snapshot
            self.pause("finished")
        elif self.phase == "sampling" and self.snapshot and not self.samples:
            seconds = time.monotonic() - self._since
            if self._finish.reached(self.snapshot, seconds):
                self.pause("finished")

    @property
    def stopped_at(self) -> int | None:
        """The samples that repeat the snapshot, once it has stopped changing and if any do."""
        snapshot = None if self.running else self.snapshot
        return snapshot.samples if snapshot and len(snapshot.reports) == REPLICAS else None

    @property
    def unconverged(self) -> list[str]:
        """The names of the coefficients that are still provisional."""
        return unconverged(self.snapshot.headline, self.run.setup.model) if self.snapshot else []

    @property
    def precise(self) -> bool:
        """Whether there is a target precision, and it is met."""
        return self.goal.precision is not None and self.shortfall() <= 1

    def shortfall(self) -> float:
        """By what factor the run must grow to reach the target precision."""
        precision = self.goal.precision
        if self.snapshot is None or precision is None:
            return 1.0
        return shortfall(self.snapshot.headline, self.run.setup.model, precision)
