"""Gradient descent on the logs of the prior's weights."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from memexp_engine.analysis.estimators import prior
from memexp_engine.kernels.jit import Array

from .answers import Answers
from .cost import Cost
from .sample import Group, Sample

_PULL, _TIE = 3e-5, 8e-5
_BATCHES = 24


class Descent:
    """From a `guess`. Where the runs do not decide, a weight keeps to that and its neighbours."""

    def __init__(self, sample: Sample, groups: Sequence[Group], guess: Array) -> None:
        self.log_weights, self._guess, self._rng = guess.copy(), guess, np.random.default_rng(0)
        self.answers = Answers(sample, guess)
        self.cost, self._neighbours = Cost(groups, self.answers), _neighbours()

    def descend(self, passes: int, rate: float) -> None:
        """By Adam's rule, with a rate that falls to zero."""
        mean, square = np.zeros((2, len(self._guess)))
        for done in range(passes):
            self.cost.raise_prices()
            batches = np.array_split(self._rng.permutation(len(self.answers.value)), _BATCHES)
            for step, rows in enumerate(batches, 1 + done * _BATCHES):
                slopes = self.answers.update(rows, self.log_weights)
                gradient = _BATCHES * np.einsum("rwa,ra->w", slopes, self.cost.slopes()[rows])
                gradient[: len(prior.COLUMNS)] = 0  # the row for a table that does not apply
                gradient += self._restraint()
                mean, square = 0.8 * mean + 0.2 * gradient, 0.98 * square + 0.02 * gradient**2
                typical = np.sqrt(square / (1 - 0.98**step)) + 2e-4
                self.log_weights -= rate * (1 - done / passes) * mean / typical

    def _restraint(self) -> Array:
        moved, (one, other) = self.log_weights - self._guess, self._neighbours
        apart = moved[one] - moved[other]
        tension = np.bincount(one, apart, len(moved)) - np.bincount(other, apart, len(moved))
        return 2 * _PULL * moved + 2 * _TIE * tension


def _neighbours() -> Array:
    """Pairs of weights: in a box and outside, next on a scale, and of a family's next start."""
    place = np.arange(len(prior.ROWS) * len(prior.COLUMNS)).reshape(len(prior.ROWS), -1)
    table = {name: place[row:][: len(prior.CLASSES[name])] for name, row in prior.FIRST_ROW.items()}
    pairs = [(place[:, :2], place[:, 2:])]
    pairs += [(table[name][:-1], table[name][1:]) for name in prior.SCALES]
    pairs += pairwise(table[name] for name in prior.STARTS)
    return np.concatenate([np.reshape(each, (2, -1)) for each in pairs], axis=1)
