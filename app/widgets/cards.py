"""A figure under its caption."""

from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

from markupsafe import Markup

from memexp_engine.figures.description import Figure, Key
from memexp_engine.figures.html import joined, tag

from ..markup import meanings, popover, typeset
from ..plots.bars import bar_table
from ..plots.charts import chart
from .parts import Group, Part, Readout


def heading(figure: Figure, controls: Markup | None = None, *, titled: bool = True) -> Markup:
    """`controls` go below the explanation."""
    on_axes = meanings(f"{figure.y.label} {figure.x.label}")  # a canvas cannot explain them
    explanation = joined([tag("p", "", typeset(figure.explanation)), controls, on_axes])
    explain = popover("?", explanation, "explanation", f"Explain {figure.title}")
    title = tag("div", "heading", tag("h2", "", typeset(figure.title)), explain)
    return title * titled + tag("div", "key", map(_entry, figure.key))


@lru_cache(maxsize=256)
def _entry(key: Key) -> Markup:
    is_line, style = key.mark in ("solid", "dashed", "dotted"), f"color: {key.colour}"
    look, sign = (f"line {key.mark}", "") if is_line else ("", key.mark)
    mark = key.mark and tag("i", look, sign, aria_hidden="true", style=style)
    return tag("span", "", mark, typeset(key.label))


class Drawing(NamedTuple):
    """A figure in the form in which it is sent, to any number of viewers."""

    words: Markup
    chart: str

    @classmethod
    def of(cls, figure: Figure, controls: Markup | None = None) -> "Drawing":
        return cls(heading(figure, controls) + bar_table(figure), chart(figure))


class Chart(Part):
    """A Bokeh plot. It may have a `window` of x, whose edges the viewer can drag."""

    kind = "chart"

    def __init__(self, on_drag: Callable[[str], None] | None = None) -> None:
        super().__init__("chart")
        self.figure, self.showing, self._on_drag = "", 0, on_drag
        self.window: dict[str, Any] | None = None

    def fields(self) -> dict[str, Any]:
        own = {"chart": self.figure, "showing": self.showing, "window": self.window}
        return super().fields() | own

    def hear(self, action: str) -> None:
        if self._on_drag:
            self._on_drag(action)


class Card(Group):
    """A figure without axes is a table. `on_action` hears from its words and its plot."""

    def __init__(
        self,
        blank: Figure,
        *,
        beside: Sequence[Part] = (),
        below: Sequence[Part] = (),
        on_action: Callable[[str], None] | None = None,
        table: bool = False,
    ) -> None:
        self.words = Readout(on_action=on_action, look="filling" * table)
        self.chart = Chart(on_action)
        self.chart.visible = not table
        super().__init__(self.words, Group(*beside, look="beside"), self.chart, *below, look="card")
        self.blank = blank
        self.clear()

    def show(self, figure: Figure | Drawing) -> None:
        drawing = figure if isinstance(figure, Drawing) else Drawing.of(figure)
        self.words.html, self.chart.figure = drawing

    def clear(self, figure: Figure | None = None) -> None:
        """For another run, which also undoes the viewer's zoom."""
        self.show(figure or self.blank)
        self.chart.showing, self.chart.window = self.chart.showing + 1, None
