"""The Explore page: one state of one model, live."""

import panel as pn

from memexp_engine import InputError
from memexp_engine.runs.hub import Hub

from .components import Readout, grid, notices
from .controls import Change, Controls
from .live import Live
from .shell import Visit
from .state import State


class ExplorePage:
    def __init__(self, visit: Visit, hub: Hub) -> None:
        self._visit = visit
        state, problems = State.from_query(visit.query)
        self._problems = Readout(notices(problems[:5], "error"))
        self._controls = Controls(self._apply)
        self._live = live = Live(
            visit, hub, state, lambda values: self._apply(lambda old: old.changed(values))
        )
        cards = (live.cards[name] for name in ("sums", "memory", "system", "msd", "dmf", "own"))
        self._controls.show(state)
        visit.set_address(state.to_query())
        self.page = visit.page(
            "Explore",
            main=[
                live.board.answers,
                self._problems,
                live.status_bar,
                visit.after_load(grid(*cards, columns=3, rows=2, reserved=225)),
            ],
            sidebar=[
                *self._controls.layout,
                live.buttons,
                self._controls.folded,
                live.warnings,
                live.details,
            ],
        )
        visit.on_theme(live.board.set_dark)

    def _apply(self, change: Change) -> None:
        with pn.io.hold(self._visit.document):
            try:
                self._live.set_state(change(self._live.state))
                self._problems.html = ""
            except InputError as error:
                self._problems.html = notices([str(error)], "error")
            self._controls.show(self._live.state)
            self._visit.set_address(self._live.state.to_query())
