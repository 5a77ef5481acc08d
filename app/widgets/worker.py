"""Work that may take long, kept off the thread that serves all viewers."""

import threading
from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar

from memexp_engine import InputError

from .session import Session

Outcome = TypeVar("Outcome")
Progress = Callable[[float], None]
_MOMENT = 0.015  # seconds that are waited for, so that quick work is answered with its action


class _Superseded(Exception):
    pass


class Worker:
    """Does one request at a time, and only the newest has an outcome.

    `refused` hears of bad input. Any other exception shows as a failure of the page.
    """

    def __init__(
        self, session: Session, refused: Callable[[InputError], object] | None = None
    ) -> None:
        self._session, self._refused = session, refused or _raise
        self._turn, self._newest = threading.Lock(), object()
        self.busy, self.progress = False, 0.0
        session.on_close(self.cancel)

    def ask(
        self,
        work: Callable[[Progress], Outcome],
        done: Callable[[Outcome], object],
        *,
        dims: bool = True,
    ) -> None:
        """`done` is called on the host's thread. Until then the page is dimmed, if this `dims`.

        Reporting its progress also ends work that a newer request has replaced.
        """
        self._newest = request = object()
        self.busy, self.progress = True, 0.0
        if dims:
            self._session.waiting.add(self)
        if self._session.hub.pool.size:
            # A daemon, or Ctrl-C would wait for it.
            thread = threading.Thread(target=self._work, args=(request, work, done), daemon=True)
            thread.start()
            thread.join(_MOMENT)
        else:
            self._work(request, work, done)
        self._session.deliver()

    def cancel(self) -> None:
        self._newest, self.busy = object(), False
        self._session.waiting.discard(self)

    def _work(self, request: object, work: Callable[[Progress], Any], done: Any) -> None:
        def report(share: float) -> None:
            if request is not self._newest:
                raise _Superseded
            self.progress = share

        def finish(callback: Callable[[Any], object], outcome: object) -> None:
            if request is self._newest:
                self.cancel()
                callback(outcome)

        try:
            with self._turn:
                report(0.0)
                self._session.post(partial(finish, done, work(report)))
        except Exception as error:
            callback = self._refused if isinstance(error, InputError) else _raise
            self._session.post(partial(finish, callback, error))


def _raise(error: Exception) -> None:
    raise error
