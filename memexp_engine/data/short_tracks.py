"""What the few lags of short tracks can say: whether they diffuse freely, α, and their steps."""

import numpy as np

from ..analysis.correlation.ragged import LONGEST_GAP
from ..analysis.estimators.free_diffusion import TrackSums
from ..analysis.estimators.series import jackknife, jackknife_means
from ..kernels.jit import Array
from ..readers.trajectory import Tracks
from ..results.values import Estimate, Profile

_BANDS = (2, 2), (3, 4), (5, 8), (9, 16), (2, 16)
_SIGNIFICANCE = 3.2  # with five bands, free diffusion fails about once in 200
_ALPHAS = np.linspace(-0.995, 3.005, 401)
_FEWEST_GROUPS, _MOST_GROUPS = 8, 64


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
        terms = np.einsum(
            "ra,ra->r", tracks.steps, tracks.positions[later] - tracks.positions[earlier]
        )
        # The noise of one position enters two steps.
        variance = max(terms @ terms + 2 * terms[1:] @ terms[:-1], 0.25 * terms @ terms)
        if terms.sum() ** 2 > _SIGNIFICANCE**2 * variance:
            return False
    return True


def anomalous_exponent(tracks: Tracks) -> tuple[Estimate, int] | None:
    """α of MSD = A t^α + b, and the longest lag. The constant b takes up noise and blur.

    It follows from three lags with the same origins, so short tracks do not favour the short lag.
    """
    usual, rows = np.median(tracks.lengths[tracks.track]), len(tracks.frames)
    middle = 4 if usual >= 64 and rows > 2000 else 3 if usual >= 24 and rows > 1000 else 2
    lags = np.array([1, middle, middle**2 if usual > 4 else 3])
    keys = tracks.track * (tracks.length + lags[-1]) + tracks.frames
    ends = np.minimum(np.searchsorted(keys, keys + lags[:, None]), rows - 1)
    origins = np.flatnonzero((keys[ends] == keys + lags[:, None]).all(axis=0))
    count = min(len(origins) // (3 * lags[-1]), _MOST_GROUPS)
    if count < _FEWEST_GROUPS:
        return None
    squares = np.square(tracks.positions[ends[:, origins]] - tracks.positions[origins]).sum(axis=2)
    groups = np.add.reduceat(squares, np.arange(count) * len(origins) // count, axis=1).T
    near, far = np.diff(jackknife_means(groups)).T
    if near.min() <= 0 or far.min() <= 0:
        return None
    powers = np.diff(lags ** _ALPHAS[:, None])
    value, error = jackknife(np.interp(far / near, powers[:, 1] / powers[:, 0], _ALPHAS))
    return Estimate(float(value), float(error)), int(lags[-1])


def step_distribution(tracks: Tracks, scale: float) -> Profile:
    """Along one axis and over one frame, with the Gaussian of the same width."""
    steps = scale * tracks.steps[tracks.waits == 1].ravel()
    width = steps.std() or 1.0
    profile = histogram(steps, steps.mean() - 4.5 * width, steps.mean() + 4.5 * width)
    gaussian = np.exp(-(((profile.x - steps.mean()) / width) ** 2) / 2) / (
        width * np.sqrt(2 * np.pi)
    )
    return Profile(profile.x, profile.y, profile.error, gaussian)


def histogram(values: Array, low: float, high: float) -> Profile:
    """As a density, with the errors of counting."""
    counts, edges = np.histogram(values, int(np.clip(np.sqrt(len(values)), 5, 45)), (low, high))
    each = 1 / (len(values) * np.diff(edges))
    return Profile((edges[1:] + edges[:-1]) / 2, counts * each, np.sqrt(counts) * each, np.empty(0))
