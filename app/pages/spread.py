"""The Spread page: a coverage step, its profiles, and D_C(θ) by Boltzmann–Matano."""

import io
import math
import time
from collections.abc import Mapping
from functools import partial

import panel_material_ui as mui

from memexp_engine import Estimate, InputError
from memexp_engine.analysis.matano import Spreading
from memexp_engine.models.lattice.band import START
from memexp_engine.runs.bands import Spreader, lattice_models
from memexp_engine.runs.hub import Hub
from memexp_engine.runs.setup import Goal
from memexp_engine.runs.spreading import conclude, equilibrium_states, parse_window
from memexp_engine.runs.sweeps.live import LiveSweep
from memexp_engine.runs.sweeps.plan import Plan

from ..markup import facts, mistakes, notices, status_line
from ..plots.spreading import BandPlot, DiffusivityPlot, ProfilesPlot
from ..wording import number
from .cards import Card, grid, shape
from .components import Readout, column, wrapping_row
from .fields import WIDE, Bound, Field, button, entry, select
from .links import with_most_of
from .shell import Visit

_FEWEST_BANDS, _MOST_BANDS, _SECONDS = 16, 1024, 120
_EQUILIBRIUM = Goal(seconds=8, precision=0.02)
_DEFAULTS = {"model": next(iter(lattice_models())), "start": START.default, "seed": "1"}


class SpreadPage:
    def __init__(self, visit: Visit, hub: Hub) -> None:
        self._visit, self._hub = visit, hub
        self._query: dict[str, str] = {}
        self._result: Spreading | None = None
        self._fields: dict[str, Field] = {}
        self._band = BandPlot()
        self._curves = ProfilesPlot(scaled=False), ProfilesPlot(scaled=True), DiffusivityPlot()
        self._problems, self._status, self._numbers = Readout(), Readout(), Readout(margin=(0, 10))

        titles = {model.title: key for key, model in lattice_models().items()}
        self._model = select("Model", lambda key: self._change({"model": key}), options=titles)
        window = entry("Time window", "start:stop, in MCS. Blank takes the later half")
        self._window = Bound(window, partial(self._set, "window"))
        self._parameters = column()
        self._download = mui.FileDownload(
            callback=lambda: io.StringIO(self._result.to_json() if self._result else ""),
            filename="memexp-spreading.json",
            label="JSON",
            variant="outlined",
            size="small",
            **WIDE,
        )
        self._finish = button("Stop", self._wind_down)
        plots = grid(*map(Card, (self._band, *self._curves)), styles=shape(2, 2, "150px"))
        self.page = visit.page(
            "Spread",
            main=[self._problems, self._status, visit.after_load(plots)],
            sidebar=[
                self._model.widget,
                self._parameters,
                window,
                wrapping_row(self._finish, self._download),
                self._numbers,
            ],
        )
        _, problems = with_most_of(visit.query, self._follow)
        self._problems.html = mistakes(problems[:5])
        self._show_controls()
        visit.animate(self._draw, self._stop)

    def _set(self, name: str, value: object) -> None:
        self._change({**self._query, name: str(value)})

    def _change(self, query: Mapping[str, str]) -> None:
        try:
            self._follow(query)
            self._problems.html = ""
        except InputError as error:
            self._problems.html = mistakes([str(error)])
        self._show_controls()
        self._visit.hurry()

    def _follow(self, query: Mapping[str, str]) -> None:
        """Raises InputError, and then changes nothing. A new window alone keeps the bands."""
        query = {**_DEFAULTS, "window": "", **query}
        parse_window(query["window"])
        if {**query, "window": ""} != {**self._query, "window": ""}:
            values = dict(query)
            model, start, seed, _ = map(values.pop, ("model", "start", "seed", "window"))
            self._begin(Spreader(model, values, start, seed))
        self._query, self._next_analysis = query, 0.0

    def _begin(self, job: Spreader) -> None:
        plan = Plan.of(job.model.key, *equilibrium_states(job), _EQUILIBRIUM, seed=job.seed)
        equilibrium = LiveSweep(plan, self._hub.pool, ("D_C", None))
        if self._query:
            self._stop()
        self._job, self._equilibrium, self._result = job, equilibrium, None
        self._began, self._frame, job.wanted = time.monotonic(), 0, _MOST_BANDS
        self._hub.pool.submit(job)
        self._numbers.html, self._download.disabled = "", True
        for plot in self._band, *self._curves:
            plot.clear()

    def _wind_down(self) -> None:
        self._job.wind_down(_FEWEST_BANDS)
        self._equilibrium.cancel()

    def _stop(self) -> None:
        self._job.active = False
        self._equilibrium.cancel()

    def _show_controls(self) -> None:
        job = self._job
        declared = {"start": START, **job.model.declared()}
        del declared["coverage"]
        if list(declared) != list(self._fields):
            self._fields = {
                name: Field(each, partial(self._set, name), slider=each.main)
                for name, each in declared.items()
            }
            self._parameters.objects = [field.layout for field in self._fields.values()]
        for name, field in self._fields.items():
            field.show(job.start if name == "start" else job.model.values[name])
        self._model.show(job.model.key)
        self._window.show(self._query["window"])
        self._visit.set_address({name: text for name, text in self._query.items() if text})

    def _draw(self, ready: bool) -> bool:
        job, now = self._job, time.monotonic()
        if now > self._began + _SECONDS:
            job.wind_down(_FEWEST_BANDS)
        if not ready:
            return False
        if job.film:
            self._frame = (self._frame + 1) % len(job.film)
            self._band.show(job.film[self._frame], job.times[self._frame])
        if now > self._next_analysis:
            working = job.active or self._equilibrium.running
            self._next_analysis = now + 1 if working else math.inf
            self._finish.disabled = not working
            self._analyse(working)
        return True

    def _analyse(self, working: bool) -> None:
        job = self._job
        if job.error:
            self._status.html = status_line("bad", "Failed.", str(job.error))
            return
        try:
            self._result = conclude(
                job, parse_window(self._query["window"]), self._equilibrium.sweep
            )
        except InputError as error:
            self._problems.html = mistakes([str(error)])
        if (result := self._result) is None:
            self._status.html = status_line("", "Spreading the first bands.")
            return
        for plot in self._curves:
            plot.show(result)
        first, last = map(number, result.window)
        detail = f"{result.samples} bands, each for {result.times[-1]:g} MCS; "
        detail += f"window {first} to {last} MCS."
        progress = max(job.done / _MOST_BANDS, (time.monotonic() - self._began) / _SECONDS)
        words = ("", "Averaging.") if working else ("good", "Done.")
        self._status.html = status_line(*words, detail, progress if working else None)
        self._status.html += notices(result.warnings)
        curve, self._download.disabled = result.D_C, False
        self._numbers.html = facts(
            f"Effective D_C in this window ({result.units.diffusion})",
            (
                (f"θ = {x:.3g}", str(Estimate(y, error)))
                for x, y, error in zip(curve.x, curve.y, curve.error, strict=True)
            ),
        )
