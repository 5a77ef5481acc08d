"""Streams a simulation's frames into a scratch file, unwrapped, so that memory stays flat."""

import shutil
import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ..errors import InputError, quoted
from ..kernels.jit import Array
from .cleaning.repeats import without_repeats
from .cleaning.spacing import even_out
from .cleaning.unwrap import LOOKS_WRAPPED, TOO_FAR_APART, Unwrapper, looks_wrapped
from .trajectory import Frames, Hints, Notes, check_length

_HOLE = 4  # times the usual spacing
_SURVEYED_ATOMS, _SURVEYED_FRAMES = 64, 2000


@dataclass(frozen=True)
class Configuration:
    positions: Array  # of the selected atoms
    cell: Array | None
    time: float | None
    done: float  # the share of the file read so far
    unwrapped: bool = False


Source = Callable[[Path, Hints, Notes], Iterator[Configuration]]


def read_simulation(
    source: Source, path: Path, scratch: Path, hints: Hints, notes: Notes
) -> Frames:
    spool, unwrapper = scratch / "unwrapped", Unwrapper()
    given = np.diag(np.broadcast_to(hints.box, 3)) if len(hints.box) in (1, 3) else None
    if hints.box and given is None:
        raise InputError("The box needs one length, or three.")
    times: list[float] = []
    last, cell, movers = np.empty(0), None, []
    with spool.open("wb") as file, warnings.catch_warnings():
        warnings.simplefilter("ignore")  # the libraries' remarks on masses and time steps
        configurations = source(_beside_scratch(path, scratch), hints, notes)
        for frame in _to_the_last_whole_frame(configurations, notes):
            if not np.isfinite(frame.positions).all():
                raise InputError(f"Frame {len(times) + 1} has coordinates that are not finite.")
            if given is not None and frame.cell is not None:
                raise InputError("The file has a cell of its own: leave the box out.")
            if frame.time is None and times:
                movers.append(int((frame.positions != last).any(axis=1).sum()))
            last, cell = frame.positions, frame.cell if given is None else given
            file.write(unwrapper.follow(frame.positions, cell, unwrapped=frame.unwrapped).tobytes())
            times.append(len(times) if frame.time is None else frame.time)
            if cell is not None:
                mean = cell if notes.cell is None else notes.cell
                notes.cell = mean + (cell - mean) / len(times)
            hints.progress(frame.done)
    check_length(len(times))
    if not unwrapper.reliable:
        notes.doubts.append(TOO_FAR_APART)
    notes.understood["box"] = (
        "none"
        if cell is None
        else " × ".join(f"{side:.4g}" for side in np.linalg.norm(cell, axis=1))
    )

    places, clock = without_repeats(np.array(times, float), np.array(movers), notes)
    frames = _spooled(spool, places, len(last))
    steps = np.diff(clock)
    holes = steps > _HOLE * np.median(steps)
    if 0 < holes.mean() < 0.05:  # nothing can be unwrapped across them
        notes.warnings.append(
            f"The clock jumps {holes.sum()} times. The pieces between were joined."
        )
        spool, clock = scratch / "joined", np.append(0, steps[~holes].cumsum())
        _respool(frames, 1.0 * ~holes, spool)
        places = np.arange(len(clock))
    spacing = even_out(clock, notes)
    frames = _spooled(spool, places[spacing.kept], len(last))
    if spacing.stretch is not None:
        _respool(frames, spacing.stretch, scratch / "stretched")
        frames = _spooled(scratch / "stretched", np.arange(frames.shape[0]), len(last))
    # Without a clock, and for a given dt, one frame is the usual distance between two.
    usual = float(np.quantile(np.diff(clock), 0.5, method="lower"))
    notes.frames_per_interval = spacing.interval / usual
    if np.ptp(np.diff(clock)) > 0.4 * usual:
        notes.understood["one frame is"] = (
            f"the median spacing, {usual:g} {notes.time_unit or 'steps'}"
        )
    notes.interval = spacing.interval if notes.time_unit else notes.frames_per_interval

    surveyed = range(min(frames.shape[0], _SURVEYED_FRAMES))
    sample = np.array([frames.read(at, at + 1)[0, :_SURVEYED_ATOMS].copy() for at in surveyed])
    if looks_wrapped(sample.reshape(-1, 3), np.diff(sample, axis=0).reshape(-1, 3)):
        notes.doubts.append(LOOKS_WRAPPED)
    return frames


def _beside_scratch(path: Path, scratch: Path) -> Path:
    """MDAnalysis writes an index beside the file that it opens. The user's folder stays clean."""
    if path.parent == scratch:
        return path
    link = scratch / f"linked{path.suffix.lower()}"
    try:
        link.symlink_to(path.resolve())
    except OSError:
        shutil.copyfile(path, link)
    return link


def _spooled(spool: Path, places: Array, atoms: int) -> Frames:
    def read(start: int, stop: int) -> Array:
        frames = np.empty((len(places[start:stop]), atoms, 3))
        with spool.open("rb") as file:
            for place, target in zip(places[start:stop], frames, strict=True):
                file.seek(int(place) * target.nbytes)
                file.readinto(target.data)
        return frames

    return Frames((len(places), atoms, 3), read)


def _respool(frames: Frames, factors: Array, spool: Path) -> None:
    """Write the path anew with each displacement times its factor. A factor of 0 drops it."""
    path = frames.read(0, 1)
    with spool.open("wb") as file:
        file.write(path.tobytes())
        for at in np.flatnonzero(factors).tolist():
            path = path + factors[at] * np.diff(frames.read(at, at + 2), axis=0)
            file.write(path.tobytes())


def _to_the_last_whole_frame(
    frames: Iterator[Configuration], notes: Notes
) -> Iterator[Configuration]:
    count, done = 0, 0.0
    try:
        for frame in frames:
            yield frame
            count, done = count + 1, frame.done
    except InputError:
        raise
    except Exception as error:  # each library fails in ways of its own
        if count < 2 or (1 - done) * count > 2.5:
            reason = quoted(f"{type(error).__name__}: {error}", 160)
            raise InputError(f"Cannot read frame {count + 1} of the file: {reason}.") from None
        notes.warnings.append("The last frame is cut off, and was left out.")
