"""The posteriors of many runs, in a form that is quick to weigh again."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from memexp_engine.analysis.estimators.fits import Fits
from memexp_engine.analysis.estimators.plateau import candidates
from memexp_engine.analysis.estimators.posterior import Posterior
from memexp_engine.kernels.jit import Array

from .cases import Case

_KEPT = 384
_FLATTER = 0.5  # a power of the posterior, so that hypotheses are kept whose weight may yet grow


@dataclass(frozen=True)
class Sample:
    """By run, a random few of its hypotheses, each of which stands for those left out.

    Limits are measured from the truth, in RMS errors of the case's best bin.
    """

    case: Array
    truth: Array  # the limit itself, in those units
    evidence: Array  # (runs, hypotheses), as logs
    limits: Array
    widths: Array
    entries: Array  # (runs, tables, hypotheses)

    @classmethod
    def of(cls, cases: Iterable[Case], log_weights: Array) -> "Sample":
        rng, rows = np.random.default_rng(0), []
        for index, case in enumerate(cases):
            bins = min(len(each.values) for each in case.runs)
            values = np.array([each.values[:bins] for each in case.runs])
            best = np.sqrt(np.square(values - case.limit).mean(axis=0).min())
            for sums in case.runs:
                fits = Fits(sums, case.longest_tail)
                which, evidence, entries = _thinned(fits, log_weights, rng)
                limits = (fits.limit[which] - case.limit) / best
                widths = np.sqrt(np.maximum(fits.variance[which] / best**2, 1e-8))
                columns = (each.astype(np.float32) for each in (evidence, limits, widths))
                rows.append((index, case.limit / best, *columns, entries.astype(np.uint8)))
        return cls(*map(np.array, zip(*rows, strict=True)))

    def posterior(self, runs: Array, log_weights: Array) -> Posterior:
        logs = self.evidence[runs] + log_weights.astype(np.float32)[self.entries[runs]].sum(axis=1)
        weights = np.exp(np.maximum(logs - logs.max(axis=1, keepdims=True), -40))
        weights /= weights.sum(axis=1, keepdims=True)
        return Posterior(weights, self.limits[runs], self.widths[runs])


def _thinned(fits: Fits, log_weights: Array, rng: np.random.Generator) -> tuple[Array, ...]:
    """Priority sampling: what is kept with a chance p counts 1/p times."""
    which, evidence, entries = candidates(fits)
    merit = _FLATTER * (evidence + log_weights[entries].sum(axis=0))
    priority = merit + rng.exponential(size=len(merit))
    order = np.argsort(-priority)
    bar = priority[order[_KEPT]] if len(order) > _KEPT else -np.inf
    kept = np.resize(order, _KEPT)
    evidence = evidence[kept] + np.maximum(bar - merit[kept], 0)
    evidence[len(order) :] = -np.inf
    return which[kept], evidence, entries[:, kept]
