"""Spreads many bands in the worker pool, and averages their profiles."""

from collections.abc import Iterator, Mapping
from functools import cache

import numpy as np

from ..errors import InputError
from ..kernels.jit import Array
from ..models import MODELS, find_model
from ..models.contract import Model, Picture
from ..models.lattice.band import SquareSubstrate, Substrate
from ..models.lattice.files.band import FileSubstrate, idle_parameters, why_not
from ..models.lattice.files.model import FileModel, examples
from ..models.lattice.square import LatticeModel
from .numbered import NumberedJob
from .setup import REPLICAS, generator, parse_seed

FRAMES = 20
_MOST_ATTEMPTS = 3e8  # for one band
_ESCAPED = 0.045
"""A band runs until this share of the lattice's half width has crossed its first edge."""
_WIDTH = 0.09
"""A line runs until its standard deviation is this share of the lattice's length."""


def lattice_models() -> dict[str, type[Model]]:
    """Those of the menu and the examples that can be spread, by their keys."""
    offered = MODELS | {name: find_model(name) for name in examples()}
    return {key: model for key, model in offered.items() if _can_spread(model)}


@cache
def _can_spread(model: type[Model]) -> bool:
    return not why_not(model()) if issubclass(model, FileModel) else issubclass(model, LatticeModel)


def ignored_parameters(model: str) -> set[str]:
    """Those of a lattice file that the start takes the place of."""
    kind = find_model(model)
    return idle_parameters(kind()) if issubclass(kind, FileModel) else set()


def _substrate(
    kind: type[Model], values: Mapping[str, object], start: object, preset: str | None
) -> Substrate:
    if issubclass(kind, FileModel):
        return FileSubstrate(kind, values, start, preset)
    if issubclass(kind, LatticeModel):
        return SquareSubstrate(kind, values, start, preset)
    own = (key for key, model in MODELS.items() if issubclass(model, LatticeModel))
    raise InputError(f"Spreading needs a lattice file or a lattice model: {', '.join(own)}.")


class Spreader(NumberedJob):
    """Each piece is one band."""

    def __init__(
        self,
        model: str | type[Model],
        values: Mapping[str, object],
        start: object,
        seed: object,
        preset: str | None = None,
    ) -> None:
        super().__init__()
        self.substrate = _substrate(find_model(model), values, start, preset)
        self.seed = parse_seed(seed)
        self.film: list[Picture] = []  # the first band, frame by frame

        self._step = 0
        self._sums = np.zeros((REPLICAS, FRAMES, self.substrate.length), np.int64)
        self._counts = np.zeros(REPLICAS, np.int64)

    @property
    def times(self) -> Array:
        """Of the frames, in the model's unit and without the noise of rounding."""
        interval = self._step * self.substrate.tick
        return np.array([float(f"{interval * frame:.12g}") for frame in range(1, FRAMES + 1)])

    def profiles(self) -> tuple[Array, int]:
        """The means of independent groups, (groups, frames, cells), and the bands behind them."""
        with self._lock:
            counts, sums = self._counts[self._counts > 0], self._sums[self._counts > 0]
        return self.substrate.profile(sums / counts[:, None, None]), int(counts.sum())

    def prepare(self) -> Iterator[None]:
        """A trial band finds how long the profile takes to grow wide without reaching the ends."""
        substrate = self.substrate
        band = substrate.band(generator(self.seed), FRAMES)
        while band.ticks * substrate.work < _MOST_ATTEMPTS:
            yield from band.advance(FRAMES + band.ticks // 8)
            if self._is_wide(substrate.profile(band.columns()) / substrate.full):
                break
        self._step = band.ticks // FRAMES

    def _is_wide(self, profile: Array) -> bool:
        substrate, half = self.substrate, len(profile)
        if substrate.start == "line":
            return (
                np.average(substrate.places**2, weights=profile) > (_WIDTH * substrate.length) ** 2
            )
        return profile[half // 2 :].sum() > _ESCAPED * half or profile[-3:].mean() > 0.01

    def piece(self, index: int) -> Iterator[None]:
        band, columns = self.substrate.band(generator(self.seed, index), self._step), []
        for _ in range(FRAMES):
            yield from band.advance(self._step)
            columns.append(band.columns())
            if index == 0:
                self.film.append(band.picture())
        with self._lock:
            self._sums[index % REPLICAS] += columns
            self._counts[index % REPLICAS] += 1
