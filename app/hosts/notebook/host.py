"""The thread that serves a kernel's live pages, which goes on while other cells run."""

import threading
import time

from memexp_engine.runs.live import Hub

from ...widgets.session import Connection, Session
from ..sessions import TICK_SECONDS, Sessions


class Host:
    """Whoever touches a session holds the `lock`. The thread exists only while one is open."""

    def __init__(self) -> None:
        self.lock = threading.RLock()
        self._sessions: Sessions | None = None

    def open(self, connection: Connection) -> Session:
        """A session that has no page yet."""
        with self.lock:
            if self._sessions is None:
                self._sessions = Sessions(Hub())
                threading.Thread(target=self._serve, name="memexp-notebook", daemon=True).start()
            return self._sessions.open(lambda session: None, {}, connection)

    def _serve(self) -> None:
        while True:
            with self.lock:
                if not self._sessions:
                    self._sessions = None  # and with them the runs that the hub has kept
                    return
                self._sessions.tick()
            time.sleep(TICK_SECONDS)


HOST = Host()
