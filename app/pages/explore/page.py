"""The Explore page: one state of one model, live."""

from memexp_engine import InputError, Result
from memexp_engine.runs.saved import from_json

from ...markup import SYMBOLS, meanings, popover
from ...widgets.card_grid import FIRST_PLOTS, PLOTS, CardGrid
from ...widgets.controls import Button, Checkbox, Select, present_switch
from ...widgets.files import Heading
from ...widgets.live_run import LiveRun
from ...widgets.parts import Group, Readout, row
from ...widgets.planner import Planner
from ...widgets.run_controls import Controls
from ...widgets.session import Session
from ...widgets.share import ShareMenu
from ...widgets.state import State
from ...widgets.status import building
from ...widgets.worker import Worker
from ...wording import misplaced
from .pins import Pins


def explore(session: Session) -> None:
    query = dict(session.query)
    presented = [name for name in query.pop("present", "").split(",") if name in PLOTS]
    detailed = query.pop("details", "") == "1"
    session.show([building()])
    Worker(session).ask(
        lambda _: State.from_query(query),
        lambda found: ExplorePage(session, *found, presented, detailed),
        dims=False,
    )


class ExplorePage:
    """`problems` are those of the link."""

    def __init__(
        self,
        session: Session,
        state: State,
        problems: list[str],
        presented: list[str],
        detailed: bool,
    ) -> None:
        self._session = session
        self.live = live = LiveRun(session, state)
        live.problems.tell(*problems)
        self._controls = Controls(live)
        self._pins = Pins(session, state, live.show_saved, live.redraw)
        self._share = ShareMenu(session, lambda: live.view and live.view.whole, self._open)
        live.pinned, live.on_view = self._pins.labelled, self._share.refresh
        live.on_state, live.on_link = lambda refusals: self._show(), self._show_link
        live.buttons.parts.append(Button("Pin", lambda: live.problems.attempt(self._pin)))

        planner = Planner(session, live)
        self._grid = CardGrid(live.cards)
        self._present = present_switch(self._rearrange, bool(presented))
        self._details = Checkbox("Details", self._rearrange, "toggle")
        self._details.value = detailed
        titles = {title: name for name, title in PLOTS.items()}
        self._plots = (
            Select("First plot", self._rearrange, titles),
            Select("Second plot", self._rearrange, {**titles, "Nothing": "none"}),
        )
        names = [*presented, "none"] if presented else ["sums", "memory"]
        for choice, name in zip(self._plots, names, strict=False):
            choice.value = name
        symbols = Readout(popover("Symbols", meanings(" ".join(SYMBOLS)), "symbols"))
        top = row(live.summary, self._present)
        bar = row(live.status, *live.switches, self._details, symbols)
        self._main = Group(top, live.subject, live.results.answers, live.problems, bar, self._grid)
        self._main.parts.insert(-1, planner)
        self._rearrange()
        session.show(
            main=[self._main],
            sidebar=[
                *self._plots,
                *self._controls.layout,
                live.buttons,
                planner.button,
                self._pins.chips,
                self._controls.more,
                self._share,
                live.details,
            ],
        )

    def _show(self) -> None:
        """After a mistake, this puts the controls back to the state that runs."""
        self._controls.show(state := self.live.state)
        plots = [*(self._presented or (PLOTS if self._details.value else FIRST_PLOTS))]
        self._grid.look = "cards filmed" if tuple(plots) == FIRST_PLOTS else "cards"
        self._grid.show(plots, columns=min(len(plots), 3) or 1, rows=1 if self._presented else 2)
        self._pins.label(state)
        self._show_link()

    def _show_link(self) -> None:
        presented = {"present": ",".join(self._presented)} if self._presented else {}
        detailed = {"details": "1"} if self._details.value else {}
        self._session.set_address(self.live.link | presented | detailed)

    @property
    def _presented(self) -> list[str]:
        names = dict.fromkeys(choice.value for choice in self._plots)
        return [name for name in names if name in PLOTS and self._present.value]

    def _rearrange(self, changed: object = None) -> None:
        large = bool(self._presented)
        self.live.subject.look = "" if large else "narrow-only"
        self.live.offers_axes = self.live.details.visible = self._details.value
        self.live.show_axes()
        self.live.redraw()
        self._main.look = "stage large" if large else "stage"
        for choice in self._plots:
            choice.visible = large
        self._show()

    def _pin(self) -> None:
        if self.live.view is None:
            raise InputError("There is nothing to pin yet.")
        self._pins.add(self.live.view.whole.result)

    def _open(self, file: Heading, content: bytes) -> None:
        self.live.problems.attempt(lambda: self.live.show_saved(_run_in(content, file.name)))


def _run_in(content: bytes, name: str) -> Result:
    saved = from_json(content, name)
    if not isinstance(saved, Result) or saved.model is None:
        raise misplaced(name, saved)
    return saved
