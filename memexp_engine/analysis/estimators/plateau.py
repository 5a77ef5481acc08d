"""The limit of the partial sums and its error, by Bayesian averaging over the endings of S.

Each ending is fitted in `fits`, and counts by its evidence times its `prior` weight. After any
change to these, run `python -m benchmarks.calibration` again.
"""

from dataclasses import dataclass, field

import numpy as np

from ...kernels.jit import Array
from .endings import FURTHER_BINS, KINDS
from .fits import Fits
from .partial_sums import PartialSums
from .posterior import Posterior
from .prior import prior_weights

_FEWEST_BINS = 4  # for a fit. With fewer, the last partial sum stands in
_EVIDENCE_POWER = 0.8  # below 1, as no shape is exact and the noise is itself measured
_NEGLIGIBLE = 1e-6  # of the total weight; lighter endings are dropped to save time
_LARGE_ERROR = 0.2  # of the limit
_LARGE_AFTER_MEMORY = 0.1  # of the limit, beyond two errors
_CAMERA_BINS = 2  # in which localisation noise and motion blur can change S


@dataclass(frozen=True)
class Plateau:
    """The posterior's account of S. A remainder is S − S(∞), without the noise."""

    limit: float
    error: float
    remainders: Array  # by bin
    onset: int  # the first bin from which they are within the noise and half the error
    large_error_probability: float
    weights: dict[str, float] = field(default_factory=dict)  # by kind of ending
    fit_start: int = 0  # the bin by which half of the weight has started
    fit: Array = field(default_factory=lambda: np.empty(0))  # mean S from there, past the last lag


def find_plateau(sums: PartialSums, longest_tail: float = np.inf) -> Plateau:
    """`longest_tail` is the time, in intervals, at which a periodic box cuts off a power law."""
    values, bins = sums.values, len(sums.values)
    if bins < _FEWEST_BINS:
        return Plateau(values[-1], sums.errors[-1], values - values[-1], bins - 1, 1.0)
    fits = Fits(sums, longest_tail)
    evidence = np.exp(_EVIDENCE_POWER * (fits.log_evidence - fits.log_evidence.max()))
    weights = evidence * prior_weights(fits)
    kept = np.flatnonzero(weights > _NEGLIGIBLE * weights.sum())
    weights, endings = weights[kept] / weights[kept].sum(), fits.endings
    limits, variances = fits.limit[kept], np.maximum(fits.variance[kept], 1e-300)
    limit, error = Posterior(weights, limits, np.sqrt(variances)).summary()

    # Before its start, an ending takes S as it was measured.
    started = np.arange(bins + FURTHER_BINS) >= endings.start[kept, None]
    measured = np.pad(values, (0, FURTHER_BINS)) - limits[:, None]
    fitted = fits.amplitude[kept, None] * endings.continued[endings.shape[kept]]
    remainders = np.einsum("h,hb->b", weights, np.where(started, fitted, measured))
    matters = np.abs(remainders[:bins]) > np.hypot(sums.errors, error / 2)
    onset = int(np.flatnonzero(matters[:-1]).max(initial=-1)) + 1

    shared = sums.shared_variance(onset)
    error = np.sqrt(error**2 + shared)
    widened = Posterior(weights, limits, np.sqrt(variances + shared))
    by_kind = np.bincount(endings.kind[kept], weights, len(KINDS))
    fit_start = int(np.searchsorted(np.bincount(endings.start[kept], weights).cumsum(), 0.5))
    return Plateau(
        limit=float(limit),
        error=float(error),
        remainders=remainders[:bins],
        onset=onset,
        large_error_probability=float(1 - widened.within(large_error(limit, error, onset), limit)),
        weights=dict(zip(KINDS, by_kind.tolist(), strict=True)),
        fit_start=fit_start,
        fit=np.average(limits, weights=weights) + remainders[fit_start:],
    )


def large_error(limit: Array, error: Array, onset: Array | int) -> Array:
    """The miss that counts as large. It is smaller after memory, which often hides a slower one."""
    after_memory = _LARGE_AFTER_MEMORY * np.abs(limit) + 2 * error
    tighter = np.where(onset > _CAMERA_BINS, after_memory, np.inf)
    return np.minimum(_LARGE_ERROR * np.abs(limit), tighter)
