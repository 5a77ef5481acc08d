"""A band of particles that spreads over an empty lattice, and that of the square lattice models."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from ...errors import InputError
from ...kernels import random
from ...kernels.jit import Array
from ...parameters import Choice, Parameter
from ..contract import Model, Picture
from . import exchange, hops
from .hop_tables import TAKEN
from .square import LatticeModel

SIZE = 160
_SLICE = 5_000_000  # attempts


def starts(options: list[str], doc: str) -> Choice:
    choice = Choice(options, label="Start", doc=doc)
    choice.name = "start"
    return choice


class Band(ABC):
    """It starts on the first half of a periodic lattice, or on its first column for a line."""

    ticks = 0
    """The time so far, in the substrate's `tick`."""

    @abstractmethod
    def advance(self, ticks: int) -> Iterator[None]:
        """By about so many, and by exactly so many if they are a multiple of the stride."""

    @abstractmethod
    def columns(self) -> Array:
        """The number of particles in each."""

    @abstractmethod
    def picture(self) -> Picture:
        """With the start in the middle, and the spreading from left to right."""


class Substrate(ABC):
    """The lattice on which a model's bands spread, as columns across the gradient."""

    model: Model
    start: str
    declared: dict[str, Parameter]  # what may be set: the start, and the parameters that matter
    length: int  # in columns
    room: int  # the sites of a column
    full: float  # the coverage within the band at the start
    work: int  # of a tick, in attempts. It limits a band's time
    axis: str | None  # along which the equilibrium D_C is read; None takes the mean of all
    direction = "x"
    period = 1  # the columns over which a uniform state repeats
    spacing = 1.0  # of the columns, in the model's unit of length
    tick = 1.0  # in the model's unit of time. A particle hops about once in it, or less
    coverage_name = "coverage"  # in the equilibrium runs
    equilibrium_samples = 50_000

    @abstractmethod
    def band(self, rng: np.random.Generator, stride: int) -> Band:
        """`stride` is the number of ticks by which it will usually advance."""

    @abstractmethod
    def uniform(self) -> tuple[type[Model], dict[str, Any]]:
        """The model of the equilibrium runs, and its values other than the coverage."""

    @property
    def values(self) -> dict[str, Any]:
        return {name: each for name, each in self.model.values.items() if name in self.declared}

    def within(self, columns: Array) -> Array:
        """Whether these columns are filled at the start."""
        return columns < (1 if self.start == "line" else self.length // 2)

    @property
    def middle(self) -> int:
        """The columns by which a picture is shifted."""
        return self.length // (2 if self.start == "line" else 4)

    @property
    def places(self) -> Array:
        """Of a profile's points, in columns from the line or from the Matano plane."""
        half = self.length // 2
        return (
            np.arange(1.0 - half, half)
            if self.start == "line"
            else np.arange(half) + 0.5 - half / 2
        )

    def profile(self, columns: Array) -> Array:
        """From particles in each column (…, length) to the coverage at the `places`.

        A band has two steps, which are averaged, with the full side first.
        """
        length, period = self.length, self.period
        if self.start == "line":
            return np.roll(columns, length // 2, -1)[..., 1:] / self.room
        # An even period has no middle column, so its two ends count half.
        weights = np.ones(period) if period % 2 else np.convolve(np.ones(period), [0.5, 0.5])
        smooth = sum(
            weight * np.roll(columns, shift - period // 2, -1)
            for shift, weight in enumerate(weights)
        )
        shifted = np.roll(smooth, -length // 4, -1) / (period * self.room)
        return (shifted[..., : length // 2] + shifted[..., : length // 2 - 1 : -1]) / 2


_START = starts(
    ["full", "line", "rows-along", "rows-across"],
    "A full band, one full line, or half coverage in p(2×1) rows along or across the gradient",
)


class SquareSubstrate(Substrate):
    model: LatticeModel

    def __init__(
        self,
        kind: type[LatticeModel],
        values: Mapping[str, object],
        start: object,
        preset: str | None,
    ) -> None:
        if "coverage" in values:
            raise InputError("The start sets the coverage of a spreading band: leave coverage out.")
        chosen = {"size": SIZE, **kind.preset(preset), **values}
        impurities = float(kind.parse("impurities", chosen.get("impurities", 0)))
        self.model = model = kind(**{**chosen, "coverage": (1 - impurities) / 2})
        self.start, self.axis = _START.parse(start), "x" if model.anisotropic else None
        self.declared = {"start": _START, **kind.declared()}
        del self.declared["coverage"]
        self.period = math.lcm(model.period, 1 + (start == "rows-across"))
        self.length, self.room, self.work = model.size, model.size, model.particles
        if model.size % (4 * self.period) or model.size < 32 or impurities > 0.5:
            raise InputError(
                f"Spreading needs impurities up to 0.5, "
                f"and a size from 32 up that is a multiple of {4 * self.period}."
            )
        self.full = (1 - impurities) / (2 if self.start.startswith("rows") else 1)

    def band(self, rng: np.random.Generator, stride: int) -> "SquareBand":
        return SquareBand(self, rng)

    def uniform(self) -> tuple[type[Model], dict[str, Any]]:
        """At the model's usual size."""
        model, values = self.model, self.values
        del values["size"]
        if model.declared()["size"].default % model.period:
            values["size"] = 4 * model.period
        return type(model), values


class SquareBand(Band):
    def __init__(self, substrate: SquareSubstrate, rng: np.random.Generator) -> None:
        self._substrate, self._stream = substrate, random.new_stream(rng)
        self._model = model = substrate.model
        x, y = model.coordinates
        masks = np.zeros(model.size**2, np.uint16)
        masks[rng.permutation(len(masks))[: model.blocked]] = TAKEN
        pattern = {"rows-along": y % 2, "rows-across": x % 2}.get(substrate.start, 0 * x)
        filled = substrate.within(x) & (pattern == 0) & (masks == 0)
        sites = np.flatnonzero(filled).astype(np.uint32)
        exchange.place(model.rules, masks, sites)
        self._state = hops.start(model.rules, masks, sites)

    def advance(self, ticks: int) -> Iterator[None]:
        attempts = ticks * len(self._state.links)
        for done in range(0, attempts, _SLICE):
            hops.advance(
                self._model.rules, self._state, self._stream, 1, min(_SLICE, attempts - done), 0
            )
            yield
        self.ticks += ticks

    def occupied(self) -> Array:
        """Indexed [x, y]."""
        size = self._model.size
        counts = np.bincount(hops.sites_of(self._state), minlength=size**2)
        return counts.reshape(size, size).astype(np.uint8)

    def columns(self) -> Array:
        return self.occupied().sum(axis=1, dtype=int)

    def picture(self) -> Picture:
        sites = np.argwhere(np.roll(self.occupied(), self._substrate.middle, axis=0)) + 0.5
        return Picture((self._model.size,) * 2, sites, 0.5)
