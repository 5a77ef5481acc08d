"""Streams a simulation's frames into a scratch file, unwrapped, so that memory stays flat."""

import warnings
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from ..errors import InputError, quoted
from ..kernels.jit import Array
from .md_formats import Configuration, Source
from .spacing import even_out
from .trajectory import Frames, Hints, Notes, check_length
from .unwrap import LOOKS_WRAPPED, TOO_FAR_APART, Unwrapper, looks_wrapped

_SURVEYED_ATOMS, _SURVEYED_FRAMES = 64, 2000


def read_simulation(
    source: Source, path: Path, scratch: Path, hints: Hints, notes: Notes
) -> Frames:
    spool, unwrapper = scratch / "unwrapped", Unwrapper()
    given = np.diag(np.broadcast_to(hints.box, 3)) if len(hints.box) in (1, 3) else None
    if hints.box and given is None:
        raise InputError("The box needs one length, or three.")
    times: list[float] = []
    last, cell, repeats = np.empty(0), None, []
    with spool.open("wb") as file, warnings.catch_warnings():
        warnings.simplefilter("ignore")  # the libraries' remarks on masses and time steps
        for frame in _to_the_last_whole_frame(source(path, hints, notes), notes):
            if not np.isfinite(frame.positions).all():
                raise InputError(f"Frame {len(times) + 1} has coordinates that are not finite.")
            if (
                frame.time is None
                and frame.positions.size >= 12
                and np.array_equal(frame.positions, last)
            ):
                repeats.append(len(times))
            last, cell = frame.positions, frame.cell if given is None else given
            file.write(unwrapper.follow(frame.positions, cell, unwrapped=frame.unwrapped).tobytes())
            times.append(len(times) if frame.time is None else frame.time)
            hints.progress(frame.done)
    check_length(len(times))
    if not unwrapper.reliable:
        notes.doubts.append(TOO_FAR_APART)
    notes.understood["box"] = (
        "none"
        if cell is None
        else " × ".join(f"{side:.4g}" for side in np.linalg.norm(cell, axis=1))
    )

    places, clock = _without_repeats(np.array(times, float), repeats, notes)
    spacing = even_out(clock, notes)
    places, shape = places[spacing.kept], last.shape
    # Without a clock, and for a given dt, one frame is the usual distance between two.
    usual = float(np.quantile(np.diff(clock), 0.5, method="lower"))
    notes.frames_per_interval = spacing.interval / usual
    if np.ptp(np.diff(clock)) > 0.4 * usual:
        notes.understood["one frame is"] = (
            f"the median spacing, {usual:g} {notes.time_unit or 'steps'}"
        )
    notes.interval = spacing.interval if notes.time_unit else notes.frames_per_interval

    def read(start: int, stop: int) -> Array:
        frames = np.empty((len(places[start:stop]), *shape))
        with spool.open("rb") as file:
            for place, target in zip(places[start:stop], frames, strict=True):
                file.seek(int(place) * target.nbytes)
                file.readinto(target.data)
        return frames

    if cell is None:
        sample = np.array(
            [
                read(at, at + 1)[0, :_SURVEYED_ATOMS]
                for at in range(min(len(places), _SURVEYED_FRAMES))
            ]
        )
        if looks_wrapped(sample.reshape(-1, 3), np.diff(sample, axis=0).reshape(-1, 3)):
            notes.doubts.append(LOOKS_WRAPPED)
    if spacing.stretch is None:
        return Frames((len(places), shape[0], 3), read)
    steps = np.diff(read(0, len(places)), axis=0) * spacing.stretch[:, None, None]
    stretched = np.concatenate([0 * steps[:1], steps.cumsum(axis=0)])
    return Frames((len(places), shape[0], 3), lambda start, stop: stretched[start:stop])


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


def _without_repeats(times: Array, identical: list[int], notes: Notes) -> tuple[Array, Array]:
    """Which frames count, and their times. Frames after a restart replace those before."""
    places = np.arange(len(times))
    if 0 < len(identical) < len(times) / 5:
        places = np.delete(places, identical)
        clock = np.arange(len(places), dtype=float)
    else:
        earliest_later = np.append(np.minimum.accumulate(times[::-1])[-2::-1], np.inf)
        places = places[times < earliest_later]
        clock = times[places]
        if len(places) <= len(times) / 2 and not (np.diff(times) >= 0).all():
            raise InputError("The clock starts again within the file: analyse each run by itself.")
    if len(places) < len(times):
        notes.warnings.append(f"{len(times) - len(places):,} duplicated frames were left out.")
    return places, clock
