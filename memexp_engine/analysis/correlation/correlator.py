"""The streaming correlator: blocks of displacements in, sums of lagged products out."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations, pairwise

import numpy as np

from ...kernels.jit import Array
from . import ladder

LEVELS = 20
"""The longest lag is 15 × 2¹⁹ intervals, about 8 million."""


@dataclass(frozen=True)
class Tally:
    """Sums of products, kept apart by time batch and by stream so that they yield errors.

    A stream is a replica, or a group of particles. Counts are doubles, exact to 9 × 10¹⁵.
    """

    sums: Array  # (batches, levels, streams, axes, TERMS)
    counts: Array  # (batches, levels, streams, TERMS)

    @property
    def mean_squares(self) -> Array:
        """Of one step, along each axis."""
        return self.sums[:, 0, :, :, 0].sum(axis=(0, 1)) / self.counts[:, 0, :, 0].sum()

    def __add__(self, other: "Tally") -> "Tally":
        """Cell by cell, which keeps the cells independent. The two may differ in length."""
        both = Tally.side_by_side([self, other])
        return Tally(*(np.add(*np.split(each, 2, axis=2)) for each in (both.sums, both.counts)))

    def times(self, factor: float) -> "Tally":
        return Tally(self.sums * factor, self.counts)

    def along(self, axes: Sequence[int]) -> "Tally":
        return Tally(self.sums[:, :, :, axes], self.counts)

    def diagonals_of(self, axes: Sequence[int]) -> "Tally":
        """Of a tally of `diagonals`, those between these axes. xy, xz and yz are 0, 1 and 2."""
        return self.along([a + b - 1 for a, b in combinations(axes, 2)])

    def folded(self, streams: int) -> "Tally":
        """With neighbouring streams added up, until there are at most so many."""
        if (count := self.sums.shape[2]) <= streams:
            return self
        edges = np.arange(streams) * count // streams
        return Tally(*(np.add.reduceat(each, edges, axis=2) for each in (self.sums, self.counts)))

    @staticmethod
    def side_by_side(tallies: Sequence["Tally"]) -> "Tally":
        """Join the streams of several tallies, which may differ a little in length."""

        def joined(arrays: list[Array]) -> Array:
            batches, levels = np.max([array.shape[:2] for array in arrays], axis=0)
            streams = sum(array.shape[2] for array in arrays)
            whole, at = np.zeros((batches, levels, streams, *arrays[0].shape[3:])), 0
            for array in arrays:
                whole[: array.shape[0], : array.shape[1], at : at + array.shape[2]] = array
                at += array.shape[2]
            return whole

        return Tally(joined([t.sums for t in tallies]), joined([t.counts for t in tallies]))


def diagonals(block: Array) -> Array:
    """x + y, x + z and y + z in place of the axes, which are the second index."""
    pairs = list(combinations(range(block.shape[1]), 2))
    found = np.empty((len(block), len(pairs), *block.shape[2:]), block.dtype)
    for at, (a, b) in enumerate(pairs):
        np.add(block[:, a], block[:, b], out=found[:, at])
    return found


def about_the_mean(
    tracer: Tally, total: Tally, shifted: Tally, mean: Array, particles: int
) -> tuple[Tally, Tally]:
    """The tracer and collective tallies as if `mean` had been taken from every displacement.

    Every sum is quadratic in such a shift. Its linear part follows from correlating δR twice:
    as it is (`total`), and with 1 added (`shifted`).
    """
    intervals = 2.0 ** np.arange(total.sums.shape[1])[:, None, None, None]
    spans = intervals * np.array([1] * ladder.LAGS + [*ladder.MSD_SPANS])
    ones = total.counts[:, :, :, None] * spans**2
    linear, mean = shifted.sums - total.sums - ones, mean[:, None]
    change = particles * mean**2 * ones - mean * linear
    collective = Tally(total.sums + particles * change, total.counts)
    return Tally(tracer.sums + change, tracer.counts), collective


class Correlator:
    """Correlates the first `particles` columns of each block, with a level more for each doubling.

    When `batches` time batches are full, neighbours merge and the batch length doubles. Knowing
    the `length` of the series beforehand saves that work.
    """

    def __init__(
        self, axes: int, particles: int, *, groups: int = 1, batches: int = 16, length: int = 1
    ) -> None:
        edges = np.linspace(0, particles, groups + 1).round().astype(int)
        if particles >= 16 * groups:  # rows of whole vectors are much faster
            edges[:-1] = (edges[:-1] + 4) // 8 * 8
        self._tiles = np.array(
            [
                (first, min(ladder.TILE, stop - first), group)
                for group, (start, stop) in enumerate(pairwise(edges))
                for first in range(start, stop, ladder.TILE)
            ]
        )
        self._widest = widest = int(self._tiles[:, 1].max())
        self._history: Array = np.zeros((0, len(self._tiles), axes, ladder.HISTORY * widest))
        self._sums = np.zeros((batches, 0, groups, axes, ladder.TERMS))
        self._sizes = np.diff(edges)
        self._batch_length = 1 << ((length - 1) // batches).bit_length()
        self.intervals = 0

    def add(self, block: Array) -> None:
        """Take the next displacements, shaped (intervals, axes, particles)."""
        while self.intervals + len(block) > self._batch_length * len(self._sums):
            self._merge_batches()
        levels = min((self._batch_length * len(self._sums)).bit_length(), LEVELS)
        if more := levels - len(self._history):
            self._history = _padded(self._history.astype(block.dtype, copy=False), more, axis=0)
            self._sums = _padded(self._sums, more, axis=1)
        longest = ladder.HISTORY + min(len(block), self._batch_length)
        room = [_aligned(longest * self._widest, block.dtype) for _ in range(2)]
        while len(block):
            batch, filled = divmod(self.intervals, self._batch_length)
            free = self._batch_length - filled
            piece, block, sums = block[:free], block[free:], self._sums[batch]
            ladder.correlate(piece, self.intervals, self._tiles, self._history, sums, *room)
            self.intervals += len(piece)

    def tally(self) -> Tally:
        """A copy of the sums so far."""
        sums = self._sums[: -(-self.intervals // self._batch_length), : self.intervals.bit_length()]
        counts, length = np.zeros((*sums.shape[:2], ladder.TERMS)), self._batch_length
        for batch, done in enumerate(range(0, self.intervals, length)):
            ladder.count_terms(done, min(length, self.intervals - done), counts[batch])
        return Tally(sums.copy(), counts[:, :, None] * self._sizes[:, None])

    def _merge_batches(self) -> None:
        half = len(self._sums) // 2
        self._sums[:half] = self._sums[0::2] + self._sums[1::2]
        self._sums[half:] = 0
        self._batch_length *= 2


def _aligned(size: int, dtype: np.dtype) -> Array:
    """An empty array that begins with a cache line, so that no vector straddles two."""
    room = np.empty(size + 64, dtype)
    return room[-room.ctypes.data % 64 // dtype.itemsize :]


def _padded(array: Array, more: int, axis: int) -> Array:
    zeros = np.zeros((*array.shape[:axis], more, *array.shape[axis + 1 :]), array.dtype)
    return np.concatenate([array, zeros], axis)


Stream = Array | tuple[Array, Array]
"""Increments (intervals, axes, columns) to correlate with themselves, or two with each other."""


def with_diagonals(streams: Mapping[str, Stream]) -> dict[str, Stream]:
    """The streams, and those that their tensors need. The Onsager matrix gets no tensors."""
    return dict(streams) | {
        f"{name} diagonals": diagonals(each)
        for name, each in streams.items()
        if not (isinstance(each, tuple) or name.startswith("onsager.")) and each.shape[1] > 1
    }


class Correlators:
    """One for each named stream of a source. `new` makes it from a block's axes and columns.

    A cross term is ¼ of the products of a + b less those of a − b. That is the part of ⟨a(0)·b(k)⟩
    which is symmetric in time, and no other part enters S or the MSD.
    """

    def __init__(self, new: Callable[[int, int], Correlator] = Correlator) -> None:
        self._new = new
        self._by_name: dict[str, list[Correlator]] = {}

    def add(self, streams: Mapping[str, Stream]) -> None:
        for name, stream in streams.items():
            blocks = [np.add(*stream), np.subtract(*stream)] if type(stream) is tuple else [stream]
            if name not in self._by_name:
                self._by_name[name] = [self._new(*np.shape(each)[1:]) for each in blocks]
            for correlator, block in zip(self._by_name[name], blocks, strict=True):
                correlator.add(np.asarray(block))

    def tallies(self) -> dict[str, Tally]:
        tallies = {}
        for name, (first, *cross) in self._by_name.items():
            tally = tallies[name] = first.tally()
            if cross:
                tallies[name] = Tally((tally.sums - cross[0].tally().sums) / 4, tally.counts)
        return tallies
