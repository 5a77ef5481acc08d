"""A session's messages through a Jupyter widget. `assets/scripts/widget.js` is the other end."""

import time
from collections.abc import Callable, Mapping
from typing import Any

import anywidget

from memexp_engine import InputError, Result, load_model
from memexp_engine.runs.live import opened

from ...pages.explore.page import ExplorePage
from ...resources import asset
from ...widgets.state import State
from ..sessions import TICK_SECONDS
from .files import page_files
from .host import HOST


def state_of(source: Any, preset: str | None, parameters: Mapping[str, Any]) -> State:
    values = {name: value for name, value in parameters.items() if value is not None}
    if isinstance(source := opened(source), Result) and preset is None:
        return State().of_result(source).changed(values)
    return State().with_model(load_model(source), preset, values)


class _Connection:
    """It leads to one `view`, the last that was shown, since a session has one viewer."""

    def __init__(self, send: Callable[[dict[str, Any]], None]) -> None:
        self._send, self.closed = send, False
        self.view: object = None

    def send(self, text: str) -> None:
        if self.view is not None:
            self._send({"kind": "update", "view": self.view, "text": text})


class Live(anywidget.AnyWidget):
    """The Explore page in a cell. All of it travels as messages, which no notebook file saves."""

    _esm = asset("scripts/widget.js")

    def __init__(self, state: State) -> None:
        self._connection, self._put_aside = _Connection(self.send), False
        self._session = HOST.open(self._connection)
        try:
            super().__init__()
            with HOST.lock:
                self._run = ExplorePage(self._session, state, [], [], False).live
        except BaseException:
            self.close()
            raise
        self.on_msg(lambda widget, message, buffers: self._hear(message))

    @property
    def result(self) -> Result:
        """The present numbers of the state on the page. It waits until there are any."""
        while True:
            with HOST.lock:
                if result := self._run.present_result():
                    return result
                if not self._run.subscription.running:
                    raise InputError("This run was stopped before it had any numbers.")
            time.sleep(TICK_SECONDS)

    def close(self) -> None:
        """Stop the work and remove the page. `result` keeps the last numbers."""
        with HOST.lock:
            self._connection.closed, self._connection.view = True, None
            self._session.end()
        super().close()

    def __repr__(self) -> str:
        return "<memexp.live: run this cell in Jupyter to see the page>"

    def _hear(self, message: object) -> None:
        connection = self._connection
        with HOST.lock:
            match message:
                case {"kind": "files", "view": view}:
                    self.send({"kind": "files", "view": view, **page_files()})
                case {"kind": "shown", "view": view} if not connection.closed:
                    connection.view = view
                    self._session.begin_anew()
                    if self._put_aside:
                        self._put_aside = False
                        self._run.toggle()
                case {"kind": "said", "view": view, "text": str(text)} if view == connection.view:
                    self._session.receive(text)
                case {"kind": "gone", "view": view} if view == connection.view:
                    # Running a cell again leaves its old widget open, with nobody to pause it.
                    connection.view, self._put_aside = None, self._run.subscription.running
                    if self._put_aside:
                        self._run.toggle()
