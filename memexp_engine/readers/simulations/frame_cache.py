"""A scratch file of a simulation's frames, so that memory stays flat however long it is."""

import tempfile
import zlib
from array import array
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from ...kernels.jit import Array
from ..trajectory import Frames, StoredTracks, Tracks, Trajectory, Which

_ROW_BYTES = 24
_MAPPED_BYTES = 2**25
_PART_ROWS = 2**18
_ROW = np.dtype([("id", np.int32), ("frame", np.int32), ("fractions", float, 3)])


class FrameCache:
    """Takes fractional coordinates as they are. They are unwrapped as they are read back."""

    def __init__(self, path: Path) -> None:
        self._path, self._file = path, path.open("wb")
        self._id_path = path.with_suffix(".ids")
        self._id_file = self._id_path.open("wb")
        self._ids: Array | None = None  # the last, which are written only when they change
        self._id_starts, self._counts = array("q"), array("q")  # of each frame
        self._changes, self._id_start, self._last = 0, 0, np.empty(0)
        self.marks, self.movers = array("L"), array("L")

    def close(self) -> None:
        self._file.close()
        self._id_file.close()

    def add(self, ids: Array, fractions: Array) -> None:
        """`fractions` are shaped (frames, atoms, 3)."""
        self._file.write(fractions.tobytes())
        if ids is not self._ids:
            self._ids, self._id_start, self._changes = ids, self._id_file.tell(), self._changes + 1
            self._id_file.write(ids.astype(np.int32).tobytes())
        self._id_starts.extend([self._id_start] * len(fractions))
        self._counts.extend([len(ids)] * len(fractions))
        few = np.ascontiguousarray(fractions[:, :: 1 + len(ids) // 256])
        last = self._last if self._last.shape == few.shape[1:] else np.nan * few[0]
        moved = few != np.concatenate([last[None], few[:-1]])
        self.movers.extend((moved[..., 0] | moved[..., 1] | moved[..., 2]).sum(axis=1).tolist())
        self.marks.extend(map(zlib.crc32, few))
        self._last = few[-1]

    def trajectory(self, places: Array, wrapped: Array, cell: Array) -> Trajectory:
        """The frames at these places, unwrapped along the `wrapped` vectors, times the cell."""
        ids = self._ids
        if self._changes > 1 or ids is None:
            return self._tracks(places, wrapped, cell)

        def read(start: int, stop: int, which: Which) -> Array:
            block = self._read(places[start:stop], which, ids)
            if wrapped.any():
                block[1:] -= np.rint(np.diff(block, axis=0)).cumsum(axis=0) * wrapped
            return block @ cell  # frame by frame, as one large product would wake BLAS's threads

        return Frames(len(places), ids, 3, read)

    def _read(self, places: Array, which: Which, ids: Array) -> Array:
        """Through short-lived maps, since mapped pages count as the process's memory."""
        atoms = len(ids)
        block = np.empty((len(places), len(ids[which]), 3))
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

    def _tracks(self, places: Array, wrapped: Array, cell: Array) -> Trajectory:
        """For atoms that come and go. Their rows are dealt into files that hold whole tracks."""
        length, seen = len(places), np.zeros(0, int)
        if np.array(self._counts)[places].sum() <= _PART_ROWS:
            return _tracks_of(np.concatenate([*self._rows(places)]), length, wrapped, cell)
        for rows in self._rows(places):
            counts = np.bincount(rows["id"], minlength=len(seen))
            counts[: len(seen)] += seen
            seen = counts
        part_of = np.unique(seen.cumsum() // _PART_ROWS, return_inverse=True)[1].astype(np.uint16)
        folder = Path(tempfile.mkdtemp(dir=self._path.parent))
        for rows in self._rows(places):
            order = np.argsort(part := part_of[rows["id"]], kind="stable")
            parts, firsts = np.unique(part[order], return_index=True)
            for number, own in zip(parts, np.split(rows.take(order), firsts[1:]), strict=False):
                with (folder / f"{number:05}").open("ab") as file:
                    own.tofile(file)
        for path in (paths := sorted(folder.iterdir())):
            tracks = _tracks_of(np.fromfile(path, _ROW), length, wrapped, cell)
            with path.open("wb") as file:
                for each in tracks.starts, tracks.ids, tracks.frames, tracks.positions:
                    np.save(file, each)

        def read() -> Iterator[Tracks]:
            for path in paths:
                with path.open("rb") as file:
                    starts, ids, frames, positions = (np.load(file) for _ in range(4))
                if len(ids):
                    yield Tracks(starts, ids, frames, positions, length)

        return StoredTracks(length, 3, read)

    def _rows(self, places: Array) -> Iterator[Array]:
        """Those of some whole frames at a time. The frames are numbered among the `places`."""
        counts = np.array(self._counts)
        firsts, blocks = counts.cumsum() - counts, counts[places].cumsum() // _PART_ROWS
        with self._path.open("rb") as fractions, self._id_path.open("rb") as ids:
            for frames in np.split(np.arange(len(places)), np.flatnonzero(np.diff(blocks)) + 1):
                id_bytes, fraction_bytes = bytearray(), bytearray()
                for at in places[frames].tolist():
                    ids.seek(self._id_starts[at])
                    fractions.seek(firsts[at] * _ROW_BYTES)
                    id_bytes += ids.read(counts[at] * 4)
                    fraction_bytes += fractions.read(counts[at] * _ROW_BYTES)
                rows = np.empty(len(id_bytes) // 4, _ROW)
                rows["id"] = np.frombuffer(id_bytes, np.int32)
                rows["frame"] = frames.repeat(counts[places[frames]])
                rows["fractions"] = np.frombuffer(fraction_bytes).reshape(-1, 3)
                yield rows


def _tracks_of(rows: Array, length: int, wrapped: Array, cell: Array) -> Tracks:
    """From rows in the order of their frames. An atom's track ends where it is missing."""
    ids = rows["id"] - rows["id"].min(initial=2**31 - 1)
    # A stable sort of small integers takes linear time.
    rows = rows.take(np.argsort(ids.astype(np.min_scalar_type(ids.max(initial=0))), kind="stable"))
    ids, frames = rows["id"].astype(int), rows["frame"].astype(int)
    starts = np.flatnonzero(np.diff(ids, prepend=-1, append=-1))
    tracks = Tracks(starts, ids[starts[:-1]], frames, rows["fractions"].copy(), length)
    tracks = tracks.cut(tracks.waits > 1)
    if wrapped.any():
        tracks = tracks.with_steps(tracks.steps - np.rint(tracks.steps) * wrapped)
    return replace(tracks, positions=np.einsum("ra,ab->rb", tracks.positions, cell))
