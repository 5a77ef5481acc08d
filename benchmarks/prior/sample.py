"""The posteriors of many runs, in a form that is quick to weigh again."""

from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from memexp_engine.analysis.estimators.fits import Fits
from memexp_engine.analysis.estimators.plateau import Candidates, weigh
from memexp_engine.analysis.estimators.verdict import judge
from memexp_engine.kernels.jit import Array

from .cases import Case, Curve

_KEPT = 320
_FLATTER = 0.5  # a power of the posterior, so that hypotheses are kept whose weight may yet grow


class Sample(NamedTuple):
    """A row for each curve, with a random few of its hypotheses, which stand for those left out.

    Limits are measured from the truth, in RMS errors of the case's best bin. The onset, and what
    follows from it, is that of the prior as it stands.
    """

    truth: Array  # the limit itself, in those units
    onset: Array
    shared: Array  # the variance that related cells add
    eligible: Array  # whether only its doubt can keep it from converging
    evidence: Array  # (rows, hypotheses), as logs
    limits: Array
    widths: Array
    entries: Array  # (rows, hypotheses, tables)


class Group(NamedTuple):
    """A case without its curves."""

    family: str
    importance: float
    worth: float
    stock: float
    rows: Array  # (runs, lengths)
    is_little: bool


def sampled(cases: Iterable[Case]) -> tuple[Sample, list[Group]]:
    rng, rows, groups = np.random.default_rng(0), [], []
    for case in cases:
        bins = min(len(run[-1].sums.values) for run in case.runs)
        values = np.array([run[-1].sums.values[:bins] for run in case.runs])
        best, first = np.sqrt(np.square(values - case.limit).mean(axis=0).min()), len(rows)
        rows += [_row(curve, case, best, rng) for run in case.runs for curve in run]
        places = np.arange(first, len(rows)).reshape(len(case.runs), -1)
        labels = case.family, case.importance, case.worth, case.stock
        groups.append(Group(*labels, places, case.is_little))
    return Sample(*map(np.array, zip(*rows, strict=True))), groups


def joined(parts: Iterable[tuple[Sample, list[Group]]]) -> tuple[Sample, list[Group]]:
    samples, groups, first = [], [], 0
    for sample, own in parts:
        samples.append(sample)
        groups += [each._replace(rows=first + each.rows) for each in own]
        first += len(sample.truth)
    return Sample(*map(np.concatenate, zip(*samples, strict=True))), groups


def _row(curve: Curve, case: Case, unit: float, rng: np.random.Generator) -> tuple:
    fits = Fits(*curve)
    candidates = Candidates(fits)
    plateau = weigh(candidates)
    status, _ = judge(curve.sums, replace(plateau, doubt=0), case.values)
    which, evidence, entries = _thinned(candidates, rng)
    limits = (fits.limit[which] - case.limit) / unit
    widths = np.sqrt(np.maximum(fits.variance[which] / unit**2, 1e-8))
    return (
        case.limit / unit,
        plateau.onset,
        curve.sums.shared_variance(plateau.onset) / unit**2,
        status == "converged",
        *(each.astype(np.float32) for each in (evidence, limits, widths)),
        entries.T.astype(np.uint16, order="C"),
    )


def _thinned(candidates: Candidates, rng: np.random.Generator) -> tuple[Array, ...]:
    """Priority sampling: what is kept with a chance p counts 1/p times."""
    merit = _FLATTER * candidates.log_weights
    priority = merit + rng.exponential(size=len(merit))
    order = np.argsort(-priority)
    bar = priority[order[_KEPT]] if len(order) > _KEPT else -np.inf
    kept = np.resize(order, _KEPT)
    evidence = candidates.evidence[kept] + np.maximum(bar - merit[kept], 0)
    evidence[len(order) :] = -1e4
    return candidates.which[kept], evidence, candidates.entries[:, kept]
