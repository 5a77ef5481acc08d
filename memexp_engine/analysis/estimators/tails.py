"""The shapes that the last of the memory may have, and their fits to the partial sums.

A tail C(t) ∝ t^−x e^(−t/τ) leaves S(t) = S(∞) + A ∫_t^∞ s^−x e^(−s/τ) ds. The family runs
from a plain exponential to a pure power law. On a grid of x and τ every fit is linear.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np

from ...kernels.jit import Array, kernel
from .expansion import EDGES

_MOST_BINS = 20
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


def shapes(edges: Array) -> Array:
    """Each tail's remainder in each bin, as a share of that in the first: (tails, bins)."""
    # Beyond the first few bins the ladder looks the same in every octave.
    first = int(edges[0]) >> max(int(edges[0]).bit_length() - 6, 0)
    return _shapes_from(first)[:, : len(edges) - 1].copy()


@cache
def _shapes_from(first: int) -> Array:
    times = bin_times(EDGES[first <= EDGES][: _MOST_BINS + 1])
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
    weights_for: Callable[[Array], Array]  # of the values, in a weighted mean of the limits
    flat_limit: float  # the fit with no tail at all
    flat_chi2: float

    def posterior(self, prior: Array) -> Array:
        weights = prior * np.exp((self.chi2.min() - self.chi2) / 2)
        return weights / weights.sum()

    @classmethod
    def of(cls, values: Array, covariance: Array, shapes: Array) -> "Fits":
        whiten = np.linalg.inv(np.linalg.cholesky(covariance))
        data, flat = whiten @ values, whiten.sum(axis=1)
        mean_weights = flat / (flat @ flat)
        flat_limit = mean_weights @ data
        residual = data - flat_limit * flat
        tails, overlap, norm, amplitude = _project(shapes, whiten, flat, residual)
        return cls(
            limit=flat_limit - overlap * amplitude,
            variance=1 / (flat @ flat) + overlap**2 / norm,
            chi2=residual @ residual - amplitude**2 * norm,
            weights_for=lambda share: (
                (mean_weights - np.einsum("s,sb->b", share * overlap / norm, tails)) @ whiten
            ),
            flat_limit=float(flat_limit),
            flat_chi2=float(residual @ residual),
        )


@kernel
def _project(shapes: Array, whiten: Array, flat: Array, residual: Array) -> tuple[Array, ...]:
    """The whitened shapes less their flat part, that part, their norms, and their amplitudes.

    A matrix product would wake the BLAS threads, which then compete with the workers.
    """
    count, bins = shapes.shape
    tails, size = np.zeros((count, bins)), (flat * flat).sum()
    overlap, norm, amplitude = np.zeros(count), np.full(count, 1e-300), np.zeros(count)
    for shape in range(count):
        for row in range(bins):
            total = 0.0
            for column in range(row + 1):
                total += whiten[row, column] * shapes[shape, column]
            tails[shape, row] = total
            overlap[shape] += total * flat[row] / size
        for row in range(bins):
            tails[shape, row] -= overlap[shape] * flat[row]
            norm[shape] += tails[shape, row] ** 2
            amplitude[shape] += tails[shape, row] * residual[row]
    return tails, overlap, norm, amplitude / norm
