"""Many runs of a model for the price of a few.

A run is 16 independent replicas. So any 16 of a larger stock are a run too, and the scatter
between such runs measures that between seeds, with one degree of freedom for each replica.
"""

import math
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from memexp_engine.runs.pool import cores
from memexp_engine.runs.sampler import Report, Sampler
from memexp_engine.runs.setup import REPLICAS, Setup
from memexp_engine.runs.snapshot import Snapshot

from .kept import kept

_GROWTH, _CHECKS = 1.2, 10  # as often as a run with a target precision looks at its errors


class Stock:
    def __init__(self, model: str, preset: str, samples: int, replicas: int, seed: int) -> None:
        self.setup = Setup.of(model, {}, preset=preset, seed=seed)
        self.name = f"{model} {preset} {samples} {replicas} {seed}"
        self._lengths = np.rint(samples / REPLICAS / _GROWTH ** np.arange(_CHECKS))[::-1]
        self._histories = kept(self.name, lambda: self._simulate(replicas))

    def _simulate(self, replicas: int) -> list[list[Report]]:
        with ThreadPoolExecutor(cores()) as pool:
            return list(pool.map(self._history, range(replicas)))

    def _history(self, index: int) -> list[Report]:
        sampler = Sampler(self.setup, index)
        list(sampler.replica.equilibrate())
        return [sampler.advance_to(int(length)) for length in self._lengths]

    def whole(self) -> Snapshot:
        return Snapshot(self.setup, [history[-1] for history in self._histories])

    def checks(self, count: int) -> Iterator[list[Snapshot]]:
        """By run, what it shows each time that it looks at its errors."""
        rng = np.random.default_rng(0)
        deals = (rng.permutation(len(self._histories)).reshape(-1, REPLICAS) for _ in range(count))
        for chosen in np.concatenate(list(deals))[:count]:
            moments = zip(*(self._histories[index] for index in chosen), strict=True)
            yield [Snapshot(self.setup, reports) for reports in moments]

    def runs(
        self, count: int, enough: Callable[[Snapshot], bool] | None = None
    ) -> Iterator[Snapshot]:
        """At their full length, or at the first check at which they have `enough`."""
        for *early, last in self.checks(count):
            yield next(filter(enough, early), last) if enough else last


def scatter(values: np.ndarray, stock: float) -> float:
    """Between independent runs. Those of a stock share replicas, and so differ a little less."""
    return float(values.std() / math.sqrt(1 - REPLICAS / stock))
