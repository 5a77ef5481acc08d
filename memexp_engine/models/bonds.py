"""Bonds as the lines of a Picture."""

import numpy as np

from ..kernels.jit import Array


def bond_lines(starts: Array, vectors: Array, box: tuple[float, float]) -> Array:
    """From points inside the box. A bond across its edge becomes two stubs, one from each end."""
    ends = starts + vectors
    shifts = ends % box - ends
    cut = shifts.any(axis=1)
    lines = np.stack([starts, ends], axis=1)
    return np.concatenate([lines, (lines + shifts[:, None])[cut]]).clip(0, box)
