"""Small building blocks of the pages."""

from collections.abc import Iterable
from html import escape
from typing import Any

import panel as pn
import param
from panel.custom import JSComponent

from ..plots.base import LivePlot
from ..resources import asset


class Readout(JSComponent):
    """Our own markup. Whoever sets `html` escapes all text that comes from a user."""

    html = param.String()
    _esm = asset("scripts/readout.js")
    _stylesheets = [asset("styles/text.css")]

    def __init__(self, html: str = "", **options: Any) -> None:
        super().__init__(**{"html": html, "margin": 0, "sizing_mode": "stretch_width", **options})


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
        self._heading = Readout(height=22)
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
        grid-auto-rows: max(var(--least), calc((100vh - {reserved}px) / {rows}));
        --least: 235px;
        height: auto !important;
    }}
    .scroll-button {{ display: none !important; }}
    @media (max-width: 700px) {{ :host {{ --least: 290px; }} }}"""
    layouts = (card.layout for card in cards)
    return pn.Column(*layouts, stylesheets=[style], sizing_mode="stretch_width", margin=0)
