"""The motion that all particles of a trajectory share: finding it, and taking it out."""

import numpy as np

from ...kernels.jit import Array

_BATCHES = 24
_SIGNIFICANCE = 4.5


def steady_velocity(totals: Array, counts: Array) -> Array | None:
    """The mean displacement in a frame, if it is not zero.

    `totals` (frames, axes) is the sum of the displacements in each frame, `counts` their number.
    """
    present = counts > 0
    edges = np.linspace(0, present.sum(), min(_BATCHES, present.sum()), endpoint=False).astype(int)
    sums, sizes = np.add.reduceat(totals[present], edges), np.add.reduceat(counts[present], edges)
    mean = sums.sum(axis=0) / sizes.sum()
    error = np.sqrt(((sums - sizes[:, None] * mean) ** 2).sum(axis=0)) / sizes.sum()
    return mean if (np.abs(mean) > _SIGNIFICANCE * error).any() else None


def removal(totals: Array, counts: Array, unseen: Array | int = 0) -> tuple[Array, float]:
    """What to take from each frame's displacements, and the factor that restores their size.

    The mean of n independent particles takes 1/n of each one's own motion with it. Where tracks
    seldom overlap, that would be all of it, so only a constant velocity is taken out.
    A particle that is `unseen` in a frame, but comes back, has 1/n of the others' motion added.
    """
    kept = np.maximum(counts - 1, 0).sum()
    if kept < 0.3 * counts.sum():
        return np.broadcast_to(totals.sum(axis=0) / counts.sum(), totals.shape), 1.0
    kept += (unseen * (1 + (counts > 0) / np.maximum(counts, 1))).sum()
    return totals / np.maximum(counts, 1)[:, None], (kept / (counts + unseen).sum()) ** -0.5
