"""A time that the user has given, against what the file says."""

import math

from ...errors import Notice
from ...units import SECONDS, symbol
from .context import CheckContext, CheckResult, withholding

_MD_STEPS = {"fs": (0.05, 50), "ps": (5e-5, 0.05), "ns": (5e-8, 5e-5), "s": (5e-17, 5e-14)}
_ANY_MD_STEP = 1e-4, 20  # in ps, fs or reduced units
_LEAST_PERSISTENCE = 0.3  # the correlation of the displacements in two successive MD steps
_IN_DOUBT = withholding("The time of a frame is in doubt")


def is_md_step(time: float, unit: str) -> bool:
    """Whether it is of a usual size for one, and a round number."""
    low, high = _MD_STEPS.get(unit, _ANY_MD_STEP)
    return low <= time <= high and math.isclose(float(f"{time:.2g}"), time, rel_tol=1e-3)


def _seconds(data: CheckContext) -> tuple[float | None, float | None]:
    """In the unit of time that is used, and in that of the file."""
    given, own = data.analysis.facts.units.time, data.info.time_unit or ""
    return SECONDS.get(symbol(given)), SECONDS.get(symbol(own))


def _over_clock(data: CheckContext) -> float:
    """The time of a frame that is used, over the file's own. NaN if that has none."""
    given, own = _seconds(data)
    tau0 = data.analysis.facts.tau0 * (given / own if given and own else 1)
    return tau0 / data.options.frames.step / (data.info.interval or math.nan)


def _agrees_with_clock(data: CheckContext) -> bool:
    return math.isclose(_over_clock(data), 1, rel_tol=0.01)


def _steps_in_a_frame(data: CheckContext) -> float:
    return (data.info.steps_per_interval or 1) / data.info.frames_per_interval


def _seems_an_md_step(data: CheckContext) -> bool:
    """Whether `dt` would be a usual one, though the frames are plainly more than one apart."""
    dt, unit = data.options.dt, symbol(data.options.time_unit or data.info.time_unit or "")
    if not dt or unit not in _MD_STEPS or not is_md_step(dt, unit):
        return False
    memory = data.analysis.channel("tracer").curves.C
    return len(memory) > 1 and bool(memory[1] < _LEAST_PERSISTENCE * memory[0])


def _clock_is_surer(data: CheckContext) -> bool:
    """A tracker's or a converter's clock may be a default, but one that counts MD steps is not."""
    if _steps_in_a_frame(data) >= 1.5:
        return all(_seconds(data))
    return _over_clock(data) < 0.0101 and _seems_an_md_step(data)


def overridden_clock(data: CheckContext) -> CheckResult | None:
    info, options = data.info, data.options
    if not info.interval or _agrees_with_clock(data):
        return None
    notice = Notice(
        f"The given time puts the frames {data.analysis.facts.tau0 / options.frames.step:g} apart, "
        f"and overrides the file's own {info.interval:g} ({info.time_unit or 'time unit'}).",
        "Leave it out to use the file's clock.",
        "timestep" if options.timestep else "dt",
        [None],
    )
    return CheckResult(notice, _IN_DOUBT if info.simulated and _clock_is_surer(data) else None)


def step_as_frame(data: CheckContext) -> CheckResult | None:
    """A time of a frame that would make a likely MD step, and implies an unlikely one."""
    dt, info, steps = data.options.dt, data.info, _steps_in_a_frame(data)
    if not dt or not info.simulated or steps < 1.5 or _agrees_with_clock(data):
        return None
    unit = symbol(data.options.time_unit or info.time_unit or "")
    if info.interval:
        mistaken = math.isclose(_over_clock(data) * steps, 1, rel_tol=0.01)
    else:
        mistaken = is_md_step(dt, unit) and not is_md_step(dt / steps, unit)
    if not mistaken:
        return None
    notice = Notice(
        f"A frame of this file is {steps:g} MD steps, so {dt:g} for a frame means a step of "
        f"{dt / steps:.3g}. If {dt:g} is the step, D is {steps:g} times too high.",
        "Give the time of an MD step instead.",
        "timestep",
        [f"{dt:g}", f"{dt / steps:.6g}"],
    )
    return CheckResult(notice, _IN_DOUBT)
