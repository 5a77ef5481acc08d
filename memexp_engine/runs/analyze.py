"""Users' own trajectories, through the same correlator and estimators as a simulation."""

import tempfile
from collections.abc import Mapping, Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from ..analysis.assembly import Analysis
from ..analysis.correlation.correlator import Tally
from ..analysis.estimators.motion import Motion
from ..errors import InputError, Notice, quoted
from ..readers import files
from ..readers.trajectory import Hints, Notes
from ..results.channel import Channel, Identity
from ..results.result import Facts, Result
from ..units import Units
from .checks import CHECKS, Subject
from .recording import Recording, record

_SAME_UNITS = {"sec": "s", "pixel": "px"} | dict.fromkeys(("um", "µm", "μm", "micron"), "µm")


def analyze(
    data: Any,
    dt: float | None = None,
    *,
    scale: float | None = None,
    remove_drift: bool = False,
    select: str | None = None,
    topology: str | PathLike[str] | None = None,
    box: float | Sequence[float] | None = None,
    columns: Mapping[str, str] | None = None,
    length_unit: str | None = None,
    time_unit: str | None = None,
) -> Result:
    """Expand the diffusion coefficient of an array (frames, particles, dimensions), a DataFrame
    or a file.

    `dt` is the time of one frame, and `scale` the length of one coordinate unit. Without them D
    is in the data's own units, or per frame. `box` unwraps periodic coordinates. `columns` maps
    particle, frame, time, x, y and z to a table's columns. `select` and `topology` pick the atoms
    of a simulation file. The two units are labels only.

    Raises InputError, a ValueError, for data that cannot be read without guessing.
    """
    hints = Hints(dt, scale, remove_drift, select, topology, box, columns, length_unit, time_unit)
    return examine(data, hints, Notes()).result


def examine(
    data: Any, hints: Hints, notes: Notes, largest: int = files.LARGEST_UNPACKED
) -> Analysis:
    """Reads and correlates at once. `notes` fills in even if that fails."""
    with tempfile.TemporaryDirectory(prefix="memexp-", ignore_cleanup_errors=True) as scratch:
        reading = replace(hints, progress=lambda share: hints.progress(0.9 * share))
        recording = record(
            files.read(data, Path(scratch), reading, notes, largest),
            remove_drift=hints.remove_drift,
            progress=lambda share: hints.progress(0.9 + 0.1 * share),
        )
    tau0 = notes.interval if hints.dt is None else hints.dt * notes.frames_per_interval
    units, scale, axes = _units(hints, notes), hints.scale or 1.0, _moving_axes(recording)
    subject = Subject(hints, notes, recording, tau0, units, "".join("xyz"[at] for at in axes))
    subject.caveats += [_in_doubt] * bool(notes.doubts)
    warnings = *notes.doubts, *notes.warnings, *filter(None, (check(subject) for check in CHECKS))

    motions = {}
    identities = Identity.of_diffusion(units, subject.directions, recording.particles)
    for identity in identities[: 1 if recording.centre_is_held else 2]:
        if tally := recording.tallies.get(identity.name):
            scaled = Tally(tally.sums[:, :, :, axes] * scale**2, tally.counts)
            motions[identity.name] = Motion(identity, scaled, tau0)
    understood = {"frames": recording.frames, "dimensions": len(axes), "scale": scale}
    facts = Facts(
        model=None,
        parameters={
            **notes.understood,
            **understood,
            "drift": "removed" if hints.remove_drift else "kept",
        },
        seed=None,
        samples=recording.frames - 1,
        tau0=tau0,
        units=units,
        particles=recording.particles,
        warnings=warnings,
    )
    return Analysis(facts, motions, subject.caveats)


def _in_doubt(channel: Channel) -> Channel:
    return channel.unconverged("doubtful data", "The data are in doubt; see the warning.")


def _moving_axes(recording: Recording) -> list[int]:
    squares = recording.mean_squares("tracer")
    if not squares.sum() < 1e140:
        raise InputError("The coordinates are too large to square: rescale them.")
    # Rounding alone makes a constant coordinate flicker.
    return np.flatnonzero(squares > 1e-12 * squares.max()).tolist() or list(range(len(squares)))


def _units(hints: Hints, notes: Notes) -> Units:
    length = _unit(hints.length_unit, None if hints.scale else notes.length_unit, "scale")
    time = _unit(hints.time_unit, None if hints.dt else notes.time_unit, "dt")
    return Units(length or "length", (time or "time") if hints.dt or notes.time_unit else "frame")


def _unit(label: str | None, own: str | None, converter: str) -> str | None:
    """A label converts nothing, so it must not contradict the file's `own` unit."""
    stated = label and own and own != "time unit"
    if stated and _SAME_UNITS.get(str(label), label) != _SAME_UNITS.get(str(own), own):
        cause = f"The file is in {quoted(own)}, not {quoted(label)}."
        raise InputError(Notice(cause, "Leave the unit out, or convert it.", converter))
    return label or own
