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
        if shortfall(result, model, goal.precision, goal.quantity) <= 1:
            return True
        # Any other quantity may be zero, or have an error that sampling does not remove.
        of_diffusion = goal.quantity in (None, "D_T", "D_cm")
        in_reach = of_diffusion and all(
            map(_is_final, watched(result, model, goal.quantity).values())
        )
        return not in_reach and goal.seconds is None and seconds > PATIENCE

    def progress(self, snapshot: Snapshot, seconds: float) -> float:
        goal = self.goal
        shares = [
            seconds / (goal.seconds or math.inf),
            snapshot.samples / (goal.samples or math.inf),
        ]
        if goal.precision:
            model = snapshot.setup.model
            shares.append(
                1 / max(shortfall(snapshot.headline, model, goal.precision, goal.quantity), 1)
            )
        return min(max(shares), 1.0)


def watched(result: Result, model: Model, quantity: str | None = None) -> dict[str, Channel]:
    """The coefficients that a target precision applies to, by name."""
    own = result.channel_behind(quantity) if quantity else None
    whole = [own] if own else [result.tracer, result.collective]
    found = {each.symbol: each for each in whole if each}
    if model.anisotropic:
        for name, channel in list(found.items()):
            found |= {f"{name} along {axis}": each for axis, each in channel.axes.items()}
    return found


def _is_final(channel: Channel) -> bool:
    """Too small a box or a file in doubt is not converged, but no longer run would change that."""
    return channel.converged or channel.status in ("finite size", "doubtful data")


def unconverged(result: Result, model: Model) -> list[str]:
    return [name for name, channel in watched(result, model).items() if not channel.converged]


def shortfall(result: Result, model: Model, precision: float, quantity: str | None = None) -> float:
    """By what factor the run must grow, if errors fall as 1/√samples. At most 1 once it is met.

    Without a plateau this is a lower bound. D_T and D_cm stand in for a `quantity` with no value.
    """
    channels = watched(result, model, quantity).values()
    of_channels = max(channel_shortfall(channel, precision) for channel in channels)
    estimate, converged = result.read(quantity) if quantity else (None, True)
    behind = result.channel_behind(quantity or "")
    if estimate is None or (behind and quantity != "D_C"):
        return of_channels
    needed = (min(estimate.relative_error, 1) / precision) ** 2 if estimate.error else 0.0
    if behind:
        return max(needed, of_channels)
    return needed if converged else max(needed, _WITHOUT_PLATEAU)


def missed(goal: Goal) -> str:
    """The warning of a run that has given up its precision."""
    of = f" in {goal.quantity}" if goal.quantity else ""
    return f"The run stopped before it reached the precision {goal.precision:g}{of}."


def channel_shortfall(channel: Channel, precision: float) -> float:
    needed = (min(channel.D.relative_error, 1) / precision) ** 2
    return needed if _is_final(channel) else max(needed, _WITHOUT_PLATEAU)
