"""The power law |C(t)| ∝ t^−x, over a window that is found or given."""

from dataclasses import replace

import numpy as np

from ...kernels.jit import Array
from ...results.channel import PowerLaw
from ...results.values import Estimate
from .expansion import Expansion

_FIRST_LAG = 2  # C(1) also holds localisation noise and motion blur
_CLEAR = 4.0  # standard errors by which a bin must stand out of the noise
_FEWEST_BINS = 5  # about a factor of four in time
_STRAIGHTNESS = 0.025  # by which a bin of a power law may miss the line, besides its noise
_LARGEST_MISFIT = 4.0  # χ² for each bin. A stricter test would fail by chance, and move the window
_NEARLY_AS_LONG = 3  # bins by which chance may shorten a window
_LARGEST_ERROR = 0.25  # of x, beyond which the curve is not called a power law


class Memory:
    """C(t) in bins of half an octave."""

    def __init__(self, expansion: Expansion, tau0: float) -> None:
        used = expansion.edges[:-1] >= 1
        binning = expansion.binning[used]
        self._C = expansion.C.weighted(binning)
        # Where a t^−3/2 curve takes its mean over the bin.
        self._t = tau0 * (binning @ np.maximum(expansion.lags, 1.0) ** -1.5) ** (-2 / 3)
        self._first = int(np.searchsorted(expansion.edges[1:-1], _FIRST_LAG))

    def power_law(self, window: tuple[float, float] | None = None) -> PowerLaw | None:
        """The fit over `window`, cut to where C stands clear of the noise; its error is the noise.

        Without a window the best one is found, and the error includes the bend.
        """
        if window is None:
            return self._over_the_best_window()
        inside = (self._t >= window[0] * 0.999) & (self._t <= window[1] * 1.001)
        starts, stops = np.triu_indices(len(inside) + 1, 3)
        lengths = (stops - starts) * self._is_clear(self._C.value * inside, starts, stops)
        if not lengths.any():
            return None
        return self._fit(starts[lengths.argmax()], stops[lengths.argmax()])

    def _over_the_best_window(self) -> PowerLaw | None:
        """The longest that is clear and straight. A longer run finds a longer one, and on a bent
        curve another slope. So the bend belongs in the error."""
        count = max(len(self._t) + 1 - self._first, 0)
        starts, stops = self._first + np.array(np.triu_indices(count, _FEWEST_BINS))
        straight, exponents = self._lines(starts, stops)
        lengths = (stops - starts) * straight * self._is_clear(self._C.value, starts, stops)
        if not lengths.any():
            return None
        best = lengths.argmax()  # the earliest among equals: noise makes a late fall look straight
        law = self._fit(starts[best], stops[best], cautious=True)

        # Another run may choose another straight part of the curve, if that is nearly as long.
        shared = np.minimum(stops, stops[best]) - np.maximum(starts, starts[best])
        rivals = (lengths >= lengths[best] - _NEARLY_AS_LONG) & (shared < lengths[best] / 2)
        gap = np.abs(exponents[rivals] - exponents[best]).max(initial=0)
        x = Estimate(law.exponent.value, max(law.with_bend.error, float(gap) / 2))
        if x.error >= _LARGEST_ERROR * x.value:
            return None
        return replace(law, exponent=x, bend_included=True)

    def _is_clear(self, C: Array, starts: Array, stops: Array) -> Array:
        """Whether C keeps its sign in each window, and stands out of the noise."""
        signs = np.sign(C) * (np.abs(C) > _CLEAR * self._C.error)
        return np.abs(_sums(signs, starts, stops)) == stops - starts

    def _lines(self, starts: Array, stops: Array) -> tuple[Array, Array]:
        """For each window: whether a line fits log |C| against log t, and that line's exponent."""
        size = np.maximum(np.abs(self._C.value), 1e-300)
        weights = _weights(np.minimum(self._C.error, size) / size)
        x, y = np.log(self._t / self._t[:1]), np.log(size / size[:1])
        total, sx, sy, xx, xy, yy = (
            _sums(weights * each, starts, stops) for each in (1, x, y, x * x, x * y, y * y)
        )
        xx, xy, yy = xx - sx * sx / total, xy - sx * sy / total, yy - sy * sy / total
        return yy - xy**2 / xx < _LARGEST_MISFIT * (stops - starts - 2), -xy / xx

    def _fit(self, start: int, stop: int, cautious: bool = False) -> PowerLaw:
        """The bend is half the difference between the slopes of the window's halves.

        It counts as far as it exceeds twice its noise. A `cautious` one is at least that noise.
        """
        C, t = self._C[start:stop], self._t[start:stop]
        line, log_t = np.abs(C.value), np.log(t)
        # Weights come from the line: those of the points would favour the ones that lie too high.
        for _ in range(3):
            scale, weights = line, _weights(C.error / line)
            log_C = np.log(line) + np.abs(C.value) / line - 1
            slope = _slope(log_t, weights)
            exponent = -float(slope @ log_C)
            log_amplitude = np.average(log_C + exponent * log_t, weights=weights)
            line = np.exp(log_amplitude - exponent * log_t)

        place = np.arange(len(t)) - len(t) // 2
        halves = [_slope(log_t, weights * each) for each in (place <= 0, place >= 0)]
        bend = (halves[0] - halves[1]) / 2
        noise, chance = C.weighted(np.array([slope, bend]) / scale).error
        seen = abs(bend @ log_C)
        return PowerLaw(
            exponent=Estimate(exponent, float(noise)),
            amplitude=float(np.exp(log_amplitude)),
            start=float(t[0]),
            stop=float(t[-1]),
            bend=float(max(seen, chance) if cautious else np.sqrt(max(seen**2 - 4 * chance**2, 0))),
        )


def _weights(relative_errors: Array) -> Array:
    return 1 / (relative_errors**2 + _STRAIGHTNESS**2)


def _slope(x: Array, weights: Array) -> Array:
    """What each point adds to the slope of a straight line."""
    x = x - np.average(x, weights=weights)
    return weights * x / (weights @ x**2)


def _sums(terms: Array, starts: Array, stops: Array) -> Array:
    """The sum of the terms in each window."""
    running = np.append(0, terms.cumsum())
    return running[stops] - running[starts]
