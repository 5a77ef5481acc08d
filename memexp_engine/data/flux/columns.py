"""The columns of a flux, and the time between their rows."""

import math
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from ...errors import InputError, Notice
from ...kernels.jit import Array
from ...readers.info import SeriousNotice, SourceInfo, check_length, known_so_far
from ...readers.options import FluxOptions
from ...readers.packing import scratch_folder
from ...readers.series import TimeSeries, read_series
from ...units import UNIT_SYSTEMS
from ..checks.clock import is_md_step


def read_flux(source: Any, given: FluxOptions, largest: int) -> tuple[Array, float, SourceInfo]:
    """The chosen columns, the time between their rows, and what was understood."""
    if not isinstance(source, str | PathLike):
        return _chosen(_of_array(source), given, SourceInfo())
    info = SourceInfo({"file": Path(source).name})
    with known_so_far(info), scratch_folder() as scratch:
        series, notices = read_series(Path(source), Path(scratch), given.columns, largest)
        return _chosen(series, given, info.adding(notices=notices))


def _chosen(
    series: TimeSeries, given: FluxOptions, info: SourceInfo
) -> tuple[Array, float, SourceInfo]:
    names = given.columns or series.names
    if not all(map(series.places, names)):
        raise InputError(
            Notice(f"Choose among the columns {', '.join(series.names)}.", option="flux_columns")
        )
    places = [at for name in names for at in series.places(name)]
    info = info.adding({"columns": " ".join(series.names[at] for at in places)})
    if len(places) > 24 or (given.kind == "heat" and len(places) > 3 and len(places) % 3):
        raise InputError(
            Notice(
                "Give up to 24 columns, and for heat whole vectors of three.", option="flux_columns"
            )
        )
    values = series.rows[:, places]
    check_length(len(values))
    if not np.isfinite(values).all():
        raise InputError(
            f"Row {np.isfinite(values).all(axis=1).argmin() + 1:,} of the flux is not finite."
        )
    unused = [
        name for at, name in enumerate(series.names) if "vcm" in name.lower() and at not in places
    ]
    if given.kind == "heat" and unused and len(places) <= 3:
        cause = "The file has a species' velocity, whose share of the heat must be projected out."
        both = ",".join(
            [*names, *dict.fromkeys(each.rpartition("[")[0] or each for each in unused)]
        )
        notice = SeriousNotice(cause, "Name it after the heat flux.", "flux_columns", [both])
        info = info.adding(notices=[notice])
    dt, notices = _interval(series, given)
    return values, dt, info.adding(notices=notices)


def _of_array(source: Any) -> TimeSeries:
    try:
        values = np.asarray(source, float)
        values = values.reshape(len(values), -1)
    except (TypeError, ValueError):
        raise InputError("Give a file, or an array of numbers shaped (rows, columns).") from None
    names = getattr(source, "columns", range(1, values.shape[1] + 1))
    return TimeSeries([str(each) for each in names], values)


def _interval(series: TimeSeries, given: FluxOptions) -> tuple[float, list[SeriousNotice]]:
    spacings, notices = {}, []
    for role, names in ("steps", ("TimeStep", "Step")), ("time", ("Time", "t")):
        if places := [at for name in names for at in series.places(name)]:
            ticks = series.rows[:, places[0]]
            spacings[role] = spacing = (ticks[-1] - ticks[0]) / (len(ticks) - 1)
            odd = np.abs(np.diff(ticks) - spacing) > 0.5 * spacing
            if (odd.any() or not spacing > 0) and len(spacings) == 1:
                raise InputError(
                    f"The rows are not evenly spaced, from row {odd.argmax() + 2:,}: "
                    "give each stretch as a file of its own."
                )
    own, steps = spacings.get("time"), spacings.get("steps", 1)
    if not (dt := given.dt or own):
        raise InputError(
            Notice("The file does not say how much time lies between its rows.", option="dt")
        )
    if own and not math.isclose(dt, own, rel_tol=0.01):
        cause = f"The given time between rows overrides the file's own {own:g}."
        notices.append(SeriousNotice(cause, "Leave it out.", "dt", [None]))
    unit = UNIT_SYSTEMS[given.units].units.time
    if not own and is_md_step(dt, unit) and not is_md_step(dt / steps, unit):
        cause = f"A row of this file is {steps:g} MD steps, and {dt:g} looks like the time of one."
        notices.append(
            SeriousNotice(cause, "Give the time between rows.", "dt", [f"{dt * steps:.6g}"])
        )
    return float(dt), notices
