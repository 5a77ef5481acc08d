"""The Sweep page: one quantity over one or two parameters, sharpening as it runs."""

import math
import time
from collections.abc import Callable
from html import escape
from typing import Any, ClassVar

import panel as pn

from memexp_engine import InputError, Sweep
from memexp_engine.figures.sweep import figure as sweep_figure
from memexp_engine.figures.sweep_view import ARRHENIUS, CURVES, SweepView, styles_for
from memexp_engine.models import MODELS
from memexp_engine.parameters import parse_number
from memexp_engine.runs.live import Hub, LiveSweep, from_json

from ... import terminal
from ...markup import notices, numbers_table, status_line, typeset
from ...plots.sweep import draw, link_to
from ...widgets.cards import heading
from ...widgets.components import Mistakes, Readout, column, wrapping_row
from ...widgets.fields import Bound, entry, select, switch
from ...widgets.share import ShareMenu
from ...widgets.visit import Visit
from ...wording import duration, number, split_axes
from .form import SweepForm, plan_for, spelled_out

MOST_SWEEPS = 4
_REDRAW_SECONDS = 3.0  # a HoloViews figure is costly, and is rebuilt whole
_HEIGHT = 440
_VIEW = {"quantity": "D_T", "axis": "all", "style": CURVES, "fit": ""}


def _sized(width: int) -> dict[str, Any]:
    """By CSS, as Panel would add up the widths in a row and not let it wrap."""
    return {
        "sizing_mode": None,
        "width": None,
        "styles": {"width": f"{width}px"},
        "margin": (7, 8, 7, 0),
    }


def _ready_made() -> str:
    def links(key: str) -> str:
        presets = MODELS[key].sweeps.items()
        return "".join(
            f'<a href="sweep?model={key}&preset={name}">{typeset(each.title)}</a>'
            for name, each in presets
        )

    groups = (
        f'<h3>{escape(model.title)}</h3><div class="chips">{links(key)}</div>'
        for key, model in MODELS.items()
        if model.sweeps
    )
    return "<h2>Ready-made sweeps</h2>" + "".join(groups)


def _numbers(view: SweepView) -> str:
    sweep = view.sweep
    usual = (name for name in terminal.MAIN_QUANTITIES if name in sweep.quantities)
    names, *rows = terminal.sweep_table(
        sweep, list(dict.fromkeys([view.quantity, *usual])), view.axis
    )
    headings = [
        {"xi": "ξ", "exponent": "x", "exponent_cm": "collective x"}.get(name, name)
        for name in names
    ]
    note = f"D in {sweep.points[0].units.diffusion}, ± one standard error; * is not converged."
    fits = "".join(f"<p><strong>{escape(fit)}</strong></p>" for fit in view.barriers())
    table = numbers_table([headings, *rows], note, list(map(link_to, sweep.points)))
    return fits + table + notices(terminal.remarks(sweep)[:12])


class SweepPage:
    _everyones: ClassVar[list[LiveSweep]] = []

    def __init__(self, visit: Visit, hub: Hub) -> None:
        self._visit, self._hub = visit, hub
        self._live: LiveSweep | None = None
        self._sweep: Sweep | None = None
        self._settings: dict[str, str] = {}
        self._drawn: Sweep | None = None
        self._choices, self._next_redraw = dict(_VIEW), 0.0
        self._form = SweepForm(lambda: self._attempt(self._start_from_form), self._cancel)
        self._share = ShareMenu(
            self._view, lambda name, content: self._attempt(lambda: self._open(name, content))
        )
        self._problems, self._summary = Mistakes(), Readout()
        advice = "Pick a ready-made one below, or make your own in the settings."
        self._status = Readout(status_line("idle", "Choose a sweep.", advice))

        fit = entry("Fit T from:to", "Blank fits all", **_sized(150))
        self._controls = {
            "quantity": select("Quantity", lambda name: self._choose(quantity=name), **_sized(260)),
            "axis": switch(["all"], lambda axis: self._choose(axis=axis)),
            "style": switch([CURVES], lambda style: self._choose(style=style)),
            "fit": Bound(fit, lambda text: self._choose(fit=text)),
        }
        bar = wrapping_row(*(each.widget for each in self._controls.values()))
        self._caption, self._plot = Readout(margin=(6, 0, 0, 0)), column()
        self._results = column(bar, self._caption, self._plot, self._summary, visible=False)
        self.page = visit.page(
            "Sweep",
            main=[self._problems, self._status, self._results, Readout(_ready_made())],
            sidebar=[*self._form.layout, self._share.layout],
        )
        self._form.show({})
        self._attempt(lambda: self._follow_link(visit.query))
        visit.animate(self._draw, self._cancel)

    def _attempt(self, action: Callable[[], object]) -> None:
        self._problems.attempt(action)
        self._drawn, self._next_redraw = None, 0.0
        self._visit.hurry()

    def _follow_link(self, query: dict[str, str]) -> None:
        settings = spelled_out(query)
        self._choices = {name: settings.pop(name, default) for name, default in _VIEW.items()}
        self._form.show(settings)
        if split_axes(settings)[0]:
            self._start(settings)

    def _start_from_form(self) -> None:
        self._start(self._form.query())

    def _start(self, settings: dict[str, str]) -> None:
        plan = plan_for(settings)
        self._everyones[:] = [each for each in self._everyones if each.running]
        if sum(each is not self._live for each in self._everyones) >= MOST_SWEEPS:
            raise InputError(
                f"This server runs {MOST_SWEEPS} sweeps at a time. Try again in a while."
            )
        live = LiveSweep(plan, self._hub.pool)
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
        self._form.show({"model": saved.model, **axes, **fixed})
        self._replace(None, saved, {})

    def _replace(self, live: LiveSweep | None, sweep: Sweep, settings: dict[str, str]) -> None:
        self._cancel()
        self._live, self._sweep, self._settings = live, sweep, settings
        self._results.visible = False
        self._choose()

    def _cancel(self) -> None:
        if self._live:
            self._live.cancel()

    def _choose(self, **choices: str) -> None:
        self._choices |= choices
        changed = {name: value for name, value in self._choices.items() if value != _VIEW[name]}
        self._visit.set_address(self._settings and self._settings | changed)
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
            chosen["axis"] if chosen["axis"] in first.tracer.axes else None,
            chosen["style"] if chosen["style"] in styles_for(sweep) else CURVES,
            fit_range,
        )

    def _draw(self, ready: bool) -> bool:
        if not ready or self._sweep is None:
            return False
        running, old_status = bool(self._live and self._live.running), self._status.html
        view = self._view()
        self._show_status(running)
        if (
            view is None
            or view.sweep is self._drawn
            or (running and time.monotonic() < self._next_redraw)
        ):
            return self._status.html != old_status
        if self._live:
            self._live.focus = view.quantity, view.axis
        self._show(view)
        self._drawn, self._next_redraw = view.sweep, time.monotonic() + _REDRAW_SECONDS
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
        first, controls = view.sweep.points[0], self._controls
        names = {str(first.label(name)): name for name in view.sweep.quantities}
        axes, styles = ["all", *first.tracer.axes], styles_for(view.sweep)
        directed = view.quantity not in ("xi", *first.observables)
        controls["quantity"].show(view.quantity, options=names)
        controls["axis"].show(view.axis or "all", options=axes, visible=len(axes) > 2 and directed)
        controls["style"].show(view.style, options=styles, visible=len(styles) > 1)
        controls["fit"].show(self._choices["fit"], visible=view.style == ARRHENIUS)
        described = sweep_figure(view)
        self._caption.html = heading(described)
        look = {
            "sizing_mode": "stretch_width",
            "height": _HEIGHT,
            "margin": 0,
            "linked_axes": False,
        }
        self._plot.objects = [pn.pane.HoloViews(draw(described, _HEIGHT), backend="bokeh", **look)]
        self._summary.html = _numbers(view)
        self._results.visible = True
        self._share.refresh(view)
