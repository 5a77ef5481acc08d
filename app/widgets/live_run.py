"""A live simulation on the screen: its status, its answers, its film and its plots."""

import math
import operator
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from memexp_engine import InputError, Result
from memexp_engine.figures.colours import GHOST
from memexp_engine.figures.html import tag
from memexp_engine.figures.view import Pin, View
from memexp_engine.parameters import Value
from memexp_engine.runs.live import RUN_OPTIONS, Goal, Subscription

from ..headlines import tiles_of_run
from ..markup import status_line, typeset
from ..wording import assignments, channel_options
from .answers import costs, observed
from .controls import Button, Switch
from .film_card import FilmCard
from .parts import Mistakes, Part, Readout, row
from .result_cards import ResultCards
from .session import Session
from .state import Change, State
from .status import status, subject
from .summary import summary
from .worker import Progress, Worker

_HEAD_START = 0.4
"""Seconds that a new state gets for its first curve, before a status or a drag goes on without."""
_GHOST_SECONDS = 8.0  # after which it would only cramp the axes


Refusals = Mapping[str, InputError]
"""The changes that could not be made, by name."""


class LiveRun:
    """It shows one `state`, which `apply` changes."""

    def __init__(
        self,
        session: Session,
        state: State,
        goal_of: Callable[[State], Goal] = lambda state: state.goal,
    ) -> None:
        self._session, self._hub, self.state, self._goal_of = session, session.hub, state, goal_of
        self.pinned: Sequence[Pin] = ()
        self.on_state: Callable[[Refusals], object] = lambda refusals: None
        self.on_view: Callable[[View | None], None] = lambda view: None
        self.on_link: Callable[[], object] = lambda: None
        self._saved: Result | None = None
        self._ghost: View | None = None
        self._withheld = self._dragging = False
        self._dragged: tuple[str, Value] | None = None
        self._worker, self._changes = Worker(session), dict[str, Change]()
        self._stopped_at: int | None = None

        self.problems, self.film = Mistakes(), FilmCard()
        self.results = ResultCards(self.redraw, lambda windows: self.set("fit_window", windows))
        self.cards: dict[str, Part] = {
            **self.results.cards,
            "system": self.film,
            "own": self.results.choice,
        }
        self.subject, self.status, self.details = Readout(), Readout(look="growing"), Readout()
        self.summary = Readout(look="growing")
        self.offers_axes = True
        self._channel = Switch("Channel", lambda name: self.set("view", name))
        self._axis = Switch("Axis", lambda axis: self.set("axis", axis))
        self.switches = self._channel, self._axis
        self._pause = Button("Pause", self.toggle, "primary")
        self.buttons = row(self._pause, Button("Restart", self._restart))

        self.subscription = Subscription(self._hub, state.setup, goal_of(state), state.samples)
        self._begin()
        session.awaited = self.film.feed
        session.animate(self._draw)
        session.on_close(lambda: self.subscription.pause())

    @property
    def link(self) -> dict[str, str]:
        """The query that gives what is on the screen, and its very numbers if they stand still."""
        return self.state.to_query() | (
            {"samples": str(self._stopped_at)} if self._stopped_at else {}
        )

    def present_result(self) -> Result | None:
        """The newest, even if no browser has drawn it. Raises the error of a run that failed."""
        if self._saved:
            return self._saved
        self.subscription.refresh()
        if error := self.subscription.run.error:
            raise error
        snapshot = self.subscription.snapshot
        return snapshot.analysis.fitted_in(self.state.windows).result if snapshot else None

    def apply(self, name: str, change: Change, saved: Result | None = None) -> None:
        """Change the state in the background, as a large lattice takes seconds to build.

        It follows the changes that are still waiting, and replaces one of the same `name`. A
        `saved` result is shown in place of the run, until the viewer resumes or changes it.
        """
        self._changes.pop(name, None)
        self._changes[name] = change
        before, changes = self.state, dict(self._changes)

        def work(progress: Progress) -> tuple[State, Refusals]:
            state, refusals = before, {}
            for name, change in changes.items():
                progress(0)
                try:
                    state = change(state)
                except InputError as error:
                    refusals[name] = error
            return state, refusals

        def done(outcome: tuple[State, Refusals]) -> None:
            (state, refusals), self._changes = outcome, {}
            self.set_state(state, ghost=not saved)
            if saved and not refusals:
                self.subscription.pause()
                self._saved = saved
                self._show_status()
            self.problems.tell(*map(str, refusals.values()))
            self.on_state(refusals)

        self._worker.ask(work, done)

    def set(self, name: str, value: object) -> None:
        """A parameter or an option."""
        self._dragged = None
        self.apply(name, lambda old: old.changed({name: value}))
        self._dragging = False

    def drag(self, name: str, value: Value) -> None:
        """A value on the way, which is taken up once the last one has shown its curve."""
        self._dragged = name, value
        self._session.hurry()

    def show_saved(self, saved: Result) -> None:
        self.apply("saved", lambda old: old.of_result(saved), saved)

    def set_state(self, state: State, *, fresh: bool = False, ghost: bool = True) -> None:
        """At once, and in place of any changes that are waiting."""
        self._worker.cancel()
        self._changes = {}
        old, self.state, goal, last = self.state, state, self._goal_of(state), self.subscription
        moved = state.setup.key != old.setup.key
        if fresh or not ghost or state.model is not old.model:
            self._ghost = None
        elif moved and self.view and not (self._dragging and self._ghost):
            self._ghost = self.view
        anew = fresh or moved or last.phase == "failed"
        if anew or state.samples != last.samples:
            last.pause()
            self.subscription = Subscription(
                self._hub, state.setup, goal, state.samples, fresh=fresh
            )
            self._saved = None
            if not anew:
                self.subscription.take_up(last.snapshot)
        elif self._withheld or (goal != last.goal and last.phase != "paused" and not self._saved):
            last.resume(goal)
        self._withheld = False
        if anew or not ghost or (state.channel, state.axis) != (old.channel, old.axis):
            self._begin()
        else:
            self.redraw()

    def withhold(self) -> None:
        """Show the film but no number, until the next `set_state`."""
        self._withheld = True
        self.subscription.pause()
        self._show_status()

    def show_axes(self) -> None:
        """Unless it `offers_axes`, only where they differ or one is in view."""
        state, model = self.state, self.state.model
        wanted = bool(self.offers_axes or state.axis or model.anisotropic) and model.dimensions > 1
        self._axis.show(state.axis, ["all", *state.setup.directions[state.channel] * wanted])

    def redraw(self) -> None:
        self._drawn: tuple[Any, ...] = ()
        self._session.hurry()

    def _begin(self) -> None:
        """Wipe the plots at once: of an old run only a labelled ghost may stand."""
        state, model = self.state, self.state.model
        self.view: View | None = None
        self.on_view(None)
        self._began = time.monotonic()
        self._channel.show(state.channel, channel_options(state.setup.channels))
        self.show_axes()
        self.results.choice.begin(model.plots)
        pin = self._ghost_pin()
        self.results.clear(
            tiles_of_run(state.setup, state.channel),
            pin and self._ghost and replace(self._ghost, pinned=[pin]),
        )
        self.film.load(self._hub.film_of(self.subscription.run))
        self.subject.html, self.details.html = subject(state), ""
        self.summary.html = summary(state.setup.model, None)
        self._show_status()
        self.redraw()

    def _ghost_pin(self) -> Pin | None:
        if self._ghost is None:
            return None
        now, result = self.state.setup.settings, self._ghost.result
        before = {name: value for name, value in result.settings.items() if value != now[name]}
        if len(before) > 1:
            before.pop("tau0", None)  # it follows the others
        return Pin(result, GHOST, f"before: {assignments(before, ', ')}") if before else None

    def _restart(self) -> None:
        self.set_state(self.state.without("samples"), fresh=True)
        self.on_state({})

    def toggle(self) -> None:
        """Pause, resume or continue, as the button says."""
        finished = self.subscription.phase == "finished"
        if self.subscription.running:
            self.subscription.pause()
            self.redraw()  # its last snapshot may be newer than the last frame
        elif finished and self.subscription.precise and not self._saved:
            # The run may be past its target by far, and half of that would be met at once.
            halvings = 1 + int(-math.log(max(self.subscription.shortfall(), 1e-12), 4))
            bounds: Any = RUN_OPTIONS["precision"].bounds
            self.set("precision", max(float(self.state["precision"]) / 2**halvings, bounds[0]))
        elif finished and self.state.samples:
            self.apply("samples", lambda old: old.without("samples"))
        else:
            self._saved = None
            self.subscription.resume(self._goal_of(self.state))
            self.redraw()
        self._show_status()

    def _draw(self, ready: bool) -> bool:
        age = time.monotonic() - self._began
        if ready and self._dragged and not self._worker.busy and (self.view or age > _HEAD_START):
            (name, value), self._dragged = self._dragged, None
            self.apply(name, lambda old: old.changed({name: value}))
            self._dragging, age = True, 0
        if age > _GHOST_SECONDS and not self._dragging:
            self._ghost = None
        subscription = self.subscription
        subscription.refresh(0.9 * self._session.period)
        snapshot, phase = subscription.snapshot, subscription.phase
        now, waiting = (snapshot, phase, self._ghost), phase in ("compiling", "equilibrating")
        same = bool(self._drawn) and all(map(operator.is_, now, self._drawn))
        early = subscription.running and snapshot is None and age < _HEAD_START
        if not ready or early or self._withheld or (same and not waiting):
            return False
        if self._saved:
            self._show(View(self._saved))
        elif snapshot and not same:
            analysis = snapshot.analysis.fitted_in(self.state.windows)
            result = analysis.along(self.state.axis or "")
            self._show(View(result, analysis=analysis), costs(snapshot.costs))
        self._show_status()
        self._drawn = now
        return True

    def _show(self, view: View, more: str = "") -> None:
        state, result = self.state, view.result
        view = replace(view, name=state.channel, axis=state.axis, pinned=self.pinned)
        self.view = self.results.show(view, tiles_of_run(state.setup, view.name), self._ghost_pin())
        why_not = state.model.no_collective
        why_not = why_not and tag("p", "quiet aside", typeset(why_not))
        self.details.html = observed(result) + more + why_not
        self.summary.html = summary(state.setup.model, self.view)
        self.on_view(self.view)

    def _show_status(self) -> None:
        phase = self.subscription.phase
        if self._withheld:
            self.status.html = status_line("idle", "Waiting for your prediction.")
        elif self._saved:
            detail = f"{self._saved.samples:,} samples. Resume simulates this state."
            self.status.html = status_line(
                "idle", "A saved run.", detail, None, self._saved.warnings
            )
        else:
            self.status.html = status(self.subscription, self.view, time.monotonic() - self._began)
        stopped_at = self._saved.samples if self._saved else self.subscription.stopped_at
        if stopped_at != self._stopped_at:
            self._stopped_at = stopped_at
            self.on_link()
        phase = "paused" if self._saved else phase
        labels = {"paused": "Resume", "finished": "Continue", "failed": "Continue"}
        self._pause.label, self._pause.disabled = labels.get(phase, "Pause"), phase == "failed"
        self.buttons.visible = not self._withheld
        self.film.screen.paused = phase == "paused" and not self._withheld
