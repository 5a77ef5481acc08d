"""The evenly spaced rows of a series, and the time between them."""

import math
from dataclasses import dataclass

import numpy as np

from ...errors import InputError, Notice, quoted
from ...kernels.jit import Array
from ...readers.flux_options import Amount, FluxOptions
from ...readers.info import SeriousNotice, left_out
from ...readers.series.table import STEPS, TimeSeries
from ...readers.series.units import known_unit
from ...units import SECONDS
from ..checks.clock import is_md_step
from .conditions import in_unit

_TIME = r"(?:(?i:(?:[vcf]_)?time)|t)(?:[-_/](?:fs|ps|ns|s))?"  # T is a temperature


@dataclass(frozen=True)
class RowSpacing:
    """What the file's own columns say."""

    rows: Array  # the places of those to use
    steps: float | None
    time: float | None
    time_unit: str | None
    notices: list[str]


def clock_places(series: TimeSeries) -> list[int]:
    return series.matching(STEPS)[:1] + series.matching(_TIME)[:1]


def spacing_of(series: TimeSeries) -> RowSpacing:
    rows, spacings, notices = np.arange(series.length), dict[int, float](), list[str]()
    for at in clock_places(series):
        ticks = series.finite(at)
        if not spacings:
            rows, notices = _in_order(ticks)
        spacings[at] = _even_spacing(ticks[rows], rows, coarse=bool(spacings))
    steps, time = (next(iter(series.matching(each)), -1) for each in (STEPS, _TIME))
    unit = None
    if time >= 0:
        suffix = series.name(time).replace("/", "_").replace("-", "_").rpartition("_")[2]
        unit = series.unit(time) or (suffix if suffix in SECONDS else None)
    return RowSpacing(rows, spacings.get(steps), spacings.get(time), unit, notices)


def _in_order(ticks: Array) -> tuple[Array, list[str]]:
    """Where a restart goes back in time, the later rows hold."""
    rows = np.arange(len(ticks))
    if np.sum(~(np.diff(ticks) > 0)) > max(1, len(ticks) // 20):
        return rows, []
    rows = rows[ticks < np.append(np.minimum.accumulate(ticks[::-1])[-2::-1], np.inf)]
    notices = left_out(len(ticks) - len(rows), "rows whose times come again after a restart")
    if len(gaps := np.diff(ticks[rows])) > 3:
        # LAMMPS prints a run's first and last step, whether or not they are due.
        first, last = (int(gap < 0.99 * gaps[1:-1].min()) for gap in gaps[[0, -1]])
        rows = rows[first : len(rows) - last]
    return rows, notices


def _even_spacing(ticks: Array, rows: Array, *, coarse: bool) -> float:
    """A `coarse` clock stands beside one that was checked, and may have few digits."""
    spacing = (ticks[-1] - ticks[0]) / max(len(ticks) - 1, 1)
    gaps = np.diff(ticks)
    drift = np.abs(ticks - ticks[0] - spacing * np.arange(len(ticks))).max()
    even = coarse or (np.abs(gaps - spacing) <= 0.5 * spacing).all()
    if even and spacing > 0 and drift <= spacing * max(1, 0.01 * len(ticks) * coarse):
        return float(spacing)
    odd = ~np.isclose(gaps, gaps[:1], rtol=0.2, atol=0) | ~(gaps > 0)
    raise InputError(
        f"The rows are not evenly spaced in rising time, from row "
        f"{rows[odd.argmax() + 1] + 1 if odd.any() else 2:,}: give one even stretch of them."
    )


def interval(
    series: TimeSeries, spacing: RowSpacing, given: FluxOptions, unit: str
) -> tuple[float, str, list[str]]:
    """The time between rows in that `unit`, where it comes from, and any doubts."""
    own, source = _own_interval(series, spacing, given, unit)
    option = "timestep" if given.timestep else "dt"
    if given.timestep:
        if not spacing.steps:
            cause = "The file has no column of MD steps."
            raise InputError(Notice(cause, "Give the time between rows instead.", "dt"))
        step = _time(given.timestep, unit, option)
        dt, source = step * spacing.steps, f"{spacing.steps:g} steps of the given {step:g} {unit}"
    elif given.dt:
        dt, source = _time(given.dt, unit, option), "as given"
    elif own:
        dt = own
    else:
        cause = "The file does not say how much time lies between its rows."
        raise InputError(Notice(cause, option="dt"))

    notices: list[str] = []
    steps = spacing.steps or 1
    if own and not math.isclose(dt, own, rel_tol=0.01):
        cause = f"The rows are taken to be {dt:g} {unit} apart, but the file says {own:g} {unit}."
        notices.append(SeriousNotice(cause, "Leave the option out.", option, [None]))
    elif not own and given.dt and is_md_step(dt, unit) and not is_md_step(dt / steps, unit):
        cause = f"A row of this file is {steps:g} MD steps, and {dt:g} looks like the time of one."
        remedy = "Give the time between rows."
        notices.append(SeriousNotice(cause, remedy, "dt", [f"{dt * steps:.6g}"]))
    return dt, f"{dt:g} {unit} between rows, {source}", notices


def _own_interval(
    series: TimeSeries, spacing: RowSpacing, given: FluxOptions, unit: str
) -> tuple[float | None, str]:
    if spacing.time and spacing.time_unit and unit in SECONDS:
        if own := known_unit(spacing.time_unit, SECONDS):
            return spacing.time * SECONDS[own] / SECONDS[unit], f"by the column of times in {own}"
        if not (given.dt or given.timestep):
            cause = f"The unit of time {quoted(spacing.time_unit)} is unknown."
            raise InputError(Notice(cause, "Give the time between rows.", "dt"))
    elif spacing.time:
        return spacing.time, "by the column of times"
    if spacing.steps and (step := series.stated.timestep):
        return spacing.steps * step, f"{spacing.steps:g} steps of the log's {step:g} {unit}"
    return None, ""


def _time(amount: Amount, unit: str, option: str) -> float:
    return in_unit(amount, unit, SECONDS, option)
