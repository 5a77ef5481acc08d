"""Spreads many coverage steps in the worker pool, and averages their profiles."""

from collections.abc import Iterator, Mapping

import numpy as np

from ..errors import InputError
from ..kernels.jit import Array
from ..models import MODELS, find_model
from ..models.contract import Model
from ..models.lattice.band import START, Band, fold, period
from ..models.lattice.square import LatticeModel
from .numbered import NumberedJob
from .setup import REPLICAS, generator, parse_seed

SIZE, FRAMES = 160, 20
_MOST_ATTEMPTS = 3e8  # for one band
_ESCAPED = 0.045
"""A band runs until this share of the lattice's half width has crossed its first edge."""


def lattice_models() -> dict[str, type[LatticeModel]]:
    return {key: model for key, model in MODELS.items() if issubclass(model, LatticeModel)}


def _half_filled(
    model: str | type[Model], values: Mapping[str, object], preset: str | None
) -> LatticeModel:
    kind = find_model(model)
    if not issubclass(kind, LatticeModel):
        raise InputError(f"Spreading needs a lattice model: {', '.join(lattice_models())}.")
    if "coverage" in values:
        raise InputError("The start sets the coverage of a spreading band: leave coverage out.")
    chosen = {"size": SIZE, **kind.preset(preset), **values}
    impurities = float(kind.parse("impurities", chosen.get("impurities", 0)))
    return kind(**{**chosen, "coverage": (1 - impurities) / 2})


class Spreader(NumberedJob):
    """Each piece is one band. `full` is the coverage within it at the start."""

    def __init__(
        self,
        model: str | type[Model],
        values: Mapping[str, object],
        start: object,
        seed: object,
        preset: str | None = None,
    ) -> None:
        super().__init__()
        self.model = _half_filled(model, values, preset)
        self.start, self.seed = START.parse(start), parse_seed(seed)
        self.period = period(self.model, self.start)
        size, impurities = self.model.size, self.model.impurities
        if size % (4 * self.period) or size < 32 or impurities > 0.5:
            raise InputError(
                f"Spreading needs impurities up to 0.5, "
                f"and a size from 32 up that is a multiple of {4 * self.period}."
            )
        self.full = (1 - impurities) / (1 if self.start == "full" else 2)
        self.film: list[Array] = []  # the first band, frame by frame

        self._step = 0
        self._sums = np.zeros((REPLICAS, FRAMES, size), np.int64)
        self._counts = np.zeros(REPLICAS, np.int64)

    @property
    def times(self) -> Array:
        """Of the frames, in MCS."""
        return self._step * np.arange(1.0, FRAMES + 1)

    def profiles(self) -> tuple[Array, int]:
        """The means of independent groups, (groups, frames, cells), and the bands behind them."""
        with self._lock:
            counts, sums = self._counts[self._counts > 0], self._sums[self._counts > 0]
        return fold(sums / counts[:, None, None], self.period), int(counts.sum())

    def prepare(self) -> Iterator[None]:
        """A trial band finds how long the profile takes to grow wide without reaching the ends."""
        band = Band(self.model, self.start, generator(self.seed))
        mcs, half = 0, self.model.size // 2
        while mcs * self.model.particles < _MOST_ATTEMPTS:
            yield from band.advance(more := FRAMES + mcs // 8)
            mcs += more
            profile = fold(band.occupied().sum(axis=1, dtype=int), self.period) / self.full
            if profile[half // 2 :].sum() > _ESCAPED * half or profile[-3:].mean() > 0.01:
                break
        self._step = mcs // FRAMES

    def piece(self, index: int) -> Iterator[None]:
        band, columns = Band(self.model, self.start, generator(self.seed, index)), []
        for _ in range(FRAMES):
            yield from band.advance(self._step)
            occupied = band.occupied()
            columns.append(occupied.sum(axis=1, dtype=int))
            if index == 0:
                self.film.append(occupied)
        with self._lock:
            self._sums[index % REPLICAS] += columns
            self._counts[index % REPLICAS] += 1
