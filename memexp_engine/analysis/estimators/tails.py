"""The shapes that the last of the memory may have, and how likely each is beforehand.

A tail C(t) ∝ t^−x e^(−t/τ) leaves S(t) = S(∞) + A ∫_t^∞ s^−x e^(−s/τ) ds. The family runs
from a plain exponential to a power law. docs/method.md gives the reason for each weight.
"""

from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np

from ...kernels.jit import Array
from .expansion import EDGES


class _Family(NamedTuple):
    """Weights come in pairs: for an S that has been falling, and for one that has been rising."""

    exponent: float
    density: int  # the values of τ in an octave that resolve its shapes
    longest: float  # first steps, which the whole tail is unlikely to exceed
    per_octave: tuple[float, float]  # of τ
    uncut: tuple[float, float] = (0, 0)


_FAMILIES = (
    _Family(0, 8, 50, (1, 3)),
    _Family(0.5, 4, 4, (1, 1)),
    _Family(1, 3, 4, (1.5, 30)),
    _Family(1.25, 2, 24, (1, 0)),
    _Family(1.5, 2, 4, (6, 15), uncut=(7, 0.5)),
    _Family(2, 2, 4, (2, 0.5), uncut=(8, 40)),
    _Family(2.5, 2, 4, (0.5, 3), uncut=(9, 30)),
)
_CUTOFFS = 1 / 8, 2048  # τ over the time at which the tail takes over
_NEVER = 1e13
_ECHO_WEIGHTS, _LIKELIEST_ECHO, _ECHO_RARITY = (1200, 80), 2.1, 2.5
_NEGLIGIBLE = 1e-4
_LOG_U = np.linspace(-32, 5, 2400)


class Hypotheses(NamedTuple):
    """Each is a shape that holds from a bin on."""

    remainders: Array  # (shapes, bins)
    shape: Array
    start: Array
    is_echo: Array  # a slower cage, rather than the end of the memory so far
    weights: Array  # (2, hypotheses): after a fall and after a rise, where a level S weighs 100
    uncut: dict[int, float]  # the exponents of the shapes that are never cut off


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
    times, shapes, weights, uncut = bin_times(EDGES[: bins + 1]), [], [], {}
    starts = times.mean(axis=0)[:-1]
    for family in _FAMILIES:
        octaves = np.arange(-4, np.log2(starts[-1] * _CUTOFFS[1]), 1 / family.density)
        cutoffs = np.append(2**octaves, _NEVER)
        left, reach = remainders(family.exponent, cutoffs, times), cutoffs[:, None] / starts
        seen = cutoffs[:, None] < EDGES[bins]  # no method can see a cage slower than all lags
        echoes = _echo_weights(reach, family.density) * seen * (family.exponent == 0)
        shapes.append(left)
        if any(family.uncut):
            uncut[sum(map(len, shapes)) - 1] = family.exponent
        weights.append([_tail_weights(family, left, reach), echoes])
    table = np.concatenate(weights, axis=2).swapaxes(0, 1)  # (2, kinds, shapes, starts)
    likely = table.max(axis=0) > _NEGLIGIBLE
    used = likely.any(axis=(0, 2))
    kind, shape, start = np.nonzero(likely[:, used])
    found = table[:, :, used][:, kind, shape, start]
    uncut = {int(used[:row].sum()): exponent for row, exponent in uncut.items()}
    return Hypotheses(np.concatenate(shapes)[used], shape, start, kind == 1, found, uncut)


@lru_cache(4)  # every channel and axis of a snapshot asks for the same
def ending_by(bins: int, longest: float) -> Hypotheses:
    """The `hypotheses`, with the uncut tails cut off at the time `longest`."""
    endings = hypotheses(bins)
    if longest >= _NEVER:
        return endings
    shapes, times = endings.remainders.copy(), bin_times(EDGES[: bins + 1])
    for row, exponent in endings.uncut.items():
        shapes[row] = remainders(exponent, np.array([longest]), times)[0]
    over = times.mean(axis=0)[endings.start] * _CUTOFFS[0] > longest
    kept = ~(over & np.isin(endings.shape, list(endings.uncut)))
    shape, start, is_echo = endings.shape[kept], endings.start[kept], endings.is_echo[kept]
    return Hypotheses(shapes, shape, start, is_echo, endings.weights[:, kept], {})


def _tail_weights(family: _Family, left: Array, reach: Array) -> Array:
    length = np.minimum(left[:, :-1] / np.maximum(-np.diff(left), 1e-300), 1e9)
    octaves = (reach >= _CUTOFFS[0]) * (reach < _CUTOFFS[1]) / family.density
    weights = np.multiply.outer(family.per_octave, octaves / (1 + (length / family.longest) ** 4))
    weights[:, -1] = np.array(family.uncut)[:, None]
    return weights


def _echo_weights(reach: Array, density: int) -> Array:
    """For each octave of τ. They fall as a power on either side of the likeliest."""
    power = (reach / _LIKELIEST_ECHO) ** _ECHO_RARITY
    return np.multiply.outer(_ECHO_WEIGHTS, (reach > 1) / (power + 1 / power) / density)
