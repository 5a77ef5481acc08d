"""A gallery that is computed for as long as anyone looks at it."""

from collections.abc import Iterator
from contextlib import closing
from pathlib import Path

from ..galleries.document import read_gallery
from ..galleries.executors import PoolExecutor
from ..galleries.scheduler import GalleryScheduler
from .hub import Hub
from .supervisor import Supervisor

_ALLOWANCE = 600.0  # seconds


class LiveGallery:
    """For use from one thread. Its viewers share it. Unwatched, it keeps only its sums."""

    def __init__(self, path: Path, hub: Hub) -> None:
        self.gallery, self._pool = read_gallery(path), hub.pool
        self.work = GalleryScheduler(self.gallery)
        self.allowance, self._viewers = _ALLOWANCE, 0
        self._supervisor: Supervisor | None = None

    @property
    def error(self) -> str:
        return str(self._supervisor.error or "") if self._supervisor else ""

    @property
    def done(self) -> bool:
        return self.work.seconds >= self.allowance or bool(self.error)

    def watch(self) -> None:
        self._viewers += 1
        self.carry_on()

    def leave(self) -> None:
        self._viewers -= 1

    def extend(self) -> None:
        """Allow as much time again."""
        if self.done:
            self.allowance, self._supervisor = self.work.seconds + _ALLOWANCE, None
            self.carry_on()

    def carry_on(self) -> None:
        """Start the work, unless it is under way or done."""
        if not (self.done or (self._supervisor and self._supervisor.active)):
            self._supervisor = Supervisor(self._turns(), self._pool)

    def _turns(self) -> Iterator[None]:
        left = self.allowance - self.work.seconds
        with closing(self.work.turns(PoolExecutor(self._pool), left)) as turns:
            for _ in turns:
                if not self._viewers:
                    return
                yield
