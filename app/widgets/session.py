"""One viewer's open page: its parts, its address, what it keeps, and the pace of its frames."""

import json
import logging
import time
from collections import deque
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any, Protocol
from urllib.parse import parse_qsl

import msgspec

from memexp_engine.runs.live import Hub

from ..wording import IN_FRAGMENT, address
from . import messages
from .parts import Group, Mistakes, Part, SentParts

FRAME_SECONDS = 0.19
_MOST_KEPT = 2**28  # characters
_AFTER_A_FAILURE = 2.0  # seconds until the next frame is tried


def _plain(value: Any) -> Any:
    return str(value) if isinstance(value, str) else float(value)


class Connection(Protocol):
    """A host's way to one browser. The host passes what comes back to `Session.receive`."""

    def send(self, text: str) -> None: ...

    @property
    def closed(self) -> bool: ...


class Session:
    """All that a page knows of its host. Only `post` may be called from other threads."""

    def __init__(
        self,
        page: Callable[["Session"], object],
        query: Mapping[str, str],
        hub: Hub,
        connection: Connection,
    ) -> None:
        self.hub, self.connection, self._page = hub, connection, page
        self.query = {name: text for name, text in query.items() if name != "theme"}
        self.kept: dict[str, str] = {}
        """What the browser has kept for this page in this tab. It is whole after the arrival."""
        self.awaited: Callable[[], bool] = lambda: False
        """Asked on every tick. True if it has changed a part that should not wait for a frame."""
        self.waiting: set[object] = set()
        """Whatever is bringing new input. While there is any, the old result is dimmed."""
        self.period, self.due = FRAME_SECONDS, 0.0

        self._failure = Mistakes(visible=False)
        self._main, self._sidebar = Group(self._failure), Group(look="sidebar stack")
        self._main.id, self._sidebar.id = "main", "sidebar"
        self._sent_parts = SentParts(self._main, self._sidebar)
        self._draws: list[Callable[[bool], bool]] = []
        self._on_arrival: list[Callable[[], object]] = []
        self._on_close: list[Callable[[], object]] = []
        self._posted: deque[Callable[[], object]] = deque()
        self._commands: list[messages.Command] = []
        self._address, self._arrived, self.ended = "", False, False
        self._sent = self._drawn = self._heard = self._answered = self._kept_size = 0
        self._acted = 0.0
        if IN_FRAGMENT not in self.query:
            with self._guarded():
                page(self)

    def show(self, main: Sequence[Part], sidebar: Sequence[Part] = ()) -> None:
        self._main.parts, self._sidebar.parts = [self._failure, *main], list(sidebar)

    def animate(self, draw: Callable[[bool], bool]) -> None:
        """`draw` is told whether the browser is ready for a frame, and says whether it drew one."""
        self._draws.append(draw)

    def on_arrival(self, callback: Callable[[], object]) -> None:
        """Call this once the browser is there, with all that it has `kept`."""
        if self._arrived:
            callback()
        else:
            self._on_arrival.append(callback)

    def on_close(self, callback: Callable[[], object]) -> None:
        self._on_close.append(callback)

    def hurry(self) -> None:
        """The viewer has just acted, so their next frame goes ahead of the usual pace."""
        self.due = 0.0

    def post(self, callback: Callable[[], object]) -> None:
        """Have this called on the host's thread, at the next tick."""
        self._posted.append(callback)

    def command(self, command: messages.Command) -> None:
        self._commands.append(command)

    def keep(self, name: str, text: str | None) -> None:
        """In the browser, for this page in this tab, over a reload or a restart. None forgets."""
        self.command(messages.Keep(name, text))

    def set_address(self, query: Mapping[str, object]) -> None:
        if (text := address("", query)) != self._address:
            self._address = text
            self.command(messages.Address(text))

    def begin_anew(self) -> None:
        """Another browser takes the last one's place. It is sent all parts once it says hello."""
        self._sent_parts, self._arrived = SentParts(self._main, self._sidebar), False
        self._sent = self._drawn = self._heard = self._answered = 0

    def receive(self, text: str) -> None:
        """A message from the browser. One that is none of ours is dropped."""
        try:
            message = messages.FROM_BROWSER.decode(text)
        except (msgspec.DecodeError, UnicodeError):
            return
        match message:
            case messages.Drawn(number):
                self._drawn = number
            case messages.Kept(name, text) if not self._arrived and self._kept_size < _MOST_KEPT:
                self.kept[name] = text
                self._kept_size += len(name) + len(text)
            case messages.Hello(fragment) if not self._arrived:
                self._greet(fragment)
                self._answer()
            case messages.Wish(part, text) if part in self._sent_parts.parts:
                self._sent_parts.parts[part].hear(text)
            case messages.Action(part, text):
                self._heard += 1
                self._failure.visible = False
                if part in self._sent_parts.parts and len(text) <= messages.LONGEST:
                    with self._guarded():
                        self._sent_parts.parts[part].hear(text)
                self._answer()

    def tick(self) -> bool:
        """Send what is due. Returns whether that was a frame."""
        now, posted = time.monotonic(), bool(self._posted)
        self.deliver()
        # One update may be under way while the next is prepared. A hidden tab draws none.
        ready = self._arrived and self._drawn >= self._sent - 1
        ready |= self.due == 0 and now < self._acted + 1
        drew = now > self.due + (0 if ready else 1) and self._frame(now, ready)
        with self._guarded():
            if posted or (ready and (self.awaited() or drew or self._commands)):
                self._send()
        return drew

    def deliver(self) -> None:
        """Call what has been posted."""
        while self._posted:
            with self._guarded():
                self._posted.popleft()()

    def end(self) -> None:
        self.ended = True
        while self._on_close:
            with self._guarded():
                self._on_close.pop()()

    def _greet(self, fragment: str) -> None:
        self._arrived = True
        with self._guarded():
            if IN_FRAGMENT in self.query:
                self.query = dict(parse_qsl(fragment)) or {"model": "file-"}  # which is cut off
                self._page(self)
            while self._on_arrival:
                self._on_arrival.pop(0)()

    def _answer(self) -> None:
        self._acted = time.monotonic()
        if self.due == 0 and not self.ended:
            self._frame(self._acted, ready=True)
        self._send()

    def _frame(self, now: float, ready: bool) -> bool:
        with self._guarded():
            if drew := sum(draw(ready) for draw in self._draws) > 0:
                self.due = now + self.period
            elif self.due or not ready:  # one who was promised a quick frame is asked on every tick
                self.due = now + ready * self.period / 4
            return drew
        self.due = now + _AFTER_A_FAILURE
        return True

    @contextmanager
    def _guarded(self) -> Iterator[None]:
        """An exception shows on the page until the viewer next acts, and dims its numbers."""
        try:
            yield
        except Exception as error:
            if not self._failure.visible:
                logging.getLogger("memexp").exception("A page failed")
            self._failure.visible = True
            self._failure.tell(f"This could not be shown, through a fault in memexp: {error!r}")

    def _send(self) -> None:
        if not self._arrived:
            return
        self._main.look = "main stale" if self.waiting or self._failure.visible else "main"
        parts, commands, self._commands = self._sent_parts.changes(), self._commands, []
        if parts or commands or self._heard > self._answered:
            self._sent, self._answered = self._sent + 1, self._heard
            update = messages.Update(self._sent, self._heard, parts, commands)
            self.connection.send(json.dumps(msgspec.to_builtins(update, enc_hook=_plain)))
