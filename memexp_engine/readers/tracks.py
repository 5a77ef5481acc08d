"""From rows of (particle, time, position), in any order and with any holes, to a trajectory."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..errors import InputError
from ..kernels.jit import Array
from .cleaning.clashes import without_clashes
from .cleaning.spacing import MEAN_INTERVAL, even_out, on_a_grid
from .cleaning.unwrap import unwrap_in_box
from .info import SourceInfo, check_length, left_out
from .trajectory import Tracks, Trajectory

_SHORTEST_TRACK = 4
_PAUSE = 32  # frames in which nothing is seen, from which tracks end and the pause is left out


def assemble(
    particle: Array,
    time: Array,
    positions: Array,
    box: Sequence[float],
    info: SourceInfo,
    movies: Array | None = None,
) -> tuple[Trajectory, float, SourceInfo]:
    """The trajectory, the `time` between its frames, and `info` with what was found on the way.

    `particle` holds whole numbers from 0, or −1 for none. `movies` is the movie of each number.
    """
    if np.isinf(positions).any() or np.isinf(time).any():
        raise InputError("The data contain infinity. Mark missing values as blank or NaN.")
    complete = ~np.isnan(time + positions.sum(axis=1))
    notices = left_out(np.count_nonzero(~complete), "rows that lack a time or a coordinate")
    notices += left_out(np.count_nonzero(complete & (particle < 0)), "rows that belong to no track")
    rows = np.flatnonzero(complete & (particle >= 0))
    check_length(len(rows))
    rows = rows[_order(particle[rows], time[rows])]

    # Until their beat is known, the tracks' frames are the times as they were given.
    particle = particle[rows]
    starts = np.flatnonzero(np.diff(particle, prepend=-1, append=-1))
    tracks = Tracks(starts, particle[starts[:-1]], time[rows], positions[rows], 0)
    tracks, clashes = without_clashes(tracks)
    notices += clashes
    notices += left_out(np.count_nonzero(tracks.lengths == 1), "rows that are alone in their track")
    if (longest := int(tracks.lengths.max(initial=0))) < _SHORTEST_TRACK:
        check_length(longest)
    tracks = tracks.taking(tracks.lengths > 1)
    if box:
        tracks, cell, faults = unwrap_in_box(tracks, box)
        sides = " × ".join(f"{side:g}" for side in box)
        info = info.adding({"box": sides}, faults, cell=cell, periodic=True)

    tracks, interval, uneven = _counted(tracks)
    if np.count_nonzero(tracks.waits == 1) < 3:
        raise InputError(
            "The tracks have almost no consecutive frames: there is nothing to follow."
        )
    trajectory = _compact(tracks, movies).dense_if_whole()
    if not isinstance(trajectory, Tracks):
        check_length(trajectory.length)
    return trajectory, interval, info.adding(notices=[*notices, *uneven])


def _order(particle: Array, time: Array) -> Array:
    # Tables come sorted by time or by track. Stable sorts of small integers exploit both.
    order = np.argsort(particle.astype(np.min_scalar_type(particle.max())), kind="stable")
    if ((np.diff(time[order]) < 0) & (np.diff(particle[order]) == 0)).any():
        return np.lexsort((time, particle))
    return order


def _counted(tracks: Tracks) -> tuple[Tracks, float, Sequence[str]]:
    """With frame numbers in place of times, the time of one frame, and any notices."""
    follows, elapsed = tracks.waits > 0, tracks.frames - tracks.frames.min()
    intervals = tracks.waits[follows]
    if grid := on_a_grid(intervals):
        return _numbered(tracks, np.rint(elapsed / grid[0]), grid[1]), grid[0], []
    moments, frame = np.unique(elapsed, return_inverse=True)
    if len(moments) > 2 * tracks.lengths.max():  # every track has a clock of its own
        mean = float(intervals.mean())
        return _numbered(tracks, elapsed // mean, 1), mean, [MEAN_INTERVAL]

    spacing = even_out(moments)
    tracks = replace(tracks, frames=frame).at(spacing.kept)
    if spacing.stretch is not None:
        tracks = tracks.with_steps(tracks.steps * spacing.stretch[tracks.frames - 1, None])
    piece = np.searchsorted(spacing.breaks, tracks.frames, "right")
    return tracks.cut(np.diff(piece, prepend=0) > 0), spacing.interval, spacing.notices


def _numbered(tracks: Tracks, rough_frame: Array, advances: Array | int) -> Tracks:
    """A track starts at its `rough_frame`, and counts on by `advances`, so jitter cannot add up."""
    counted, first = np.zeros(len(rough_frame), np.int64), tracks.starts[:-1]
    counted[tracks.waits > 0] = advances
    counted = counted.cumsum()
    frames = counted + (rough_frame[first].astype(np.int64) - counted[first])[tracks.track]
    return replace(tracks, frames=frames, length=int(frames.max()) + 1)


def _compact(tracks: Tracks, movies: Array | None) -> Tracks:
    """Movies follow each other, so that each has its own drift. Long pauses would waste memory."""
    if (movies is None or not movies.any()) and tracks.length <= len(tracks.frames):
        return tracks
    tracks = tracks.cut(tracks.waits >= _PAUSE)
    movie = 0 if movies is None else movies[tracks.ids][tracks.track]
    moments, place = np.unique(tracks.frames + movie * tracks.length, return_inverse=True)
    waits = np.diff(moments)
    frames = np.append(0, np.where(waits < _PAUSE, waits, 1).cumsum())[place]
    return replace(tracks, frames=frames, length=int(frames.max()) + 1)
