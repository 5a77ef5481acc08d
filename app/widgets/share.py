"""Downloads, things to copy, and uploads: the same on every page."""

from collections.abc import Callable
from functools import partial

from memexp_engine.figures.html import tag
from memexp_engine.figures.sweep_view import SweepView
from memexp_engine.figures.view import View

from ..exports.figures import render
from ..exports.recipes import recipes
from ..exports.report import subject_of, to_html
from ..exports.tables import to_csv
from ..headlines import headlines
from ..markup import chips
from .controls import Fold
from .files import Heading, Upload, download
from .parts import Mistakes, Readout, row
from .session import Session

Shown = View | SweepView
_FORMATS: dict[str, Callable[..., bytes]] = {
    "json": lambda view: subject_of(view).to_json().encode(),
    "csv": lambda view: to_csv(subject_of(view), headlines(view)).encode("utf-8-sig"),
    "png": partial(render, kind="png"),
    "svg": partial(render, kind="svg"),
    "pdf": partial(render, kind="pdf", journal=True),
    "html": lambda view: to_html(view).encode(),
}


def _for_a_paper(view: Shown) -> dict[str, str]:
    return {"methods": subject_of(view).methods(), "BibTeX": subject_of(view).bibtex()}


class ShareMenu(Fold):
    """`current` gives what is on the screen, whole, or None before there is anything."""

    def __init__(
        self,
        session: Session,
        current: Callable[[], Shown | None],
        opened: Callable[[Heading, bytes], None] | None = None,
        *,
        link: bool = True,
    ) -> None:
        def exporter(kind: str) -> Callable[[], bytes]:
            return partial(_FORMATS[kind], current())

        self._link, self._copies = link, Readout()
        self._downloads = [
            download(session, kind.upper(), f"memexp.{kind}", partial(exporter, kind))
            for kind in _FORMATS
        ]
        parts = row(*self._downloads), self._copies
        super().__init__("Keep and share", *parts, opened=lambda: self.refresh(current()))
        if opened:
            refusal = Mistakes()
            opener = Upload("Open a saved JSON", opened, refusal.tell, accept=".json")
            self.body.parts += [opener, refusal]

    def refresh(self, view: Shown | None) -> None:
        if not self.body.visible:
            return
        texts = {
            **({"link": ""} if self._link else {}),
            **(recipes(subject_of(view)) if view else {}),
            **(_for_a_paper(view) if view else {}),
        }
        self._copies.html = chips(
            tag("button", "", f"Copy {name}", data_copy=text) for name, text in texts.items()
        )
        for button in self._downloads:
            button.disabled = view is None
