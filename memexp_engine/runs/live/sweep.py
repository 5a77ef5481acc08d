"""A sweep to watch: every point appears early, and time goes to the least precise ones."""

import time
from collections.abc import Iterator, Sequence
from dataclasses import replace

from ...errors import InputError, SimulationError
from ...results.result import Result
from ..finish import channel_shortfall, shortfall
from ..run import Run
from ..setup import Goal
from ..sweeps.plan import Place, Plan
from ..sweeps.reweighted import Reweighter
from .hub import Hub
from .supervisor import Supervisor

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
        hub: Hub,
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
        self.seconds_left: float | None = None
        self.started = time.monotonic()
        self._outcomes: dict[Place, Result | str] = {
            place: result for place in plan.setups for result in done if plan.has(place, result)
        }
        self._runs = {
            place: Run(setup, plan.goal_at(place) if plan.samples else Goal(), hub.pool, _SHARE)
            for place, setup in plan.setups.items()
            if place not in self._outcomes
        }
        self.finished: dict[Place, Result] = {}  # the points that this sweep has brought to an end
        self.cancelled = False
        self._reweighter = Reweighter(plan) if plan.reference else None
        if self._reweighter:
            hub.pool.submit(self._reweighter)
        self._supervisor = Supervisor(self._direct(), hub.pool)

    def cancel(self) -> None:
        """What is done stays in `sweep`."""
        self.cancelled |= self.running

    @property
    def running(self) -> bool:
        return self._supervisor.active

    @property
    def error(self) -> SimulationError | None:
        return self._supervisor.error

    def _direct(self) -> Iterator[None]:
        try:
            self._publish()
            while not self.cancelled and (place := self._neediest()) is not None:
                yield from self._take_turn(place)
                self._publish()
            while self._reweighter and self._reweighter.active and not self.cancelled:
                if self._reweighter.points is not self.sweep.reweighted:
                    self._publish()
                yield
        finally:
            if self._reweighter:
                self._reweighter.active = False
            self._publish()
            self._runs.clear()

    def _take_turn(self, place: Place) -> Iterator[None]:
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
        while run.active and not (self.cancelled or has_gained()):
            yield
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
        if self.plan.samples:
            return next((at for at, run in self._runs.items() if run.phase == "paused"), None)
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
        if channel := result.channel_behind(*self.focus):
            return channel_shortfall(channel, precision)
        return shortfall(result, self.plan.setups[place].model, precision)
