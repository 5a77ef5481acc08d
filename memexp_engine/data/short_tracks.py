"""What the few lags of short tracks can say: whether they diffuse freely, and α."""

import numpy as np

from ..analysis.correlation.ragged import LONGEST_GAP
from ..analysis.derived.anomalous import exponent_of_squares
from ..analysis.estimators.free_diffusion import TrackSums
from ..readers.trajectory import Tracks
from ..results.values import Estimate

_BANDS = (2, 2), (3, 4), (5, 8), (9, 16), (2, 16)
_SIGNIFICANCE = 3.2  # with five bands, free diffusion fails about once in 200


def track_sums(tracks: Tracks) -> TrackSums:
    waits = np.where(tracks.waits <= LONGEST_GAP, tracks.waits, 0)
    steps, paired = tracks.steps * (waits > 0)[:, None], (waits > 0) & (np.roll(waits, 1) > 0)
    values = waits > 0, waits, waits**2, paired, steps**2, steps * np.roll(steps, 1, axis=0)
    return TrackSums(
        tracks.ids, *(np.add.reduceat(each, tracks.starts[:-1], dtype=float) for each in values)
    )


def diffuse_freely(tracks: Tracks) -> bool:
    """Whether no step is seen to remember those before the last."""
    rows = np.arange(len(tracks.frames))
    first = tracks.starts[tracks.track]
    for near, far in _BANDS:
        later, earlier = np.maximum(rows - near, first), np.maximum(rows - far - 1, first)
        moved = tracks.positions.take(later, axis=0) - tracks.positions.take(earlier, axis=0)
        terms = np.einsum("ra,ra->r", tracks.steps, moved)
        square = np.sum(terms * terms)  # as a matrix product, it would wake all of BLAS's threads
        # The noise of one position enters two steps.
        variance = max(square + 2 * np.sum(terms[1:] * terms[:-1]), 0.25 * square)
        if terms.sum() ** 2 > _SIGNIFICANCE**2 * variance:
            return False
    return True


def anomalous_exponent(tracks: Tracks) -> tuple[Estimate, int] | None:
    """α of the MSD, and the longest lag.

    It follows from three lags with the same origins, so short tracks do not favour the short lag.
    """
    usual, rows = np.median(tracks.lengths[tracks.track]), len(tracks.frames)
    middle = 4 if usual >= 64 and rows > 2000 else 3 if usual >= 24 and rows > 1000 else 2
    lags = np.array([1, middle, middle**2 if usual > 4 else 3])
    keys = tracks.track * (tracks.length + lags[-1]) + tracks.frames
    ends = np.minimum(np.searchsorted(keys, keys + lags[:, None]), rows - 1)
    origins = np.flatnonzero((keys[ends] == keys + lags[:, None]).all(axis=0))
    moved = tracks.positions.take(ends[:, origins], axis=0) - tracks.positions.take(origins, axis=0)
    squares = np.einsum("lra,lra->lr", moved, moved)
    alpha = exponent_of_squares(squares, lags)
    return None if alpha is None else (alpha, int(lags[-1]))
