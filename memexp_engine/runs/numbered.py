"""A job for the pool that consists of independent, numbered pieces."""

import math
import threading
import time
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from functools import partial

from ..errors import SimulationError, as_failure
from .pool import Pool, Task


class NumberedJob(ABC):
    """Works on pieces 0, 1, 2, … until `wanted` are done. Setting `active` to False stops it."""

    share = 1.0

    def __init__(self, wanted: float = math.inf) -> None:
        self.wanted, self.done, self.active = wanted, 0, True
        self.error: SimulationError | None = None
        self._lock, self._started = threading.Lock(), 0
        self._prepared = False
        self._waiting = [self._preparation()]

    def prepare(self) -> Iterator[None]:
        """Whatever must precede the first piece."""
        yield from ()

    @abstractmethod
    def piece(self, index: int) -> Iterator[None]:
        """Yields between slices of work. Several threads work on different pieces at once."""

    def wind_down(self, fewest: int = 0) -> None:
        """End after the pieces under way and one more, so that no number is left out."""
        self.wanted = min(self.wanted, max(self._started + 1, fewest))

    def complete(self, pool: Pool, watch: Callable[[], None] = lambda: None) -> None:
        """Wait for the end, calling `watch` now and then. Ctrl-C stops the job."""
        pool.submit(self)
        try:
            while self.active:
                time.sleep(0.05)
                watch()
        finally:
            self.active = False
        if self.error:
            raise self.error

    def claim(self) -> Task | None:
        with self._lock:
            if not self._waiting and self._prepared and self._started < self.wanted:
                self._waiting.append(self._counted(self._started))
                self._started += 1
            return partial(self._work, self._waiting.pop()) if self._waiting else None

    def _preparation(self) -> Iterator[None]:
        yield from self.prepare()
        self._prepared = True

    def _counted(self, index: int) -> Iterator[None]:
        yield from self.piece(index)
        with self._lock:
            self.done += 1
            if self.done >= self.wanted:
                self.active = False

    def _work(self, slices: Iterator[None]) -> None:
        try:
            next(slices)
        except StopIteration:
            return
        except Exception as error:
            self.error, self.active = as_failure(error), False
        else:
            self._waiting.append(slices)
