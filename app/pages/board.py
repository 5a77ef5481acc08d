"""The answers and the four plots of a result, whether it is simulated or a user's own."""

from collections.abc import Callable
from dataclasses import replace

import panel_material_ui as mui

from memexp_engine.analysis.result import PowerLaw

from ..plots.base import View
from ..plots.comparison import ComparisonPlot
from ..plots.memory import MemoryPlot
from ..plots.msd import MsdPlot
from ..plots.partial_sums import PartialSumsPlot
from .answers import answers
from .components import Card, Readout
from .fields import button

Window = tuple[float, float]
Refit = Callable[[Window], PowerLaw | None]
_TERMS = [0, *(2**power for power in range(17))]
_INLINE_LABEL = {
    "flexDirection": "row",
    "alignItems": "center",
    "& .MuiFormLabel-root": {"minWidth": "108px", "fontSize": "12px"},
}
_DRIFT = (
    " These values come from the drift of all possible hops, which leaves out the coin-toss "
    "noise of the hops that happen. Tick “overlay plain” to compare."
)


class Board:
    """`changed` is called when the viewer has touched a plot's own controls."""

    def __init__(self, changed: Callable[[], None]) -> None:
        self._changed = changed
        self._window: Window | None = None
        self.answers = Readout(answers(None))
        self._sums, self._memory = PartialSumsPlot(), MemoryPlot(self._set_window)
        self._msd, self._comparison = MsdPlot(), ComparisonPlot()

        tight = {"size": "small", "margin": (-8, 2, -8, 0)}
        self._plain = mui.Checkbox(label="overlay plain", visible=False, **tight)
        self._over_time = mui.Checkbox(label="÷ t", **tight)
        self._terms = mui.DiscreteSlider(label="Terms k", options=_TERMS, value=16, size="small")
        self._terms.param.update(
            sizing_mode="stretch_width", margin=(0, 8, -4, 0), sx=_INLINE_LABEL
        )
        self._automatic = button(
            "Automatic window",
            lambda: self._set_window(None),
            variant="text",
            visible=False,
            sizing_mode=None,
            margin=(-4, 2),
        )
        for control in self._plain, self._over_time, self._terms:
            control.param.watch(lambda event: changed(), "value")
        self.cards = {
            "sums": Card(self._sums, beside=self._plain),
            "memory": Card(self._memory, beside=self._automatic),
            "msd": Card(self._msd, beside=self._over_time, below=self._terms),
            "dmf": Card(self._comparison),
        }

    def set_dark(self, dark: bool) -> None:
        self._comparison.set_ink("#e6e6e6" if dark else "#202020")

    def show(self, view: View, refit: Refit | None = None) -> View:
        """Returns the view with the power law that is shown."""
        channel, window = view.channel, self._window if refit else None
        law = refit(window) if refit and window else channel.power_law
        view = replace(view, power_law=law, overlay_plain=self._plain.value)
        self._plain.visible = channel.plain_curves is not None
        by = " by drift correlation" * (channel.estimator == "drift correlation")
        self.cards["memory"].retitle(
            self._memory.title + by, self._memory.explanation + _DRIFT * bool(by)
        )
        self.answers.html = answers(view)
        self._sums.show(view)
        self._memory.show(view, move_window=window is None)
        self._msd.show(view, terms=self._terms.value, over_time=self._over_time.value)
        self._comparison.show(view)
        return view

    def clear(self) -> None:
        self._window, self._automatic.visible = None, False
        self.answers.html = answers(None)
        for plot in self._sums, self._memory, self._msd, self._comparison:
            plot.clear()

    def _set_window(self, window: Window | None) -> None:
        self._window, self._automatic.visible = window, window is not None
        self._changed()
