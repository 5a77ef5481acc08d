"""The answers and the four plots of a result, whether it is simulated or a user's own."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any
from weakref import WeakKeyDictionary

from memexp_engine.figures import comparison, memory, msd, partial_sums, spectrum, tensor
from memexp_engine.figures.colours import FIT
from memexp_engine.figures.description import Key
from memexp_engine.figures.html import tag
from memexp_engine.figures.view import Pin, View
from memexp_engine.parameters import parse_number
from memexp_engine.results.windows import TIMES, Windows, window_name
from memexp_engine.typed import number

from ..headlines import Tile, filled
from ..markup import chips
from .answers import answers
from .cards import Card, Drawing
from .choice_card import ChoiceCard
from .controls import Checkbox, Slider
from .parts import Group, Readout

_FIGURES = {
    "sums": partial_sums,
    "memory": memory,
    "msd": msd,
    "dmf": comparison,
    "spectrum": spectrum,
    "tensor": tensor,
}
_TERMS = [0, *(2**power for power in range(17))]
# A browser's own box for numbers would drop a decimal comma. The pattern leaves out 0 and 1,000.
_POSITIVE = r"(?![1-9]\d{0,2},\d{3}$)(?=[0.,]*[1-9])\d*[.,]?\d+([eE][\-+]?\d{1,2})?"
_TIME = tag("input", pattern=_POSITIVE, title="A time, such as 0.5 or 1000", required=True)
_ENDS = [tag("label", "", words, _TIME) for words in ("Fit from t = ", "to ")]
_WINDOW_FORM = tag("form", "chips", _ENDS, tag("button", "", "Fit"), data_action="window")
_FIXED = tag("p", "", tag("strong", "", "A saved result keeps the window that it was saved with."))
_AUTOMATIC = chips(tag("button", "", "Automatic window", data_action="automatic"), look="reset")
_MOST_SHARED = 64
_shared: WeakKeyDictionary[object, dict[Any, Drawing]] = WeakKeyDictionary()


def _drawing(name: str, view: View) -> Drawing:
    """Made once for all who look at one analysis in the same way, and have no pins."""
    made = _shared.setdefault(view.analysis, {}) if view.analysis and not view.pinned else {}
    way = name, view.name, view.axis, view.overlay_plain, view.terms, view.over_time
    if way not in made:
        if len(made) > _MOST_SHARED:
            made.clear()
        controls = (_WINDOW_FORM if view.analysis else _FIXED) * (name == "memory")
        made[way] = Drawing.of(_FIGURES[name].figure(view), controls)
    return made[way]


class ResultCards:
    """`changed` is called when the viewer has touched a plot's own controls.

    A window of the power law changes numbers, so that goes to `refit`, with those of the others.
    """

    def __init__(self, changed: Callable[[], None], refit: Callable[[Windows], None]) -> None:
        self._changed, self._refit = changed, refit
        self._view: View | None = None
        self.answers = Readout()
        self._plain = Checkbox("overlay plain", lambda ticked: changed())
        self._over_time = Checkbox("÷ t", lambda ticked: changed())
        self._terms = Slider("Terms k", (0, len(_TERMS) - 1, 1), self._set_terms, self._set_terms)
        self._plain.visible, self._terms.value = False, _TERMS.index(16)
        terms = Group(Readout("Terms k"), self._terms, look="labelled")
        self.cards = {
            "sums": Card(partial_sums.BLANK, beside=[self._plain]),
            "memory": Card(memory.BLANK, on_action=self._choose_window),
            "msd": Card(msd.BLANK, beside=[self._over_time], below=[terms]),
            "dmf": Card(comparison.BLANK, table=True),
            "spectrum": Card(spectrum.BLANK),
        }
        self.choice = ChoiceCard(changed, _drawing)

    def show(self, view: View, blanks: Sequence[Tile], ghost: Pin | None = None) -> View:
        """Returns the view with what the viewer has set on the cards, but without the `ghost`."""
        self._view = view = self._as_set(view)
        self._plain.visible = view.channel.plain_curves is not None
        self.answers.html = answers(filled(blanks, view))
        with_ghost = replace(view, pinned=[*view.pinned, ghost]) if ghost else view
        for name, card in self.cards.items():
            if card.visible:
                card.show(_drawing(name, with_ghost))
        if self.choice.visible:
            self.choice.show_view(with_ghost)
        self._show_window(view)
        return view

    def clear(self, blanks: Sequence[Tile] = (), ghost: View | None = None) -> None:
        """`ghost` is a view of the last run, with itself as its one pin. Only that is drawn."""
        self._view, self.answers.html = None, answers(filled(blanks, None))
        for name, card in self.cards.items():
            if ghost and card.visible and card.chart.visible:
                figure, (_, colour, label) = _FIGURES[name].figure(ghost), ghost.pinned[0]
                layers = [each for each in figure.layers if each.colour == colour]
                card.clear(replace(figure, layers=layers, more_key=[Key(label, colour, "solid")]))
            else:
                card.clear()

    def _as_set(self, view: View) -> View:
        return replace(
            view,
            overlay_plain=self._plain.value,
            terms=_TERMS[int(self._terms.value)],
            over_time=self._over_time.value,
        )

    def _show_window(self, view: View) -> None:
        """Without a law the window is only a handle to drag."""
        card, law, tau0 = self.cards["memory"], view.power_law, view.result.tau0
        if card.visible:
            ends = view.window or ((law.start, law.stop) if law else (2 * tau0, 16 * tau0))
            look = {"colour": FIT, "faint": not law, "editable": view.analysis is not None}
            card.chart.window = {"ends": ends, **look}
            card.words.html += _AUTOMATIC * bool(view.window and view.analysis)

    def _set_terms(self, place: str) -> None:
        with suppress(ValueError):
            self._terms.value = parse_number("k", place, (0, len(_TERMS) - 1), whole=True)
            self._changed()

    def _choose_window(self, action: str) -> None:
        if not (view := self._view) or not view.analysis:
            return
        windows, name = dict(view.result.fit_windows), window_name(view.name, view.axis)
        if action == "automatic":
            windows.pop(name, None)
        else:
            with suppress(ValueError):  # the form has refused these already
                ends = (number(end, "t", TIMES) for end in action.split()[1:])
                start, stop = sorted(float(f"{end:.4g}") for end in ends)
                windows[name] = start, stop
        self._refit(windows)
