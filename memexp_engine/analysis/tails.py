"""The shapes that the last of the memory may have, and their fits to the partial sums.

A tail C(t) ∝ t^−x e^(−t/τ) leaves S(t) = S(∞) + A ∫_t^∞ s^−x e^(−s/τ) ds. The family runs
from a plain exponential to a pure power law. On a grid of x and τ every fit is linear.
"""

from dataclasses import dataclass
from functools import cache, lru_cache

import numpy as np
from scipy.linalg import solve_triangular

from ..kernels.jit import Array

_EXPONENTS = np.arange(0, 3.01, 0.125)
_OCTAVES = np.concatenate([np.arange(0, 9, 1 / 8), np.arange(9, 18, 1 / 2)])
_LOG_U = np.linspace(-32, 5, 2400)


@cache
def _log_remainders() -> Array:
    """ln ∫_u^∞ s^−x e^−s ds for each exponent, on the grid of ln u."""
    integrand = np.exp((1 - _EXPONENTS[:, None]) * _LOG_U - np.exp(_LOG_U))
    beyond = np.cumsum(integrand[:, ::-1], axis=1)[:, ::-1] - integrand / 2
    return np.log(beyond * (_LOG_U[1] - _LOG_U[0]))


def bin_times(edges: Array) -> Array:
    """Two Gauss points in each bin, shaped (2, bins). S(k) belongs to the time k + ½."""
    spread = np.sqrt((np.diff(edges) ** 2.0 - 1) / 12)
    return (edges[1:] + edges[:-1]) / 2 + np.array([[-1], [1]]) * spread


@lru_cache(maxsize=64)
def shapes(edges: tuple[int, ...]) -> Array:
    """Each tail's remainder in each bin, as a share of that in the first: (tails, bins)."""
    times = bin_times(np.array(edges))
    cutoffs = times[0, 0] / 4 * 2.0**_OCTAVES
    log_u = np.log(times / cutoffs[:, None, None])
    tables = [np.exp(np.interp(log_u, _LOG_U, row)).mean(axis=1) for row in _log_remainders()]
    remainders = np.concatenate(tables)
    return remainders / remainders[:, :1]


def prior(decay: Array, *, slowest: float, long_tails: float) -> Array:
    """The weight of each tail, given how fast its remainder falls (as t^−decay) at the onset.

    A tail that falls more slowly than t^−`slowest` hides most of itself in the noise, and must
    earn its weight from the data. Exponentials count extra, and so, by `long_tails`, do
    exponents near the 3/2 of the paper's systems.
    """
    near_three_halves = np.exp(-(((_EXPONENTS - 1.5) / 0.2) ** 2) / 2)
    by_exponent = (
        1 / len(_EXPONENTS)
        + (_EXPONENTS == 0)
        + long_tails * near_three_halves / near_three_halves.sum()
    )
    weights = np.outer(by_exponent, np.gradient(_OCTAVES)).ravel()
    weights *= np.clip(decay / slowest, 1e-9, 1) ** 4
    return weights / weights.sum()


@dataclass(frozen=True)
class Fits:
    """Generalised least squares of S(∞) + A × shape, for many shapes at once."""

    limit: Array
    variance: Array  # of the limit
    chi2: Array
    weights: Array  # (shapes, bins): limit = weights · values
    flat_limit: float  # the fit with no tail at all
    flat_chi2: float

    def posterior(self, prior: Array) -> Array:
        weights = prior * np.exp((self.chi2.min() - self.chi2) / 2)
        return weights / weights.sum()

    @classmethod
    def of(cls, values: Array, covariance: Array, shapes: Array) -> "Fits":
        whiten = solve_triangular(np.linalg.cholesky(covariance), np.eye(len(values)), lower=True)
        data, flat = whiten @ values, whiten.sum(axis=1)
        tails = np.einsum("sb,wb->sw", shapes, whiten)
        mean_weights = flat / (flat @ flat)
        overlap = np.einsum("sw,w->s", tails, mean_weights)
        tails -= overlap[:, None] * flat
        norm = np.maximum(np.einsum("sw,sw->s", tails, tails), 1e-300)
        amplitude = np.einsum("sw,w->s", tails, data) / norm
        flat_chi2 = np.sum((data - (mean_weights @ data) * flat) ** 2)
        weights = mean_weights - tails * (overlap / norm)[:, None]
        return cls(
            limit=mean_weights @ data - overlap * amplitude,
            variance=1 / (flat @ flat) + overlap**2 / norm,
            chi2=flat_chi2 - amplitude**2 * norm,
            weights=np.einsum("sw,wb->sb", weights, whiten),
            flat_limit=float(mean_weights @ data),
            flat_chi2=float(flat_chi2),
        )
