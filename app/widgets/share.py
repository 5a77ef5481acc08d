"""Downloads, things to copy, and uploads: the same on every page."""

import asyncio
import io
from collections.abc import Callable
from concurrent.futures import Future
from functools import partial
from html import escape
from threading import Thread
from typing import Any

import panel_material_ui as mui

from memexp_engine.figures.sweep_view import SweepView
from memexp_engine.figures.view import View

from ..exports.figures import render
from ..exports.recipes import recipes
from ..exports.report import subject_of, to_html
from ..exports.tables import to_csv
from .components import Fold, Mistakes, Readout, wrapping_row
from .uploader import uploader

Shown = View | SweepView
_FORMATS: dict[str, Callable[[Shown], bytes]] = {
    "json": lambda view: subject_of(view).to_json().encode(),
    "csv": lambda view: to_csv(subject_of(view)).encode("utf-8-sig"),
    "png": partial(render, kind="png"),
    "svg": partial(render, kind="svg"),
    "html": lambda view: to_html(view).encode(),
}


class ShareMenu:
    """`current` gives what is on the screen, whole, or None before there is anything."""

    def __init__(
        self,
        current: Callable[[], Shown | None],
        opened: Callable[[str, bytes], None] | None = None,
        *,
        link: bool = True,
    ) -> None:
        self._current, self._opened, self._link = current, opened, link
        self._copies = Readout(margin=(0, 10))
        self._downloads: list[Any] = []
        self._fold = Fold("Keep and share", self._build)
        self.layout = self._fold.widget

    def refresh(self, view: Shown | None) -> None:
        if not self._fold.is_open:
            return
        texts = {
            **({"link": ""} if self._link else {}),
            **(recipes(subject_of(view)) if view else {}),
        }
        buttons = (
            f'<button data-copy="{escape(text)}">Copy {name}</button>'
            for name, text in texts.items()
        )
        self._copies.html = f'<div class="chips">{"".join(buttons)}</div>'
        for download in self._downloads:
            download.disabled = view is None

    def _build(self) -> list[Any]:
        self._downloads = [
            mui.FileDownload(
                callback=partial(self._export, kind),
                filename=f"memexp.{kind}",
                label=kind.upper(),
                variant="outlined",
                size="small",
                margin=3,
            )
            for kind in _FORMATS
        ]
        self.refresh(self._current())
        row = wrapping_row(*self._downloads, margin=(0, 6))
        if self._opened is None:
            return [row, self._copies]
        refusal, look = Mistakes(margin=(0, 10)), {"accept": ".json", "variant": "outlined"}
        opener = uploader("Open a saved JSON", self._opened, refusal.tell, **look)
        return [row, self._copies, opener, refusal]

    async def _export(self, kind: str) -> io.BytesIO:
        view = self._current()
        return io.BytesIO(await _in_background(lambda: _FORMATS[kind](view)) if view else b"")


async def _in_background(work: Callable[[], bytes]) -> bytes:
    """On a daemon thread: asyncio's own executor would make Ctrl-C wait for the work."""
    future: Future[bytes] = Future()

    def run() -> None:
        try:
            future.set_result(work())
        except Exception as error:
            future.set_exception(error)

    Thread(target=run, daemon=True).start()
    return await asyncio.wrap_future(future)
