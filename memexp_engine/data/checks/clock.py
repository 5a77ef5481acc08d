"""A time that the user has given, against what the file says."""

import math

from ...errors import Notice
from ...units import SECONDS, symbol
from .context import CheckContext, CheckResult, withholding

_MD_STEPS = {"fs": (0.05, 50), "ps": (5e-5, 0.05), "ns": (5e-8, 5e-5), "s": (5e-17, 5e-14)}
_ANY_MD_STEP = 1e-4, 20  # in ps, fs or reduced units


def is_md_step(time: float, unit: str) -> bool:
    """Whether it is of a usual size for one, and a round number."""
    low, high = _MD_STEPS.get(unit, _ANY_MD_STEP)
    return low <= time <= high and math.isclose(float(f"{time:.2g}"), time, rel_tol=1e-3)


def _agrees_with_clock(data: CheckContext) -> bool:
    facts, info = data.analysis.facts, data.info
    given, own = (SECONDS.get(symbol(str(unit))) for unit in (facts.units.time, info.time_unit))
    tau0 = facts.tau0 * (given / own if given and own else 1) / data.options.frames.step
    return math.isclose(tau0, info.interval or 0, rel_tol=0.01)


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
    return CheckResult(notice)


def step_as_frame(data: CheckContext) -> CheckResult | None:
    """A time of a frame that would make a likely MD step, and implies an unlikely one."""
    dt, info = data.options.dt, data.info
    steps = (info.steps_per_interval or 1) / info.frames_per_interval
    if not dt or not info.simulated or steps < 1.5 or _agrees_with_clock(data):
        return None
    unit = symbol(data.options.time_unit or info.time_unit or "")
    if info.interval:
        mistaken = math.isclose(dt * steps * info.frames_per_interval, info.interval, rel_tol=0.01)
    else:
        mistaken = is_md_step(dt, unit) and not is_md_step(dt / steps, unit)
    if not mistaken:
        return None
    caveat = withholding("The time of a frame is in doubt")
    notice = Notice(
        f"A frame of this file is {steps:g} MD steps, so {dt:g} for a frame means a step of "
        f"{dt / steps:.3g}. If {dt:g} is the step, D is {steps:g} times too high.",
        "Give the time of an MD step instead.",
        "timestep",
        [f"{dt:g}", f"{dt / steps:.6g}"],
    )
    return CheckResult(notice, caveat)
