"""The open sessions of a host, which share its one thread."""

import time
from collections.abc import Callable, Mapping

from memexp_engine.runs.live import Hub

from ..widgets.session import FRAME_SECONDS, Connection, Session

TICK_SECONDS = 0.02
_DRAWING_SHARE = 0.6
"""The most of that thread that frames may take; the rest keeps the controls quick."""


class Sessions:
    """A host calls `tick` every `TICK_SECONDS`. Frames come less often as the class grows."""

    def __init__(self, hub: Hub) -> None:
        self.hub, self._open = hub, list[Session]()
        self._frame_cost, self._resting_until = 0.005, 0.0

    def __len__(self) -> int:
        return len(self._open)

    def open(
        self, page: Callable[[Session], object], query: Mapping[str, str], connection: Connection
    ) -> Session:
        self._open.append(session := Session(page, query, self.hub, connection))
        return session

    def tick(self) -> None:
        """Serves the longest waiting first, and soon lets go."""
        if (started := time.monotonic()) < self._resting_until:
            return
        period = max(FRAME_SECONDS, len(self) * self._frame_cost / _DRAWING_SHARE)
        for session in sorted(self._open, key=lambda each: each.due):
            if (now := time.monotonic()) > started + TICK_SECONDS:
                break
            session.period = period
            if session.connection.closed:
                self._open.remove(session)
                session.end()
            elif session.tick():
                self._frame_cost += 0.01 * (min(time.monotonic() - now, 0.05) - self._frame_cost)
        ended = time.monotonic()  # a viewer's action takes several turns of the event loop
        self._resting_until = ended + min((ended - started) * (1 - _DRAWING_SHARE), TICK_SECONDS)

    def end(self) -> None:
        while self._open:
            self._open.pop().end()
