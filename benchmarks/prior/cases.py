"""The runs that the prior is fitted to."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from memexp_engine.analysis.estimators.partial_sums import PartialSums
from memexp_engine.analysis.estimators.series import Series

from .. import mixtures, walks
from ..assorted import ASSORTED
from ..calibration import FITTED_SEEDS, MODEL_CASES, SIZES, component, resolves
from ..replicas import Stock
from ..varied import VARIED
from ..walks import Hopping, Walk

_SHORT = SIZES[1]  # too little data to converge
_IMPORTANCE = 3, 1, 0.5, 0.5  # by size
_DRAWN, _DRAWN_SEEDS, _DRAWN_IMPORTANCE = range(100, 140), 10, 0.12
_COMMON_KIND = "an endless tail"  # in nature, so it is held to its coverage as a family
_MODEL_SEED, _MODEL_SIZES = 3000, ((1, 128, 2), (0.5, 64, 1.5))  # length, runs, importance


class Case(NamedTuple):
    """One walk or one channel of a model, at one size."""

    family: str  # whose precise runs must be covered, if it is not empty
    importance: float
    limit: float  # of S
    runs: list[PartialSums]
    longest_tail: float = np.inf
    is_model: bool = False  # whose errors must be close to its scatter


def named() -> Iterator[Case]:
    for walk in *walks.TUNING, *walks.HARD, *VARIED, *ASSORTED:
        for size, seeds, importance in zip(SIZES, FITTED_SEEDS, _IMPORTANCE, strict=True):
            if resolves(walk, size[0]):
                runs = _runs(walk, size, seeds)
                yield Case(walk.name * (size != _SHORT), importance, 4 * walk.D, runs)


def drawn() -> Iterator[Case]:
    """Each walk at three sizes, and once with up to a thousand times the particles."""
    for kind in mixtures.KINDS:
        for index in _DRAWN:
            walk, first = mixtures.drawn(kind, index), index * _DRAWN_SEEDS
            for at in 0, 1, 2 + index % 2:
                runs = _runs(walk, SIZES[at], range(first, first + _DRAWN_SEEDS))
                family = kind * (kind == _COMMON_KIND and SIZES[at] != _SHORT)
                case = Case(family, _DRAWN_IMPORTANCE * _IMPORTANCE[at], 4 * walk.D, runs)
                yield case
                if at == 0:
                    runs = [quieter(walk, each, 2 ** -(1 + index % 5)) for each in runs]
                    yield case._replace(importance=case.importance / 2, runs=runs)


def simulated() -> Iterator[Case]:
    """The truth is what the whole stock gives, with the prior as it stands."""
    for model, preset, samples, replicas in MODEL_CASES:
        stock = Stock(model, preset, samples, replicas, _MODEL_SEED)
        whole = stock.whole().analysis
        for name in filter(whole.motions.__contains__, ("tracer", "collective")):
            channel, box = whole.channel(name), whole.motions[name].longest_tail
            limit = channel.D.value / channel.curves.S_to_D
            for length, count, importance in _MODEL_SIZES:
                snapshots = stock.runs(count, lambda at, n=length * samples: 1.1 * at.samples > n)
                runs = [each.analysis.component(name).partial_sums() for each in snapshots]
                yield Case(f"{model} {preset} {name}", importance, limit, runs, box, is_model=True)


def _runs(walk: Walk | Hopping, size: tuple[int, int], seeds: Sequence[int]) -> list[PartialSums]:
    return [component(walk.positions(*size, 2, seed)).partial_sums() for seed in seeds]


def quieter(walk: Walk, sums: PartialSums, noise: float) -> PartialSums:
    """With only that share of its noise, as in a run of many more particles."""
    terms = 2 * walk.covariance(np.arange(sums.edges[-1], dtype=float))
    exact = np.add.reduceat(2 * terms.cumsum() - terms[0], sums.edges[:-1]) / np.diff(sums.edges)
    series = Series(exact + noise * (sums.values - exact), noise * sums.series.shares)
    return PartialSums(sums.edges, series, noise * sums.least_errors)
