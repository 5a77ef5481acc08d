"""Sweeps that stay on the plot for comparison."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace

from memexp_engine import InputError, Sweep
from memexp_engine.figures.colours import OTHERS
from memexp_engine.figures.sweep_view import SweepPin, SweepView
from memexp_engine.runs.saved import from_json

from ...markup import chips
from ...widgets.messages import LONGEST
from ...widgets.parts import Readout
from ...widgets.pin_chips import chip, differences, told_apart
from ...widgets.session import Session
from ...widgets.worker import Worker

_COLOURS = OTHERS[:1:-1]  # the last that a sweep's own curves take


def _kept_sweeps(kept: Mapping[str, str]) -> dict[str, Sweep]:
    """They come back from the browser, and so are checked like any file."""
    found = {}
    for colour in _COLOURS:
        with suppress(InputError):
            saved = from_json(kept.get(colour, "").encode(errors="replace"), colour)
            if isinstance(saved, Sweep) and saved.points:
                found[colour] = saved
    return found


def _asked(sweep: Sweep) -> Sweep:
    """What tells a sweep from others, however far it has got."""
    return replace(sweep, points=(), reweighted=(), failures=(), view={})


class SweepPins:
    def __init__(
        self,
        session: Session,
        go_to: Callable[[Callable[[], Sweep]], None],
        changed: Callable[[], None],
    ) -> None:
        self._session, self._go_to, self._changed = session, go_to, changed
        self._by_colour: dict[str, Sweep] = {}
        self.chips = Readout(on_action=self._clicked)
        session.on_arrival(self._restore)

    def add(self, view: SweepView | None) -> None:
        """It replaces an earlier pin of the same sweep."""
        if view is None:
            raise InputError("There is nothing to pin yet.")
        pinned, asked = self._by_colour, _asked(view.sweep)
        same = (colour for colour, old in pinned.items() if _asked(old) == asked)
        free = (colour for colour in _COLOURS if colour not in pinned)
        if (colour := next(same, None) or next(free, None)) is None:
            raise InputError(f"There is room for {len(_COLOURS)} pinned sweeps: remove one first.")
        if len(text := view.sweep.to_json()) > LONGEST:
            raise InputError("This sweep is too large to pin. Pin the other one, and open this.")
        pinned[colour] = view.sweep
        self._session.keep(colour, text)
        self._changed()

    def beside(self, sweep: Sweep) -> list[SweepPin]:
        """Those to draw with this sweep, which is not laid over itself."""
        return [pin for pin in self._labelled(sweep) if pin.sweep.points is not sweep.points]

    def show(self, view: SweepView) -> None:
        pins = [
            chip(pin.label, pin.colour, view.obstacle(pin), "sweep")
            for pin in self._labelled(view.sweep)
        ]
        self.chips.html = chips(pins) if pins else ""

    def _labelled(self, shown: Sweep) -> list[SweepPin]:
        runs = [
            (
                {
                    "model": each.model,
                    **each.parameters,
                    "tau0": each.tau0 or "default",
                    "seed": each.seed,
                },
                each.lattice_file,
            )
            for each in (*self._by_colour.values(), shown)
        ]
        labels = differences(told_apart(runs))
        return list(map(SweepPin, self._by_colour.values(), self._by_colour, labels))

    def _restore(self) -> None:
        def done(found: dict[str, Sweep]) -> None:
            self._by_colour = found | self._by_colour
            self._changed()

        if (kept := dict(self._session.kept)).keys() & set(_COLOURS):
            Worker(self._session).ask(lambda _: _kept_sweeps(kept), done, dims=False)

    def _clicked(self, action: str) -> None:
        verb, _, colour = action.partition(" ")
        if (sweep := self._by_colour.get(colour)) and verb == "open":
            self._go_to(lambda: sweep)
        elif self._by_colour.pop(colour, None):
            self._session.keep(colour, None)
            self._changed()
