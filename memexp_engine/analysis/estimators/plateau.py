"""The limit of the partial sums and its error, from one posterior.

S takes any steps up to some bin, and from there on it is level or follows one of the `tails`.
Every such hypothesis is a linear fit, with an evidence and a Gaussian for the limit. The value is
the median of their mixture, and ±1.96 errors about it hold 95% of it. Rerun
`benchmarks/calibration.py` after any change here or in the `prior`.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ...kernels.jit import Array
from . import tails
from .partial_sums import PartialSums
from .prior import Prior

_EXACTNESS, _BEND_EXACTNESS = 135.0, 250.0  # to extrapolate a shape, and to rule one out
_FAR_OFF, _BEYOND_THE_ERRORS = 0.2, 0.1  # of the limit
_GROWTHS = np.linspace(-0.995, 1, 200)
_BEND_SPAN = 10  # bins


@dataclass(frozen=True)
class Plateau:
    limit: float
    error: float
    remainders: Array  # S less its limit in each bin, without the noise
    onset: int  # the first bin from which they are within the noise and half the error
    doubt: float  # the probability that the limit is badly off


class _Fits:
    """Generalised least squares over the steps from each bin on, for all bins at once."""

    def __init__(self, sums: PartialSums) -> None:
        self._whiten = whiten = sums.whitening(_EXACTNESS)
        self.step_precisions = whiten.diagonal()
        self._steps, self._last = whiten @ sums.steps, whiten @ sums.with_last
        self.level = sums.values[-1] - _from_each_on(self._last * self._steps)
        self.level_variance = sums.errors[-1] ** 2 - _from_each_on(self._last**2)
        self.level_chi2 = _from_each_on(self._steps**2)

    def of(self, prior: Prior) -> tuple[Array, Array, Array, Array]:
        """For each ending: the log evidence against a level S, the limit, its variance, and the
        amplitude. That has a flat prior for a tail, and a Gaussian one for an echo."""
        endings = prior.endings
        shapes = np.einsum("hb,ab->ha", -np.diff(endings.remainders), self._whiten)
        norm, overlap, leverage = (
            _from_each_on(shapes * each)[endings.shape, endings.start]
            for each in (shapes, self._steps, self._last)
        )
        precision = endings.is_echo / prior.spreads**2
        norm, overlap = norm + precision, overlap + precision * prior.amplitudes
        amplitude, lever = overlap / norm, endings.remainders[endings.shape, -1] - leverage
        gain = (amplitude * overlap - precision * prior.amplitudes**2) / 2
        gain -= np.log(prior.spreads * np.sqrt(norm))
        variance = self.level_variance[endings.start] + lever**2 / norm
        return gain, self.level[endings.start] - amplitude * lever, variance, amplitude


def find_plateau(sums: PartialSums, longest_tail: float = np.inf) -> Plateau:
    values, bins = sums.values, len(sums.values)
    if bins < 4:
        return Plateau(values[-1], sums.errors[-1], values - values[-1], bins - 1, 1.0)
    fits, prior = _Fits(sums), Prior(sums, longest_tail)
    shapes, shape, start = prior.endings.remainders, prior.endings.shape, prior.endings.start
    gain, limit, variance, amplitude = fits.of(prior)

    # The level hypotheses come first.
    free_steps = np.append(0, -np.log(prior.step_sizes * fits.step_precisions).cumsum())
    level = free_steps - fits.level_chi2 / 2
    evidence = np.append(level, level[start] + gain)
    weight = np.append(prior.level_weights, prior.weights)
    weight *= np.exp(evidence - evidence.max())
    likely = np.flatnonzero(weight > 1e-6 * weight.sum())
    weight, none = weight[likely] / weight[likely].sum(), np.zeros(bins, int)
    levels = fits.level, fits.level_variance, np.arange(bins), none, none
    limit, variance, start, shape, amplitude = (
        np.append(*pair)[likely]
        for pair in zip(levels, (limit, variance, start, shape, amplitude), strict=True)
    )
    mean, error = summarise(weight, limit, variance)

    follows, tail = np.arange(bins) >= start[:, None], amplitude[:, None] * shapes[shape]
    remainders = np.einsum("h,hb->b", weight, np.where(follows, tail, values - limit[:, None]))
    matters = np.abs(remainders) > np.hypot(sums.errors, error / 2)
    onset = int(np.flatnonzero(matters[:-1]).max(initial=-1)) + 1
    shared = sums.shared_variance(onset)
    below, error = _distribution(weight, limit, variance + shared), np.sqrt(error**2 + shared)
    far = _FAR_OFF * abs(mean)
    if onset > 2:  # memory beyond the camera's own often hides a weaker and slower kind
        far = min(far, _BEYOND_THE_ERRORS * abs(mean) + 2 * error)
    doubt = 1 - below(mean + far) + below(mean - far)
    return Plateau(mean, float(error), remainders, onset, doubt)


def _distribution(weights: Array, means: Array, variances: Array) -> Callable[[float], float]:
    """The share of a mixture of Gaussians that lies below a value."""
    widths = np.sqrt(np.maximum(variances, 1e-300))

    def below(value: float) -> float:
        z = np.clip((value - means) / widths, -9, 9)
        return (1 + weights @ np.tanh(z * (0.79788 + 0.03568 * z * z))) / 2  # Φ, to 2 × 10⁻⁴

    return below


def summarise(weights: Array, means: Array, variances: Array) -> tuple[float, float]:
    """The median of a mixture of Gaussians, and 1/1.96 of the distance within which 95% lies.

    Its mean and its standard deviation would be ruled by a few unlikely and very vague members.
    """
    below, mean = _distribution(weights, means, variances), float(weights @ means)
    spread = float(np.sqrt(weights @ (variances + (means - mean) ** 2)))
    median = _solve(below, 0.5, mean - spread, mean + spread)
    reach = _solve(lambda far: below(median + far) - below(median - far), 0.95, 0, 4 * spread)
    return median, reach / 1.96


def _solve(rising: Callable[[float], float], target: float, low: float, high: float) -> float:
    for _ in range(15):
        middle = (low + high) / 2
        low, high = (middle, high) if rising(middle) < target else (low, middle)
    return (low + high) / 2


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


def _from_each_on(terms: Array) -> Array:
    """The sums from each place to the end along the last axis, and then an empty one."""
    sums = np.zeros((*terms.shape[:-1], terms.shape[-1] + 1))
    np.cumsum(terms[..., ::-1], axis=-1, out=sums[..., -2::-1])
    return sums
