"""Gradient descent on the logs of the prior's weights."""

from collections.abc import Sequence

import numpy as np

from memexp_engine.analysis.estimators import prior
from memexp_engine.analysis.estimators.posterior import ERRORS, Posterior
from memexp_engine.kernels.jit import Array

from .cases import Case
from .prices import Market, Prices
from .sample import Sample

_PULL, _SMOOTHING = 4e-5, 1e-4
_BATCHES, _RATE = 32, 0.12


class Descent:
    """The `free` weights are pulled towards a `guess`, and towards their neighbours on a scale."""

    def __init__(self, cases: Sequence[Case], guess: Array, free: Array) -> None:
        self._cases, self._guess, self.log_weights = cases, guess, guess.copy()
        self._free, self._market, self._rng = free, Market(cases), np.random.default_rng(0)

    def descend(self, passes: int) -> None:
        """By Adam's rule, with a rate that falls to zero."""
        sample = Sample.of(self._cases, self.log_weights)
        value, reach = np.zeros((2, len(sample.case)))
        for runs in self._batches(sample):
            value[runs], reach[runs] = _interval(sample.posterior(runs, self.log_weights))
        mean, square = np.zeros((2, len(self._guess)))
        for done in range(passes):
            prices = np.array(self._market.prices(sample, value, reach))
            for step, runs in enumerate(self._batches(sample), 1 + done * _BATCHES):
                posterior = sample.posterior(runs, self.log_weights)
                value[runs], reach[runs] = _interval(posterior)
                slopes = cost_slopes(posterior, value[runs], reach[runs], Prices(*prices[:, runs]))
                gradient = self._restraint() + _BATCHES * sum(
                    np.bincount(entries.ravel(), slopes.ravel(), len(mean))
                    for entries in sample.entries[runs].swapaxes(0, 1)
                )
                gradient *= self._free
                mean, square = 0.8 * mean + 0.2 * gradient, 0.98 * square + 0.02 * gradient**2
                typical = np.sqrt(square / (1 - 0.98**step)) + 2e-4
                self.log_weights -= _RATE * (1 - done / passes) * mean / typical

    def _batches(self, sample: Sample) -> list[Array]:
        return np.array_split(self._rng.permutation(len(sample.case)), _BATCHES)

    def _restraint(self) -> Array:
        moved = (self.log_weights - self._guess).reshape(-1, 2)
        slopes = 2 * _PULL * moved
        for name, edges in prior.SCALES.items():
            rows = np.s_[prior.FIRST_ROW[name] : prior.FIRST_ROW[name] + len(edges) + 1]
            padded = np.pad(moved[rows], ((1, 1), (0, 0)), "edge")
            slopes[rows] -= 2 * _SMOOTHING * np.diff(padded, 2, axis=0)
        return slopes.ravel()


def _interval(posterior: Posterior) -> tuple[Array, Array]:
    value, error = posterior.summary()
    return value, ERRORS * error


def cost_slopes(posterior: Posterior, value: Array, reach: Array, prices: Prices) -> Array:
    """Of each run's cost, by the log weight of each of its hypotheses.

    The value and the reach are fixed by shares of the posterior, and move so as to keep them.
    """
    value, reach = value.astype(np.float32), reach.astype(np.float32)
    low, middle, high = (
        posterior.within(0.02 * reach, at) / (0.04 * reach)
        for at in (value - reach, value, value + reach)
    )
    missing = prices.miss * (1 + np.tanh(8 * (np.abs(value) / reach - 1))) / 2
    by_reach = (prices.reach - missing) / np.maximum(low + high, 0.01 / reach)
    by_value = prices.value + missing * np.sign(value) - by_reach * (high - low)
    by_value /= np.maximum(middle, 0.05 / reach)
    within = posterior.each_below(value + reach) - posterior.each_below(value - reach)
    moves = by_value[:, None] * posterior.each_below(value) + by_reach[:, None] * within
    return posterior.weights * ((posterior.weights * moves).sum(axis=1, keepdims=True) - moves)
