"""What a fit of the prior should achieve, as the slopes of a cost by each run's answers.

The cost has three parts: the interval score and the RMS error of each case, the worth of the runs
that converge less the price of those that then miss, and the distance of each model's stated error
from its scatter. A family's misses get dearer from pass to pass while too few of its runs cover.
"""

from collections.abc import Sequence

import numpy as np
from scipy.special import expit

from memexp_engine.analysis.estimators.posterior import COVERED, ERRORS
from memexp_engine.analysis.estimators.verdict import LARGEST_DOUBT
from memexp_engine.kernels.jit import Array

from ..calibration import STOPPING_ERROR
from ..calibration.replicas import scatter
from .answers import Answers
from .sample import Group

_MISS, _HONEST = 40, 4.68  # the score's price of a miss, and the score of an honest unit error
# The worth of the log of the RMS error, against that of the score. A value from little data is
# seldom quoted, and to chase it there would leave the errors too narrow.
_RMS, _RMS_IN_LITTLE = 4.0, 1.0
_CONVERGED = 0.3  # the worth of converging, in the same units, unless a case says more
_MISSED, _FAR_OFF = 8, 40  # times that worth: a converged run's miss, and one by a tenth of D more
_COVERAGE = 0.935  # of each family's converged runs
# The largest factor on a family's misses, times the root of its importance. Little data cannot tell
# a weak memory from none, and a higher price would keep free walks from converging.
_DEAREST, _DEAREST_IN_LITTLE = 100, 60
_RATIO, _RATIO_PRICE = 1.05, 72  # of a model's stated error to its scatter
_RATIO_SLACK = 0.15  # in its log, beyond which the price rises steeply
# A step has no slope. So a miss, and converging, each set in over some width.
_SCORE_EDGE, _MISS_EDGE = 1 / 16, 1 / 8  # of the reach
_DOUBT_EDGE = 0.7  # in the log of the doubt


class Cost:
    def __init__(self, groups: Sequence[Group], answers: Answers) -> None:
        self._answers, self._models = answers, [each for each in groups if each.stock]
        self._total = sum(each.importance for each in groups)
        sizes = [each.rows.size for each in groups]
        shares = [each.importance / self._total / each.rows.size for each in groups]
        self._share = np.repeat(shares, sizes)
        self._worth = _CONVERGED * np.repeat([each.worth for each in groups], sizes)
        self._rms = np.repeat([_RMS_IN_LITTLE if g.is_little else _RMS for g in groups], sizes)
        names, family = np.unique([each.family for each in groups], return_inverse=True)
        self._family, self._dearness = np.repeat(family, sizes), np.ones(len(names))
        importance = np.bincount(family, [each.importance for each in groups])
        has_much = np.bincount(family, [not each.is_little for each in groups]) > 0
        self._dearest = np.where(has_much, _DEAREST, _DEAREST_IN_LITTLE) / np.sqrt(importance)
        # The runs of one case and one length are scored together.
        first = np.concatenate([np.resize(each.rows[0], each.rows.size) for each in groups])
        self._peers = np.unique(first, return_inverse=True)[1]

    @property
    def converged(self) -> Array:
        return self._answers.sample.eligible & (self._answers.log_doubt < np.log(LARGEST_DOUBT))

    def raise_prices(self) -> None:
        covered = np.abs(self._answers.value) <= self._answers.reach
        runs, hits = (np.bincount(self._family, self.converged * each) for each in (1, covered))
        lack = np.clip(6 * (_COVERAGE * runs - hits) / (runs + 5), -0.3, 0.5)
        self._dearness = np.clip(self._dearness * np.exp(lack), 1, self._dearest)

    def slopes(self) -> Array:
        """By each row's value, reach and log doubt, shaped (rows, 3)."""
        return (self._share * (self._of_scores() + self._of_verdicts()) + self._of_ratios()).T

    def _of_scores(self) -> Array:
        value, reach = self._answers.value, self._answers.reach
        peers, counts = self._peers, np.bincount(self._peers)
        score = (
            np.bincount(peers, 2 * reach + _MISS * np.maximum(np.abs(value) - reach, 0)) / counts
        )
        # A few runs know their own score badly, and an unlucky case must not count for less.
        score = np.where(counts < 20, np.maximum(score / 2 + 0.6 * _HONEST, _HONEST), score)[peers]
        square = np.maximum(np.bincount(peers, value**2) / counts, 0.8)[peers]
        miss = _MISS * expit((np.abs(value) / reach - 1) / _SCORE_EDGE) / score
        miss *= 1 + 0.3 * (self._dearness[self._family] - 1) * self._converging(margin=1)
        by_value = miss * np.sign(value) + self._rms * value / square
        return np.array([by_value, 2 / score - miss, 0 * miss])

    def _of_verdicts(self) -> Array:
        value, reach, truth = self._answers.value, self._answers.reach, self._answers.sample.truth
        converging, missing = self._converging(), expit((np.abs(value) / reach - 1) / _MISS_EDGE)
        dearness = self._dearness[self._family]
        far_off = np.clip((np.abs(value) - reach) / (0.1 * truth), 0, 1)
        of_miss = _CONVERGED * _MISSED * dearness
        gain = self._worth - of_miss * (missing - (1 - COVERED))
        gain -= _CONVERGED * _FAR_OFF * np.sqrt(dearness) * far_off
        by_miss = of_miss * converging * missing * (1 - missing) / (_MISS_EDGE * reach)
        by_doubt = gain * converging * (1 - converging) / _DOUBT_EDGE
        return np.array([by_miss * np.sign(value), -by_miss * np.abs(value) / reach, by_doubt])

    def _converging(self, margin: float = 0) -> Array:
        """A smooth `converged`."""
        room = np.log(LARGEST_DOUBT) + margin - self._answers.log_doubt
        return self._answers.sample.eligible * expit(room / _DOUBT_EDGE)

    def _of_ratios(self) -> Array:
        value, reach = self._answers.value, self._answers.reach
        slopes = np.zeros((3, len(value)))
        for model in self._models:
            for rows, ratio in self.ratios(model):
                off, deviation = np.log(ratio / _RATIO), value[rows] - value[rows].mean()
                pull = np.clip(off + off**3 / _RATIO_SLACK**2, -1, 1)
                price = pull * _RATIO_PRICE * model.importance
                slopes[0, rows] -= price * deviation / (deviation @ deviation)
                slopes[1, rows] += price * reach[rows] / (reach[rows] @ reach[rows])
        return slopes / self._total

    def ratios(self, model: Group) -> list[tuple[Array, float]]:
        """The rows of its full runs and of those that stop themselves, and each one's ratio."""
        answers, rows = self._answers, model.rows
        value, error = answers.value, answers.reach / ERRORS
        relative = error[rows] / (answers.sample.truth[rows] + value[rows])
        stops = self.converged[rows] & (relative <= STOPPING_ERROR * np.median(relative[:, -1]))
        stops[:, -1] = True
        return [
            (each, np.sqrt(np.mean(error[each] ** 2)) / scatter(value[each], model.stock))
            for each in (rows[:, -1], rows[np.arange(len(rows)), stops.argmax(axis=1)])
        ]
