"""Downloads, things to copy, and uploads: the same on every page."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from memexp_engine.figures.html import tag
from memexp_engine.figures.sweep_view import SweepView
from memexp_engine.figures.view import View

from ..exports.figures import pictures
from ..exports.recipes import recipes
from ..exports.report import subject_of, to_html
from ..exports.tables import to_csv
from ..headlines import headlines
from ..markup import chips
from .controls import Fold
from .files import Heading, Upload, download
from .parts import Mistakes, Readout, row
from .session import Session

_FORMATS: dict[str, Callable[..., bytes]] = {
    "json": lambda view: subject_of(view).to_json().encode(),
    "csv": lambda view: to_csv(subject_of(view), headlines(view)).encode("utf-8-sig"),
    **pictures(),
    "html": lambda view: to_html(view).encode(),
}


def _texts(view: View | SweepView) -> dict[str, str]:
    subject = subject_of(view)
    return recipes(subject) | {"methods": subject.methods(), "BibTeX": subject.bibtex()}


class ShareMenu(Fold):
    """`current` gives what is on the screen, whole, or None before there is anything.

    `formats` and `repeat` are for a page that shows neither a run nor a sweep.
    """

    def __init__(
        self,
        session: Session,
        current: Callable[[], Any],
        opened: Callable[[Heading, bytes], None] | None = None,
        *,
        link: bool = True,
        formats: Mapping[str, Callable[..., bytes]] = _FORMATS,
        repeat: Callable[[Any], dict[str, str]] = _texts,
    ) -> None:
        def exporter(kind: str) -> Callable[[], bytes]:
            return partial(formats[kind], current())

        self._link, self._copies, self._repeat = link, Readout(), repeat
        self._downloads = [
            download(session, kind.upper(), f"memexp.{kind}", partial(exporter, kind))
            for kind in formats
        ]
        parts = row(*self._downloads), self._copies
        super().__init__("Keep and share", *parts, opened=lambda: self.refresh(current()))
        if opened:
            refusal = Mistakes()
            opener = Upload("Open a saved JSON", opened, refusal.tell, accept=".json")
            self.body.parts += [opener, refusal]

    def refresh(self, view: object) -> None:
        if not self.body.visible:
            return
        texts = {
            **({"link": ""} if self._link else {}),
            **(self._repeat(view) if view else {}),
        }
        self._copies.html = chips(
            tag("button", "", f"Copy {name}", data_copy=text) for name, text in texts.items()
        )
        for button in self._downloads:
            button.disabled = view is None
