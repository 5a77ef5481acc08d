"""From a format's frames to trajectories: one for each run that the file holds."""

import math
import warnings
from array import array
from collections.abc import Callable, Iterator
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import numpy as np

from ...errors import InputError, quoted
from ...kernels.jit import Array
from ..cleaning.boundaries import find_boundaries, split
from ..cleaning.unwrap import unwrapping_faults
from ..info import SeriousNotice, SourceInfo, check_length, known_so_far
from ..options import AnalysisOptions
from ..registry import Loaded, ReadContext
from ..trajectory import Tracks, sample_of
from .box import Box, deformation
from .configuration import Configuration
from .frame_cache import FrameCache
from .selection import AtomSelection
from .timeline import timeline

_FAR_APART = 0.35  # of the box; at random, atoms are 0.49 apart


def reader(
    frames: Callable[[Path, ReadContext], Iterator[Configuration]],
) -> Callable[[Path, ReadContext], Loaded]:
    return lambda path, context: read_frames(frames(path, context), context)


def read_frames(
    frames: Iterator[Configuration], context: ReadContext, within: Array | None = None
) -> Loaded:
    """A selection is made `within` the atoms of that mask."""
    options, info = context.options, SourceInfo()
    start, stop = options.frames.start or 0, options.frames.stop
    from_the_end = start < 0 or (stop or 0) < 0
    whole = _to_the_last_whole_frame(frames)
    box, facts = Box(options.box), array("d")
    with closing(FrameCache(context.scratch / "frames")) as cache, warnings.catch_warnings():
        warnings.simplefilter("ignore")  # the libraries' remarks on masses and time steps
        selection = AtomSelection(options, within)
        first = 0 if from_the_end else start
        for frame in whole if from_the_end else _between(whole, start, stop):
            if frame is None:
                info = info.adding(notices=["The last frame is cut off, and was left out."])
                break
            info, rows = frame.info, selection.rows(frame)
            fractions = box.fractions(frame, rows).reshape(frame.count, len(rows), 3)
            if not (finite := np.isfinite(fractions)).all():
                place = first + len(cache.marks) + int(finite.all(axis=(1, 2)).argmin()) + 1
                raise InputError(f"Frame {place} has coordinates that are not finite.")
            cache.add(selection.ids, fractions)
            own = np.empty((frame.count, 11))  # None becomes NaN
            own[:, 0], own[:, 1], own[:, 2:] = frame.step, frame.time, box.cell.reshape(-1, 9)
            facts.frombytes(own.tobytes())
            context.progress(frame.done)

    table, count = np.frombuffer(facts).reshape(-1, 11), len(cache.marks)
    window = np.array(options.window(count) if from_the_end else range(count), int)
    check_length(len(window))
    info = info.adding(
        {"species": selection.species},
        particles=selection.particles,
        names=selection.names,
        simulated=True,
        preselected=within is not None and not within.all(),
    )
    with known_so_far(info):
        return _runs(cache, table, window, box, options, info)


def _runs(
    cache: FrameCache,
    table: Array,
    window: Array,
    box: Box,
    options: AnalysisOptions,
    info: SourceInfo,
) -> Loaded:
    """`table` has each frame's step, time and cell, and `window` the frames that are asked for."""
    marks, movers = np.array(cache.marks)[window], np.array(cache.movers)[window]
    line, info = timeline(table[window, 0], table[window, 1], marks, movers, options, info)
    places = window[line.places]
    cell, info = _describe_box(box, table[places, 2:].reshape(-1, 3, 3), options, info)

    spacing, axes = line.spacing, ["xyz".index(axis) for axis in info.axes]
    whole = cache.trajectory(places, box.wrapped, cell).at(spacing.kept).along(axes)
    if spacing.stretch is not None:
        tracks = whole.in_memory()
        steps = tracks.steps * spacing.stretch[tracks.frames - 1, None]
        whole = tracks.with_steps(steps).dense_if_whole()
    info = _check_molecules(
        cache.trajectory(places[:2], box.wrapped, cell).in_memory(), options, info
    )
    interrupted = np.diff(line.interrupted.cumsum()[spacing.kept], prepend=0) > 0
    known = np.isin(np.arange(whole.length), spacing.breaks)
    boundaries, notices = find_boundaries(whole, interrupted, known)
    if box.wrapped.any() and info.particles:
        raw = cache.trajectory(places, np.zeros(3, bool), np.eye(3))
        sample = sample_of(raw.taking(info.particles.chosen[raw.ids]))
        sound = ~np.append(boundaries, True)[np.searchsorted(spacing.kept, sample.frames)]
        wanted = np.array([axis in (options.axes or info.axes) for axis in "xyz"])
        steps = sample.steps[sound & (sample.waits == 1)] * wanted
        notices += unwrapping_faults(steps, box.wrapped, cell)
    return split(whole, boundaries), info.adding(notices=notices)


def _check_molecules(start: Tracks, options: AnalysisOptions, info: SourceInfo) -> SourceInfo:
    """Some programs number groups of loose atoms as molecules. Their centre would mean nothing."""
    particles = info.particles
    if info.cell is None or particles is None or particles.molecules is None:
        return info
    start = start.taking(particles.chosen[start.ids])
    bonds = np.diff(start.positions[start.starts[:-1]], axis=0) @ np.linalg.inv(info.cell)
    bonds = bonds[np.diff(particles.molecules[start.ids]) == 0]
    if len(bonds) and np.median(np.linalg.norm(bonds - np.rint(bonds), axis=1)) > _FAR_APART:
        if not options.molecules:
            return info.adding(particles=replace(particles, molecules=None))
        cause = "The atoms that share a molecule's number lie all over the box."
        return info.adding(
            notices=[SeriousNotice(cause, "Follow the atoms.", "molecules", [False])]
        )
    return info


def _describe_box(
    box: Box, cells: Array, options: AnalysisOptions, info: SourceInfo
) -> tuple[Array, SourceInfo]:
    """The mean cell, and `info` with the box."""
    cell, any_periodic = cells.mean(axis=0), bool(box.periodic.any())
    sides = zip(np.linalg.norm(cell, axis=1), box.periodic, strict=True)
    listed = " × ".join(f"{side:.4g}" if periodic else "open" for side, periodic in sides)
    deformed = deformation(cells, options.axes or info.axes)
    return cell, info.adding(
        {"box": listed if any_periodic else "none"},
        [deformed] if deformed else [],
        periodic=any_periodic,
        cell=cell if box.periodic.all() else None,
    )


def _between(
    frames: Iterator[Configuration | None], start: int, stop: int | None
) -> Iterator[Configuration | None]:
    """Reads no further than the `stop`."""
    at, end = 0, math.inf if stop is None else stop
    for frame in frames:
        count = frame.count if frame else 1
        wanted = range(max(start - at, 0), int(min(end - at, count)))
        if len(wanted) == count:
            yield frame
        elif wanted and frame:
            yield frame.part(slice(wanted.start, wanted.stop))
        if (at := at + count) >= end:
            return


def _to_the_last_whole_frame(frames: Iterator[Configuration]) -> Iterator[Configuration | None]:
    """None stands for a last frame that is cut off."""
    count, done = 0, 0.0
    try:
        for frame in frames:
            yield frame
            count, done = count + frame.count, frame.done
    except InputError:
        raise
    except Exception as error:  # each library fails in ways of its own
        if not count or (not isinstance(error, EOFError) and (1 - done) * count > 2.5):
            reason = quoted(error, 120).rstrip(".") or type(error).__name__
            raise InputError(f"Cannot read frame {count + 1} of the file: {reason}.") from None
        yield None
