"""Frames of a few atoms, read many at a time, since each by itself would cost far more."""

from collections.abc import Callable, Iterator
from itertools import islice
from typing import IO

import numpy as np

from .configuration import Configuration, Topology

_MOST_ATOMS = 500
_MOST_LINES = 2**14  # of a batch
_FEWEST_FRAMES = 8
_MOST_CHANGE = 0.1  # of the cell within a batch, as a share of its shortest side

Parser = Callable[[Configuration, list[bytes], list[bytes]], Configuration]
"""Takes the last frame, its lines, and those of further frames. Raises ValueError unless these
are all like it."""


class Batches:
    """A reader takes whatever is odd frame by frame, so that no batch needs to explain it."""

    def __init__(self, file: IO[bytes], parse: Parser) -> None:
        self._file, self._parse = file, parse
        self._atoms: Topology | None = None
        self._alike = 0  # frames in a row. No batch is longer, so a failed one wastes little

    def after(self, frame: Configuration, start: int) -> Iterator[Configuration]:
        """Those that follow a frame that has just been read, and began at the byte `start`."""
        self._atoms, self._alike = frame.atoms, 1 + self._alike * (frame.atoms is self._atoms)
        if self._alike < _FEWEST_FRAMES or not 0 < len(frame.positions) <= _MOST_ATOMS:
            return
        file, end = self._file, self._file.tell()
        file.seek(start)
        pattern = file.read(end - start).splitlines(keepends=True)
        while True:
            wanted = min(self._alike, _MOST_LINES // len(pattern)) * len(pattern)
            end, lines = file.tell(), list(islice(file, wanted))
            try:
                if len(lines) < wanted or not lines[-1].endswith(b"\n"):
                    raise ValueError("the file ends")
                batch = self._parse(frame, pattern, lines)
                if not _has_like_cells(batch):
                    raise ValueError("the cell may have flipped")
            except (ValueError, LookupError):
                self._alike = 0
                file.seek(end)
                return
            self._alike += batch.count
            yield batch


def _has_like_cells(batch: Configuration) -> bool:
    if batch.cell is None or batch.cell.ndim == 2:
        return True
    sides = np.linalg.norm(batch.cell[0], axis=1)
    shortest = sides.min(initial=np.inf, where=sides > 0)
    return bool(np.abs(batch.cell - batch.cell[0]).max() <= _MOST_CHANGE * shortest < np.inf)


def rows_of(lines: list[bytes], head: int, length: int) -> list[bytes]:
    """Of frames that have `length` lines each, all but the first `head` lines."""
    rows = lines.copy()
    for remaining in range(length, length - head, -1):
        del rows[::remaining]
    return rows
