"""A live simulation on the screen: its status, its answers and its six plots."""

import math
import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import Any

import panel as pn

from memexp_engine import Result
from memexp_engine.runs.hub import Hub
from memexp_engine.runs.setup import FINEST, Goal
from memexp_engine.runs.snapshot import Snapshot
from memexp_engine.runs.viewing import Viewing

from ..markup import status_line, typeset
from ..plots.profile import ProfilePlot
from ..plots.system import SystemPlot
from ..plots.view import Pin, View
from .answers import costs, observed
from .board import Board, Refit
from .cards import Card
from .components import Readout
from .fields import button, select, switch
from .shell import Visit
from .state import Change, State
from .status import status, subject

_HEAD_START = 0.5
"""Seconds in which frames without curves are held back, as they would delay the first curve."""


class Live:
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
        self.on_snapshot: Callable[[Snapshot | None], None] = lambda snapshot: None
        self._saved: Result | None = None
        self.board = Board(self.redraw)
        self._system, self._profile = SystemPlot(), ProfilePlot()
        self._own = select("Plot", lambda name: self.redraw(), visible=False, margin=(6, 6, 2, 0))
        own = Card(self._profile, below=self._own.widget)
        self.cards = {**self.board.cards, "system": Card(self._system), "own": own}
        self.subject, self.status, self.details = Readout(), Readout(), Readout(margin=(0, 10))
        self._kind = switch(["tracer", "collective"], lambda kind: self._ask(view=kind))
        self._axis = switch(["all"], lambda axis: self._ask(axis=axis))
        self.switches = self._kind.widget, self._axis.widget
        self._pause = button("Pause", self._toggle, variant="contained", margin=(7, 3))
        restart = button("Restart", lambda: self.set_state(self.state, fresh=True), margin=(7, 3))
        self.buttons = pn.Row(self._pause, restart, sizing_mode="stretch_width", margin=(0, 7))
        self.viewing = Viewing(hub, state.setup, goal_of(state))
        self._begin()
        visit.animate(self._draw, lambda: self.viewing.pause())

    def set_state(self, state: State, *, fresh: bool = False) -> None:
        old, self.state, goal = self.state, state, self._goal_of(state)
        if fresh or state.setup.key != old.setup.key or self.viewing.phase == "failed":
            self.viewing.pause()
            self.viewing = Viewing(self._hub, state.setup, goal, fresh=fresh)
            self._saved = None
        elif goal != self.viewing.goal and self.viewing.phase != "paused":
            self.viewing.resume(goal)
        self._begin()

    def show_saved(self, state: State, saved: Result) -> None:
        """Show a result from a file, until the viewer resumes or changes its state."""
        self.set_state(state)
        self.viewing.pause()
        self._saved = saved

    def plots(self, wanted: Iterable[str]) -> list[str]:
        """Those that the model has."""
        return [name for name in wanted if name != "own" or self.state.model.plots]

    def whole_view(self) -> View | None:
        """What is on the screen, with the axes that the screen does not need."""
        shown = self._saved or (self._snapshot and self._snapshot.result)
        return replace(self.view, result=shown) if self.view and shown else None

    def _ask(self, **values: object) -> None:
        self._request(lambda old: old.changed(values))

    def redraw(self) -> None:
        self._drawn: tuple[Any, Any, Any] = None, None, None
        self._visit.hurry()

    def _begin(self) -> None:
        """Wipe the plots at once: nothing of an old run may stand under new parameters."""
        model = self.state.model
        self.view: View | None = None
        self._snapshot: Snapshot | None = None
        self.on_view(None)
        self.on_snapshot(None)
        self._began = time.monotonic()
        self._kind.show(
            self.state.kind,
            options={kind.replace("_", " "): kind for kind in self.state.kinds},
            visible=len(self.state.kinds) > 1,
        )
        has_axes = model.dimensions > 1 and self.state.kind not in model.transport
        axes = "xyz"[: model.dimensions] if has_axes else ""
        self._axis.show(self.state.axis or "all", options=["all", *axes], visible=bool(axes))
        titles = {plot.title: name for name, plot in model.plots.items()}
        chosen = (
            self._own.widget.value
            if self._own.widget.value in model.plots
            else next(iter(model.plots), None)
        )
        self._own.show(chosen, options=titles, visible=len(titles) > 1)
        self._title_own_plot()
        self.board.clear(model)
        self._system.clear()
        self._profile.clear()
        self.subject.html, self.details.html = subject(self.state), ""
        self._show_status()
        self.redraw()

    def _toggle(self) -> None:
        if self.viewing.running:
            self.viewing.pause()
        elif self.viewing.phase == "finished" and self.viewing.precise:
            # The run may be past its target by far, and half of that would be met at once.
            halvings = 1 + int(-math.log(max(self.viewing.shortfall(), 1e-12), 4))
            self._ask(precision=max(float(self.state["precision"]) / 2**halvings, FINEST))
        else:
            self._saved = None
            self.viewing.resume(self._goal_of(self.state))
            self.redraw()
        self._show_status()

    def _draw(self, ready: bool) -> bool:
        viewing = self.viewing
        viewing.refresh(animate=ready and self._system.in_view)
        snapshot, frame, _ = now = viewing.snapshot, viewing.frame, viewing.phase
        same = all(new is old for new, old in zip(now, self._drawn, strict=True))
        if not ready or (same and viewing.phase != "equilibrating"):  # whose progress moves
            return False
        if viewing.running and snapshot is None and time.monotonic() < self._began + _HEAD_START:
            return False
        model = self.state.setup.model
        if self._system.in_view and frame and frame is not self._drawn[1]:
            self._system.show(frame, model.units)
        if self._saved:
            self._show(self._saved)
        elif snapshot and snapshot is not self._drawn[0]:
            self._show_snapshot(snapshot)
        self._show_status()
        self._drawn = now
        return True

    def _show_snapshot(self, snapshot: Snapshot) -> None:
        kind, axis = self.state.kind, self.state.axis
        self._snapshot = snapshot
        self._show(
            snapshot.along(axis or ""),
            lambda window: snapshot.motion(kind).along(axis).memory().power_law(window),
            costs(snapshot.costs),
        )
        self.on_snapshot(snapshot)

    def _show(self, result: Result, refit: Refit | None = None, more: str = "") -> None:
        model = self.state.model
        self.view = self.board.show(
            View(result, self.state.kind, self.state.axis, pinned=self.pinned), refit
        )
        if self._profile.in_view and (name := self._own.widget.value) in result.profiles:
            self._title_own_plot()
            self._profile.show(result.profiles[name], model.plots[name])
        why_not = (
            model.no_collective and f'<p class="quiet aside">{typeset(model.no_collective)}</p>'
        )
        self.details.html = observed(result, model) + more + why_not
        self.on_view(self.view)

    def _title_own_plot(self) -> None:
        if words := self.state.model.plots.get(self._own.widget.value):
            self._profile.describe(title=words.title, explanation=words.explanation)

    def _show_status(self) -> None:
        viewing = self.viewing
        if self._saved:
            detail = f"{self._saved.samples:,} samples. Resume simulates this state anew."
            self.status.html = status_line(
                "idle", "A saved run.", detail, None, self._saved.warnings
            )
        else:
            self.status.html = status(viewing, self.view)
        label = (
            "Pause" if viewing.running else "Resume" if viewing.phase == "paused" else "Continue"
        )
        self._pause.param.update(label=label, disabled=viewing.phase == "failed")
