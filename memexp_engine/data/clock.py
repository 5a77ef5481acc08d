"""The time between frames and the units, from what the file and the user say."""

from ..errors import InputError, Notice, quoted
from ..readers.info import SourceInfo
from ..readers.options import AnalysisOptions
from ..units import Units, in_si, symbol


def interval_of(options: AnalysisOptions, info: SourceInfo) -> float:
    if options.timestep and not info.steps_per_interval:
        cause = "These data do not count MD steps."
        raise InputError(Notice(cause, "Give the time of a frame instead.", "dt"))
    if options.timestep and info.steps_per_interval:
        interval = options.timestep * info.steps_per_interval
    elif options.dt or not info.interval:
        interval = (options.dt or 1) * info.frames_per_interval
    else:
        interval = info.interval
    return interval * options.frames.step


def units_of(options: AnalysisOptions, info: SourceInfo) -> Units:
    """An MD step is in the run's own unit of time, unless the user names another."""
    length = _unit(options.length_unit, None if options.scale else info.length_unit, "scale")
    if options.dt or options.timestep:
        time = options.time_unit or (info.time_unit if options.timestep else None) or "time"
    elif info.interval:
        time = _unit(options.time_unit, info.time_unit, "dt") or "time unit"
    else:
        time = "frame"
    return Units(length or "length", time)


def _unit(label: str | None, own: str | None, converter: str) -> str | None:
    """A label converts nothing, so it must not contradict the file's `own` unit."""
    if label and own and symbol(str(label)) != symbol(own):
        cause = f"The file is in {quoted(own)}, not {quoted(label)}."
        raise InputError(Notice(cause, "Leave the unit out, or convert it.", converter))
    return label or own


def needs_real_units(units: Units, purpose: str) -> tuple[float, float]:
    """In metres and seconds."""
    length, time = in_si(units)
    if not time:
        option = "dt" if units.time == "frame" else "time_unit"
        raise InputError(
            Notice(f"{purpose} needs the time in a known unit, such as s or ps.", option=option)
        )
    if not length:
        cause = f"{purpose} needs lengths in a known unit, such as µm or Å."
        raise InputError(
            Notice(cause, option="scale" if symbol(units.length) == "px" else "length_unit")
        )
    return length, time
