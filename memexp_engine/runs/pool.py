"""A bounded set of worker threads that share their time fairly between jobs."""

import contextlib
import os
import sys
import threading
import time
from collections.abc import Callable
from typing import Protocol

Task = Callable[[], None]
BACKGROUND = 10
"""The niceness of work that must not slow a page down."""
POLL_SECONDS = 0.02
_SPRINT_SECONDS = 0.15
_HEAD_START = 0.06  # seconds of work for a new job's first answer. All others wait for that long


class Job(Protocol):
    share: float
    """Its claim on the workers' time, relative to other jobs."""

    def claim(self) -> Task | None:
        """A slice of work that does not raise, or None if there is none just now."""

    @property
    def active(self) -> bool: ...


def cores() -> int:
    if sys.platform == "linux":
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


class Pool:
    """Threads exist only while there is work. They are daemons, so they never delay an exit.

    A pool of no threads works only when its owner calls `work`.
    """

    def __init__(self, threads: int | None = None, *, background: bool = False) -> None:
        self.size, self._background = cores() if threads is None else threads, background
        self._changed = threading.Condition()
        self._served: dict[Job, float] = {}  # seconds of work, over the job's share
        self._level = 0.0  # which all jobs with work to do have reached
        self._workers, self._sprinters = 0, threading.Semaphore(self.size)

    def sprint(self, job: Job, done: Callable[[], object]) -> None:
        """Let threads of full priority help a submitted job for a moment, or until it is `done`.

        A background worker gets little of a core that the viewer's own browser also wants.
        """

        def help_out() -> None:
            end = time.perf_counter() + _SPRINT_SECONDS
            while time.perf_counter() < end and not done():
                with self._changed:
                    task = job.claim()
                if task is None:
                    break
                task()
            self._sprinters.release()
            with self._changed:
                self._changed.notify_all()

        for _ in range(self.size * self._background):
            if self._sprinters.acquire(blocking=False):
                threading.Thread(target=help_out, name="memexp-sprinter", daemon=True).start()

    def submit(self, job: Job) -> None:
        """Work on `job` for as long as it is active."""
        with self._changed:
            self._served.setdefault(job, self._level - _HEAD_START)
            while self._workers < self.size:
                self._workers += 1
                threading.Thread(target=self._work, name="memexp-worker", daemon=True).start()
            self._changed.notify_all()

    def work(self) -> bool:
        """Do one slice of the least served job on this thread. False if there is none now."""
        with self._changed:
            claimed = self._claim()
        if claimed:
            self._do(*claimed)
        return bool(claimed)

    def _work(self) -> None:
        if self._background and sys.platform == "linux":  # elsewhere it would be the process
            with contextlib.suppress(OSError):
                os.setpriority(os.PRIO_PROCESS, threading.get_native_id(), BACKGROUND)
        while claimed := self._next():
            self._do(*claimed)
            del claimed  # or a waiting worker would keep a forgotten run in memory

    def _do(self, job: Job, task: Task) -> None:
        started = time.perf_counter()
        task()
        with self._changed:
            if job in self._served:
                self._served[job] += (time.perf_counter() - started) / job.share
            self._changed.notify_all()

    def _next(self) -> tuple[Job, Task] | None:
        with self._changed:
            while not (claimed := self._claim()) and self._served:
                self._changed.wait(POLL_SECONDS)
            if not claimed:
                self._workers -= 1
                self._changed.notify_all()
            return claimed

    def _claim(self) -> tuple[Job, Task] | None:
        self._served = {job: spent for job, spent in self._served.items() if job.active}
        for job in sorted(self._served, key=self._served.__getitem__):
            if task := job.claim():
                self._level = max(self._level, self._served[job])
                return job, task
        return None
