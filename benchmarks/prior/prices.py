"""What a fit of the prior should achieve, as a price on each run's value and interval.

The cost is the mean log of the cases' interval scores. A condition that is not met adds a price of
its own, which grows from pass to pass until it is, or until it has reached its ceiling.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from memexp_engine.analysis.estimators.posterior import ERRORS
from memexp_engine.kernels.jit import Array

from .cases import Case
from .sample import Sample

_MISS, _HONEST = 40, 4.68  # the score's price of a miss, and the score of an honest unit error
_RMS = 0.25  # the worth of the log of the RMS error, against that of the score
_PRECISE = 0.08  # a relative error with which a run may be called converged
_COVERAGE, _DEAREST_MISS = 0.92, 3.5  # of such runs, in each family
_RATIOS, _DEAREST_RATIO = (0.95, 1.27), 1.3  # of a model's stated error to its scatter


class Prices(NamedTuple):
    """By run, the slopes of the cost."""

    reach: Array  # half the width of the interval
    miss: Array  # the distance from the interval to the truth
    value: Array


class Market:
    def __init__(self, cases: Sequence[Case]) -> None:
        importance = np.array([each.importance for each in cases])
        self._importance = importance / importance.sum()
        self._is_model = np.array([each.is_model for each in cases])
        names, self._family = np.unique([each.family for each in cases], return_inverse=True)
        self._misses, self._ceilings = np.ones(len(names)), np.where(names == "", 1, _DEAREST_MISS)
        self._ratios = np.zeros((2, len(cases)))  # of being too narrow, and too wide

    def prices(self, sample: Sample, value: Array, reach: Array) -> Prices:
        case, counts = sample.case, np.bincount(sample.case)
        score = np.bincount(case, 2 * reach + _MISS * np.maximum(np.abs(value) - reach, 0)) / counts
        # A few runs know their own score badly, and an unlucky case must not count for less.
        score = np.where(counts < 20, np.maximum(score / 2 + 0.6 * _HONEST, _HONEST), score)
        squares = np.maximum(np.bincount(case, value**2) / counts, 0.8)
        of_score, of_square = (self._importance / counts / np.array([score, squares]))[:, case]
        ratio_by_reach, ratio_by_value = self._for_ratios(case, value, reach)
        return Prices(
            2 * of_score + ratio_by_reach,
            _MISS * of_score * self._for_coverage(sample, value, reach),
            _RMS * of_square * value + ratio_by_value,
        )

    def _for_coverage(self, sample: Sample, value: Array, reach: Array) -> Array:
        family, precise = self._family[sample.case], reach < ERRORS * _PRECISE * sample.truth
        runs, covered = (np.bincount(family, precise * each) for each in (1, abs(value) <= reach))
        lack = np.clip(4 * (_COVERAGE * runs - covered) / (runs + 10), -0.3, 0.5)
        self._misses = np.clip(self._misses * np.exp(lack), 1, self._ceilings)
        return np.where(precise, self._misses[family], 1)

    def _for_ratios(self, case: Array, value: Array, reach: Array) -> tuple[Array, Array]:
        deviation = value - (np.bincount(case, value) / np.bincount(case))[case]
        scatter, stated = (np.bincount(case, each**2) for each in (deviation, reach))
        ratio, (low, high) = np.sqrt(stated / scatter) / ERRORS, _RATIOS
        beyond = np.log([low / ratio, ratio / high])
        self._ratios = np.clip(self._ratios + 2 * beyond, 0, _DEAREST_RATIO) * self._is_model
        price = self._importance * (self._ratios[1] - self._ratios[0])
        return (price / stated)[case] * reach, -(price / scatter)[case] * deviation
