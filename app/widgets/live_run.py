"""A live simulation on the screen: its status, its answers and its six plots."""

import math
import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import Any

import panel as pn

from memexp_engine import Result
from memexp_engine.figures import profile
from memexp_engine.figures.view import Pin, View
from memexp_engine.runs.live import FINEST, Goal, Hub, Subscription

from ..markup import status_line, typeset
from ..plots.base import LivePlot
from ..plots.pictures import SystemPlot
from .answers import costs, observed, tiles_of_run
from .cards import Card
from .components import Readout
from .fields import button, select, switch
from .result_cards import ResultCards
from .state import Change, State
from .status import status, subject
from .visit import Visit

_HEAD_START = 0.5
"""Seconds in which frames without curves are held back, as they would delay the first curve."""


class LiveRun:
    """`request` is called with the state that one of its own controls asks for."""

    def __init__(
        self,
        visit: Visit,
        hub: Hub,
        state: State,
        request: Callable[[Change], None],
        goal_of: Callable[[State], Goal] = lambda state: state.goal,
    ) -> None:
        self._visit, self._hub, self._request, self.state = visit, hub, request, state
        self._goal_of = goal_of
        self.pinned: Sequence[Pin] = ()
        self.on_view: Callable[[View | None], None] = lambda view: None
        self._saved: Result | None = None
        self.results = ResultCards(self.redraw)
        self._system, self._profile = SystemPlot(), LivePlot(profile.BLANK)
        self._own = select("Plot", lambda name: self.redraw(), visible=False, margin=(6, 6, 2, 0))
        own = Card(self._profile, below=self._own.widget)
        self.cards = {**self.results.cards, "system": Card(self._system), "own": own}
        self.subject, self.status, self.details = Readout(), Readout(), Readout(margin=(0, 10))
        self._channel = switch(["tracer", "collective"], lambda name: self._ask(view=name))
        self._axis = switch(["all"], lambda axis: self._ask(axis=axis))
        self.switches = self._channel.widget, self._axis.widget
        self._pause = button("Pause", self._toggle, variant="contained", margin=(7, 3))
        restart = button("Restart", lambda: self.set_state(self.state, fresh=True), margin=(7, 3))
        self.buttons = pn.Row(self._pause, restart, sizing_mode="stretch_width", margin=(0, 7))
        self.subscription = Subscription(hub, state.setup, goal_of(state))
        self._begin()
        visit.animate(self._draw, lambda: self.subscription.pause())

    def set_state(self, state: State, *, fresh: bool = False) -> None:
        old, self.state, goal = self.state, state, self._goal_of(state)
        if fresh or state.setup.key != old.setup.key or self.subscription.phase == "failed":
            self.subscription.pause()
            self.subscription = Subscription(self._hub, state.setup, goal, fresh=fresh)
            self._saved = None
        elif goal != self.subscription.goal and self.subscription.phase != "paused":
            self.subscription.resume(goal)
        self._begin()

    def show_saved(self, state: State, saved: Result) -> None:
        """Show a result from a file, until the viewer resumes or changes its state."""
        self.set_state(state)
        self.subscription.pause()
        self._saved = saved

    def plots(self, wanted: Iterable[str]) -> list[str]:
        """Those that the model has."""
        return [name for name in wanted if name != "own" or self.state.model.plots]

    def _ask(self, **values: object) -> None:
        self._request(lambda old: old.changed(values))

    def redraw(self) -> None:
        self._drawn: tuple[Any, Any, Any] = None, None, None
        self._visit.hurry()

    def _begin(self) -> None:
        """Wipe the plots at once: nothing of an old run may stand under new parameters."""
        model = self.state.model
        self.view: View | None = None
        self.on_view(None)
        self._began = time.monotonic()
        names = {name.replace("_", " "): name for name in self.state.setup.channels}
        self._channel.show(self.state.channel.name, options=names, visible=len(names) > 1)
        axes = self.state.channel.directions if model.dimensions > 1 else ""
        self._axis.show(self.state.axis or "all", options=["all", *axes], visible=bool(axes))
        titles = {plot.title: name for name, plot in model.plots.items()}
        chosen = (
            self._own.widget.value
            if self._own.widget.value in model.plots
            else next(iter(model.plots), None)
        )
        self._own.show(chosen, options=titles, visible=len(titles) > 1)
        self.results.clear(tiles_of_run(self.state.setup))
        self._system.clear()
        self._profile.blank = profile.figure(None, model.plots[chosen]) if chosen else profile.BLANK
        self._profile.clear()
        self.subject.html, self.details.html = subject(self.state), ""
        self._show_status()
        self.redraw()

    def _toggle(self) -> None:
        if self.subscription.running:
            self.subscription.pause()
        elif self.subscription.phase == "finished" and self.subscription.precise:
            # The run may be past its target by far, and half of that would be met at once.
            halvings = 1 + int(-math.log(max(self.subscription.shortfall(), 1e-12), 4))
            self._ask(precision=max(float(self.state["precision"]) / 2**halvings, FINEST))
        else:
            self._saved = None
            self.subscription.resume(self._goal_of(self.state))
            self.redraw()
        self._show_status()

    def _draw(self, ready: bool) -> bool:
        subscription = self.subscription
        subscription.refresh(animate=ready and self._system.in_view)
        snapshot, frame, _ = now = subscription.snapshot, subscription.frame, subscription.phase
        same = all(new is old for new, old in zip(now, self._drawn, strict=True))
        if not ready or (same and subscription.phase != "equilibrating"):  # whose progress moves
            return False
        if (
            subscription.running
            and snapshot is None
            and time.monotonic() < self._began + _HEAD_START
        ):
            return False
        model = self.state.setup.model
        if self._system.in_view and frame and frame is not self._drawn[1]:
            self._system.play(frame, model.units)
        if self._saved:
            self._show(View(self._saved))
        elif snapshot and snapshot is not self._drawn[0]:
            analysis = snapshot.analysis
            result = analysis.along(self.state.axis or "")
            self._show(View(result, analysis=analysis), costs(snapshot.costs))
        self._show_status()
        self._drawn = now
        return True

    def _show(self, view: View, more: str = "") -> None:
        state, result = self.state, view.result
        view = replace(view, name=state.channel.name, axis=state.axis, pinned=self.pinned)
        self.view = self.results.show(view, tiles_of_run(state.setup))
        if self._profile.in_view and (name := self._own.widget.value) in result.profiles:
            self._profile.show(profile.figure(result.profiles[name], state.model.plots[name]))
        why_not = state.model.no_collective
        why_not = why_not and f'<p class="quiet aside">{typeset(why_not)}</p>'
        self.details.html = observed(result) + more + why_not
        self.on_view(self.view)

    def _show_status(self) -> None:
        subscription = self.subscription
        if self._saved:
            detail = f"{self._saved.samples:,} samples. Resume simulates this state anew."
            self.status.html = status_line(
                "idle", "A saved run.", detail, None, self._saved.warnings
            )
        else:
            self.status.html = status(subscription, self.view)
        label = (
            "Pause"
            if subscription.running
            else "Resume"
            if subscription.phase == "paused"
            else "Continue"
        )
        self._pause.param.update(label=label, disabled=subscription.phase == "failed")
