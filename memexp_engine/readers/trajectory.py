"""The three forms of a trajectory. They answer to the same methods, so few steps need to care."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..errors import InputError, Notice
from ..kernels.jit import Array

Which = Array | slice
EVERYONE = slice(None)
_BLOCK_VALUES = 2**19
MOST_ROWS = 50_000_000
SAMPLE_ROWS = 2**17


@dataclass(frozen=True)
class Frames:
    """Particles that are all present, evenly spaced in time, and read as they are needed.

    `read(start, stop, which)` gives (frames, particles, dimensions). Positions are unwrapped
    within one call, but two calls may place a particle in different periodic images.
    """

    length: int
    ids: Array
    dimensions: int
    read: Callable[[int, int, Which], Array]

    @staticmethod
    def of(positions: Array, ids: Array | None = None) -> "Frames":
        ids = np.arange(positions.shape[1]) if ids is None else ids

        def read(start: int, stop: int, which: Which) -> Array:
            if isinstance(which, slice) or not positions.flags.c_contiguous:
                return positions[start:stop, which]
            return positions[start:stop].take(which, axis=1)  # several times as fast

        return Frames(len(positions), ids, positions.shape[2], read)

    def blocks(
        self, start: int = 0, stop: int | None = None, which: Which = EVERYONE
    ) -> Iterator[tuple[int, Array]]:
        """Runs of frames, with the number of the first. Each begins with the last one's end."""
        stop, values = stop or self.length, len(self.ids[which]) * self.dimensions
        length = 1 << max(_BLOCK_VALUES // max(values, 1), 16).bit_length() - 1
        for first in range(start, max(stop - 1, start + 1), length):
            yield first, self.read(first, min(first + length + 1, stop), which)

    def at(self, frames: Array) -> "Frames":
        """Only these frames, in rising order. Those between still serve to unwrap."""
        if frames[-1] - frames[0] + 1 == len(frames):
            first, count = int(frames[0]), len(frames)
            return replace(
                self, length=count, read=lambda a, b, i: self.read(first + a, first + b, i)
            )
        return replace(self, length=len(frames), read=lambda a, b, i: self.picked(frames[a:b], i))

    def picked(self, frames: Array, which: Which = EVERYONE) -> Array:
        parts, end = [], None
        for first, block in self.blocks(int(frames[0]), int(frames[-1]) + 1, which):
            low, high = np.searchsorted(frames, [first + (end is not None), first + len(block)])
            shift = 0.0 if end is None else end - block[0]
            parts.append(block[frames[low:high] - first].astype(float) + shift)
            end = block[-1].astype(float) + shift
        return np.concatenate(parts)

    def taking(self, mask: Array) -> "Frames":
        if mask.all():
            return self
        places = np.flatnonzero(mask)
        return replace(self, ids=self.ids[mask], read=lambda a, b, i: self.read(a, b, places[i]))

    def along(self, axes: Sequence[int]) -> "Frames":
        if len(axes) == self.dimensions:
            return self
        return replace(
            self, dimensions=len(axes), read=lambda a, b, i: self.read(a, b, i)[..., axes]
        )

    def less(self, path: Array) -> "Frames":
        """As seen from a point that follows `path`, shaped (frames, dimensions)."""
        return replace(self, read=lambda a, b, i: self.read(a, b, i) - path[a:b, None])

    def summed_steps(self, weights: Array) -> tuple[Array, Array]:
        """The weighted sum of the steps into each frame, and the sum of their weights."""
        steps = [weights @ np.diff(block, axis=0) for _, block in self.blocks()]
        totals = np.concatenate([np.zeros((1, self.dimensions)), *steps])
        return totals, np.append(0, np.full(self.length - 1, weights.sum()))

    def in_memory(self) -> "Tracks":
        check_rows(self.length * len(self.ids))
        return Tracks.of_array(self.picked(np.arange(self.length)), self.ids)


@dataclass(frozen=True)
class Tracks:
    """Unwrapped tracks with gaps, or of unequal length: rows sorted by track, then by frame.

    A particle whose track has been cut has its id more than once.
    """

    starts: Array  # each track's first row, and the number of rows
    ids: Array
    frames: Array
    positions: Array  # (rows, dimensions)
    length: int  # frames that the data span

    @staticmethod
    def of_array(positions: Array, ids: Array) -> "Tracks":
        length, count, dimensions = positions.shape
        rows = positions.swapaxes(0, 1).reshape(-1, dimensions)
        frames = np.tile(np.arange(length), count)
        return Tracks(np.arange(count + 1) * length, ids, frames, rows, length)

    @staticmethod
    def in_turn(parts: Sequence["Tracks"]) -> "Tracks":
        """One after the other in time."""
        rows = np.cumsum([0, *(len(each.frames) for each in parts)])
        frames = np.cumsum([0, *(each.length for each in parts)])
        starts = [each.starts[:-1] + row for each, row in zip(parts, rows, strict=False)]
        return Tracks(
            np.concatenate([*starts, rows[-1:]]),
            np.concatenate([each.ids for each in parts]),
            np.concatenate([each.frames + at for each, at in zip(parts, frames, strict=False)]),
            np.concatenate([each.positions for each in parts]),
            int(frames[-1]),
        )

    @property
    def dimensions(self) -> int:
        return self.positions.shape[1]

    @cached_property
    def lengths(self) -> Array:
        return np.diff(self.starts)

    @cached_property
    def track(self) -> Array:
        """That of each row."""
        return np.repeat(np.arange(len(self.ids)), self.lengths)

    @cached_property
    def waits(self) -> Array:
        """The frames since the row before, or 0 where a track begins."""
        waits = np.diff(self.frames, prepend=0)
        waits[self.starts[:-1]] = 0
        return waits

    @cached_property
    def steps(self) -> Array:
        """The displacement since the row before, or 0 where a track begins."""
        steps = np.zeros_like(self.positions)
        np.subtract(self.positions[1:], self.positions[:-1], out=steps[1:])
        steps[self.starts[:-1]] = 0
        return steps

    def with_steps(self, steps: Array) -> "Tracks":
        path = steps.cumsum(axis=0)
        first = self.starts[:-1]
        path += (self.positions[first] - path[first]).repeat(self.lengths, axis=0)
        return replace(self, positions=path)

    def rows(self, mask: Array) -> "Tracks":
        """Only these rows, and of them only the tracks that still have a step."""
        lengths = np.bincount(self.track[mask], minlength=len(self.ids))
        mask, kept = mask & (lengths > 1)[self.track], lengths > 1
        if mask.all():
            return self
        starts = np.append(0, lengths[kept].cumsum())
        positions = self.positions.compress(mask, axis=0)
        return Tracks(starts, self.ids[kept], self.frames[mask], positions, self.length)

    def cut(self, before: Array) -> "Tracks":
        """With a new track beginning at each of these rows."""
        starts = np.flatnonzero(np.append(before | (self.waits == 0), True))
        pieces = replace(self, starts=starts, ids=self.ids[self.track[starts[:-1]]])
        return pieces.rows(np.ones(len(self.frames), bool))

    def at(self, frames: Array) -> "Tracks":
        if len(frames) == self.length and self.lengths.min(initial=2) > 1:
            return self
        kept = self.rows(np.isin(self.frames, frames))
        return replace(kept, frames=np.searchsorted(frames, kept.frames), length=len(frames))

    def taking(self, mask: Array) -> "Tracks":
        return self if mask.all() else self.rows(mask[self.track])

    def along(self, axes: Sequence[int]) -> "Tracks":
        if len(axes) == self.dimensions:
            return self
        return replace(self, positions=self.positions[:, axes])

    def less(self, path: Array) -> "Tracks":
        return replace(self, positions=self.positions - path.take(self.frames, axis=0))

    def by_frame(self, values: Array) -> Array:
        """Sums of a value of each row, or of several, as (frames, values)."""
        columns = values.reshape(len(values), -1).T
        return np.column_stack([np.bincount(self.frames, each, self.length) for each in columns])

    def summed_steps(self, weights: Array) -> tuple[Array, Array]:
        counted = (self.waits == 1) * weights[self.track]
        return self.by_frame(self.steps * counted[:, None]), self.by_frame(counted)[:, 0]

    def parts(self) -> Iterator["Tracks"]:
        yield self

    def changed(self, change: Callable[["Tracks"], "Tracks"]) -> "Tracks":
        return change(self)

    def in_memory(self) -> "Tracks":
        return self

    def dense_if_whole(self) -> "Trajectory":
        if not len(self.ids) or self.lengths.min() < self.length:
            return self
        return Frames.of(
            self.positions.reshape(len(self.ids), self.length, -1).swapaxes(0, 1), self.ids
        )


@dataclass(frozen=True)
class StoredTracks:
    """More tracks than memory should hold. `parts` reads them, some whole ones at a time."""

    length: int
    dimensions: int
    parts: Callable[[], Iterator[Tracks]]

    @cached_property
    def _listed(self) -> list[tuple[Array, Array]]:
        return [(each.ids, each.lengths) for each in self.parts()]

    @cached_property
    def ids(self) -> Array:
        return np.concatenate([np.empty(0, int), *(ids for ids, _ in self._listed)])

    @cached_property
    def lengths(self) -> Array:
        return np.concatenate([np.empty(0, int), *(lengths for _, lengths in self._listed)])

    def changed(self, change: Callable[[Tracks], Tracks], **facts: int) -> "StoredTracks":
        """`change` must treat each track by itself."""

        def parts() -> Iterator[Tracks]:
            return (each for each in map(change, self.parts()) if len(each.ids))

        return replace(self, parts=parts, **facts)

    def at(self, frames: Array) -> "StoredTracks":
        if len(frames) == self.length:
            return self
        return self.changed(lambda part: part.at(frames), length=len(frames))

    def taking(self, mask: Array) -> "StoredTracks":
        if mask.all():
            return self
        masks = np.split(mask, np.cumsum([len(ids) for ids, _ in self._listed])[:-1])

        def parts() -> Iterator[Tracks]:
            return (a.taking(b) for a, b in zip(self.parts(), masks, strict=True) if b.any())

        return replace(self, parts=parts)

    def along(self, axes: Sequence[int]) -> "StoredTracks":
        if len(axes) == self.dimensions:
            return self
        return self.changed(lambda part: part.along(axes), dimensions=len(axes))

    def less(self, path: Array) -> "StoredTracks":
        return self.changed(lambda part: part.less(path))

    def summed_steps(self, weights: Array) -> tuple[Array, Array]:
        totals, counts, done = np.zeros((self.length, self.dimensions)), np.zeros(self.length), 0
        for part in self.parts():
            total, count = part.summed_steps(weights[done : (done := done + len(part.ids))])
            totals, counts = totals + total, counts + count
        return totals, counts

    def in_memory(self) -> Tracks:
        parts, rows = [], 0
        for part in self.parts():
            check_rows(rows := rows + len(part.frames))
            parts.append(part)
        nothing = np.empty(0, int)
        ids, lengths, frames = (
            np.concatenate([nothing, *(getattr(each, name) for each in parts)])
            for name in ("ids", "lengths", "frames")
        )
        positions = [np.empty((0, self.dimensions)), *(each.positions for each in parts)]
        starts = np.append(0, lengths.cumsum())
        return Tracks(starts, ids, frames, np.concatenate(positions), self.length)


Ragged = Tracks | StoredTracks
Trajectory = Frames | Ragged


def sample_of(trajectory: Trajectory, rows: int = SAMPLE_ROWS) -> Tracks:
    """Whole tracks, always the same ones, with about so many rows between them."""
    order = np.random.default_rng(0).permutation(len(trajectory.ids))
    if not isinstance(trajectory, Frames):
        lengths = trajectory.lengths
    else:
        trajectory = trajectory.at(np.arange(min(trajectory.length, rows // min(len(order), 16))))
        lengths = np.full(len(order), trajectory.length)
    wanted = np.zeros(len(order), bool)
    wanted[order[: max(np.searchsorted(lengths[order].cumsum(), rows, "right"), 16)]] = True
    return trajectory.taking(wanted).in_memory()


def check_rows(rows: int) -> None:
    if rows > MOST_ROWS:
        cause = (
            f"These data must be held in memory as tracks, and their {rows:,} positions are more "
            f"than the limit of {MOST_ROWS:,}."
        )
        raise InputError(Notice(cause, "Take fewer particles, or fewer frames.", "frames"))
