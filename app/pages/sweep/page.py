"""The Sweep page: one quantity over one or two parameters, sharpening as it runs."""

import math
import time
from collections.abc import Callable
from typing import ClassVar
from urllib.parse import parse_qsl, urlencode

import panel as pn

from memexp_engine import InputError, Sweep
from memexp_engine.figures.sweep import figure as sweep_figure
from memexp_engine.figures.sweep_view import ARRHENIUS, CURVES, SweepView, styles_for
from memexp_engine.models.contract import Model
from memexp_engine.parameters import parse_number, split_axes
from memexp_engine.runs.live import Hub, LiveSweep, from_json

from ... import terminal
from ...markup import notices, status_line
from ...plots.sweep import draw
from ...widgets.cards import heading
from ...widgets.controls import Entry, Select, Switch
from ...widgets.parts import Group, Mistakes, Readout, row
from ...widgets.share import ShareMenu
from ...widgets.visit import Visit
from ...wording import duration, link_name, number
from .form import SweepForm, model_or_first, plan_for, spelled_out
from .kept import KeptPoints
from .tables import numbers, ready_made

MOST_SWEEPS = 4
_REST = 6  # times as long as it took to draw, since a HoloViews figure is rebuilt whole
_HEIGHT = 440
_LINK = "link"  # kept in the browser, beside the finished points
_VIEW = {"quantity": "D_T", "axis": "all", "style": CURVES, "fit": ""}


class SweepPage:
    _everyones: ClassVar[list[LiveSweep]] = []

    def __init__(self, visit: Visit, hub: Hub) -> None:
        self._visit, self._hub = visit, hub
        self._live: LiveSweep | None = None
        self._sweep: Sweep | None = None
        self._settings: dict[str, str] = {}
        self._drawn: Sweep | None = None
        self._choices, self._next_redraw = dict(_VIEW), 0.0
        self._kept = KeptPoints(visit)
        self._form = SweepForm(
            lambda: self._attempt(self._start_from_form), self._cancel, self._choose_model
        )
        self._share = ShareMenu(
            visit,
            self._view,
            lambda name, content: self._attempt(lambda: self._open(name, content)),
        )
        self._problems, self._summary, self._ready_made = Mistakes(), Readout(), Readout()
        advice = "Pick a ready-made one, or make your own in the settings."
        self._status = Readout(status_line("idle", "Choose a sweep.", advice))

        self._quantity = Select("Quantity", lambda name: self._choose(quantity=name))
        self._axis = Switch("Axis", lambda axis: self._choose(axis=axis))
        self._style = Switch("Style", lambda style: self._choose(style=style))
        self._fit = Entry("Fit T from:to", "Blank fits all", lambda text: self._choose(fit=text))
        self._caption, self._plot = (
            Readout(),
            pn.Column(sizing_mode="stretch_width", margin=(0, 10)),
        )
        self._above = Group(
            row(self._quantity, self._axis, self._style, self._fit), self._caption, look="stack"
        )
        self._set_visible(False)
        self.page = visit.page(
            "Sweep",
            main=[
                self._ready_made,
                self._problems,
                self._status,
                self._above,
                self._plot,
                self._summary,
            ],
            sidebar=[*self._form.layout, self._share],
        )
        self._form.show({})
        visit.on_arrival = lambda kept: self._attempt(lambda: self._follow_link(visit.query, kept))
        visit.animate(self._draw, self._cancel)

    def _set_visible(self, visible: bool) -> None:
        self._above.visible = self._summary.visible = self._plot.visible = visible

    def _attempt(self, action: Callable[[], object]) -> None:
        self._problems.attempt(action)
        self._drawn, self._next_redraw = None, 0.0
        self._visit.hurry()

    def _choose_model(self, model: type[Model]) -> None:
        self._attempt(lambda: self._follow_link({"model": model.key}, {}))

    def _follow_link(self, query: dict[str, str], kept: dict[str, str]) -> None:
        """An empty one goes back to this tab's last sweep, or else to the model's first."""
        last = dict(parse_qsl(kept.pop(_LINK, "")))
        query = query or last
        model = model_or_first(query.get("model", ""))
        bare = query.keys() <= {"model"} and bool(model.sweeps)
        query = {"preset": next(iter(model.sweeps)), **query} if bare else query
        self._ready_made.html = ready_made(model, query.get("preset", ""))
        settings = spelled_out(query)
        self._choices = {name: settings.pop(name, default) for name, default in _VIEW.items()}
        self._form.show(settings)
        if split_axes(settings)[0] and not (bare and self._others_running() >= MOST_SWEEPS / 2):
            self._start(settings, kept)

    def _start_from_form(self) -> None:
        self._start(self._form.query(), {})
        self._ready_made.html = ready_made(self._form.model)

    def _others_running(self) -> int:
        self._everyones[:] = [
            each for each in self._everyones if each.running and not each.cancelled
        ]
        return sum(each is not self._live for each in self._everyones)

    def _start(self, settings: dict[str, str], kept: dict[str, str]) -> None:
        """`kept` may hold points that this very sweep finished before."""
        plan = plan_for(settings)
        if self._others_running() >= MOST_SWEEPS:
            raise InputError(
                f"This server runs {MOST_SWEEPS} sweeps at a time. Try again in a while."
            )
        live = LiveSweep(plan, self._hub.pool, done=self._kept.resume(plan, kept))
        self._replace(live, plan.blank, settings)
        self._everyones.append(live)

    def _open(self, name: str, content: bytes) -> None:
        saved = from_json(content, name)
        if not isinstance(saved, Sweep):
            raise InputError(f"{name} is not a sweep. A single run opens on the Explore page.")
        axes = {axis: ",".join(map(number, values)) for axis, values in saved.axes.items()}
        fixed = {
            key: number(value) for key, value in {**saved.parameters, "seed": saved.seed}.items()
        }
        self._form.show({"model": link_name(saved), **axes, **fixed})
        self._ready_made.html = ready_made(self._form.model)
        self._replace(None, saved, {})

    def _replace(self, live: LiveSweep | None, sweep: Sweep, settings: dict[str, str]) -> None:
        self._cancel()
        self._live, self._sweep, self._settings = live, sweep, settings
        self._set_visible(False)
        self._choose()

    def _cancel(self) -> None:
        if self._live:
            self._live.cancel()

    def _choose(self, **choices: str) -> None:
        self._choices |= choices
        changed = {name: value for name, value in self._choices.items() if value != _VIEW[name]}
        self._visit.set_address(link := self._settings and self._settings | changed)
        self._visit.keep(_LINK, urlencode(link))
        self._attempt(self._fit_range)

    def _fit_range(self) -> tuple[float, float]:
        low, _, high = self._choices["fit"].partition(":")
        ends = [
            parse_number("Each end of the fit range", end or default, (0, math.inf))
            for end, default in ((low, 0), (high, math.inf))
        ]
        return min(ends), max(ends)

    def _view(self) -> SweepView | None:
        sweep, chosen = self._live.sweep if self._live else self._sweep, self._choices
        if sweep is None or not sweep.points:
            return None
        try:
            fit_range = self._fit_range()
        except InputError:
            fit_range = 0, math.inf
        first = sweep.points[0]
        return SweepView(
            sweep,
            chosen["quantity"] if chosen["quantity"] in sweep.quantities else "D_T",
            chosen["axis"] if chosen["axis"] in first.main.axes else None,
            chosen["style"] if chosen["style"] in styles_for(sweep) else CURVES,
            fit_range,
        )

    def _draw(self, ready: bool) -> bool:
        if not ready or self._sweep is None:
            return False
        running, old_status = bool(self._live and self._live.running), self._status.html
        view = self._view()
        if self._live:
            self._kept.add(self._live)
        self._show_status(running)
        if (
            view is None
            or view.sweep is self._drawn
            or (running and time.monotonic() < self._next_redraw)
        ):
            return self._status.html != old_status
        if self._live:
            self._live.focus = view.quantity, view.axis
        began = time.monotonic()
        self._show(view)
        rest = min(max(_REST * (time.monotonic() - began), 1), 3)
        self._drawn, self._next_redraw = view.sweep, time.monotonic() + rest
        return True

    def _show_status(self, running: bool) -> None:
        live, sweep = self._live, self._live.sweep if self._live else self._sweep
        assert sweep is not None
        self._form.cancel.disabled = not running
        count = f"{len(sweep.points)} of {math.prod(map(len, sweep.axes.values()))} points."
        if not (live and running):
            headline = "Opened." if live is None else "Cancelled." if live.cancelled else "Done."
            light = "good" if headline == "Done." else "idle"
            line = status_line(light, headline, f"{count} Click one to open it in Explore.")
        elif (left := live.seconds_left) is None:
            share = len(sweep.points) / len(live.plan.setups)
            line = status_line("", "A first look at every point.", count, share)
        else:
            spent, wait = round(time.monotonic() - live.started), duration(max(left, 1))
            line = status_line("", "Sharpening.", f"About {wait} left.", spent / (spent + left + 1))
        self._status.html = line + ("" if sweep.points else notices(terminal.remarks(sweep)[:5]))

    def _show(self, view: SweepView) -> None:
        first = view.sweep.points[0]
        names = {str(first.label(name)): name for name in view.sweep.quantities}
        axes, styles = ["all", *first.main.axes], styles_for(view.sweep)
        directed = view.quantity not in ("xi", *first.observables)
        self._quantity.show(view.quantity, names)
        self._axis.show(view.axis, axes if len(axes) > 2 and directed else ())
        self._style.show(view.style, styles)
        self._fit.value, self._fit.visible = self._choices["fit"], view.style == ARRHENIUS
        described = sweep_figure(view)
        self._caption.html = heading(described)
        look = {
            "sizing_mode": "stretch_width",
            "height": _HEIGHT,
            "margin": 0,
            "linked_axes": False,
        }
        self._plot.objects = [pn.pane.HoloViews(draw(described, _HEIGHT), backend="bokeh", **look)]
        self._summary.html = numbers(view)
        self._set_visible(True)
        self._share.refresh(view)
