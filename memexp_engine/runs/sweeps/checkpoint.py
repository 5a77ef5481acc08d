"""Keeps a sweep's points on disk as they come, in a time that is linear in their number."""

import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from os import PathLike
from pathlib import Path

from ...errors import InputError
from ...results.result import Result
from ...results.sweep import Sweep
from ..saved import from_json

_FEW, _GROWTH, _SECONDS = 16, 1.5, 60.0


class Checkpoint:
    """The sweep's file, and a journal beside it of the points that the file does not have yet.

    The file is rewritten while it is small, when it can grow by half, and once it is a minute
    old. Each line of the journal is the sweep with only one of its points.
    """

    def __init__(self, path: str | PathLike[str]) -> None:
        self.path = Path(path)
        self._journal = self.path.with_name(f".{self.path.name[:200]}.points")
        self._written, self._written_at = 0, 0.0

    def journalled(self, belongs: Callable[[Sweep], bool]) -> list[Result]:
        """Those that a killed sweep left. Its last line may be cut off."""
        points: list[Result] = []
        with suppress(OSError), self._journal.open("rb") as lines:
            for line in lines:
                with suppress(InputError):
                    if isinstance(part := from_json(line, ""), Sweep) and belongs(part):
                        points += part.points
        return points

    def add(self, sweep: Sweep, point: Result) -> None:
        """`point` is the newest of the sweep's."""
        recent = time.monotonic() < self._written_at + _SECONDS
        if recent and self._written >= _FEW and len(sweep.points) < _GROWTH * self._written:
            line = replace(sweep, points=(point,), failures=()).to_json()
            with suppress(OSError), self._journal.open("a", encoding="utf-8") as journal:
                journal.write(f"\n{line}")
                return
        with suppress(InputError):  # another program may hold it open for a while
            self.write(sweep)

    def write(self, sweep: Sweep) -> None:
        sweep.save(self.path)
        self._written = len(sweep.points) * self.path.is_file()  # a device gets no journal
        self._written_at = time.monotonic()
        with suppress(OSError):
            self._journal.unlink()
