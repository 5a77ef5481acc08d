"""From rows of (particle, time, position), in any order and with any holes, to a trajectory."""

import numpy as np

from ..errors import InputError
from ..kernels.jit import Array
from .cleaning.spacing import MEAN_INTERVAL, even_out, on_a_grid
from .cleaning.unwrap import LOOKS_WRAPPED, looks_wrapped, unwrap_steps
from .trajectory import Frames, Hints, Notes, Tracks, Trajectory, check_length

_SHORTEST_TRACK = 4


def assemble(
    particle: Array, time: Array, positions: Array, hints: Hints, notes: Notes
) -> Trajectory:
    """`particle` holds whole numbers from 0. Sets `notes.interval`, in the unit of `time`."""
    if np.isinf(positions).any() or np.isinf(time).any():
        raise InputError("The data contain infinity. Mark missing values as blank or NaN.")
    rows = np.flatnonzero(~np.isnan(time + positions.sum(axis=1)) & (particle >= 0))
    if len(rows) < len(time):
        notes.understood["rows skipped as incomplete"] = len(time) - len(rows)
    check_length(len(rows))
    particle, time, positions = _sorted(particle[rows], time[rows], positions[rows], notes)

    follows = particle[1:] == particle[:-1]
    if (longest := int(np.bincount(particle).max())) < _SHORTEST_TRACK:
        check_length(longest)
    steps = np.diff(positions, axis=0) * follows[:, None]
    if hints.box:
        steps = unwrap_steps(steps, hints.box, notes)
        positions = _path(steps)
    elif looks_wrapped(positions, steps):
        notes.doubts.append(LOOKS_WRAPPED)

    intervals = np.diff(time)[follows]
    if grid := on_a_grid(intervals):
        notes.interval, advances = grid
        return _packed(follows, np.rint((time - time.min()) / notes.interval), advances, positions)
    moments, frame = np.unique(time, return_inverse=True)
    if len(moments) > 2 * np.bincount(particle).max():  # every track has a clock of its own
        notes.interval = float(intervals.mean())
        notes.warnings.append(MEAN_INTERVAL)
        return _packed(follows, (time - time.min()) // notes.interval, 1, positions)

    spacing = even_out(moments, notes)
    notes.interval, rows = spacing.interval, np.flatnonzero(np.isin(frame, spacing.kept))
    frame, positions = np.searchsorted(spacing.kept, frame[rows]), positions[rows]
    follows = np.diff(particle[rows]) == 0
    if spacing.stretch is not None:
        positions = _path(
            np.diff(positions, axis=0) * (follows * spacing.stretch[frame[1:] - 1])[:, None]
        )
    return _packed(follows, frame, np.diff(frame)[follows], positions)


def _path(steps: Array) -> Array:
    return np.concatenate([np.zeros((1, steps.shape[1])), steps.cumsum(axis=0)])


def _sorted(
    particle: Array, time: Array, positions: Array, notes: Notes
) -> tuple[Array, Array, Array]:
    # Tables come sorted by time or by track. Stable sorts of small integers exploit both.
    order = np.argsort(particle.astype(np.min_scalar_type(particle.max())), kind="stable")
    if ((np.diff(time[order]) < 0) & (np.diff(particle[order]) == 0)).any():
        order = np.lexsort((time, particle))
    particle, time, positions = particle[order], time[order], positions[order]

    repeats = np.flatnonzero((np.diff(particle) == 0) & (np.diff(time) == 0))
    if not len(repeats):
        return particle, time, positions
    clashes = repeats[(positions[repeats] != positions[repeats + 1]).any(axis=1)]
    if len(clashes):
        raise InputError(
            f"One track has two different positions at frame or time {time[clashes[0]]:g} "
            f"({len(clashes):,} such rows). Name the column that tells the particles apart, "
            "or split the tracks that branch."
        )
    notes.warnings.append(f"{len(repeats):,} duplicated rows were left out.")
    return (
        np.delete(particle, repeats),
        np.delete(time, repeats),
        np.delete(positions, repeats, axis=0),
    )


def _packed(
    follows: Array, rough_frame: Array, advances: Array | int, positions: Array
) -> Trajectory:
    """A track starts at its `rough_frame`, and counts on by `advances`, so jitter cannot add up."""
    starts = np.flatnonzero(np.concatenate([[True], ~follows, [True]]))
    lengths, counted = np.diff(starts), np.zeros(len(positions), np.int64)
    counted[1:][follows] = advances
    counted = counted.cumsum()
    frames = counted + np.repeat(
        rough_frame[starts[:-1]].astype(np.int64) - counted[starts[:-1]], lengths
    )
    if np.count_nonzero(np.diff(frames)[follows] == 1) < 3:
        raise InputError(
            "The tracks have almost no consecutive frames: there is nothing to follow."
        )
    if lengths.min() < frames.max() + 1:
        return Tracks(starts, frames, positions)
    check_length(lengths[0])
    dense = positions.reshape(len(lengths), lengths[0], -1).swapaxes(0, 1)
    return Frames(
        (len(dense), len(lengths), positions.shape[1]), lambda start, stop: dense[start:stop]
    )
