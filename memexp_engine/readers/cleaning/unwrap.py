"""Periodic boxes: undoing the wrap, and noticing when that is needed or has failed."""

from collections.abc import Sequence

import numpy as np

from ...errors import InputError, Notice
from ...kernels.jit import Array
from ..info import SeriousNotice
from ..trajectory import Tracks

TOO_FAR_APART = SeriousNotice(
    "Particles move nearly half the box between frames, too far to unwrap reliably.",
    "Save frames more often, or save unwrapped coordinates.",
)
WRONG_CELL = SeriousNotice(
    "Particles take much longer steps where they cross the box's faces than elsewhere, so the "
    "box does not have the size or the orientation that they were wrapped in.",
    "Check the box, or save unwrapped coordinates.",
)
_NEAR_HALF = 0.4
_TOLERATED = 1e-3
_FEWEST_CROSSINGS = 10


def unwrapping_faults(steps: Array, wrapped: Array, cell: Array) -> list[str]:
    """`steps` (rows, dimensions) are in fractions of the cell, and not yet unwrapped."""
    crossings = np.rint(steps) * wrapped
    shortest, crossed = steps - crossings, crossings.any(axis=1)
    if np.count_nonzero(np.abs(shortest[:, wrapped]) > _NEAR_HALF) > _TOLERATED * steps.size:
        return [TOO_FAR_APART]
    if np.count_nonzero(crossed) < _FEWEST_CROSSINGS:
        return []
    squares = np.square(shortest @ (cell / np.abs(cell).max())).sum(axis=1)
    # Long steps cross more often, and in a solid only the hops may. High powers stand for those.
    inside = squares[~crossed]
    suspect = squares[crossed].mean() * np.sum(inside**2) > 1.5 * np.sum(inside**3)
    return [WRONG_CELL] if suspect else []


def unwrap_in_box(tracks: Tracks, box: Sequence[float]) -> tuple[Tracks, Array, list[str]]:
    """The unwrapped tracks, the cell, and any notices."""
    if len(box) not in (1, tracks.dimensions):
        cause = f"The box needs one length, or one for each of the {tracks.dimensions} axes."
        raise InputError(Notice(cause, option="box"))
    cell = np.diag(np.broadcast_to(box, tracks.dimensions))
    fractions = tracks.steps / box
    everywhere = np.ones(tracks.dimensions, bool)
    notices = unwrapping_faults(fractions[tracks.waits > 0], everywhere, cell)
    return tracks.with_steps(tracks.steps - np.rint(fractions) * box), cell, notices


def looks_wrapped(tracks: Tracks) -> bool:
    """Rare steps as long as the field, and none between."""
    for steps, positions in zip(tracks.steps.T, tracks.positions.T, strict=True):
        sizes, extent = np.abs(steps), np.ptp(positions)
        across = np.count_nonzero(sizes > 0.7 * extent)
        between = np.count_nonzero(sizes > 0.35 * extent)
        if 0.6 * between < across < 0.4 * len(sizes) and np.count_nonzero(sizes) > 2 * across:
            return True
    return False
