"""One viewer's hold on a shared run: their own pause, their own goal, their own last snapshot."""

import time

from ..finish import Finish, shortfall, unconverged
from ..run import Phase
from ..setup import Goal, Setup
from .hub import Hub


class Subscription:
    def __init__(self, hub: Hub, setup: Setup, goal: Goal, *, fresh: bool = False) -> None:
        self._hub, self.run = hub, hub.run_for(setup, fresh=fresh)
        self.snapshot = self.run.snapshot
        self._stopped: Phase | None = "paused"
        self.resume(goal)

    @property
    def phase(self) -> Phase:
        return "failed" if self.run.error else self._stopped or self.run.phase

    @property
    def running(self) -> bool:
        return self.phase not in ("paused", "finished", "failed")

    @property
    def goal(self) -> Goal:
        return self._finish.goal

    def resume(self, goal: Goal) -> None:
        """The goal's time limit counts from now."""
        self._finish, self._since = Finish(goal), time.monotonic()
        if self._stopped:
            self._stopped = None
            self._hub.watch(self.run)

    def pause(self, phase: Phase = "paused") -> None:
        if not self._stopped:
            self._stopped = phase
            self._hub.leave(self.run)

    def refresh(self, age: float = 0) -> None:
        """Take a snapshot of up to `age` seconds, and stop if it meets the goal."""
        if self._stopped:
            return
        shared = self._hub.snapshot_of(self.run, age)
        if shared and (self.snapshot is None or shared.samples > self.snapshot.samples):
            self.snapshot = shared
        if self.run.error:
            self.pause("failed")
        elif self.phase == "sampling" and self.snapshot:
            seconds = time.monotonic() - self._since
            if self._finish.reached(self.snapshot, seconds):
                self.pause("finished")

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
