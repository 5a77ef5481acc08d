"""The shapes that the last of the memory may have, and how likely each is beforehand.

A tail C(t) ∝ t^−x e^(−t/τ) leaves S(t) = S(∞) + A ∫_t^∞ s^−x e^(−s/τ) ds. The family runs
from a plain exponential to a power law. docs/method.md gives the reason for each weight.
"""

from functools import cache
from typing import NamedTuple

import numpy as np

from ...kernels.jit import Array
from .expansion import EDGES

# For each x: its weight, and the values of τ in an octave that resolve its shapes.
_EXPONENTS = {
    0: (8, 8),
    0.5: (1, 4),
    1: (1, 3),
    1.25: (1, 2),
    1.5: (4, 2),
    1.75: (1, 2),
    2: (1, 2),
    2.5: (1, 2),
}
_CUTOFFS = 1 / 8, 2048  # τ over the time at which the tail takes over
_NEVER, _UNCUT_OCTAVES = 1e13, 1.0  # the pure t^−3/2 tail weighs as much as this range of τ
_LONGEST = 32.0  # first steps, which the whole tail is unlikely to exceed
_ECHO_WEIGHT, _ECHO_RARITY = 2.5, 2.3
_LOG_U = np.linspace(-32, 5, 2400)


class Hypotheses(NamedTuple):
    """Each is a shape that holds from a bin on. The weights of one start's tails add up to 1."""

    remainders: Array  # (shapes, bins)
    shape: Array
    start: Array
    is_echo: Array  # a second and slower relaxation, rather than the end of the first
    weight: Array


def bin_times(edges: Array) -> Array:
    """Two Gauss points in each bin, shaped (2, bins). S(k) belongs to the time k + ½."""
    spread = np.sqrt((np.diff(edges) ** 2.0 - 1) / 12)
    return (edges[1:] + edges[:-1]) / 2 + np.array([[-1], [1]]) * spread


def remainders(exponent: float, cutoffs: Array, times: Array) -> Array:
    """What is still to come of each tail in each bin, as a share of that in the first."""
    integrand = np.exp((1 - exponent) * _LOG_U - np.exp(_LOG_U))
    log_beyond = np.log(integrand[::-1].cumsum()[::-1] - integrand / 2)
    log_u = np.log(times / cutoffs[:, None, None])
    left = np.exp(np.interp(log_u, _LOG_U, log_beyond, right=-200)).mean(axis=1)
    return left / left[:, :1]


@cache
def hypotheses(bins: int) -> Hypotheses:
    times, shapes, weights = bin_times(EDGES[: bins + 1]), [], []
    starts = times.mean(axis=0)[:-1]
    for exponent, (weight, density) in _EXPONENTS.items():
        cutoffs = 2 ** np.arange(-4, np.log2(starts[-1] * _CUTOFFS[1]), 1 / density)
        cutoffs = np.append(cutoffs, _NEVER)
        left, reach = remainders(exponent, cutoffs, times), cutoffs[:, None] / starts
        length = np.minimum(left[:, :-1] / np.maximum(-np.diff(left), 1e-300), 1e9) / _LONGEST
        tails = (reach >= _CUTOFFS[0]) * (reach < _CUTOFFS[1]) * weight / (1 + length**4)
        tails[-1] = (exponent == 1.5) * weight * density * _UNCUT_OCTAVES
        echoes = (exponent == 0) * (reach > 2) * reach**-_ECHO_RARITY
        seen = cutoffs[:, None] < EDGES[bins]  # no method can see a cage slower than all lags
        echoes *= seen * _ECHO_WEIGHT * density / np.maximum(echoes.sum(axis=0), 1e-300)
        shapes.append(left)
        weights.append(np.array([tails, echoes]) / density)
    table = np.concatenate(weights, axis=1)
    table[0] /= table[0].sum(axis=0)
    table[table < 1e-5] = 0
    used = table.any(axis=(0, 2))
    kind, shape, start = np.nonzero(table := table[:, used])
    return Hypotheses(
        np.concatenate(shapes)[used], shape, start, kind == 1, table[kind, shape, start]
    )
