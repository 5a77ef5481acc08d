"""Positions that are already in an array."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike

from ..errors import InputError
from ..kernels.jit import Array, kernel

FEWEST_FRAMES = 10
_BLOCK_VALUES = 2**19


def as_positions(data: ArrayLike) -> Array:
    """An array shaped (frames, particles, dimensions). Fewer axes mean a single particle."""
    try:
        positions = np.asarray(data)
    except ValueError:
        raise InputError("The positions are ragged: give every frame the same shape.") from None
    if positions.dtype.kind not in "fiu":
        raise InputError(f"Positions must be real numbers, not {positions.dtype}.")
    shape = positions.shape
    if positions.ndim in (1, 2):
        positions = positions.reshape(len(positions), 1, *(shape[1:] or (1,)))
    if positions.ndim != 3 or not positions.shape[1] or not 1 <= positions.shape[2] <= 3:
        raise InputError(
            "Positions must be shaped (frames, particles, dimensions), with one to three "
            f"dimensions, not {shape}."
        )
    if len(positions) < FEWEST_FRAMES:
        raise InputError(
            f"The trajectory is too short: it has {len(positions)} frames, "
            f"and at least {FEWEST_FRAMES} are needed."
        )
    return positions


def displacement_blocks(positions: Array) -> Iterator[Array]:
    """Blocks shaped (intervals, axes, particles)."""
    length = 1 << max(_BLOCK_VALUES // positions[0].size, 16).bit_length() - 1
    for start in range(0, len(positions) - 1, length):
        yield _differences(np.ascontiguousarray(positions[start : start + length + 1], float))


@kernel
def _differences(positions: Array) -> Array:
    frames, particles, axes = positions.shape
    block = np.empty((frames - 1, axes, particles))
    for frame in range(frames - 1):
        for axis in range(axes):
            for particle in range(particles):
                step = positions[frame + 1, particle, axis] - positions[frame, particle, axis]
                block[frame, axis, particle] = step
    return block
