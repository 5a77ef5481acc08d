"""Small building blocks of the pages."""

from collections.abc import Callable
from typing import Any

import panel as pn
import panel_material_ui as mui
import param
from panel.custom import JSComponent

from memexp_engine import InputError

from ..markup import mistakes
from ..resources import asset

_COMPACT = {
    "& .MuiAccordionSummary-root": {"minHeight": "34px !important", "px": 1},
    "& .MuiAccordionSummary-content, & .MuiAccordionSummary-content *": {
        "fontSize": "14px",
        "my": "0 !important",
    },
    "& .MuiAccordionDetails-root": {"p": 0},
}


def respond(action: Callable[..., object], *arguments: Any) -> None:
    """Clicks arrive without the document's lock, so their changes to plots must be held back."""
    with pn.io.hold():
        action(*arguments)


class Readout(JSComponent):
    """Our own markup. Whoever sets `html` escapes all text that comes from a user."""

    html = param.String()
    _esm = asset("scripts/readout.js")
    _stylesheets = [asset("styles/text.css")]

    def __init__(
        self, html: str = "", on_action: Callable[[str], None] | None = None, **options: Any
    ) -> None:
        """`on_action` gets the `data-action` of a button, or that of a form and its values."""
        super().__init__(**{"html": html, "margin": 0, "sizing_mode": "stretch_width", **options})
        self._on_action = on_action

    def _handle_msg(self, data: Any) -> None:
        if self._on_action:
            respond(self._on_action, str(data))


class Mistakes(Readout):
    """Shows what was wrong with the viewer's last action."""

    def tell(self, *messages: str) -> None:
        self.html = mistakes(messages[:5])

    def attempt(self, action: Callable[[], object]) -> None:
        try:
            action()
            self.tell()
        except InputError as error:
            self.tell(str(error))


class Fold:
    """Widgets that exist only while unfolded, because even hidden ones cost the browser time."""

    def __init__(self, title: str, build: Callable[[], list[Any]]) -> None:
        self._build, self._content = build, column()
        self.widget = mui.Accordion(
            (title, self._content), sx=_COMPACT, sizing_mode="stretch_width", margin=(4, 10)
        )
        self.widget.param.watch(lambda event: self.refresh(), "active")

    @property
    def is_open(self) -> bool:
        return bool(self.widget.active)

    def refresh(self) -> None:
        self._content.objects = self._build() if self.is_open else []


def column(*parts: Any, **options: Any) -> pn.Column:
    return pn.Column(*parts, **{"sizing_mode": "stretch_width", "margin": 0, **options})


def wrapping_row(*parts: Any, margin: Any = 0) -> pn.Row:
    styles = {"flex-wrap": "wrap", "align-items": "center"}
    return pn.Row(*parts, sizing_mode="stretch_width", styles=styles, margin=margin)


def status_bar(status: Readout, *switches: Any) -> pn.Row:
    status.styles = {"flex": "1 1 300px", "width": "auto"}
    return wrapping_row(status, *switches, margin=(2, 0))
