"""A session's messages through Bokeh's websocket. `assets/scripts/server.js` is the other end."""

import time
from collections.abc import Callable
from functools import partial
from typing import Any

from bokeh.document.events import MessageSentEvent
from bokeh.events import DocumentReady
from bokeh.models import CustomJS, Spacer

CONNECT_TIMEOUT = 90.0
"""A whole class may ask for the page at once."""


class BokehConnection:
    """The browser speaks by setting the tags of one Bokeh model.

    Panel's own events would cost twice as much, since each flips a flag that all viewers share.
    """

    def __init__(self, document: Any) -> None:
        self.model, self._document = Spacer(name="connection"), document
        self._opened, self._connected = time.monotonic(), False
        announce = 'dispatchEvent(new CustomEvent("connected", { detail: model }))'
        document.js_on_event(DocumentReady, CustomJS(args={"model": self.model}, code=announce))

    def listen(self, receive: Callable[[str], None]) -> None:
        self.model.on_change("tags", lambda name, old, new: receive(str(new[-1])))

    def send(self, text: str) -> None:
        event = MessageSentEvent(self._document, "update", text)
        trigger = partial(self._document.callbacks.trigger_on_change, event)
        self._document.add_next_tick_callback(trigger)  # which has the document's lock

    @property
    def closed(self) -> bool:
        """The count of connections falls at once, while Bokeh keeps the session for minutes."""
        context = self._document.session_context
        if (session := context and context.session) and session.connection_count:
            self._connected = True
        elif self._connected or time.monotonic() > self._opened + CONNECT_TIMEOUT:
            if session:
                session.request_expiration()
            return True
        return False
