"""The Explore page: one state of one model, live."""

from collections.abc import Iterator
from contextlib import contextmanager

import panel as pn

from memexp_engine import InputError, Result
from memexp_engine.runs.hub import Hub
from memexp_engine.runs.saved import from_json

from .components import Readout, grid, notices
from .controls import Controls
from .fields import button
from .keep import Keep
from .live import Live
from .pins import Pins
from .shell import Visit
from .state import Change, State


class ExplorePage:
    def __init__(self, visit: Visit, hub: Hub) -> None:
        self._visit = visit
        state, problems = State.from_query(visit.query)
        self._problems = Readout(notices(problems[:5], "error"))
        self._controls = Controls(self._apply)
        self._live = live = Live(visit, hub, state, self._apply)
        self._pins = Pins(
            lambda result: self._apply(lambda old: old.of_result(result)), live.redraw
        )
        self._keep = Keep(live.whole_view, self._open)
        live.pinned, live.on_view = self._pins.by_colour, self._keep.refresh
        live.buttons.append(
            button("Pin", self._pin, description="Keep this run on the plots", margin=(7, 3))
        )
        self._show(state)

        cards = (live.cards[name] for name in ("sums", "memory", "system", "msd", "dmf", "own"))
        plots = visit.after_load(grid(*cards, columns=3, rows=2, reserved=225))
        self.page = visit.page(
            "Explore",
            main=[live.board.answers, self._problems, live.status_bar, plots],
            sidebar=[
                *self._controls.layout,
                live.buttons,
                self._pins.chips,
                self._controls.more.widget,
                self._keep.layout,
                live.warnings,
                live.details,
                live.costs,
            ],
        )
        visit.on_theme(live.board.set_dark)

    @contextmanager
    def _acting(self) -> Iterator[None]:
        """A mistake becomes a message, and the controls go back to the state that runs."""
        with pn.io.hold(self._visit.document):
            try:
                yield
                self._problems.html = ""
            except InputError as error:
                self._problems.html = notices([str(error)], "error")
            self._show(self._live.state)

    def _show(self, state: State) -> None:
        self._controls.show(state)
        self._pins.label(state)
        self._visit.set_address(state.to_query())

    def _apply(self, change: Change) -> None:
        with self._acting():
            self._live.set_state(change(self._live.state))

    def _pin(self) -> None:
        with self._acting():
            if (view := self._live.whole_view()) is None:
                raise InputError("There is nothing to pin yet.")
            self._pins.add(view.result)

    def _open(self, name: str, content: bytes) -> None:
        with self._acting():
            saved = from_json(content, name)
            if not isinstance(saved, Result) or saved.model is None:
                page = "Data" if isinstance(saved, Result) else "Sweep"
                raise InputError(f"{name} is no single run of a model: open it on the {page} page.")
            self._live.show_saved(self._live.state.of_result(saved), saved)
