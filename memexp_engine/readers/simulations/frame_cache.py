"""A scratch file of a simulation's frames, so that memory stays flat however long it is."""

import zlib
from array import array
from pathlib import Path

import numpy as np

from ...kernels.jit import Array
from ..trajectory import Frames, Tracks, Trajectory, Which, check_rows

_ROW_BYTES = 24
_MAPPED_BYTES = 2**25


class FrameCache:
    """Takes fractional coordinates as they are. They are unwrapped as they are read back."""

    def __init__(self, path: Path) -> None:
        self._path, self._file = path, path.open("wb")
        self._ids: list[Array] = []  # mostly one and the same array
        self._last = np.empty(0)
        self.marks, self.movers = array("L"), array("L")

    def close(self) -> None:
        self._file.close()

    def add(self, ids: Array, fractions: Array) -> None:
        self._file.write(fractions.tobytes())
        self._ids.append(ids)
        few = fractions[:: 1 + len(fractions) // 256]
        same = few.shape == self._last.shape
        self.movers.append(int((few != self._last).any(axis=1).sum()) if same else len(few))
        self.marks.append(zlib.crc32(few.tobytes()))
        self._last = few

    def trajectory(self, places: Array, wrapped: Array, cell: Array) -> Trajectory:
        """The frames at these places, unwrapped along the `wrapped` vectors, times the cell."""
        if any(each is not self._ids[0] for each in self._ids):
            tracks = self._tracks(places)
            tracks = tracks.with_steps(tracks.steps - np.rint(tracks.steps) * wrapped)
            return Tracks(
                tracks.starts, tracks.ids, tracks.frames, tracks.positions @ cell, len(places)
            )

        def read(start: int, stop: int, which: Which) -> Array:
            block = self._read(places[start:stop], which)
            if wrapped.any():
                block[1:] -= np.rint(np.diff(block, axis=0)).cumsum(axis=0) * wrapped
            return (block.reshape(-1, 3) @ cell).reshape(block.shape)

        return Frames(len(places), self._ids[0], 3, read)

    def _read(self, places: Array, which: Which) -> Array:
        """Through short-lived maps, since mapped pages count as the process's memory."""
        atoms = len(self._ids[0])
        block = np.empty((len(places), len(self._ids[0][which]), 3))
        length = max(_MAPPED_BYTES // (atoms * _ROW_BYTES), 1)
        for start in range(0, len(places), length):
            wanted = places[start : start + length]
            first, count = int(wanted[0]), int(wanted[-1] - wanted[0]) + 1
            mapped = np.memmap(
                self._path, float, "r", first * atoms * _ROW_BYTES, (count, atoms, 3)
            )
            run = mapped if count == len(wanted) else mapped[wanted - first]
            block[start : start + length] = run[:, which]
        return block

    def _tracks(self, places: Array) -> Tracks:
        """For atoms that come and go."""
        counts = np.array([len(each) for each in self._ids])
        check_rows(int(counts[places].sum()))
        firsts = counts.cumsum() - counts
        rows = np.concatenate([firsts[at] + np.arange(counts[at]) for at in places])
        ids = np.concatenate([self._ids[at] for at in places])
        frames, order = (
            np.repeat(np.arange(len(places)), counts[places]),
            np.argsort(ids, kind="stable"),
        )
        ids, frames = ids[order], frames[order]
        starts = np.flatnonzero(np.diff(ids, prepend=-1, append=-1))
        fractions = np.asarray(np.memmap(self._path, float, "r").reshape(-1, 3)[rows[order]])
        tracks = Tracks(starts, ids[starts[:-1]], frames, fractions, len(places))
        return tracks.cut(tracks.waits > 1)
