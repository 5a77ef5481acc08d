"""A band of particles that spreads along x over an empty lattice, for any lattice model."""

import math
from collections.abc import Iterator

import numpy as np

from ...kernels import random
from ...kernels.jit import Array
from ...parameters import Choice
from . import exchange, hops
from .hop_tables import TAKEN
from .square import LatticeModel

START = Choice(
    ["full", "rows-along", "rows-across"],
    label="Start",
    doc="A full band, or half coverage in p(2×1) rows along or across the gradient",
)
START.name = "start"
_SLICE = 5_000_000  # attempts


class Band:
    """The band fills half of the periodic lattice, so there are two steps to average."""

    def __init__(self, model: LatticeModel, start: str, rng: np.random.Generator) -> None:
        self._model, self._stream = model, random.new_stream(rng)
        x, y = model.coordinates
        masks = np.zeros(model.size**2, np.uint16)
        masks[rng.permutation(len(masks))[: model.blocked]] = TAKEN
        pattern = {"full": 0 * x, "rows-along": y % 2, "rows-across": x % 2}[start]
        filled = (x < model.size // 2) & (pattern == 0) & (masks == 0)
        sites = np.flatnonzero(filled).astype(np.uint32)
        exchange.place(model.rules, masks, sites)
        self._state = hops.start(model.rules, masks, sites)

    def advance(self, mcs: int) -> Iterator[None]:
        attempts = mcs * len(self._state.links)
        for done in range(0, attempts, _SLICE):
            hops.advance(
                self._model.rules, self._state, self._stream, 1, min(_SLICE, attempts - done), 0
            )
            yield

    def occupied(self) -> Array:
        """Indexed [x, y]."""
        size = self._model.size
        counts = np.bincount(hops.sites_of(self._state), minlength=size**2)
        return counts.reshape(size, size).astype(np.uint8)


def period(model: LatticeModel, start: str) -> int:
    """The distance along x over which a uniform state repeats."""
    return math.lcm(model.period, 1 + (start == "rows-across"))


def fold(columns: Array, period: int) -> Array:
    """From particles in each column (…, size) to the coverage across one step, full side first."""
    size = columns.shape[-1]
    # An even period has no middle column, so its two ends count half.
    weights = np.ones(period) if period % 2 else np.convolve(np.ones(period), [0.5, 0.5])
    smooth = sum(
        weight * np.roll(columns, shift - period // 2, -1) for shift, weight in enumerate(weights)
    )
    shifted = np.roll(smooth, -size // 4, -1) / (period * size)
    return (shifted[..., : size // 2] + shifted[..., : size // 2 - 1 : -1]) / 2
