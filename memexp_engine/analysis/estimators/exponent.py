"""The power law |C(t)| ∝ t^−x, over a window that is found or given."""

from dataclasses import replace
from functools import cache

import numpy as np

from ...kernels.jit import Array
from ...results.channel import PowerLaw
from ...results.values import Estimate
from .expansion import Expansion

_FIRST_LAG = 2
_CLEAR = 4.0  # standard errors by which a bin must stand out of the noise
_FEWEST_BINS = 5  # about a factor of four in time
_STRAIGHTNESS = 0.025  # by which a bin of a power law may miss the line, besides its noise
_LARGEST_MISFIT = 4.0  # χ² for each bin. A stricter test would fail by chance, and move the window
_AGREEMENT = 2 / 3  # of the copies: as many as one error covers
_EXTREME = 0.1  # of the copies, at either end
_TRIALS = 64  # pairs of copies, which must outnumber the bins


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
        """Over `window`, cut to where C stands clear of the noise; or over the best window."""
        if window is None:
            return self._over_the_best_window()
        inside = (self._t >= window[0] * 0.999) & (self._t <= window[1] * 1.001)
        starts, stops = np.triu_indices(len(inside) + 1, 3)
        lengths = (stops - starts) * self._is_clear(self._C.value * inside, starts, stops)
        if not lengths.any():
            return None
        return self._fit(starts[lengths.argmax()], stops[lengths.argmax()])

    def _over_the_best_window(self) -> PowerLaw | None:
        """Which window is longest is partly chance. So noisy copies of C choose too, and the
        window with the slope nearest to the mean of their choices is taken."""
        C = self._C.value
        starts, stops = self._first + np.array(
            np.triu_indices(max(len(C) + 1 - self._first, 0), _FEWEST_BINS)
        )
        merit, slopes = self._lines(C, starts, stops, _LARGEST_MISFIT)
        if not merit.any():
            return None
        draws = _draws(len(C))
        copies = C + np.multiply.outer([1, -1], self._noise(draws))
        merits, copied = self._lines(copies, starts, stops, _LARGEST_MISFIT + 1)  # for their noise
        chosen = _without_extremes(_choices(merits, int(merit.argmax()), starts, stops), slopes)
        plus, minus = np.take_along_axis(copied, chosen[..., None], axis=-1)[..., 0]

        gaps, windows = np.abs(slopes - slopes[chosen].mean()), np.append(chosen, merit.argmax())
        windows = windows[self._is_clear(C, starts, stops)[windows]]
        typical = windows[gaps[windows].argmin()]
        law = self._fit(starts[typical], stops[typical])
        error = np.hypot(_smoothed_error((plus - minus) / 2, draws), gaps[typical])
        error = max(float(error), law.exponent.error)  # x must also hold for the window it names
        law = replace(law, exponent=Estimate(law.exponent.value, error))
        return law if law.with_bend.error < 0.25 * law.exponent.value else None

    def _noise(self, draws: Array) -> Array:
        """Rows of unit normal `draws`, turned into noise like that of C."""
        cells = self._C.cells / (np.linalg.norm(self._C.cells, axis=0) + 1e-300)
        correlation = np.einsum("ca,cb->ab", cells, cells) + 1e-9 * np.eye(len(self._t))
        return np.einsum("ta,ba->tb", draws, np.linalg.cholesky(correlation)) * self._C.error

    def _is_clear(self, C: Array, starts: Array, stops: Array) -> Array:
        """Whether C keeps its sign in each window, and stands out of the noise."""
        signs = np.sign(C) * (np.abs(C) > _CLEAR * self._C.error)
        return np.abs(_sums(signs, starts, stops)) == stops - starts

    def _lines(self, C: Array, starts: Array, stops: Array, limit: float) -> tuple[Array, Array]:
        """For each window: its merit, which is 0 unless it is clear and straight, and its slope."""
        size = np.maximum(np.abs(C), 1e-300)
        weights = _weights(np.minimum(self._C.error, size) / size)
        x, y = np.log(self._t / self._t[:1]), np.log(size / size[..., :1])
        total, sx, sy, xx, xy, yy = (
            _sums(weights * each, starts, stops) for each in (1, x, y, x * x, x * y, y * y)
        )
        xx, xy, yy = xx - sx * sx / total, xy - sx * sy / total, yy - sy * sy / total
        misfit = (yy - xy**2 / xx) / (limit * (stops - starts - 2))
        # The longest wins, and among those the earliest: noise makes a late fall look straight.
        merit = stops - starts - starts / len(x)
        return merit * (misfit < 1) * self._is_clear(C, starts, stops), xy / xx

    def _fit(self, start: int, stop: int) -> PowerLaw:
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
        return PowerLaw(
            exponent=Estimate(exponent, float(noise)),
            amplitude=float(np.exp(log_amplitude)),
            start=float(t[0]),
            stop=float(t[-1]),
            bend=float(np.sqrt(max((bend @ log_C) ** 2 - (2 * chance) ** 2, 0))),
        )


def _choices(merits: Array, own: int, starts: Array, stops: Array) -> Array:
    """Each copy's window. One that shares less than half of the curve's `own` is about another
    kind of memory, and counts only if many copies prefer such a one."""
    shared = np.minimum(stops, stops[own]) - np.maximum(starts, starts[own])
    alike = shared >= (stops[own] - starts[own]) / 2
    fallback = 0.5 * (np.arange(len(starts)) == own)  # for a copy in which no window is straight
    merits = np.maximum(merits, fallback)
    if alike[merits.argmax(axis=-1)].mean() > _AGREEMENT:
        merits = merits * alike
    return merits.argmax(axis=-1)


def _without_extremes(chosen: Array, slopes: Array) -> Array:
    """A copy is noisier than a run, and may stray to a window that no run would choose. So those
    with the most extreme slopes take the window of the next."""
    ranked, few = chosen.flat[np.argsort(slopes[chosen], axis=None)], int(_EXTREME * chosen.size)
    low, high = ranked[few], ranked[-1 - few]
    extreme = slopes[chosen] < slopes[low], slopes[chosen] > slopes[high]
    return np.select(extreme, (low, high), chosen)


@cache
def _draws(bins: int) -> Array:
    """Always the same normal numbers, in columns that are exactly uncorrelated."""
    normal = np.random.default_rng(0).normal(size=(_TRIALS, bins))
    return np.linalg.qr(normal)[0] * np.sqrt(_TRIALS)


def _smoothed_error(responses: Array, draws: Array) -> float:
    """The error of a mean over noisy copies: the part of their `responses` that is linear in the
    noise, less what so few copies would show by chance."""
    trials, bins = draws.shape
    linear = np.square(responses @ draws / trials).sum()
    chance = (np.square(responses).mean() - linear) * bins / (trials - bins)
    return float(np.sqrt(max(linear - chance, 0)))


def _weights(relative_errors: Array) -> Array:
    return 1 / (relative_errors**2 + _STRAIGHTNESS**2)


def _slope(x: Array, weights: Array) -> Array:
    """What each point adds to the slope of a straight line."""
    x = x - np.average(x, weights=weights)
    return weights * x / (weights @ x**2)


def _sums(terms: Array, starts: Array, stops: Array) -> Array:
    running = np.concatenate([np.zeros((*terms.shape[:-1], 1)), terms.cumsum(axis=-1)], axis=-1)
    return running[..., stops] - running[..., starts]
