"""The limit of the partial sums and its error, from one posterior.

Each of the `fits` counts by its evidence and its `prior` weight. After any change to these, measure
the weights again with `benchmarks/prior`, and then rerun `benchmarks/calibration.py`.
"""

from dataclasses import dataclass

import numpy as np

from ...kernels.jit import Array
from . import prior, tails
from .fits import Fits
from .partial_sums import PartialSums
from .posterior import Posterior

_TRUST = 0.8  # the power of the evidence: no shape is exact, and the noise is itself measured
_HOPELESS = 30.0  # in the log of the evidence, which is more than any prior weight makes up for
_FAR_OFF, _BEYOND_THE_ERRORS = 0.2, 0.1  # of the limit
_GROWTHS = np.linspace(-0.995, 1, 200)
_BEND_SPAN = 10  # bins
_BEND_EXACTNESS = 250.0  # of a shape that is to be ruled out


@dataclass(frozen=True)
class Plateau:
    limit: float
    error: float
    remainders: Array  # S less its limit in each bin, without the noise
    onset: int  # the first bin from which they are within the noise and half the error
    doubt: float  # the probability that the limit is badly off


class Candidates:
    """The hypotheses that the data leave, and the logs of their weights."""

    def __init__(self, fits: Fits) -> None:
        evidence = _TRUST * (fits.log_evidence - fits.log_evidence.max())
        self.fits, self.which = fits, np.flatnonzero(evidence > -_HOPELESS)
        self.evidence = evidence[self.which] + np.log(fits.endings.portion[self.which])
        self.entries = prior.entries(fits, self.which)
        self.log_weights = self.evidence + prior.log_weights()[self.entries].sum(axis=0)


def find_plateau(sums: PartialSums, longest_tail: float = np.inf) -> Plateau:
    values, bins = sums.values, len(sums.values)
    if bins < 4:
        return Plateau(values[-1], sums.errors[-1], values - values[-1], bins - 1, 1.0)
    return weigh(Candidates(Fits(sums, longest_tail)))


def weigh(candidates: Candidates) -> Plateau:
    fits, which, weights = candidates.fits, candidates.which, np.exp(candidates.log_weights)
    sums, values, bins = fits.sums, fits.sums.values, len(fits.sums.values)
    likely = weights > 1e-6 * weights.sum()
    which, weights = which[likely], weights[likely] / weights[likely].sum()
    limits, variances = fits.limit[which], np.maximum(fits.variance[which], 1e-300)
    limit, error = Posterior(weights, limits, np.sqrt(variances)).summary()

    endings = fits.endings
    follows = np.arange(bins) >= endings.start[which, None]
    tail = fits.amplitude[which, None] * endings.remainders[endings.shape[which]]
    remainders = np.einsum("h,hb->b", weights, np.where(follows, tail, values - limits[:, None]))
    matters = np.abs(remainders) > np.hypot(sums.errors, error / 2)
    onset = int(np.flatnonzero(matters[:-1]).max(initial=-1)) + 1
    shared = sums.shared_variance(onset)
    error = np.sqrt(error**2 + shared)
    far = far_off(limit, error, onset)
    doubt = 1 - Posterior(weights, limits, np.sqrt(variances + shared)).within(far, limit)
    return Plateau(float(limit), float(error), remainders, onset, float(doubt))


def far_off(limit: Array, error: Array, onset: Array | int) -> Array:
    """The miss that counts as bad. Memory beyond the camera's own often hides a slower kind."""
    tighter = np.where(onset > 2, _BEYOND_THE_ERRORS * np.abs(limit) + 2 * error, np.inf)
    return np.minimum(_FAR_OFF * np.abs(limit), tighter)


def scale_free_fit(sums: PartialSums, onset: int) -> tuple[float, float]:
    """The best α of S ∝ t^α, which has no plateau, and the χ² by which the best tail beats it.

    The leading term may stand apart from a power law that all later bins follow.
    """
    start, bins = max(int(onset > 4), onset - _BEND_SPAN), len(sums.values)
    whiten = sums.whitening(_BEND_EXACTNESS)[start:]
    steps, last = whiten @ sums.steps, whiten @ sums.with_last
    scale = np.sqrt(sums.errors[-1] ** 2 - last @ last)

    def misfits(curves: Array, through_zero: bool) -> Array:
        shapes = np.einsum("hb,ab->ha", -np.diff(curves), whiten)
        height = (curves[:, -1] - shapes @ last) / scale * through_zero
        level = (sums.values[-1] - steps @ last) / scale * through_zero
        norm = np.square(shapes).sum(axis=1) + height**2 + 1e-300
        return steps @ steps + level**2 - (shapes @ steps + height * level) ** 2 / norm

    edges = sums.edges / sums.edges[-1]
    powers = misfits(np.diff(edges ** (1 + _GROWTHS[:, None])) / np.diff(edges), True)
    endings = tails.hypotheses(bins)
    shapes = endings.remainders[np.unique(endings.shape[endings.start == start])]
    return float(_GROWTHS[powers.argmin()]), float(powers.min() - misfits(shapes, False).min())
