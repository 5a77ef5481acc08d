"""The host inside a browser's tab. `assets/site/worker.js` runs it, and carries its messages."""

import gc
from collections.abc import Callable
from pathlib import Path
from urllib.parse import parse_qsl

from memexp_engine import Model, load_model
from memexp_engine.models import put_first
from memexp_engine.runs.live import Hub

from ...resources import ASSETS, LESSONS
from ..sessions import Sessions

OWN_LESSONS = ASSETS / "own-lessons"
OWN_MODELS = ASSETS / "own-models"
"""The lecturer's files, each in a folder that is named by its place in the menu."""


def own_models() -> list[type[Model]]:
    folders = sorted(OWN_MODELS.glob("*"), key=lambda each: int(each.name))
    return [load_model(_source(each)) for each in folders]


def _source(folder: Path) -> str:
    return str(folder / (folder / "source").read_text(encoding="utf-8"))


class Tab:
    """One session, and the work that it asks for, on one thread."""

    closed = False

    def __init__(self, path: str, query: str, send: Callable[[str], None]) -> None:
        put_first(own_models())
        from ..routes import routes  # a page takes its first model as it is imported

        self._send, self._sessions = send, Sessions(Hub(0))
        lessons = OWN_LESSONS if OWN_LESSONS.exists() else LESSONS
        menu = routes(self._sessions.hub, lessons, built_in=LESSONS.exists())
        [route] = (each for each in menu if each.path == path)
        gc.freeze()  # or every full collection would walk all the libraries
        gc.enable()
        self.receive = self._sessions.open(route.page, dict(parse_qsl(query)), self).receive

    def send(self, text: str) -> None:
        self._send(text)

    def work(self) -> bool:
        """A slice of work, and whatever is due to be sent. False if there was no work."""
        worked = self._sessions.hub.pool.work()
        self._sessions.tick()
        return worked
