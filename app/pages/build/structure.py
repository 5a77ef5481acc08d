"""What the Build page shows of a model before it runs: its cell, and what was understood."""

from collections.abc import Mapping
from typing import Any

from markupsafe import Markup

from memexp_engine import Model
from memexp_engine.figures import cell
from memexp_engine.figures.html import tag
from memexp_engine.figures.numbers import without_e

from ...plots.cell import scene
from ...widgets.cards import heading
from ...widgets.parts import Group, Part, Readout
from ...widgets.session import Session
from ...widgets.worker import Progress, Worker

_UNDERSTOOD = "What was understood"


class CellView(Part):
    kind = "cell"
    scene = ""

    def fields(self) -> dict[str, Any]:
        return super().fields() | {"scene": self.scene}


class CellCard:
    def __init__(self, session: Session) -> None:
        self._caption, self._view = Readout(heading(cell.BLANK)), CellView("cell")
        self.card = Group(self._caption, self._view, look="card")
        self.understood = Readout(look="understood")
        self._worker = Worker(session)
        self._model: Model | None = None

    def show(self, model: Model) -> None:
        def work(progress: Progress) -> tuple[Markup, str, Markup]:
            drawing = cell.describe(model)
            return heading(drawing.caption), scene(drawing), _listed(model.understood)

        def done(found: tuple[Markup, str, Markup]) -> None:
            self._caption.html, self._view.scene, self.understood.html = found

        if model is not self._model:
            self._model = model
            self._worker.ask(work, done)


def _listed(lines: Mapping[str, str]) -> Markup:
    if not lines:
        return Markup()
    rows = ([tag("dt", "", name), tag("dd", "", without_e(line))] for name, line in lines.items())
    scrolling = tag(
        "div", "", tag("dl", "", rows), tabindex=0, role="group", aria_label=_UNDERSTOOD
    )
    return tag("h2", "", _UNDERSTOOD) + scrolling
