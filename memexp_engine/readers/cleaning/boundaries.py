"""Frames at which all particles jump at once, each its own way: one run or movie ends there."""

from collections.abc import Iterator

import numpy as np

from ...kernels.jit import Array
from ..trajectory import Frames, Ragged, Trajectory

_WITNESSES = 32
_SHORTEST_PIECE = 4
_JUMP = 16.0
"""A jump's square over that of a usual step. Few particles need more, as they may all hop."""
_JUMP_AFTER_INTERRUPTION = 3.0


def find_boundaries(
    trajectory: Trajectory, interrupted: Array | bool = False, known: Array | bool = False
) -> tuple[Array, list[str]]:
    """Whether each frame begins a new piece, with those `known` to do so, and a notice of others.

    Less of a jump will do at frames before which the run is known to have been `interrupted`.
    """
    size, count = _jumps(trajectory)
    boundaries = size > _JUMP * np.maximum(16 / np.maximum(count, 1), 1) ** 2
    boundaries &= boundaries.mean() < 0.05
    # Too few particles cannot show that a run goes on, so it is taken not to.
    boundaries |= interrupted & ((size > _JUMP_AFTER_INTERRUPTION) | (count < 8))
    found = np.flatnonzero(boundaries & ~np.asarray(known))
    listed = ", ".join(f"{at:,}" for at in found[:4]) + ", …" * (len(found) > 4)
    notice = (
        f"One run or movie ends and another begins at frame {listed}. "
        "The pieces are analysed as replicas."
    )
    return boundaries | known, [notice] * bool(len(found))


def split(trajectory: Trajectory, boundaries: Array) -> list[Trajectory]:
    if not boundaries.any():
        return [trajectory]
    if not isinstance(trajectory, Frames):
        piece = boundaries.cumsum()
        return [trajectory.changed(lambda a: a.cut(np.diff(piece[a.frames], prepend=0) > 0))]
    runs = np.split(np.arange(trajectory.length), np.flatnonzero(boundaries))
    return [trajectory.at(run) for run in runs if len(run) >= _SHORTEST_PIECE]


def _jumps(trajectory: Trajectory) -> tuple[Array, Array]:
    if isinstance(trajectory, Frames):
        which = np.unique(np.linspace(0, len(trajectory.ids) - 1, _WITNESSES).astype(int))
        blocks = (
            np.diff(np.asarray(each, float), axis=0) for _, each in trajectory.blocks(which=which)
        )
        rows = [np.column_stack(_of_block(steps)) for steps in blocks]
        quartile, mean, together = np.concatenate([np.zeros((1, 3)), *rows]).T
        count = np.full(trajectory.length, len(which))
    else:
        quartile, mean, together, count = _of_tracks(trajectory)
    seen = mean[count > 0][1:]
    usual = seen[seen <= np.quantile(seen, 0.95)].mean() if len(seen) else 0
    # A molecule that hops, or a stage that is bumped, takes all of its particles the same way.
    apart = (together < 0.7 * mean) & (count > 1)
    return apart * quartile / (usual or np.inf), count


def _of_block(steps: Array) -> tuple[Array, Array, Array]:
    """By frame: the lower quartile and the mean of the squared steps, and the squared mean step."""
    _, count, axes = steps.shape
    squares, quarter = np.square(steps) @ np.ones(axes), count // 4
    together = np.square(np.ones(count) @ steps / count).sum(axis=1)
    return np.partition(squares, quarter)[:, quarter], squares.mean(axis=1), together


def _of_tracks(tracks: Ragged) -> tuple[Array, Array, Array, Array]:
    totals, count = tracks.summed_steps(np.ones(len(tracks.ids)))
    seen, mean = np.maximum(count, 1), np.zeros(tracks.length)
    for frames, squares in _squared_steps(tracks):
        mean += np.bincount(frames, squares, tracks.length) / seen
    # Only frames that stand out are worth sorting.
    quartile, large = np.zeros(tracks.length), mean > 3 * np.median(mean[count > 0])
    if large.any():
        found = ((a[large[a]], b[large[a]]) for a, b in _squared_steps(tracks))
        frames, squares = map(np.concatenate, zip(*found, strict=True))
        order = np.lexsort((squares, frames))
        frames, first, number = np.unique(frames[order], return_index=True, return_counts=True)
        quartile[frames] = squares[order[first + number // 4]]
    return quartile, mean, np.square(totals / seen[:, None]).sum(axis=1), count


def _squared_steps(tracks: Ragged) -> Iterator[tuple[Array, Array]]:
    """Those from one frame to the next, each with its frame."""
    for part in tracks.parts():
        rows = part.waits == 1
        yield part.frames[rows], np.einsum("ra,ra->r", part.steps, part.steps)[rows]
