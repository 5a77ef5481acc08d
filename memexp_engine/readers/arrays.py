"""Positions that are already in an array, with NaN where a particle is missing."""

import numpy as np
from numpy.typing import ArrayLike

from ..errors import InputError
from .cleaning.unwrap import LOOKS_WRAPPED, looks_wrapped
from .tracks import assemble
from .trajectory import Frames, Hints, Notes, Trajectory, check_length

_SURVEYED_VALUES = 200_000


def read_array(data: ArrayLike, hints: Hints, notes: Notes) -> Trajectory:
    """Shaped (frames, particles, dimensions). Fewer axes mean a single particle."""
    try:
        positions = np.asarray(
            np.ma.filled(data.astype(float), np.nan)
            if isinstance(data, np.ma.MaskedArray)
            else data
        )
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
    frames, particles, dimensions = positions.shape
    check_length(frames)

    with np.errstate(invalid="ignore", over="ignore"):
        complete = np.isfinite(positions.sum(dtype=float))
    if hints.box or not complete:
        time, particle = np.divmod(np.arange(frames * particles), particles)
        return assemble(
            particle,
            time.astype(float),
            positions.reshape(-1, dimensions).astype(float),
            hints,
            notes,
        )
    sample = positions[: _SURVEYED_VALUES // min(particles, 32), :32].astype(float)
    if looks_wrapped(
        sample.reshape(-1, dimensions), np.diff(sample, axis=0).reshape(-1, dimensions)
    ):
        notes.doubts.append(LOOKS_WRAPPED)
    return Frames((frames, particles, dimensions), lambda start, stop: positions[start:stop])
