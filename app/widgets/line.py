"""The line between a page's parts and its browser. `assets/scripts/page.js` is the other end."""

import json
from collections import deque
from collections.abc import Callable
from typing import Any

from panel.custom import JSComponent

from .parts import Mirror

_LONGEST_ACTION = 2**23  # characters


class Connector(JSComponent):
    _esm = """export function render({ model }) {
      dispatchEvent(new CustomEvent("line", { detail: model }))
    }"""

    def send(self, text: str) -> None:
        self._send_msg(text)


class Line:
    """`greeted` gets what the browser has kept, and `acted` is called after each action."""

    def __init__(
        self, greeted: Callable[[dict[str, Any]], None], acted: Callable[[], None]
    ) -> None:
        self.mirror, self.component = Mirror(), Connector(width=0, height=0, margin=0)
        self.errands: deque[tuple[Any, ...]] = deque()  # for the browser; any thread may add one
        self._greeted, self._acted = greeted, acted
        self._open, self._sent, self._drawn = False, 0, 0
        self._heard = self._answered = 0
        self.component.on_msg(lambda event: self._receive(event.data))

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
            self.component.send(json.dumps(message, ensure_ascii=False))

    def _receive(self, message: Any) -> None:
        match message:
            case {"drawn": int(number)}:
                self._drawn = number
            case {"hello": dict(kept)} if not self._open:
                self._open = True
                self._greeted(kept)
            case {"part": str(name), "action": str(action)}:
                self._heard += 1
                try:
                    if name in self.mirror.parts and len(action) <= _LONGEST_ACTION:
                        self.mirror.parts[name].hear(action)
                finally:
                    self._acted()
