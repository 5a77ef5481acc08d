"""The time between frames and the units, from what the file and the user say."""

from ..errors import InputError, Notice, quoted
from ..readers.hints import Hints
from ..readers.notes import Notes
from ..units import Units, in_si, symbol


def interval_of(hints: Hints, notes: Notes) -> float:
    if hints.timestep and not notes.steps_per_interval:
        cause = "These data do not count MD steps."
        raise InputError(Notice(cause, "Give the time of a frame instead.", "dt"))
    if hints.timestep and notes.steps_per_interval:
        interval = hints.timestep * notes.steps_per_interval
    elif hints.dt or not notes.interval:
        interval = (hints.dt or 1) * notes.frames_per_interval
    else:
        interval = notes.interval
    return interval * hints.frames.step


def units_of(hints: Hints, notes: Notes) -> Units:
    """An MD step is in the run's own unit of time, unless the user names another."""
    length = _unit(hints.length_unit, None if hints.scale else notes.length_unit, "scale")
    if hints.dt or hints.timestep:
        time = hints.time_unit or (notes.time_unit if hints.timestep else None) or "time"
    elif notes.interval:
        time = _unit(hints.time_unit, notes.time_unit, "dt") or "time unit"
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
