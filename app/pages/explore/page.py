"""The Explore page: one state of one model, live."""

from collections.abc import Callable
from functools import partial

import panel_material_ui as mui

from memexp_engine import InputError, Result
from memexp_engine.runs.live import Hub, from_json

from ...widgets.card_grid import PLOTS, CardGrid, type_sizes
from ...widgets.components import Mistakes, column, status_bar
from ...widgets.fields import Bound, button, select
from ...widgets.live_run import LiveRun
from ...widgets.share import ShareMenu
from ...widgets.state import Change, State
from ...widgets.visit import Visit
from .controls import Controls
from .pins import Pins


class ExplorePage:
    def __init__(self, visit: Visit, hub: Hub) -> None:
        self._visit = visit
        presented = [name for name in visit.query.pop("present", "").split(",") if name in PLOTS]
        state, problems = State.from_query(visit.query)
        self._problems = Mistakes()
        self._problems.tell(*problems)
        self._controls = Controls(self._apply)
        self._live = live = LiveRun(visit, hub, state, self._apply)
        self._pins = Pins(
            lambda result: self._apply(lambda old: old.of_result(result)), live.redraw
        )
        self._share = ShareMenu(
            lambda: live.view and live.view.whole, partial(self._attempt, self._open)
        )
        live.pinned, live.on_view = self._pins.labelled, self._share.refresh
        live.buttons.append(button("Pin", partial(self._attempt, self._pin), margin=(7, 3)))
        self._grid = CardGrid(live.cards, reserved=("190px", "calc(120px + 8.6vw)"))
        self._present = Bound(
            mui.Switch(label="Present", size="small", align="center", margin=(0, 0, 0, 12)),
            self._rearrange,
        )
        titles = {title: name for name, title in PLOTS.items()}
        self._plots = (
            select("First plot", self._rearrange, options=titles),
            select("Second plot", self._rearrange, options={**titles, "Nothing": "none"}),
        )
        self._present.show(bool(presented))
        names = [*presented, "none"] if presented else ["sums", "memory"]
        for choice, name in zip(self._plots, names, strict=False):
            choice.show(name)
        bar = status_bar(live.status, *live.switches, self._present.widget)
        self._main = column(
            live.subject,
            live.results.answers,
            self._problems,
            bar,
            visit.after_load(self._grid.layout),
        )
        self._rearrange()
        self.page = visit.page(
            "Explore",
            main=[self._main],
            sidebar=[
                *(choice.widget for choice in self._plots),
                *self._controls.layout,
                live.buttons,
                self._pins.chips,
                self._controls.more.widget,
                self._share.layout,
                live.details,
            ],
        )

    def _attempt(self, action: Callable[..., object], *arguments: object) -> None:
        """A mistake becomes a message, and the controls go back to the state that runs."""
        self._problems.attempt(lambda: action(*arguments))
        self._show(self._live.state)

    def _show(self, state: State) -> None:
        self._controls.show(state)
        large = bool(self._presented)
        self._grid.show(
            self._live.plots(self._presented or PLOTS),
            columns=3,
            rows=1 if large else 2,
            large=large,
        )
        self._pins.label(state)
        presented = {"present": ",".join(self._presented)} if self._presented else {}
        self._visit.set_address(state.to_query() | presented)

    @property
    def _presented(self) -> list[str]:
        names = dict.fromkeys(choice.widget.value for choice in self._plots)
        return [name for name in names if name in PLOTS and self._present.widget.value]

    def _rearrange(self, changed: object = None) -> None:
        large = bool(self._presented)
        self._live.subject.css_classes = [] if large else ["narrow-only"]
        self._live.redraw()
        self._main.styles = type_sizes(large)
        for choice in self._plots:
            choice.widget.visible = large
        self._show(self._live.state)

    def _apply(self, change: Change) -> None:
        self._attempt(lambda: self._live.set_state(change(self._live.state)))

    def _pin(self) -> None:
        if self._live.view is None:
            raise InputError("There is nothing to pin yet.")
        self._pins.add(self._live.view.whole.result)

    def _open(self, name: str, content: bytes) -> None:
        saved = from_json(content, name)
        if not isinstance(saved, Result) or saved.model is None:
            page = "Data" if isinstance(saved, Result) else "Sweep"
            raise InputError(f"{name} is no single run of a model: open it on the {page} page.")
        self._live.show_saved(self._live.state.of_result(saved), saved)
