"""Runs that stay on the plots for comparison."""

from collections.abc import Callable

from memexp_engine import InputError, Result
from memexp_engine.figures.colours import PINS
from memexp_engine.figures.view import Pin

from ...markup import chips
from ...widgets.kept import kept_results
from ...widgets.parts import Readout
from ...widgets.pin_chips import chip, differences, told_apart
from ...widgets.session import Session
from ...widgets.state import State


class Pins:
    def __init__(
        self,
        session: Session,
        state: State,
        go_to: Callable[[Result], None],
        changed: Callable[[], None],
    ) -> None:
        self._session, self._state, self._go_to, self._changed = session, state, go_to, changed
        self._by_colour: dict[str, Result] = {}
        self.labelled: list[Pin] = []  # changed in place, for the plots to share
        self.chips = Readout(on_action=self._clicked)
        session.on_arrival(self._restore)

    def add(self, result: Result) -> None:
        """It replaces an earlier pin of the state that is running."""
        same = (colour for colour, old in self._by_colour.items() if self._state.setup.gave(old))
        free = (colour for colour in PINS if colour not in self._by_colour)
        if (colour := next(same, None) or next(free, None)) is None:
            raise InputError(f"There is room for {len(PINS)} pinned runs: remove one first.")
        self._by_colour[colour] = result
        self._session.keep(colour, result.to_json())
        self._relabel()

    def _restore(self) -> None:
        kept = self._session.kept
        self._by_colour = kept_results({colour: kept[colour] for colour in PINS if colour in kept})
        self._relabel()

    def _relabel(self) -> None:
        self.label(self._state)
        self._changed()

    def label(self, state: State) -> None:
        self._state, setup = state, state.setup
        runs = [(each.settings, each.lattice_file) for each in self._by_colour.values()]
        runs.append((setup.settings, state.model.lattice_file))
        labels = differences(told_apart(runs))
        self.labelled[:] = map(Pin, self._by_colour.values(), self._by_colour, labels)
        pins = [
            chip(pin.label, pin.colour, "other units" * (pin.result.units != setup.model.units))
            for pin in self.labelled
        ]
        self.chips.html = chips(pins) if pins else ""

    def _clicked(self, action: str) -> None:
        verb, _, colour = action.partition(" ")
        if colour in self._by_colour and verb == "open":
            self._go_to(self._by_colour[colour])
        elif self._by_colour.pop(colour, None):
            self._session.keep(colour, None)
            self._relabel()
