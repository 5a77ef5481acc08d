"""The real part of D(ω): the Fourier transform of the memory, taken from the partial sums.

Frequencies are in radians for each interval of τ0, and values in the unit of S.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ...kernels.jit import Array
from .expansion import Expansion
from .partial_sums import PartialSums
from .plateau import Plateau
from .series import Series

_PER_OCTAVE = 3
_WINDOWS = 13.0, 10.0
"""Radians over which the memory is faded out, and over which it is faded to see what that does.
The first distorts an exponential's spectrum by under 0.03% of its height."""
_REACH = 16.0  # radians that the lags must span
_HANDOVER = 1.5  # times the cut-off, where the fitted ending takes over from the measured S
_FURTHER_RISE = 0.25, 4.0
"""How much more the spectrum rises past π than it did from π/2 to π, as the folded frequencies
weigh it. The bounds are those of the slowest and of the fastest exponential memory."""


class Spectrum(NamedTuple):
    """By rising frequency."""

    omega: Array
    value: Array
    error: Array


class KnownLimit(NamedTuple):
    """A converged plateau, and the lag past which further terms add only noise."""

    sums: PartialSums
    plateau: Plateau
    cutoff: float


def spectrum(
    expansion: Expansion, settled: KnownLimit | None, hopping: bool, mean_field: float | None
) -> Spectrum:
    """With reversible `hopping` it rises all the way, to the `mean_field` value if one is known."""
    omega, weights, shorter = _weights(tuple(expansion.widths.tolist()))
    if len(omega) <= 2:
        return Spectrum(*np.empty((3, 0)))
    S, unsure = expansion.S, np.zeros(len(omega))
    if settled:
        S, unsure = _with_ending(expansion, settled, weights)
    found = S.weighted(weights)
    smoothing = (weights - shorter) @ S.value
    folded, spread = _folded(omega, found.value, mean_field if hopping else None)
    # Other motion may do anything between two looks at it, so nothing is taken out there.
    value, aliasing = (found.value - folded, spread) if hopping else (found.value, folded)
    error = np.hypot.reduce([found.error, unsure, smoothing, aliasing])
    return Spectrum(omega[:-2], value[:-2], error[:-2])


@lru_cache(16)  # every channel and axis of a snapshot asks for the same
def _weights(point_widths: tuple[int, ...]) -> tuple[Array, Array, Array]:
    """The frequencies up to 1 and then π/2 and π, and the weights of S with each of the windows."""
    widths = np.array(point_widths, float)
    edges = np.append(0, widths.cumsum())
    count = max(int(np.floor(_PER_OCTAVE * np.log2(edges[-1] / _REACH))) + 1, 0)
    omega = np.append(2 ** (-np.arange(count)[::-1] / _PER_OCTAVE), [np.pi / 2, np.pi])
    if not count:
        return omega, np.empty(0), np.empty(0)
    middles = edges[:-1] + widths / 2
    slopes = np.gradient(np.eye(len(widths)), middles, axis=0)

    def summed_by_parts(window: float) -> Array:
        phases = (np.outer(omega, lags) for lags in (edges, middles))
        ends, middle = (np.cos(each) * np.exp(-((each / window) ** 4)) for each in phases)
        # A point is a mean over its width, within which S is taken to be straight.
        curvature = ends[:, :-1] - 2 * middle + ends[:, 1:]
        weights = -np.diff(ends) - ((widths - 1 / widths) / 3 * curvature) @ slopes
        weights[:, -1] += ends[:, -1]
        return weights

    return omega, summed_by_parts(_WINDOWS[0]), summed_by_parts(_WINDOWS[1])


def _with_ending(expansion: Expansion, settled: KnownLimit, weights: Array) -> tuple[Series, Array]:
    """S with the fit in place of its late noise, and the error that the fit adds by frequency."""
    sums, plateau, cutoff = settled
    times = expansion.lags + expansion.widths / 2
    fitted = -np.expm1(-((times / (_HANDOVER * cutoff)) ** 4))
    tail = np.interp(np.log(times), np.log(sums.times), plateau.remainders)
    # The limit shares the noise of the bin where S has levelled off. Its other error is apart.
    level = sums.series[[plateau.onset]]
    shared = min(float(level.error[0]), plateau.error)
    ending = Series(plateau.limit + tail, level.shares * shared / (level.error[0] or 1))
    apart = np.sqrt(plateau.error**2 - shared**2) * (weights @ fitted)
    unsure = np.hypot(apart, weights @ (fitted * tail) / 2)
    return expansion.S * (1 - fitted) + ending * fitted, unsure


def _folded(omega: Array, values: Array, ceiling: float | None) -> tuple[Array, Array]:
    """What frequencies beyond π add to each value: the middle of its range, and half that range.

    Of the spectrum of displacements, a share sinc²(ω/2) belongs to ω, and the rest to ω + 2πn.
    """
    least, most = np.multiply(_FURTHER_RISE, values[-1] - values[-2])
    if ceiling is not None and most > 0:
        room = max(ceiling - values[-1], 0)
        most = most * room / (most + room)  # within 15% of what a single exponential gives
    share = np.sinc(omega / (2 * np.pi)) ** -2.0 - 1
    return share * (values[-1] + (least + most) / 2 - values), share * abs(most - least) / 2
