"""The endings of S: the shapes with which it may approach its limit, and where they may start.

A memory C(t) ∝ t^−x e^(−t/τ) leaves S(t) = S(∞) + A ∫_t^∞ s^−x e^(−s/τ) ds, which covers
exponentials and power laws, with or without a cut-off. A delayed power law C(t) ∝ (t + τ)^−x is
flat at first. A Gaussian C(t) ∝ e^(−t²/τ²) ends more abruptly than any of them. All these are
*tails* of the memory so far. A *slow relaxation* is a further exponential that lowers S, as a
second, wider cage does. A *level* ending has no memory left.
"""

from collections.abc import Callable
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np

from ...kernels.jit import Array
from .expansion import EDGES, bin_times

FURTHER_BINS = 10
"""The shapes are continued for so many bins past the last lag, to be drawn."""
_NO_CUTOFF = 1e13  # a τ beyond any lag
_SHORTEST = 1 / 8  # τ over the time at which a tail starts. A shorter tail is a single step
_LOG_U = np.linspace(-32, 5, 2400)  # the grid of ln(s/τ) on which the integral is tabulated


def remainders(exponent: float, cutoffs: Array, times: Array) -> Array:
    """S − S(∞) for each τ and bin, as a share of that in the first bin."""
    integrand = np.exp((1 - exponent) * _LOG_U - np.exp(_LOG_U))
    log_beyond = np.log(integrand[::-1].cumsum()[::-1] - integrand / 2)
    log_u = np.log(times / cutoffs[:, None, None])
    left = np.exp(np.interp(log_u, _LOG_U, log_beyond, right=-200)).mean(axis=1)
    return left / left[:, :1]


def delayed_remainders(exponent: float, delays: Array, times: Array) -> Array:
    """The same for C(t) ∝ (t + τ)^−x."""
    left = ((times + delays[:, None, None]) ** (1.0 - exponent)).mean(axis=1)
    return left / left[:, :1]


def gaussian_remainders(exponent: float, cutoffs: Array, times: Array) -> Array:
    """The same for C(t) ∝ t^−x e^(−t²/τ²), by a change of variable to t²."""
    return remainders((1 + exponent) / 2, cutoffs**2, times**2)


class Family(NamedTuple):
    """Shapes of one kind whose exponents x share a prior weight."""

    kind: str
    exponents: tuple[float, ...]
    per_octave: int  # the values of τ that are tried in an octave; 0 if τ is infinite
    delays: tuple[float, float] = (_SHORTEST, 16)  # the range of τ, over the time of the start
    law: Callable[[float, Array, Array], Array] = remainders


LEVEL, SLOW_RELAXATION, EXPONENTIAL = "level", "slow relaxation", "exponential"
POWER_LAW, _CUT_OFF, _DELAYED = "power law", "cut-off power law", "delayed power law"
# Precise data tell exponents apart that differ by an eighth, and would mimic a missing one with a
# false cut-off. Each range of τ ends where the shape becomes like that of another family.
FAMILIES = (
    Family(LEVEL, (0,), 0, law=lambda x, cutoffs, times: 0 * times[:1]),
    Family(SLOW_RELAXATION, (0,), 4, (1, np.inf)),
    Family("Gaussian", (0,), 8, (1 / 2, 8), gaussian_remainders),
    Family(EXPONENTIAL, (0,), 8),
    Family(_CUT_OFF, (0.5,), 4),
    Family(_CUT_OFF, (1, 1.125), 3, (_SHORTEST, 512)),
    Family(_CUT_OFF, (1.25, 1.375), 2, (_SHORTEST, 2048)),
    Family(_CUT_OFF, (1.5,), 2, (_SHORTEST, 2048)),
    Family(_CUT_OFF, (1.625, 1.75, 1.875), 1, (_SHORTEST, 512)),
    Family(_CUT_OFF, (2, 2.25, 2.5), 1, (_SHORTEST, 128)),
    Family(POWER_LAW, (1.5,), 0),
    Family(POWER_LAW, (1.625, 1.75, 1.875), 0),
    Family(POWER_LAW, (2, 2.25, 2.5), 0),
    Family(_DELAYED, (1.5,), 2, law=delayed_remainders),
    Family(_DELAYED, (2, 2.5, 3.25), 3, law=delayed_remainders),
)
KINDS = tuple(dict.fromkeys(family.kind for family in FAMILIES))


class Endings(NamedTuple):
    """Each ending is a shape that holds from some bin on. The first three fields are by shape."""

    continued: Array  # S − S(∞) up to a factor, shaped (shapes, bins + FURTHER_BINS)
    exponents: Array
    cutoffs: Array  # τ, or 0 for a shape that a periodic box does not shorten
    shape: Array
    start: Array  # the bin
    kind: Array  # its place in KINDS
    share: Array  # of its family's weight for an octave of τ
    delay: Array  # τ over the time of the start
    length: Array  # S − S(∞) at the start, over the first step

    @property
    def remainders(self) -> Array:
        """The shapes in the bins that were measured."""
        return self.continued[:, :-FURTHER_BINS]

    def are(self, kind: str) -> Array:
        return self.kind == KINDS.index(kind)


@cache
def all_endings(bins: int) -> Endings:
    times, parts, shapes = bin_times(EDGES[: bins + FURTHER_BINS + 1]), [], 0
    for family in FAMILIES:
        cutoffs, delay, shape, start = _grid(family, times.mean(axis=0)[:bins], EDGES[bins])
        share = 1 / max(family.per_octave, 1) / len(family.exponents)
        for exponent in family.exponents:
            left = family.law(exponent, cutoffs, times)
            length = left[shape, start] / np.maximum(-np.diff(left)[shape, start], 1e-300)
            # A delayed power law comes from a cage's spread of rates, and not from long waves.
            from_waves = family.law is remainders and exponent >= 1
            by_shape = left, np.full(len(left), exponent), cutoffs * from_waves
            labels = np.full(len(shape), KINDS.index(family.kind)), np.full(len(shape), share)
            parts.append((*by_shape, shapes + shape, start, *labels, delay, length))
            shapes += len(left)
    return Endings(*map(np.concatenate, zip(*parts, strict=True)))


def _grid(family: Family, times: Array, longest_lag: int) -> tuple[Array, Array, Array, Array]:
    """A family's values of τ; and the delay, the shape and the start of each of its endings."""
    starts = times if family.kind == LEVEL else times[:-1]
    (shortest, longest), cutoffs = family.delays, np.array([_NO_CUTOFF])
    if family.per_octave:
        # No method can see a relaxation that is slower than all lags.
        slowest = longest_lag if family.kind == SLOW_RELAXATION else longest * starts[-1]
        octaves = np.log2(shortest * starts[0]), np.log2(slowest)
        cutoffs = 2 ** np.arange(*octaves, 1 / family.per_octave)
    delay = cutoffs[:, None] / starts
    shape, start = np.nonzero((delay >= shortest) & (delay < longest) | (family.per_octave == 0))
    return cutoffs, delay[shape, start], shape, start


@lru_cache(4)  # every channel and axis of a snapshot asks for the same
def endings_within(bins: int, longest: float) -> Endings:
    """All endings, with the power laws from x = 1 on cut off at the time `longest` or sooner."""
    endings = all_endings(bins)
    if longest >= _NO_CUTOFF:
        return endings
    shapes, times = endings.continued.copy(), bin_times(EDGES[: bins + FURTHER_BINS + 1])
    too_long = endings.cutoffs > longest
    for exponent in np.unique(endings.exponents[too_long]):
        rows = too_long & (endings.exponents == exponent)
        shapes[rows] = remainders(exponent, np.array([longest]), times)
    too_late = times.mean(axis=0)[endings.start] * _SHORTEST > longest
    kept = ~(too_late & too_long[endings.shape])
    return Endings(shapes, *endings[1:3], *(each[kept] for each in endings[3:]))
