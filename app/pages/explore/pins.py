"""Runs that stay on the plots for comparison."""

from collections.abc import Callable, Sequence
from html import escape

from memexp_engine import InputError, Result
from memexp_engine.figures.colours import PINS
from memexp_engine.figures.view import Pin

from ...widgets.kept import kept_results
from ...widgets.parts import Readout
from ...widgets.state import State
from ...widgets.visit import Visit
from ...wording import assignments


def differences(settings: Sequence[dict]) -> list[str]:
    """For each set of settings, those that are not the same in all sets of its model."""

    def label(own: dict) -> str:
        kin = [other for other in settings if other["model"] == own["model"]]
        differing = {
            name: value
            for name, value in own.items()
            if any(other.get(name) != value for other in kin)
        }
        if len(differing) > 1:  # τ0 and the seed only matter when nothing else differs
            differing = {
                name: value for name, value in differing.items() if name not in ("tau0", "seed")
            } or differing
        words = [own["model"] * (len(kin) < len(settings)), assignments(differing, ", ")]
        return " ".join(filter(None, words)) or "this state"

    return [label(own) for own in settings]


def _chip(pin: Pin, drawn: bool) -> str:
    label, remark = escape(pin.label), "" if drawn else " (other units: not drawn)"
    return (
        f'<span class="pin" style="--colour: {pin.colour}">'
        f'<button data-action="open {pin.colour}" title="Go back to this run">'
        f"{label}{remark}</button>"
        f'<button data-action="remove {pin.colour}" aria-label="Unpin {label}">×</button></span>'
    )


class Pins:
    def __init__(
        self, visit: Visit, go_to: Callable[[Result], None], changed: Callable[[], None]
    ) -> None:
        self._visit, self._go_to, self._changed = visit, go_to, changed
        visit.on_arrival = self._restore
        self._by_colour: dict[str, Result] = {}
        self.labelled: list[Pin] = []  # changed in place, for the plots to share
        self.chips = Readout(on_action=self._clicked)
        self._state = State()

    def add(self, result: Result) -> None:
        same = (
            colour for colour, old in self._by_colour.items() if old.settings == result.settings
        )
        free = (colour for colour in PINS if colour not in self._by_colour)
        if (colour := next(same, None) or next(free, None)) is None:
            raise InputError(f"There is room for {len(PINS)} pinned runs: remove one first.")
        self._by_colour[colour] = result
        self._visit.keep(colour, result.to_json())
        self._relabel()

    def _restore(self, kept: dict[str, str]) -> None:
        self._by_colour = kept_results({colour: kept[colour] for colour in PINS if colour in kept})
        self._relabel()

    def _relabel(self) -> None:
        self.label(self._state)
        self._changed()

    def label(self, state: State) -> None:
        self._state, setup = state, state.setup
        labels = differences(
            [*(each.settings for each in self._by_colour.values()), setup.settings]
        )
        self.labelled[:] = map(Pin, self._by_colour.values(), self._by_colour, labels)
        chips = "".join(_chip(pin, pin.result.units == setup.model.units) for pin in self.labelled)
        self.chips.html = chips and f'<div class="chips">{chips}</div>'

    def _clicked(self, action: str) -> None:
        verb, _, colour = action.partition(" ")
        if colour in self._by_colour and verb == "open":
            self._go_to(self._by_colour[colour])
        elif self._by_colour.pop(colour, None):
            self._visit.keep(colour, None)
            self._relabel()
