"""The shapes that the last of the memory may have.

A tail C(t) ∝ t^−x e^(−t/τ) leaves S(t) = S(∞) + A ∫_t^∞ s^−x e^(−s/τ) ds. The family runs
from a plain exponential to a power law. A late tail C(t) ∝ (t + τ)^−x is the other way round:
level at first, and a power law in the end. A Gaussian ends more abruptly than any of them.
"""

from collections.abc import Callable
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np

from ...kernels.jit import Array
from .expansion import EDGES

_NEVER = 1e13
_SOONEST = 1 / 8  # τ over the time at which a tail takes over
_LOG_U = np.linspace(-32, 5, 2400)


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


def gaussian_remainders(exponent: float, cutoffs: Array, times: Array) -> Array:
    """Of C(t) ∝ t^−x e^(−t²/τ²), which is a tail in the square of the time."""
    return remainders((1 + exponent) / 2, cutoffs**2, times**2)


class Family(NamedTuple):
    name: str
    exponents: tuple[float, ...]
    density: int  # the values of τ in an octave that resolve its shapes; 0 if τ is infinite
    reach: tuple[float, float] = (_SOONEST, 16)  # of τ, over the time at which it takes over
    law: Callable[[float, Array, Array], Array] = remainders


# Precise data tell exponents apart that differ by an eighth. A gap would be bridged by a cut-off.
FAMILIES = (
    Family("level", (0,), 0, law=lambda x, cutoffs, times: 0 * times[:1]),
    Family("echo", (0,), 4, (1, np.inf)),
    Family("Gaussian", (0,), 8, (1 / 2, 8), gaussian_remainders),
    Family("exponential", (0,), 8),
    Family("x = 0.5", (0.5,), 4),
    Family("x = 1", (1, 1.125), 3, (_SOONEST, 512)),
    Family("x = 1.25", (1.25, 1.375), 2, (_SOONEST, 2048)),
    Family("x = 1.5", (1.5,), 2, (_SOONEST, 2048)),
    Family("x = 1.75", (1.625, 1.75, 1.875), 1, (_SOONEST, 512)),
    Family("x = 2 to 2.5", (2, 2.25, 2.5), 1, (_SOONEST, 128)),
    Family("endless, x = 1.5", (1.5,), 0),
    Family("endless, x = 1.75", (1.625, 1.75, 1.875), 0),
    Family("endless, x = 2 to 2.5", (2, 2.25, 2.5), 0),
    Family("late, x = 1.5", (1.5,), 2, law=late_remainders),
    Family("late, x = 2 to 3.25", (2, 2.5, 3.25), 3, law=late_remainders),
)
LEVEL, ECHO = 0, 1
"""An echo is a slower cage, where every other family is the end of the memory so far."""


class Hypotheses(NamedTuple):
    """Each is a shape that holds from a bin on. The first three fields are by shape."""

    remainders: Array  # (shapes, bins)
    exponents: Array
    cutoffs: Array  # their τ, or 0 for those that no box can shorten
    shape: Array
    start: Array
    family: Array
    portion: Array  # of its family's weight for an octave of τ
    reach: Array  # τ over the time of the start
    length: Array  # what remains at the start, over the first step


@cache
def hypotheses(bins: int) -> Hypotheses:
    times, parts, shapes = bin_times(EDGES[: bins + 1]), [], 0
    for index, family in enumerate(FAMILIES):
        cutoffs, reach, shape, start = _grid(index, times.mean(axis=0), EDGES[bins])
        portion = 1 / max(family.density, 1) / len(family.exponents)
        for exponent in family.exponents:
            left = family.law(exponent, cutoffs, times)
            first_step = -np.diff(left, append=0)[shape, start]
            length = left[shape, start] / np.maximum(first_step, 1e-300)
            # A late tail comes from a cage's spread of rates, and not from long waves.
            from_waves = family.law is remainders and exponent >= 1
            by_shape = left, np.full(len(left), exponent), cutoffs * from_waves
            labels = np.full(len(shape), index), np.full(len(shape), portion)
            parts.append((*by_shape, shapes + shape, start, *labels, reach, length))
            shapes += len(left)
    return Hypotheses(*map(np.concatenate, zip(*parts, strict=True)))


def _grid(index: int, times: Array, longest_lag: int) -> tuple[Array, Array, Array, Array]:
    """A family's values of τ; and the reach, the τ and the start of each of its hypotheses."""
    family, starts = FAMILIES[index], times if index == LEVEL else times[:-1]
    (soonest, latest), cutoffs = family.reach, np.array([_NEVER])
    if family.density:
        # No method can see a cage that is slower than all lags.
        slowest = longest_lag if index == ECHO else latest * starts[-1]
        cutoffs = 2 ** np.arange(np.log2(soonest * starts[0]), np.log2(slowest), 1 / family.density)
    reach = cutoffs[:, None] / starts
    shape, start = np.nonzero((reach >= soonest) & (reach < latest) | (family.density == 0))
    return cutoffs, reach[shape, start], shape, start


@lru_cache(4)  # every channel and axis of a snapshot asks for the same
def ending_by(bins: int, longest: float) -> Hypotheses:
    """The `hypotheses`, with the power laws from x = 1 on cut off by the time `longest`."""
    endings = hypotheses(bins)
    if longest >= _NEVER:
        return endings
    shapes, times = endings.remainders.copy(), bin_times(EDGES[: bins + 1])
    too_long = endings.cutoffs > longest
    for exponent in np.unique(endings.exponents[too_long]):
        rows = too_long & (endings.exponents == exponent)
        shapes[rows] = remainders(exponent, np.array([longest]), times)
    over = times.mean(axis=0)[endings.start] * _SOONEST > longest
    kept = ~(over & too_long[endings.shape])
    return Hypotheses(shapes, *endings[1:3], *(each[kept] for each in endings[3:]))
