"""The answers and the four plots of a result, whether it is simulated or a user's own."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace

import panel_material_ui as mui

from memexp_engine.figures import comparison, memory, msd, partial_sums
from memexp_engine.figures.view import View
from memexp_engine.parameters import parse_number

from ..plots.base import LivePlot, Plot
from ..plots.memory import MemoryPlot, Window
from .answers import Tile, answers
from .cards import Card
from .components import Readout

_TERMS = [0, *(2**power for power in range(17))]
_TIMES = 1e-30, 1e30
_INLINE_LABEL = {
    "flexDirection": "row",
    "alignItems": "center",
    "& .MuiFormLabel-root": {"minWidth": "7.5em", "fontSize": "var(--plot-font, 12px)"},
}
_TIME = '<input type="number" min="{}" max="{}" step="any" required>'.format(*_TIMES)
_WINDOW_FORM = (
    f'<form class="chips" data-action="window"><label>Fit from t = {_TIME}</label>'
    f"<label>to {_TIME}</label><button>Fit</button></form>"
)
_FIXED = "<p><strong>A saved result keeps the window that it was saved with.</strong></p>"
_AUTOMATIC = (
    '<div class="chips reset"><button data-action="automatic">Automatic window</button></div>'
)


class ResultCards:
    """`changed` is called when the viewer has touched a plot's own controls."""

    def __init__(self, changed: Callable[[], None]) -> None:
        self._changed = changed
        self._window: Window | None = None
        self.answers, self._memory = Readout(), MemoryPlot(self._set_window)

        self._plain = mui.Checkbox(label="overlay plain", visible=False, size="small", margin=0)
        self._over_time = mui.Checkbox(label="÷ t", size="small", margin=0)
        self._terms = mui.DiscreteSlider(label="Terms k", options=_TERMS, value=16, size="small")
        self._terms.param.update(
            sizing_mode="stretch_width", margin=(-4, 8, -2, 0), sx=_INLINE_LABEL
        )
        for control in self._plain, self._over_time, self._terms:
            control.param.watch(lambda event: changed(), "value")
        self.cards = {
            "sums": Card(LivePlot(partial_sums.BLANK), beside=self._plain),
            "memory": Card(self._memory, on_action=self._choose_window),
            "msd": Card(LivePlot(msd.BLANK), beside=self._over_time, below=self._terms),
            "dmf": Card(Plot(comparison.BLANK)),
        }

    def show(self, view: View, blanks: Sequence[Tile]) -> View:
        """Returns the view with what the viewer has set on the cards."""
        view = replace(
            view,
            window=self._window if view.analysis else None,
            overlay_plain=self._plain.value,
            terms=self._terms.value,
            over_time=self._over_time.value,
        )
        self._plain.visible = view.channel.plain_curves is not None
        self.answers.html = answers(blanks, view)
        figures = partial_sums, memory, msd, comparison
        for card, described in zip(self.cards.values(), figures, strict=True):
            if card.plot.in_view:
                card.plot.show(described.figure(view))
        if self._memory.in_view:
            self._memory.show_window(view)
            form = _WINDOW_FORM if view.analysis else _FIXED
            self.cards["memory"].offer(form, _AUTOMATIC if view.window else "")
        return view

    def clear(self, blanks: Sequence[Tile] = ()) -> None:
        self._window = None
        self.cards["memory"].offer("", "")
        self.answers.html = answers(blanks, None)
        for card in self.cards.values():
            card.plot.clear()

    def _choose_window(self, action: str) -> None:
        if action == "automatic":
            self._set_window(None)
            return
        with suppress(ValueError):  # the form has refused these already
            start, stop = sorted(parse_number("t", end, _TIMES) for end in action.split()[1:])
            self._memory.place_window((start, stop))
            self._set_window((start, stop))

    def _set_window(self, window: Window | None) -> None:
        self._window = window
        self._changed()
