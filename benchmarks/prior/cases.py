"""The runs that the prior is fitted to."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import product
from typing import NamedTuple

import numpy as np

from memexp_engine.analysis.estimators.partial_sums import PartialSums
from memexp_engine.analysis.estimators.plateau import find_plateau
from memexp_engine.analysis.estimators.series import Series
from memexp_engine.runs.snapshot import Snapshot

from ..calibration import (
    MODEL_CASES,
    SIZES,
    TUNED_ON,
    component,
    mixtures,
    resolves,
    spectra,
    walks,
)
from ..calibration.kept import kept
from ..calibration.replicas import Stock
from ..calibration.walks import Array, Hopping, Walk

_SIZES = *SIZES, (1024, 8), (40, 2048)
_IMPORTANCE = 3, 3, 0.5, 0.5, 0.5, 0.5  # by size
_LITTLE = 200_000  # displacement components
_SEEDS = tuple(range(500, 500 + count) for count in (100, 100, 50, 50))  # by size
_PLAIN = (  # and the importance of each
    *((walks.free(), 14), (walks.noisy(1), 12)),
    *((walks.persistent(2), 13), (walks.persistent(4), 16)),
    *((walks.caged(2), 30), (walks.caged(10), 2), (walks.power_law_cage(), 2)),
    *((walks.tail(100), 16), (walks.tail(500, 1.75, 0.7), 6), (walks.tail(10**6), 20)),
    (replace(walks.tail(10**6, lost=0.75), name="a strong t^−1.5 tail"), 55),
)
_PLAIN_SIZES = (40, 40), (64, 1024), (150, 40), (500, 20), (2048, 40), (4096, 32), (65536, 4)
_PLAIN_SEEDS, _WORTH = range(600, 660), 10
_BOXED = tuple(product((10, 30, 100, 1000), (1.5, 2, 2.5)))  # the box's time, and the exponent
_BOXED_SIZES, _BOXED_IMPORTANCE = ((512, 32), (2048, 40), (4096, 128)), 2.5
_DRAWN, _DRAWN_SEEDS, _DRAWN_IMPORTANCE = range(100, 140), 10, 0.12
# Spectra are many and overlap, and in little data most of them look like a plain walk.
_SPECTRA_IMPORTANCE, _SPECTRA_IMPORTANCE_IN_LITTLE = 0.05, 0.015
_MODEL_SEED, _MODEL_RUNS, _MODEL_CHECKS = 3000, 192, 7
_MODEL_IMPORTANCE, _MODEL_WORTH = 3, 2


class Curve(NamedTuple):
    sums: PartialSums
    longest_tail: float = np.inf


class Case(NamedTuple):
    """One walk at one size, or one channel of a model."""

    family: str  # whose converged runs must be covered
    importance: float
    limit: float  # of S
    runs: list[list[Curve]]  # each at one or more lengths, the longest last
    values: float = np.inf  # displacement components in a run
    worth: float = 1  # of converging
    stock: float = 0  # the replicas that a model's runs are drawn from

    @property
    def is_little(self) -> bool:
        return self.values < _LITTLE


def named() -> Iterator[Case]:
    for walk in TUNED_ON:
        for size, seeds, importance in zip(_SIZES, _SEEDS, _IMPORTANCE, strict=False):
            if resolves(walk, size[0]):
                yield _apart_if_small(_case(walk.name, walk, size, seeds, importance))


def plain() -> Iterator[Case]:
    """The simplest walks are the commonest, so they count at more sizes, and ought to converge."""
    for (walk, importance), size in product(_PLAIN, _PLAIN_SIZES):
        # In little data, their sharpness would be paid for by every walk with weak memory.
        share = 0.5 if size[0] < 500 else 1
        yield _case(walk.name, walk, size, _PLAIN_SEEDS, share * importance)._replace(worth=_WORTH)


def boxed() -> Iterator[Case]:
    """Tails that end just where a box says, as those of users' lattices do."""
    for (box, exponent), size in product(_BOXED, _BOXED_SIZES):
        walk = walks.tail(box, exponent)
        case = _case(walk.name, walk, size, _PLAIN_SEEDS, _BOXED_IMPORTANCE)
        runs = [[Curve(each.sums, box)] for (each,) in case.runs]
        yield case._replace(family=f"{walk.name} in a box", runs=runs)


def drawn(kind: str) -> Iterator[Case]:
    """Each walk at four sizes, with up to a thousand times the particles, and in a box."""
    for index in _DRAWN:
        walk = mixtures.drawn(kind, index)
        seeds = range(index * _DRAWN_SEEDS, (index + 1) * _DRAWN_SEEDS)
        main, *others = (
            _case(f"{kind} {index}", walk, _SIZES[at], seeds, _IMPORTANCE[at])
            for at in (0, 1, 2 + index % 2, 4 + index // 2 % 2)
        )
        half, box = main.importance / 2, _time_to_end(walk) * 2 ** (index // 2 % 4)
        quiet = [[Curve(quieter(walk, each.sums, 2 ** -(1 + index % 5)))] for (each,) in main.runs]
        boxed = [[Curve(each.sums, box)] for (each,) in (quiet if index % 2 else main.runs)]
        others += [main._replace(importance=half, runs=runs) for runs in (quiet, boxed)]
        for case in main, *others:
            importance = _share_of_drawn(kind, case) * case.importance
            yield _apart_if_small(case._replace(family=f"drawn: {kind}", importance=importance))


def _share_of_drawn(kind: str, case: Case) -> float:
    if kind not in spectra.KINDS:
        return _DRAWN_IMPORTANCE
    return _SPECTRA_IMPORTANCE_IN_LITTLE if case.is_little else _SPECTRA_IMPORTANCE


def _apart_if_small(case: Case) -> Case:
    """Few runs converge on little data, and the others must not make up for them."""
    return case._replace(family=case.family + " in little data" * case.is_little)


def simulated() -> Iterator[Case]:
    """The truth is what the whole stock gives, with the prior as it stands."""
    for model, preset, samples, replicas in MODEL_CASES:
        stock = Stock(model, preset, samples, replicas, _MODEL_SEED)
        runs = kept(f"{stock.name} curves", partial(_model_runs, stock))
        for name, whole in _curves(stock.whole()).items():
            own = [[each[name] for each in run] for run in runs]
            family, limit = f"{model} {preset} {name}", find_plateau(*whole).limit
            yield Case(family, _MODEL_IMPORTANCE, limit, own, worth=_MODEL_WORTH, stock=replicas)


def _model_runs(stock: Stock) -> list[list[dict[str, Curve]]]:
    return [list(map(_curves, checks[-_MODEL_CHECKS:])) for checks in stock.checks(_MODEL_RUNS)]


def _curves(snapshot: Snapshot) -> dict[str, Curve]:
    analysis = snapshot.analysis
    names = filter(analysis.motions.__contains__, ("tracer", "collective"))
    parts = {name: analysis.component(name) for name in names}
    return {name: Curve(each.partial_sums(), each.longest_tail) for name, each in parts.items()}


def _case(
    name: str, walk: Walk | Hopping, size: tuple[int, int], seeds: range, importance: float
) -> Case:
    def make() -> list[PartialSums]:
        return [component(walk.positions(*size, 2, seed)).partial_sums() for seed in seeds]

    runs = [[Curve(each)] for each in kept(f"{name} {size} {seeds}", make)]
    return Case(walk.name, importance, 4 * walk.D, runs, 2 * size[0] * size[1])


def _exact(walk: Walk, lags: int) -> Array:
    terms = 2 * walk.covariance(np.arange(lags, dtype=float))
    return 2 * terms.cumsum() - terms[0]


def _time_to_end(walk: Walk) -> int:
    """From which S stays within 0.3% of its limit."""
    to_come = np.abs(_exact(walk, 2**17) / (4 * walk.D) - 1)
    return 1 + np.flatnonzero(to_come > 0.003).max(initial=1)


def quieter(walk: Walk, sums: PartialSums, noise: float) -> PartialSums:
    """With only that share of its noise, as in a run of many more particles."""
    exact = np.add.reduceat(_exact(walk, sums.edges[-1]), sums.edges[:-1]) / np.diff(sums.edges)
    series = Series(exact + noise * (sums.values - exact), noise * sums.series.shares)
    return PartialSums(sums.edges, series, noise * sums.least_errors)
