"""A figure under its caption, and a grid of them that fills the window."""

from collections.abc import Callable
from typing import Any

import panel as pn

from memexp_engine.figures.description import Figure, Key

from ..markup import popover, typeset
from ..plots.bars import bar_table
from ..plots.base import LivePlot, Plot
from ..resources import asset
from .components import Readout, column

_FRAME = {
    "border": "1px solid var(--mui-palette-divider)",
    "border-radius": "8px",
    "min-width": "0",
    "padding": "5px 4px 2px 10px",
}


def heading(figure: Figure, controls: str = "") -> str:
    """`controls` is markup to go below the explanation."""
    explanation = f"<p>{typeset(figure.explanation)}</p>{controls}"
    explain = popover("?", explanation, "explanation", f"Explain {figure.title}")
    return (
        f'<div class="heading"><h2>{typeset(figure.title)}</h2>{explain}</div>'
        f'<div class="key">{"".join(map(_entry, figure.key))}</div>'
    )


def _entry(key: Key) -> str:
    style = f'aria-hidden="true" style="color: {key.colour}"'
    if key.mark in ("solid", "dashed", "dotted"):
        mark = f'<i class="line {key.mark}" {style}></i>'
    else:
        mark = key.mark and f"<i {style}>{key.mark}</i>"
    return f"<span>{mark}{typeset(key.label)}</span>"


class Card:
    """`beside` and `below` are widgets. `on_action` hears from what is offered."""

    def __init__(
        self,
        plot: Plot,
        *,
        beside: Any = None,
        below: Any = None,
        on_action: Callable[[str], None] | None = None,
    ) -> None:
        self.plot, self._controls, self._overlay = plot, "", ""
        self._words, figure = Readout(on_action=on_action), None
        if isinstance(plot, LivePlot):
            for renderer in plot.figure.renderers:  # nothing is ever selected, and each costs time
                renderer.update(selection_glyph=None, nonselection_glyph=None, muted_glyph=None)
            figure = pn.pane.Bokeh(plot.figure, sizing_mode="stretch_both", margin=0)
        else:
            self._words.param.update(sizing_mode="stretch_both", css_classes=["filling"])
        if beside is not None:
            beside.styles = {"position": "absolute", "top": "0", "right": "6px"}
        parts = (part for part in (self._words, beside, figure, below) if part is not None)
        self.layout = column(*parts, sizing_mode="stretch_both", styles=_FRAME)
        plot.on_change = self.refresh
        self.refresh()

    def refresh(self) -> None:
        shown = self.plot.shown
        if isinstance(self.plot, LivePlot):
            self.plot.figure.html_attributes = {"role": "figure", "aria-label": shown.title}
        self._words.html = heading(shown, self._controls) + bar_table(shown) + self._overlay

    def offer(self, controls: str, overlay: str) -> None:
        """Markup for below the explanation, and for the corner of the plot."""
        if (controls, overlay) != (self._controls, self._overlay):
            self._controls, self._overlay = controls, overlay
            self.refresh()

    def place(self, order: int | None, *, large: bool = False) -> None:
        """None hides the card, and then its plot need not be drawn."""
        self.plot.in_view, self.plot.large = order is not None, large
        self.layout.param.update(
            visible=order is not None, styles={**_FRAME, "order": str(order or 0)}
        )


def grid(*cards: Card, **options: Any) -> pn.Column:
    """Cards that stack when the window is narrow. Its `styles` are to be a `shape`."""
    return column(
        *(card.layout for card in cards), stylesheets=[asset("styles/grid.css")], **options
    )


def shape(columns: int, rows: int, reserved: str) -> dict[str, str]:
    """The grid fills the window's height, less the CSS length `reserved`."""
    return {"--columns": str(columns), "--rows": str(rows), "--reserved": reserved}
