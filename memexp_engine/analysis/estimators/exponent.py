"""The power law |C(t)| ∝ t^−x, over a window that is found or given."""

from itertools import pairwise

import numpy as np

from ...kernels.jit import Array
from ...results.channel import PowerLaw
from ...results.values import Estimate
from .expansion import Expansion

_FIRST_LAG = 2
_CLEAR = 4.0  # standard errors by which a bin must stand out of the noise
_FEWEST_BINS = 5  # about a factor of four in time
_STRAIGHTNESS = 0.04  # scatter of ln |C| about the line that still counts as a power law
_BEND_SHARE = 0.5  # of the difference between the halves' slopes: each is this far from the whole's


class Memory:
    """C(t) in bins of half an octave."""

    def __init__(self, expansion: Expansion, tau0: float) -> None:
        used = expansion.edges[:-1] >= 1
        binning = expansion.binning[used]
        self._C = expansion.C.weighted(binning)
        # Where a t^−3/2 curve takes its mean over the bin.
        self._t = tau0 * (binning @ np.maximum(expansion.lags, 1.0) ** -1.5) ** (-2 / 3)
        self._first = int(np.searchsorted(expansion.edges[1:-1], _FIRST_LAG))
        size = np.maximum(np.abs(self._C.value), 1e-300)
        self._noise = np.minimum(self._C.error, size) / size
        self._log_t, self._log_C = np.log(self._t), np.log(size)
        self._weights = 1 / (self._noise**2 + _STRAIGHTNESS**2)

    def power_law(self, window: tuple[float, float] | None = None) -> PowerLaw | None:
        """Over `window`, cut to where C stands clear of the noise; or over the best window."""
        if window is not None:
            inside = (self._t >= window[0] * 0.999) & (self._t <= window[1] * 1.001)
            start, stop = max(self._clear_stretches(inside), key=np.ptp, default=(0, 0))
            return self._fit(start, stop) if stop - start >= 3 else None
        candidates = [
            (stop - start, -chi2, start, stop)
            for first, last in self._clear_stretches(np.arange(len(self._t)) >= self._first)
            for start, stop, chi2 in self._straight_windows(first, last)
        ]
        if not candidates:
            return None
        law = self._fit(*max(candidates)[2:])
        return law if law.exponent.error < 0.25 * law.exponent.value else None

    def _clear_stretches(self, allowed: Array) -> list[tuple[int, int]]:
        sign = np.sign(self._C.value) * (allowed & (self._noise < 1 / _CLEAR))
        breaks = [0, *(np.flatnonzero(np.diff(sign)) + 1), len(sign)]
        return [(a, b) for a, b in pairwise(breaks) if a < b and sign[a]]

    def _straight_windows(self, first: int, last: int) -> list[tuple[int, int, float]]:
        starts, stops = first + np.array(np.triu_indices(last - first + 1, _FEWEST_BINS))
        bins = np.arange(len(self._t))
        weights = self._weights * ((bins >= starts[:, None]) & (bins < stops[:, None]))
        x, y = (
            values - (weights @ values / weights.sum(axis=1))[:, None]
            for values in (self._log_t, self._log_C)
        )
        xx, xy, yy = ((weights * a * b).sum(axis=1) for a, b in ((x, x), (x, y), (y, y)))
        chi2 = yy - xy**2 / xx
        straight = chi2 < 1.5 * (stops - starts - 2)
        return list(zip(starts[straight], stops[straight], chi2[straight], strict=True))

    def _slope_weights(self, start: int, stop: int) -> Array:
        weights, x = self._weights[start:stop], self._log_t[start:stop]
        x = x - np.average(x, weights=weights)
        slope = np.zeros(len(self._t))
        slope[start:stop] = weights * x / (weights @ x**2)
        return slope

    def _fit(self, start: int, stop: int) -> PowerLaw:
        slope, span = self._slope_weights(start, stop), slice(start, stop)
        exponent = -float(slope @ self._log_C)
        # The curve is never quite straight: its halves tell how much the window matters.
        middle = (start + stop) // 2
        halves = self._slope_weights(start, middle + 1), self._slope_weights(middle, stop)
        bend = _BEND_SHARE * (halves[0] - halves[1]) * (stop - middle > 1)
        noise, chance = (
            self._C[span].weighted(np.array([slope, bend])[:, span] / self._C.value[span]).error
        )
        variance = noise**2 + max((bend @ self._log_C) ** 2 - chance**2, 0)
        offsets = self._log_C[span] + exponent * self._log_t[span]
        return PowerLaw(
            exponent=Estimate(exponent, float(np.sqrt(variance))),
            amplitude=float(np.exp(np.average(offsets, weights=self._weights[span]))),
            start=float(self._t[start]),
            stop=float(self._t[stop - 1]),
        )
