"""The button "Plan a run", and the plan that it opens above the plots."""

from collections.abc import Iterator
from contextlib import closing
from functools import partial

from markupsafe import Markup

from memexp_engine.figures.html import tag
from memexp_engine.figures.numbers import written
from memexp_engine.runs.live import MOST_LIVE_PARTICLES, Forecast, Pilot, Supervisor
from memexp_engine.typed import plain

from .. import plans
from ..markup import chips, notices, numbers_table, status_line, typeset
from ..wording import number
from .controls import Button, TextField
from .live_run import LiveRun
from .parts import Group, Mistakes, Readout, row
from .session import Session


def _plan(forecast: Forecast, model: str) -> Markup:
    command = plans.command(forecast, model)
    sizes = plans.sizes_table(forecast, written)
    return (
        numbers_table(sizes, "± one standard error; * is not converged.")
        + tag("p", "", tag("strong", "", typeset(plans.advice(forecast))))
        + notices(forecast.warnings)
        + chips(tag("code", "", command), tag("button", "", "Copy to submit", data_copy=command))
    )


class Planner(Group):
    """It is in view only beside the state that it was made for, and works only while in view."""

    def __init__(self, session: Session, live: LiveRun) -> None:
        self._session, self._live, self._key = session, live, tuple[object, ...]()
        self._pilot: Pilot | None = None
        self.button = Button("Plan a run", self._open)
        self._target = TextField("Target error", "Relative, such as 0.002", self._retarget)
        self._problems, self._plan = Mistakes(), Readout()
        bar = row(self._target, Button("Close the plan", self._close))
        super().__init__(bar, self._problems, self._plan, look="plan stack", visible=False)

    @property
    def visible(self) -> bool:
        self._opened &= self._live.state.setup.key == self._key
        return self._opened

    @visible.setter
    def visible(self, opened: bool) -> None:
        self._opened, self._key = opened, self._live.state.setup.key

    def _open(self) -> None:
        self._target.value = self._target.value or number(self._live.state["precision"])
        self.visible = True
        self._retarget(self._target.value)

    def _close(self) -> None:
        self.visible = False

    def _retarget(self, text: str) -> None:
        self._pilot, self._plan.html = None, ""
        self._problems.attempt(self._start)

    def _start(self) -> None:
        state, pool = self._live.state, self._session.hub.pool
        self._pilot = pilot = Pilot(
            state.setup,
            plain(self._target.value),
            pool,
            tau0=state.chosen.get("tau0"),
            most_particles=MOST_LIVE_PARTICLES,
        )
        self._show(pilot)
        Supervisor(self._follow(pilot), pool)

    def _follow(self, pilot: Pilot) -> Iterator[None]:
        """On a worker's thread."""
        shown = 0.0
        try:
            with closing(pilot.steps()) as steps:
                for _ in steps:
                    if pilot is not self._pilot or not self._opened or self._session.ended:
                        return
                    if abs(pilot.progress - shown) > 0.03:
                        shown = pilot.progress
                        self._session.post(partial(self._show, pilot))
                    yield
        except Exception as error:
            self._session.post(partial(self._show, pilot, f"There is no plan. {error}"))
            raise
        self._session.post(partial(self._show, pilot))

    def _show(self, pilot: Pilot, failure: str = "") -> None:
        if pilot is not self._pilot:
            return
        if failure:
            self._plan.html = ""
            self._problems.tell(failure)
        elif pilot.forecast:
            self._plan.html = _plan(pilot.forecast, self._live.state.model.link_name())
        else:
            detail = "Short runs in half, the same and twice the box."
            self._plan.html = status_line("", "Planning.", detail, pilot.progress)
