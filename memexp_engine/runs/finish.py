"""Whether a run has met its goal, and how far off it is."""

import math

from ..models.contract import Model
from ..results.channel import Channel
from ..results.result import Result
from .setup import Goal
from .snapshot import Snapshot

PATIENCE = 600.0
"""Seconds after which a run with no time limit gives up its precision, if it has no plateau."""
_CHECK_GROWTH = 1.2  # frequent checks would stop on a lucky error bar
_STILL_SAMPLES = 10**5
_WITHOUT_PLATEAU = 4.0


class StoppingRule:
    """Follows one run's snapshots, in order, towards a goal."""

    def __init__(self, goal: Goal) -> None:
        self.goal = goal
        self._last_check = 0

    def reached(self, snapshot: Snapshot, seconds: float) -> bool:
        """Whether the goal is met, or cannot be."""
        goal = self.goal
        if seconds >= (goal.seconds or math.inf) or snapshot.samples >= (goal.samples or math.inf):
            return True
        # The same snapshot may come again, after a pause, and must get the same answer.
        too_soon = self._last_check < snapshot.samples < self._last_check * _CHECK_GROWTH
        if goal.precision is None or too_soon:
            return False
        self._last_check = snapshot.samples
        result, model = snapshot.headline, snapshot.setup.model
        if result.main.status == "frozen":
            return snapshot.samples >= _STILL_SAMPLES
        if not all(map(_is_final, _watched(result, model).values())):
            return goal.seconds is None and seconds > PATIENCE
        return shortfall(result, model, goal.precision) <= 1

    def progress(self, snapshot: Snapshot, seconds: float) -> float:
        goal = self.goal
        shares = [
            seconds / (goal.seconds or math.inf),
            snapshot.samples / (goal.samples or math.inf),
        ]
        if goal.precision:
            shares.append(
                1 / max(shortfall(snapshot.headline, snapshot.setup.model, goal.precision), 1)
            )
        return min(max(shares), 1.0)


def _watched(result: Result, model: Model) -> dict[str, Channel]:
    """The coefficients that a target precision applies to, by name."""
    watched = {each.symbol: each for each in (result.tracer, result.collective) if each}
    if model.anisotropic:
        for name, channel in list(watched.items()):
            watched |= {f"{name} along {axis}": each for axis, each in channel.axes.items()}
    return watched


def _is_final(channel: Channel) -> bool:
    """A plateau in too small a box is not converged, but no longer run would change that."""
    return channel.converged or channel.status == "finite size"


def unconverged(result: Result, model: Model) -> list[str]:
    return [name for name, channel in _watched(result, model).items() if not channel.converged]


def shortfall(result: Result, model: Model, precision: float) -> float:
    """By what factor the run must grow, if errors fall as 1/√samples. At most 1 once it is met.

    Without a plateau this is a lower bound.
    """
    channels = _watched(result, model).values()
    return max(channel_shortfall(channel, precision) for channel in channels)


def channel_shortfall(channel: Channel, precision: float) -> float:
    needed = (min(channel.D.relative_error, 1) / precision) ** 2
    return needed if _is_final(channel) else max(needed, _WITHOUT_PLATEAU)
