"""Positions that are already in an array, with NaN where a particle is missing."""

import numpy as np
from numpy.typing import ArrayLike

from ..errors import InputError
from .info import SourceInfo, check_length
from .options import AnalysisOptions
from .registry import Loaded
from .tracks import assemble
from .trajectory import Frames


def read_array(data: ArrayLike, options: AnalysisOptions) -> Loaded:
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
    window = options.window(len(positions))
    check_length(len(window))
    positions = positions[window.start : window.stop]

    with np.errstate(invalid="ignore", over="ignore"):
        complete = np.isfinite(positions.sum(dtype=float))
    if complete and not options.box:
        return Frames.of(positions), SourceInfo()
    frames, particles, dimensions = positions.shape
    time, particle = np.divmod(np.arange(frames * particles), particles)
    rows = positions.reshape(-1, dimensions).astype(float)
    trajectory, interval, info = assemble(particle, 1.0 * time, rows, options.box, SourceInfo())
    return trajectory, info.adding(frames_per_interval=interval)
