"""A sweep to watch: every point appears early, and time goes to the least precise ones."""

import threading
import time
from collections.abc import Sequence
from dataclasses import replace

from ...errors import InputError
from ...results.result import Result
from ..finish import channel_shortfall, shortfall
from ..pool import Pool
from ..run import Run
from ..setup import Goal
from ..sweeps.plan import Place, Plan
from ..sweeps.reweighted import Reweighter

MOST_LIVE_POINTS, MOST_LIVE_PARTICLES = 64, 100_000
"""All points of a live sweep are in memory at once."""
_SHARE = 0.5  # of the time that one watched state gets
_FIRST_LOOK, _LONGEST_TURN = 0.3, 2.0  # seconds
_STILL_MISSING = 4.0  # the need of a point that cannot give the quantity yet
_GREED = 3.0  # a point that cannot converge may take this many times the time of the others


class LiveSweep:
    """Readers use `sweep`, `finished`, `running` and `seconds_left`. They may set the `focus`.

    Of the results that are `done`, those of the plan's own states are not run again.
    """

    def __init__(
        self,
        plan: Plan,
        pool: Pool,
        focus: tuple[str, str | None] = ("D_T", None),
        done: Sequence[Result] = (),
    ) -> None:
        particles = sum(setup.model.particles for setup in plan.setups.values())
        if len(plan.setups) > MOST_LIVE_POINTS or particles > MOST_LIVE_PARTICLES:
            raise InputError(
                f"The page sweeps up to {MOST_LIVE_POINTS} points and {MOST_LIVE_PARTICLES:,} "
                f"particles in all, not {len(plan.setups)} and {particles:,}. Use memexp sweep."
            )
        self.plan, self.focus, self.sweep = plan, focus, plan.blank
        self.running = True
        self.seconds_left: float | None = None
        self.started = time.monotonic()
        self._outcomes: dict[Place, Result | str] = {
            place: result
            for place, setup in plan.setups.items()
            for result in done
            if result.settings == setup.settings
        }
        self._runs = {
            place: Run(setup, Goal(), pool, _SHARE)
            for place, setup in plan.setups.items()
            if place not in self._outcomes
        }
        self.finished: dict[Place, Result] = {}  # the points that this sweep has brought to an end
        self._cancelled = threading.Event()
        self._reweighter = Reweighter(plan) if plan.reference else None
        if self._reweighter:
            pool.submit(self._reweighter)
        threading.Thread(target=self._direct, name="memexp-sweep", daemon=True).start()

    def cancel(self) -> None:
        """What is done stays in `sweep`."""
        self._cancelled.set()

    @property
    def cancelled(self) -> bool:
        return self._cancelled.is_set()

    def _direct(self) -> None:
        try:
            self._publish()
            while not self._cancelled.is_set() and (place := self._neediest()) is not None:
                self._take_turn(place)
                self._publish()
            while self._reweighter and self._reweighter.active and not self._cancelled.wait(1):
                self._publish()
        finally:
            if self._reweighter:
                self._reweighter.active = False
            self._publish()
            self._runs.clear()
            self.running = False

    def _take_turn(self, place: Place) -> None:
        run = self._runs[place]
        samples, seconds = run.snapshot.samples if run.snapshot else 0, run.seconds
        began = time.monotonic()

        def has_gained() -> bool:
            if place not in self._outcomes and time.monotonic() > began + _FIRST_LOOK:
                return run.snapshot is not None  # that of the first few replicas will do
            gained = run.snapshot.samples if run.snapshot and run.phase == "sampling" else 0
            return gained > 2 * samples or (
                gained > samples and run.seconds > seconds + _LONGEST_TURN
            )

        run.start()
        while not (self._cancelled.wait(0.02) or run.error or has_gained()):
            pass
        run.pause()
        if run.error:
            self._outcomes[place] = str(run.error)
        elif run.snapshot:
            self._outcomes[place] = run.snapshot.analysis.result

    def _publish(self) -> None:
        reweighted = self._reweighter.points if self._reweighter else ()
        self.sweep = replace(self.plan.filled(self._outcomes), reweighted=reweighted)

    def _neediest(self) -> Place | None:
        for place in self._runs:
            if place not in self._outcomes:
                return place
        limit = self.plan.goal.seconds or 60.0
        spent = {place: run.seconds for place, run in self._runs.items()}
        needs = {
            place: need
            for place in self._runs
            if spent[place] < limit and (need := self._need(place)) > 1
        }
        self.finished = {
            place: outcome
            for place in self._runs
            if place not in needs and isinstance(outcome := self._outcomes[place], Result)
        }
        self.seconds_left = sum(
            min((spent[place] + 0.1) * need, limit) - spent[place] for place, need in needs.items()
        )
        allowance = 1 + _GREED * min((spent[place] for place in needs), default=0)
        return max(
            (place for place in needs if spent[place] <= allowance),
            key=needs.__getitem__,
            default=None,
        )

    def _need(self, place: Place) -> float:
        result, precision = self._outcomes[place], self.plan.goal.precision or 0.01
        if isinstance(result, str):
            return 0.0
        if result.read(*self.focus).estimate is None:
            return _STILL_MISSING
        if channel := result.channel(*self.focus):
            return channel_shortfall(channel, precision)
        return shortfall(result, self.plan.setups[place].model, precision)
