"""Which frames of a simulation count, and how far apart they are."""

from dataclasses import dataclass

import numpy as np

from ...errors import Notice
from ...kernels.jit import Array
from ..cleaning.clock import pace
from ..cleaning.repeats import counted_without_clock, without_repeats
from ..cleaning.spacing import Spacing, even_out
from ..info import SeriousNotice, SourceInfo, left_out
from ..options import AnalysisOptions

_DEFAULT_CLOCK = Notice(
    "The file puts its frames one step and 1 ps apart, as a converter does when it knows no "
    "better. That clock is not used, and D is per frame.",
    "Give the time of a frame.",
    "dt",
)


@dataclass(frozen=True)
class Timeline:
    places: Array  # of the frames that no restart has replaced
    interrupted: Array  # whether the run was, just before each of them
    spacing: Spacing  # among them


def timeline(
    steps: Array,
    times: Array,
    marks: Array,
    movers: Array,
    options: AnalysisOptions,
    info: SourceInfo,
) -> tuple[Timeline, SourceInfo]:
    """Steps and times are NaN where the file has none. `info` is returned with the clock."""
    if made_up := _is_default_clock(steps, times, info):
        steps = times = np.full(len(steps), np.nan)
    counted, frames = _advances(steps), counted_without_clock(movers)
    rate, coarse = pace(steps if counted else 1.0 * frames, times)
    notices = [] if options.dt or options.timestep else coarse + [_DEFAULT_CLOCK] * made_up
    if rate is None and _advances(times):
        ticks, rate, counted = times, 1.0, False
    else:
        ticks = steps if counted else frames
    places, clock, interrupted = without_repeats(ticks, marks)
    spacing = even_out(clock)
    notices += [*left_out(len(ticks) - len(places), "duplicated frames"), *spacing.notices]

    # Without a clock, and for a given dt, one frame is the usual distance between two.
    gaps = np.diff(clock)
    usual = float(np.quantile(gaps, 0.5, method="lower"))
    even = np.mean(np.abs(gaps / usual - 1) < 0.2) > 0.95
    frames_per_interval = (
        1.0 if abs(spacing.interval / usual - 1) < 0.03 else spacing.interval / usual
    )
    info = info.adding(
        frames_per_interval=frames_per_interval, interval=rate and rate * spacing.interval
    )
    if counted:
        info = info.adding({"MD steps in a frame": usual}, steps_per_interval=spacing.interval)
    if not even and not options.timestep and (options.dt or not rate):
        size = f"{usual:g} {'steps' if counted else info.time_unit}"
        cause = f"The frames are unevenly spaced, and one frame is taken to mean {size}."
        kind = SeriousNotice if options.dt else Notice
        if counted:
            notices.append(kind(cause, "Give the time of an MD step.", "timestep"))
        else:
            notices.append(kind(cause, "Leave its time out to use the file's clock.", "dt", [None]))
    return Timeline(places, interrupted, spacing), info.adding(notices=notices)


def _is_default_clock(steps: Array, times: Array, info: SourceInfo) -> bool:
    """No molecular dynamics takes steps of 1 ps."""
    return info.time_unit == "ps" and bool((np.diff([steps, times]) == 1).all())


def _advances(ticks: Array) -> bool:
    """Whether these numbers are a clock. Some writers leave them at zero."""
    return not np.isnan(ticks).any() and bool(np.mean(np.diff(ticks) > 0) > 0.45)
