"""Runs that stay on the plots for comparison."""

from collections.abc import Callable, Mapping, Sequence

from markupsafe import Markup

from memexp_engine import InputError, Result
from memexp_engine.figures.colours import PINS
from memexp_engine.figures.html import tag
from memexp_engine.figures.view import Pin

from ...markup import chips
from ...widgets.kept import kept_results
from ...widgets.parts import Readout
from ...widgets.session import Session
from ...widgets.state import State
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


def _chip(pin: Pin, drawn: bool) -> Markup:
    remark, colour = "" if drawn else " (other units: not drawn)", pin.colour
    back = tag(
        "button", "", pin.label, remark, data_action=f"open {colour}", title="Go back to this run"
    )
    remove = tag("button", "", "×", data_action=f"remove {colour}", aria_label=f"Unpin {pin.label}")
    return tag("span", "pin", back, remove, style=f"--colour: {colour}")


def _settings(settings: Mapping[str, object], lattice_file: str | None, files: list[str]) -> dict:
    """Lattice files may share a title, so they are also told apart by a number among `files`."""
    if lattice_file and lattice_file not in files:
        files.append(lattice_file)
    return {**settings, **({"file": files.index(lattice_file) + 1} if lattice_file else {})}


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
        files: list[str] = []
        labels = differences([_settings(*each, files) for each in runs])
        self.labelled[:] = map(Pin, self._by_colour.values(), self._by_colour, labels)
        pins = [_chip(pin, pin.result.units == setup.model.units) for pin in self.labelled]
        self.chips.html = chips(pins) if pins else ""

    def _clicked(self, action: str) -> None:
        verb, _, colour = action.partition(" ")
        if colour in self._by_colour and verb == "open":
            self._go_to(self._by_colour[colour])
        elif self._by_colour.pop(colour, None):
            self._session.keep(colour, None)
            self._relabel()
