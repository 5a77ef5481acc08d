"""The Sweep page: one quantity over one or two parameters, sharpening as it runs."""

import math
import time
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any, ClassVar
from urllib.parse import parse_qsl, urlencode

from memexp_engine import InputError, Model, Result, Sweep
from memexp_engine.figures.captions import is_simulated
from memexp_engine.figures.sweep import figure as sweep_figure
from memexp_engine.figures.sweep_view import (
    ARRHENIUS,
    CURVES,
    HEAT_MAP,
    OVERLAYS,
    SweepView,
    styles_for,
)
from memexp_engine.parameters import parse_number, split_axes
from memexp_engine.runs.live import LiveSweep, Plan
from memexp_engine.runs.saved import from_json

from ... import terminal
from ...markup import notices, status_line
from ...plots.sweep import plot_item
from ...widgets.cards import heading
from ...widgets.controls import Button, Checkbox, Select, Switch, TextField, present_switch
from ...widgets.files import Heading
from ...widgets.parts import Group, Mistakes, Part, Readout, row
from ...widgets.session import Session
from ...widgets.share import ShareMenu
from ...widgets.worker import Progress, Worker
from ...wording import assignments, duration, link_name, misplaced, number
from .form import SweepForm, model_or_first, plan_for, spelled_out
from .kept import KeptPoints, usable
from .pins import SweepPins
from .tables import numbers, ready_made

MOST_SWEEPS = 4
_REST = 6  # times as long as it took to draw, since a HoloViews figure is rebuilt whole
_HEIGHT = 440
_LINK = "link"  # kept in the browser, beside the points
_VIEW = {"quantity": "D_T", "axis": "all", "style": CURVES, "fit": "", "with": ""}


class _Plot(Part):
    """A whole Bokeh document."""

    kind, item = "plot", ""

    def fields(self) -> dict[str, Any]:
        return super().fields() | {"item": self.item}


def _link_of(saved: Sweep) -> dict[str, str]:
    """The query that repeats a saved sweep."""
    goal = {name: saved.goal.get(name) for name in ("precision", "seconds")}
    reference = saved.reference and assignments(saved.reference, ",")
    others = {"seed": saved.seed, "tau0": saved.tau0, **goal, "reweight": reference}
    given = {name: each for name, each in others.items() if each is not None}
    values = {**saved.axes, **saved.parameters, **given, "samples": saved.samples}
    return {"model": link_name(saved), **{name: number(each) for name, each in values.items()}}


class SweepPage:
    _everyones: ClassVar[list[LiveSweep]] = []

    def __init__(self, session: Session) -> None:
        self._session, self._kept = session, KeptPoints(session)
        self._live: LiveSweep | None = None
        self._saved: Sweep | None = None
        self._settings: dict[str, str] = {}
        self._choices, self._next_redraw = dict(_VIEW), 0.0
        self._asked: Sweep | None = None  # the last that went to be drawn
        self._shown: SweepView | None = None
        self._planner = Worker(session, lambda error: self._problems.tell(str(error)))
        self._painter = Worker(session)

        self._form = SweepForm(
            lambda: self._attempt(self._start_from_form), self._cancel, self._choose_model
        )
        self._share = ShareMenu(session, lambda: self._shown, self._open)
        self._problems, self._summary, self._ready_made = Mistakes(), Readout(), Readout()
        advice = "Pick a ready-made one, or make your own in the settings."
        self._status = Readout(status_line("idle", "Choose a sweep.", advice))
        self._quantity = Select("Quantity", lambda name: self._choose(quantity=name))
        self._axis = Switch("Axis", lambda axis: self._choose(axis=axis))
        self._style = Switch("Style", lambda style: self._choose(style=style))
        self._fit = TextField(
            "Fit T from:to", "Blank fits all", lambda text: self._choose(fit=text)
        )
        self._overlays = {name: Checkbox(name, self._overlay) for name in OVERLAYS}
        self._pins = SweepPins(session, self._show_saved, self._choose)
        self._pin = Button("Pin", lambda: self._attempt(lambda: self._pins.add(self._shown)))
        self._caption, self._plot = Readout(), _Plot("plot")
        self._present = present_switch(lambda on: self._choose(), "present" in session.query)
        choices = row(self._quantity, self._axis, self._style, *self._overlays.values(), self._fit)
        choices.parts += [self._pin, self._present]
        self._results = Group(
            choices, self._caption, self._plot, self._summary, look="stack", visible=False
        )
        self._form.show({})
        session.show(
            [self._ready_made, self._problems, self._status, self._pins.chips, self._results],
            [*self._form.layout, self._share],
        )
        session.on_arrival(self._arrive)
        session.animate(self._draw)
        session.on_close(self._cancel)

    @property
    def _sweep(self) -> Sweep | None:
        return self._live.sweep if self._live else self._saved

    def _attempt(self, action: Callable[[], object]) -> None:
        self._problems.attempt(action)
        self._session.hurry()

    def _arrive(self) -> None:
        """Without a link it goes back to this tab's last sweep."""
        kept = self._session.kept
        query = {name: each for name, each in self._session.query.items() if name != "present"}
        self._follow_link(query or dict(parse_qsl(kept.get(_LINK, ""))), kept)

    def _choose_model(self, model: type[Model]) -> None:
        self._follow_link({"model": model.link_name()}, {})

    def _follow_link(self, query: Mapping[str, str], kept: Mapping[str, str]) -> None:
        """One that names no sweep leads to the model's first ready-made one."""

        def follow(model: type[Model]) -> None:
            bare = query.keys() <= {"model"} and bool(model.sweeps)
            asked = {"preset": next(iter(model.sweeps)), **query} if bare else query
            self._ready_made.html = ready_made(model, asked.get("preset", ""))
            settings = spelled_out(asked)
            choices = {name: settings.pop(name, default) for name, default in _VIEW.items()}
            self._form.show(settings)
            if split_axes(settings)[0] and not (bare and self._others_running() >= MOST_SWEEPS / 2):
                self._start(settings, choices, dict(kept))

        self._planner.ask(
            lambda _: model_or_first(query.get("model", "")),
            lambda model: self._attempt(lambda: follow(model)),
        )

    def _start_from_form(self) -> None:
        self._start(self._form.query(), self._choices, {})
        self._ready_made.html = ready_made(self._form.model)

    def _others_running(self) -> int:
        self._everyones[:] = [
            each for each in self._everyones if each.running and not each.cancelled
        ]
        return sum(each is not self._live for each in self._everyones)

    def _start(
        self, settings: dict[str, str], choices: dict[str, str], kept: Mapping[str, str]
    ) -> None:
        """`kept` may hold points that this very sweep made before."""

        def work(progress: Progress) -> tuple[Plan, dict[str, Result]]:
            return (plan := plan_for(settings)), usable(plan, kept)

        def start(plan: Plan, done: dict[str, Result]) -> None:
            if self._others_running() >= MOST_SWEEPS and len(done) < len(plan.setups):
                raise InputError(
                    f"This server runs {MOST_SWEEPS} sweeps at a time. Try again in a while."
                )
            focus = choices["quantity"], None
            live = LiveSweep(plan, self._session.hub, focus, list(done.values()))
            self._kept.begin(done)
            self._replace(live, None, settings, choices)
            self._everyones.append(live)

        self._planner.ask(work, lambda found: self._attempt(lambda: start(*found)))

    def _open(self, file: Heading, content: bytes) -> None:
        def read() -> Sweep:
            saved = from_json(content, file.name)
            if not isinstance(saved, Sweep):
                raise misplaced(file.name, saved)
            return saved

        self._show_saved(read)

    def _show_saved(self, read: Callable[[], Sweep]) -> None:
        def work(progress: Progress) -> tuple[Sweep, dict[str, str]]:
            saved = read()
            return saved, _link_of(saved) if is_simulated(saved) else {}

        def show(saved: Sweep, settings: dict[str, str]) -> None:
            self._form.show(settings)
            self._ready_made.html = ready_made(self._form.model)
            defaults = _VIEW | {"quantity": saved.quantity or _VIEW["quantity"]}
            choices = {name: saved.view.get(name, default) for name, default in defaults.items()}
            self._replace(None, saved, settings, choices)

        self._planner.ask(work, lambda found: self._attempt(lambda: show(*found)))

    def _replace(
        self,
        live: LiveSweep | None,
        saved: Sweep | None,
        settings: dict[str, str],
        choices: dict[str, str],
    ) -> None:
        self._cancel()
        self._live, self._saved, self._settings = live, saved, settings
        self._shown, self._results.visible = None, False
        self._share.refresh(None)
        self._choose(**choices)

    def _cancel(self) -> None:
        if self._live:
            self._live.cancel()

    def _choose(self, **choices: str) -> None:
        self._choices = self._choices | choices
        large = self._present.value
        self._results.look, self._ready_made.visible = "stack" + " large" * large, not large
        self._painter.cancel()
        self._asked, self._next_redraw = None, 0.0
        self._show_link()
        self._attempt(self._fit_range)

    def _overlay(self, ticked: bool) -> None:
        names = ",".join(name for name, box in self._overlays.items() if box.value)
        self._choose(**{"with": names or "none"})

    @property
    def _chosen(self) -> dict[str, str]:
        return {name: value for name, value in self._choices.items() if value != _VIEW[name]}

    def _show_link(self) -> None:
        link = self._settings and self._settings | self._chosen
        self._session.set_address(link | ({"present": "1"} if self._present.value else {}))
        self._session.keep(_LINK, urlencode(link))

    def _fit_range(self) -> tuple[float, float]:
        low, _, high = self._choices["fit"].partition(":")
        ends = [
            parse_number("Each end of the fit range", end or default, (0, math.inf))
            for end, default in ((low, 0), (high, math.inf))
        ]
        return min(ends), max(ends)

    def _view(self, sweep: Sweep) -> SweepView:
        try:
            fit_range = self._fit_range()
        except InputError:
            fit_range = 0, math.inf
        chosen, first = self._choices, sweep.points[0]
        quantity = chosen["quantity"] if chosen["quantity"] in sweep.quantities else "D_T"
        axes = first.main.axes if first.channel_behind(quantity) else ()
        return SweepView(
            replace(sweep, view=self._chosen),
            quantity,
            chosen["axis"] if chosen["axis"] in axes else None,
            chosen["style"] if chosen["style"] in styles_for(sweep) else CURVES,
            fit_range,
            [name for name in OVERLAYS if name in chosen["with"].split(",")]
            if chosen["with"]
            else None,
            self._pins.beside(sweep),
        )

    def _draw(self, ready: bool) -> bool:
        running = bool(self._live and self._live.running)
        if not ready or (sweep := self._sweep) is None:
            return False
        old_status = self._status.html
        resting = self._painter.busy or (running and time.monotonic() < self._next_redraw)
        if sweep.points and sweep is not self._asked and not resting:
            self._paint(sweep)
        # It is not done until the last numbers are on the screen.
        running |= bool(sweep.points) and (sweep is not self._asked or self._painter.busy)
        if self._live:
            self._kept.add(self._live)
            if not running and sweep.points and self._settings.get("samples") != sweep.samples_text:
                self._settings = self._settings | {"samples": sweep.samples_text}
                self._show_link()
        self._show_status(sweep, running)
        return self._status.html != old_status

    def _paint(self, sweep: Sweep) -> None:
        view, began, chosen_anew = self._view(sweep), time.monotonic(), self._asked is None
        self._asked, large = sweep, self._present.value
        if self._live:
            self._live.focus = view.quantity, view.axis

        def work(progress: Progress) -> tuple[Any, ...]:
            described = sweep_figure(view)
            return heading(described), plot_item(described, _HEIGHT, large), numbers(view)

        def done(drawn: tuple[Any, ...]) -> None:
            self._caption.html, self._plot.item, self._summary.html = drawn
            self._show_choices(view)
            rest = min(max(_REST * (time.monotonic() - began), 1), 3)
            self._next_redraw = time.monotonic() + rest
            self._session.hurry()

        self._painter.ask(work, done, dims=chosen_anew)

    def _show_status(self, sweep: Sweep, running: bool) -> None:
        live = self._live
        self._form.cancel.disabled = not (live and live.running)
        count = f"{len(sweep.points)} of {math.prod(map(len, sweep.axes.values()))} points."
        if live and live.error:
            line = status_line("bad", "Failed.", f"{live.error} {count}")
        elif not (live and running):
            headline = "Opened." if live is None else "Cancelled." if live.cancelled else "Done."
            if live and live.plan.samples and not live.cancelled:
                headline = "Stopped where its link did."
            light = "good" if headline == "Done." else "idle"
            line = status_line(light, headline, f"{count} Click one to open it in Explore.")
        elif (left := live.seconds_left) is None:
            share = len(sweep.points) / max(len(live.plan.setups), 1)
            doing = (
                "Repeating the link's sweep."
                if live.plan.samples
                else "A first look at every point."
            )
            line = status_line("", doing, count, share)
        else:
            spent, wait = round(time.monotonic() - live.started), duration(max(left, 1))
            line = status_line("", "Sharpening.", f"About {wait} left.", spent / (spent + left + 1))
        self._status.html = line + ("" if sweep.points else notices(terminal.remarks(sweep)[:5]))

    def _show_choices(self, view: SweepView) -> None:
        first = view.sweep.points[0]
        names = {str(first.label(name)): name for name in view.sweep.quantities}
        axes, styles = ["all", *first.main.axes], styles_for(view.sweep)
        directed = first.channel_behind(view.quantity) is not None
        for name, box in self._overlays.items():
            drawable = view.style == ARRHENIUS if name == "fit" else first.channel(view.quantity)
            box.value, box.visible = (
                name in view.overlays,
                bool(drawable) and view.style != HEAT_MAP,
            )
        self._pins.show(view)
        self._quantity.show(view.quantity, names)
        self._axis.show(view.axis, axes if len(axes) > 2 and directed else ())
        self._style.show(view.style, styles)
        self._fit.value, self._fit.visible = self._choices["fit"], view.style == ARRHENIUS
        self._shown, self._results.visible = view, True
        self._share.refresh(view)
