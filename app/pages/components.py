"""Small building blocks of the pages."""

import asyncio
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import Future
from html import escape
from itertools import chain, repeat
from threading import Thread
from typing import Any, TypeVar

import panel as pn
import panel_material_ui as mui
import param
from panel.custom import JSComponent

from ..plots.base import LivePlot
from ..resources import asset

Value = TypeVar("Value")
_COMPACT = {
    "& .MuiAccordionSummary-root": {"minHeight": "34px !important", "px": 1},
    "& .MuiAccordionSummary-content, & .MuiAccordionSummary-content *": {
        "fontSize": "14px",
        "my": "0 !important",
    },
    "& .MuiAccordionDetails-root": {"p": 0},
}


class Readout(JSComponent):
    """Our own markup. Whoever sets `html` escapes all text that comes from a user."""

    html = param.String()
    _esm = asset("scripts/readout.js")
    _stylesheets = [asset("styles/text.css")]

    def __init__(
        self, html: str = "", on_action: Callable[[str], None] | None = None, **options: Any
    ) -> None:
        """`on_action` gets the `data-action` of a button in the markup when it is pressed."""
        super().__init__(**{"html": html, "margin": 0, "sizing_mode": "stretch_width", **options})
        self._on_action = on_action

    def _handle_msg(self, data: Any) -> None:
        if self._on_action:
            self._on_action(str(data))


class Fold:
    """Widgets that exist only while unfolded, because even hidden ones cost the browser time."""

    def __init__(self, title: str, build: Callable[[], list[Any]]) -> None:
        self._build, self._content = build, pn.Column(sizing_mode="stretch_width", margin=0)
        self.widget = mui.Accordion(
            (title, self._content), sx=_COMPACT, sizing_mode="stretch_width", margin=(4, 10)
        )
        self.widget.param.watch(lambda event: self.refresh(), "active")

    @property
    def is_open(self) -> bool:
        return bool(self.widget.active)

    def refresh(self) -> None:
        self._content.objects = self._build() if self.is_open else []


async def in_background(work: Callable[[], Value]) -> Value:
    """On a daemon thread: asyncio's own executor would make Ctrl-C wait for the work."""
    future: Future[Value] = Future()

    def run() -> None:
        try:
            future.set_result(work())
        except Exception as error:
            future.set_exception(error)

    Thread(target=run, daemon=True).start()
    return await asyncio.wrap_future(future)


def status_bar(status: Readout, *switches: Any) -> pn.Row:
    status.styles = {"flex": "1 1 300px", "width": "auto"}
    wrapping = {"flex-wrap": "wrap", "align-items": "center"}
    return pn.Row(status, *switches, sizing_mode="stretch_width", styles=wrapping, margin=(4, 0))


def numbers_table(rows: Sequence[Sequence[str]], note: str) -> str:
    """The first row is the heading."""
    lines = (
        "<tr>" + "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in row) + "</tr>"
        for row, tag in zip(rows, chain(["th"], repeat("td")), strict=False)
    )
    table = f'<table class="numbers">{"".join(lines)}</table>'
    return f'<div class="wide" tabindex="0">{table}</div><p class="quiet">{escape(note)}</p>'


def notices(messages: Iterable[str], kind: str = "") -> str:
    role = "alert" if kind == "error" else "note"
    return "".join(
        f'<p class="notice {kind}" role="{role}">{escape(each)}</p>' for each in messages
    )


def facts(caption: str, rows: Iterable[tuple[str, str]]) -> str:
    """A table of names and values. `caption` is markup."""
    body = "".join(
        f'<tr><th scope="row">{escape(name)}</th><td>{escape(value)}</td></tr>'
        for name, value in rows
    )
    return body and f'<table class="facts"><caption>{caption}</caption>{body}</table>'


class Card:
    """A plot under its title, its explanation and any controls of its own."""

    def __init__(self, plot: LivePlot, *, beside: Any = None, below: Any = None) -> None:
        self.plot, self._chosen, self._filled = plot, True, True
        self._heading = Readout(styles={"min-height": "22px"})
        self.retitle(plot.title, plot.explanation)
        top = (
            pn.Row(self._heading, beside, sizing_mode="stretch_width") if beside else self._heading
        )
        for renderer in plot.figure.renderers:  # nothing is ever selected, and each costs time
            renderer.update(selection_glyph=None, nonselection_glyph=None, muted_glyph=None)
        figure = pn.pane.Bokeh(plot.figure, sizing_mode="stretch_both", margin=0)
        self.layout = pn.Column(
            *(part for part in (top, figure, below) if part is not None),
            margin=0,
            sizing_mode="stretch_both",
            styles={
                "border": "1px solid var(--mui-palette-divider)",
                "border-radius": "8px",
                "padding": "6px 4px 2px 10px",
            },
        )

    def set_chosen(self, chosen: bool) -> None:
        self._chosen = chosen
        self.layout.visible = self._chosen and self._filled

    def set_filled(self, filled: bool) -> None:
        """A card with nothing to show stays hidden even if it is chosen."""
        self._filled = filled
        self.set_chosen(self._chosen)

    def retitle(self, title: str, explanation: str) -> None:
        self._heading.html = (
            f'<div class="heading"><h2>{escape(title)}</h2><details>'
            f'<summary title="What am I looking at?" '
            f'aria-label="Explain {escape(title)}">?</summary>'
            f"<p>{escape(explanation)}</p></details></div>"
        )


def grid(*cards: Card, columns: int, rows: int, reserved: int) -> pn.Column:
    """Cards that fill the window, less `reserved` pixels, and stack when it is narrow."""
    style = f""":host {{
        display: grid !important;
        gap: 8px;
        grid-template-columns: repeat(auto-fit, minmax(max(290px, {90 // columns}%), 1fr));
        --room: calc(100vh - var(--reserved, {reserved}px));
        grid-auto-rows: max(var(--least), calc(var(--room) / var(--rows, {rows})));
        --least: 235px;
        height: auto !important;
    }}
    .scroll-button {{ display: none !important; }}
    @media (max-width: 700px) {{ :host {{ --least: 290px; }} }}"""
    layouts = (card.layout for card in cards)
    return pn.Column(*layouts, stylesheets=[style], sizing_mode="stretch_width", margin=0)
