"""The answers and the four plots of a result, whether it is simulated or a user's own."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

import panel_material_ui as mui

from memexp_engine.analysis.result import PowerLaw
from memexp_engine.models.contract import Model
from memexp_engine.parameters import parse_number

from ..plots.comparison import Comparison
from ..plots.memory import MemoryPlot, Window
from ..plots.msd import MsdPlot
from ..plots.partial_sums import PartialSumsPlot
from ..plots.view import View
from .answers import answers
from .cards import Card
from .components import Readout

Refit = Callable[[Window], PowerLaw | None]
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


class Board:
    """`changed` is called when the viewer has touched a plot's own controls."""

    def __init__(self, changed: Callable[[], None]) -> None:
        self._changed = changed
        self._window: Window | None = None
        self.answers = Readout(answers(None))
        self._sums, self._memory = PartialSumsPlot(), MemoryPlot(self._set_window)
        self._msd, self._comparison = MsdPlot(), Comparison()

        self._plain = mui.Checkbox(label="overlay plain", visible=False, size="small", margin=0)
        self._over_time = mui.Checkbox(label="÷ t", size="small", margin=0)
        self._terms = mui.DiscreteSlider(label="Terms k", options=_TERMS, value=16, size="small")
        self._terms.param.update(
            sizing_mode="stretch_width", margin=(-4, 8, -2, 0), sx=_INLINE_LABEL
        )
        for control in self._plain, self._over_time, self._terms:
            control.param.watch(lambda event: changed(), "value")
        self.cards = {
            "sums": Card(self._sums, beside=self._plain),
            "memory": Card(self._memory, on_action=self._choose_window),
            "msd": Card(self._msd, beside=self._over_time, below=self._terms),
            "dmf": Card(self._comparison),
        }

    def show(self, view: View, refit: Refit | None = None) -> View:
        """Returns the view with the power law that is shown."""
        channel, window = view.channel, self._window if refit else None
        law = refit(window) if refit and window else channel.power_law
        view = replace(view, power_law=law, overlay_plain=self._plain.value)
        self._plain.visible = channel.plain_curves is not None
        self.answers.html = answers(view)
        if self._sums.in_view:
            self._sums.show(view)
        if self._memory.in_view:
            self._memory.show(view, move_window=window is None, movable=refit is not None)
            self.cards["memory"].offer(
                _WINDOW_FORM if refit else _FIXED, _AUTOMATIC if window else ""
            )
        if self._msd.in_view:
            self._msd.show(view, terms=self._terms.value, over_time=self._over_time.value)
        if self._comparison.in_view:
            self._comparison.show(view)
        return view

    def clear(self, model: type[Model] | None = None) -> None:
        self._window = None
        self.cards["memory"].offer("", "")
        self.answers.html = answers(None, model)
        for plot in self._sums, self._memory, self._msd, self._comparison:
            plot.clear()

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
