"""A job that starts and stops other jobs. It takes its turns in the pool, and needs no thread."""

import threading
import time
from collections.abc import Iterator

from ...errors import SimulationError, as_failure
from ..pool import POLL_SECONDS, Pool, Task


class Supervisor:
    """Resumes a generator every 20 ms or so, until that ends or fails."""

    share = 16.0  # it asks for little, and the others wait for its decisions

    def __init__(self, steps: Iterator[object], pool: Pool) -> None:
        self._steps, self._free, self._due = steps, threading.Lock(), 0.0
        self.active = True
        self.error: SimulationError | None = None
        pool.submit(self)

    def claim(self) -> Task | None:
        ready = time.monotonic() >= self._due and self._free.acquire(blocking=False)
        return self._step if ready else None

    def _step(self) -> None:
        try:
            next(self._steps)
        except StopIteration:
            self.active = False
        except Exception as error:
            self.error, self.active = as_failure(error), False
        else:
            self._due = time.monotonic() + POLL_SECONDS
            self._free.release()
