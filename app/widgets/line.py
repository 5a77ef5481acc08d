"""The line between a page's parts and its browser. `assets/scripts/page.js` is the other end."""

import json
from collections import deque
from collections.abc import Callable
from functools import partial
from typing import Any

from bokeh.document.events import MessageSentEvent
from bokeh.events import DocumentReady
from bokeh.models import CustomJS, Spacer

from .parts import Mirror

_LONGEST_ACTION = 2**23  # characters


class Line:
    """`greeted` gets what the browser has kept, and `acted` is called after each action.

    The browser speaks by setting the tags of one Bokeh model. Panel's own events would cost twice
    as much, since each flips a busy flag that all viewers share.
    """

    def __init__(
        self, document: Any, greeted: Callable[[dict[str, Any]], None], acted: Callable[[], None]
    ) -> None:
        self.mirror, self.model = Mirror(), Spacer(name="line")
        self.errands: deque[tuple[Any, ...]] = deque()  # for the browser; any thread may add one
        self._document, self._greeted, self._acted = document, greeted, acted
        self._open, self._sent, self._drawn = False, 0, 0
        self._heard = self._answered = 0
        self.model.on_change("tags", lambda name, old, new: self._receive(json.loads(new[-1])))
        announce = 'dispatchEvent(new CustomEvent("line", { detail: line }))'
        document.js_on_event(DocumentReady, CustomJS(args={"line": self.model}, code=announce))

    @property
    def ready(self) -> bool:
        """One message may be under way while the next is prepared. A hidden tab draws none."""
        return self._open and self._drawn >= self._sent - 1

    def send(self) -> None:
        """All that has changed. The browser resets its controls once all it said is `heard`."""
        if not self._open:
            return
        parts, errands = (
            self.mirror.changes(),
            [self.errands.popleft() for _ in self.errands.copy()],
        )
        if parts or errands or self._heard > self._answered:
            self._sent, self._answered = self._sent + 1, self._heard
            message = {
                "number": self._sent,
                "heard": self._heard,
                "parts": parts,
                "errands": errands,
            }
            event = MessageSentEvent(self._document, "parts", json.dumps(message))
            trigger = partial(self._document.callbacks.trigger_on_change, event)
            self._document.add_next_tick_callback(trigger)  # which has the document's lock

    def _receive(self, message: Any) -> None:
        match message:
            case {"drawn": int(number)}:
                self._drawn = number
            case {"hello": dict(kept)} if not self._open:
                self._open = True
                self._greeted(kept)
            case {"part": str(name), "wish": str(wish)} if name in self.mirror.parts:
                self.mirror.parts[name].hear(wish)  # it needs no answer
            case {"part": str(name), "action": str(action)}:
                self._heard += 1
                try:
                    if name in self.mirror.parts and len(action) <= _LONGEST_ACTION:
                        self.mirror.parts[name].hear(action)
                finally:
                    self._acted()
