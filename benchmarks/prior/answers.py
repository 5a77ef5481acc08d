"""What the estimator would answer with other weights, and how that changes with each weight.

This is `Posterior.summary` again, compiled, and starting from the last answer: a fit asks for it
millions of times.
"""

from concurrent.futures import ThreadPoolExecutor

import numba
import numpy as np
from numpy import float32 as single

from memexp_engine.analysis.estimators.plateau import far_off
from memexp_engine.analysis.estimators.posterior import COVERED, ERRORS, SIDE
from memexp_engine.kernels.jit import Array
from memexp_engine.runs.pool import cores

from .sample import Sample

_compiled = numba.njit(fastmath=True, nogil=True, error_model="numpy")


class Answers:
    """By row of the sample: the value, half the width of its interval, and the log of its doubt."""

    def __init__(self, sample: Sample, log_weights: Array) -> None:
        self.sample, self._found = sample, np.ones((5, len(sample.truth)))
        self.value, self._own_reach, self.log_doubt = self._found[:3]  # and the two quantiles
        for _ in range(2):  # what counts as far off depends on the first answer
            self.update(np.arange(len(sample.truth)), log_weights)

    @property
    def reach(self) -> Array:
        return np.sqrt(self._own_reach**2 + ERRORS**2 * self.sample.shared)

    def update(self, rows: Array, log_weights: Array) -> Array:
        """Returns the slopes of the three by the log weights, shaped (rows, weights, 3)."""
        sample, weights = self.sample, log_weights.astype(single)
        far = far_off(sample.truth + self.value, self.reach / ERRORS, sample.onset)
        slopes = np.zeros((len(rows), len(weights), 3), single)

        def answer(own_rows: Array, own_slopes: Array) -> None:
            _answer(sample, own_rows, weights, far, self._found, own_slopes)

        with ThreadPoolExecutor(cores()) as pool:
            list(pool.map(answer, np.array_split(rows, cores()), np.array_split(slopes, cores())))
        slopes[..., 1] *= (self._own_reach / self.reach)[rows, None]
        return slopes


@_compiled
def _answer(
    sample: Sample, rows: Array, log_weights: Array, far: Array, found: Array, slopes: Array
) -> None:
    moves = np.empty((3, sample.limits.shape[1]), single)
    for at, row in enumerate(rows):
        means, widths, entries = sample.limits[row], sample.widths[row], sample.entries[row]
        weights = _weights(sample.evidence[row], entries, log_weights)
        # The value and the reach are fixed by shares of the posterior, and move so as to keep them.
        moves[0], reach = 0, found[1, row]
        for side, share in (3, SIDE), (4, 1 - SIDE):
            found[side, row] = _quantile(weights, means, widths, share, found[side, row], reach)
            density = _below(weights, means, widths, found[side, row], moves[1])[1]
            moves[0] += (share - moves[1]) / max(density, 0.02 / reach) / 2
        value = (found[3, row] + found[4, row]) / 2
        reach = _reach(weights, means, widths, value, reach)
        low = _below(weights, means, widths, value - reach, moves[2])[1]
        high = _below(weights, means, widths, value + reach, moves[1])[1]
        moves[1] = COVERED - (moves[1] - moves[2]) - (high - low) * moves[0]
        moves[1] /= max(low + high, 0.01 / reach)
        doubt = _beyond(weights, means, widths, sample.shared[row], value, far[row], moves[2])
        moves[2] = moves[2] / doubt - 1
        found[0, row], found[1, row], found[2, row] = value, reach, np.log(doubt)
        for each in np.flatnonzero(weights > 1e-8):
            for entry in entries[each]:
                for answer in range(3):
                    slopes[at, entry, answer] += weights[each] * moves[answer, each]


@_compiled
def _weights(evidence: Array, entries: Array, log_weights: Array) -> Array:
    logs = evidence.copy()
    for each in range(len(logs)):
        for table in range(entries.shape[1]):
            logs[each] += log_weights[entries[each, table]]
    weights = np.exp(np.maximum(logs - logs.max(), single(-40)))
    return weights / weights.sum()


@_compiled
def _quantile(
    weights: Array, means: Array, widths: Array, share: float, x: float, reach: float
) -> float:
    """By Newton's method from x, or by bisection where that overshoots."""
    low, high, unused = -1e9, 1e9, np.empty_like(weights)
    for tries in range(1, 60):
        below, density = _below(weights, means, widths, x, unused)
        if abs(below - share) < 4e-4:
            break
        low, high = (x, high) if below < share else (low, x)
        x += (share - below) / max(density, abs(share - below) / (tries * reach))
        x = x if low < x < high else (low + high) / 2
    return x


@_compiled
def _reach(weights: Array, means: Array, widths: Array, value: float, reach: float) -> float:
    """Half the width of the interval about the value, in the same way."""
    low, high, unused = 0.0, 1e9, np.empty_like(weights)
    for _ in range(60):
        start, at_start = _below(weights, means, widths, value - reach, unused)
        end, at_end = _below(weights, means, widths, value + reach, unused)
        lack = COVERED - (end - start)
        if abs(lack) < 2e-4:
            break
        low, high = (reach, high) if lack > 0 else (low, reach)
        reach += min(lack / (at_start + at_end + 1e-9), reach)
        reach = reach if low < reach < high else (low + high) / 2
    return reach


@_compiled
def _below(weights: Array, means: Array, widths: Array, x: float, each: Array) -> tuple:
    """The mixture's share below x, and its density there. `each` gets its members' shares."""
    share = density = single(0)
    for at in range(len(weights)):
        each[at], slope = _normal((single(x) - means[at]) / widths[at])
        share += weights[at] * each[at]
        density += weights[at] * slope / widths[at]
    return share, density


@_compiled
def _beyond(
    weights: Array, means: Array, widths: Array, shared: float, x: float, far: float, each: Array
) -> float:
    """The share that is `far` from x, once every member has the `shared` variance too."""
    share, low, high = single(1e-9), single(x - far), single(x + far)
    for at in range(len(weights)):
        width = np.sqrt(widths[at] ** 2 + single(shared))
        each[at] = _normal((low - means[at]) / width)[0] + _normal((means[at] - high) / width)[0]
        share += weights[at] * each[at]
    return share


@_compiled
def _normal(z: single) -> tuple[single, single]:
    """Φ and its slope. The exponential is a power of its series, which vectorises."""
    z, one = min(max(z, single(-6)), single(6)), single(1)
    y = abs(z) * (single(1.59576) + single(0.07136) * z * z) / single(32)
    tail = one / (one + (one + y * (one + y * (single(1 / 2) + y * single(1 / 6)))) ** 32)
    slope = tail * (one - tail) * (single(1.59576) + single(0.21408) * z * z)
    return (tail if z < 0 else one - tail), slope
