"""The shapes that the last of the memory may have, and how likely each is beforehand.

A tail C(t) ∝ t^−x e^(−t/τ) leaves S(t) = S(∞) + A ∫_t^∞ s^−x e^(−s/τ) ds. The family runs
from a plain exponential to a power law. A late tail C(t) ∝ (t + τ)^−x is the other way round:
level at first, and a power law in the end. docs/method.md gives the reason for each weight.
"""

from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np

from ...kernels.jit import Array
from .expansion import EDGES


class _Family(NamedTuple):
    """Weights come in pairs: for an S that has been falling, and for one that has been rising."""

    exponents: tuple[float, ...]  # each gets the weights
    density: int  # the values of τ in an octave that resolve its shapes
    longest: float  # first steps, which the whole tail is unlikely to exceed
    per_octave: tuple[float, float]  # of τ
    uncut: tuple[float, float] = (0, 0)
    is_late: bool = False


# Precise data tell exponents apart that differ by an eighth. A gap would be bridged by a cut-off.
_FAMILIES = (
    _Family((0,), 8, 50, (1, 2)),
    _Family((0.5,), 4, 8, (1.2, 1)),
    _Family((1, 1.125), 3, 4, (0.5, 12)),
    _Family((1.25, 1.375), 2, 24, (0.7, 0.5)),
    _Family((1.5,), 2, 5, (6, 6), uncut=(9, 8)),
    _Family((1.625, 1.75, 1.875), 1, 4, (1.2, 0.3), uncut=(1, 5)),
    _Family((2,), 2, 4, (1.5, 0.3), uncut=(3, 20)),
    _Family((2.25, 2.5), 1, 4, (0.7, 2), uncut=(3, 8)),
    _Family((2, 2.5, 3.25), 3, 12, (1, 0), is_late=True),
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
    exponents: Array  # of the shapes
    cutoffs: Array  # their τ
    is_late: Array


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


def late_remainders(exponent: float, delays: Array, times: Array) -> Array:
    left = ((times + delays[:, None, None]) ** (1.0 - exponent)).mean(axis=1)
    return left / left[:, :1]


@cache
def hypotheses(bins: int) -> Hypotheses:
    times, shapes, weights, laws = bin_times(EDGES[: bins + 1]), [], [], []
    starts = times.mean(axis=0)[:-1]
    for family, exponent in ((each, x) for each in _FAMILIES for x in each.exponents):
        octaves = np.arange(-4, np.log2(starts[-1] * _CUTOFFS[1]), 1 / family.density)
        cutoffs = np.append(2**octaves, _NEVER)
        left = (late_remainders if family.is_late else remainders)(exponent, cutoffs, times)
        reach = cutoffs[:, None] / starts
        seen = cutoffs[:, None] < EDGES[bins]  # no method can see a cage slower than all lags
        echoes = _echo_weights(reach, family.density) * seen * (exponent == 0)
        shapes.append(left)
        laws += [(exponent, cutoff, family.is_late) for cutoff in cutoffs]
        weights.append([_tail_weights(family, left, reach), echoes])
    table = np.concatenate(weights, axis=2).swapaxes(0, 1)  # (2, kinds, shapes, starts)
    likely = table.max(axis=0) > _NEGLIGIBLE
    used = likely.any(axis=(0, 2))
    kind, shape, start = np.nonzero(likely[:, used])
    found = table[:, :, used][:, kind, shape, start]
    left, (exponents, cutoffs, late) = np.concatenate(shapes)[used], np.array(laws)[used].T
    return Hypotheses(left, shape, start, kind == 1, found, exponents, cutoffs, late == 1)


@lru_cache(4)  # every channel and axis of a snapshot asks for the same
def ending_by(bins: int, longest: float) -> Hypotheses:
    """The `hypotheses`, with the power laws from x = 1 on cut off by the time `longest`.

    Late tails stay as they are: they come from a cage's spread of rates, and not from long waves.
    """
    endings = hypotheses(bins)
    if longest >= _NEVER:
        return endings
    shapes, times = endings.remainders.copy(), bin_times(EDGES[: bins + 1])
    too_long = (endings.cutoffs > longest) & (endings.exponents >= 1) & ~endings.is_late
    for exponent in np.unique(endings.exponents[too_long]):
        rows = too_long & (endings.exponents == exponent)
        shapes[rows] = remainders(exponent, np.array([longest]), times)
    over = times.mean(axis=0)[endings.start] * _CUTOFFS[0] > longest
    kept = ~(over & too_long[endings.shape])
    return endings._replace(
        remainders=shapes,
        shape=endings.shape[kept],
        start=endings.start[kept],
        is_echo=endings.is_echo[kept],
        weights=endings.weights[:, kept],
    )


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
