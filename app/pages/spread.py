"""The Spread page: a coverage step, its profiles, and D_C(θ) by Boltzmann–Matano."""

import io
import time
from collections.abc import Mapping
from functools import partial

import panel as pn
import panel_material_ui as mui

from memexp_engine import InputError
from memexp_engine.analysis.matano import Spreading
from memexp_engine.models.spreading import START
from memexp_engine.runs.bands import Spreader, lattice_models
from memexp_engine.runs.hub import Hub
from memexp_engine.runs.setup import Goal
from memexp_engine.runs.spreading import conclude, equilibrium_states, parse_window
from memexp_engine.runs.sweeps.live import LiveSweep
from memexp_engine.runs.sweeps.plan import Plan

from ..plots.spreading import BandPlot, DiffusivityPlot, ProfilesPlot
from ..wording import number
from .answers import status_line
from .components import Card, Readout, grid, notices
from .fields import WIDE, Bound, Field, select
from .shell import Visit

_BANDS = 1024
_SECONDS = 120


class SpreadPage:
    def __init__(self, visit: Visit, hub: Hub) -> None:
        self._visit, self._hub = visit, hub
        self._query: dict[str, str] = {}
        self._job: Spreader | None = None
        self._equilibrium: LiveSweep | None = None
        self._result: Spreading | None = None
        self._analysed: tuple[float, object] = 0.0, None
        self._fields: dict[str, Field] = {}
        self._band, self._curves = (
            BandPlot(),
            (ProfilesPlot(scaled=False), ProfilesPlot(scaled=True), DiffusivityPlot()),
        )
        self._problems, self._status, self._warnings = Readout(), Readout(), Readout(margin=(0, 10))

        titles = {model.title: key for key, model in lattice_models().items()}
        self._model = select("Model", lambda key: self._go({"model": key}), options=titles)
        hint = "start:stop, in MCS. Blank takes the later half"
        self._window = Bound(
            mui.TextInput(label="Time window", description=hint, size="small", **WIDE),
            partial(self._set, "window"),
        )
        self._parameters = pn.Column(sizing_mode="stretch_width", margin=0)
        download = mui.FileDownload(
            callback=lambda: io.StringIO(self._result.to_json() if self._result else ""),
            filename="memexp-spreading.json",
            label="JSON",
            variant="outlined",
            size="small",
        )
        plots = grid(*map(Card, (self._band, *self._curves)), columns=2, rows=2, reserved=140)
        self.page = visit.page(
            "Spread",
            main=[self._problems, self._status, visit.after_load(plots)],
            sidebar=[
                self._model.widget,
                self._parameters,
                self._window.widget,
                download,
                self._warnings,
            ],
        )
        self._go(visit.query)
        if self._job is None:
            problems = self._problems.html
            self._go({})
            self._problems.html = problems
        visit.animate(self._draw, self._stop)

    def _set(self, name: str, value: object) -> None:
        self._go({**self._query, name: str(value)})

    def _go(self, query: Mapping[str, str]) -> None:
        query = {
            "model": next(iter(lattice_models())),
            "start": START.default,
            "seed": "1",
            **query,
        }
        values = dict(query)
        model, start, seed, window = (
            values.pop(name, "") for name in ("model", "start", "seed", "window")
        )
        try:
            parse_window(window)
            if self._job is None or {**query, "window": ""} != {**self._query, "window": ""}:
                self._begin(Spreader(model, values, start, seed))
            self._query, self._problems.html, self._analysed = query, "", (0.0, None)
        except InputError as error:
            self._problems.html = notices([str(error)], "error")
        self._show_controls()
        self._visit.hurry()

    def _begin(self, job: Spreader) -> None:
        equilibrium = LiveSweep(
            Plan.of(
                job.model.key,
                *equilibrium_states(job),
                Goal(seconds=8, precision=0.02),
                seed=job.seed,
            ),
            self._hub.pool,
            ("D_C", None),
        )
        self._stop()
        self._job, self._equilibrium, self._result = job, equilibrium, None
        self._began, self._frame, job.wanted = time.monotonic(), 0, _BANDS
        self._hub.pool.submit(job)
        for plot in self._band, *self._curves:
            plot.clear()

    def _stop(self) -> None:
        if self._job and self._equilibrium:
            self._job.active = False
            self._equilibrium.cancel()

    def _show_controls(self) -> None:
        if (job := self._job) is None:
            return
        declared = {
            "start": START,
            **{name: each for name, each in job.model.declared().items() if name != "coverage"},
        }
        if list(declared) != list(self._fields):
            self._fields = {
                name: Field(each, partial(self._set, name), slider=each.main)
                for name, each in declared.items()
            }
            self._parameters.objects = [field.layout for field in self._fields.values()]
        for name, value in {"start": job.start, **job.model.values}.items():
            if name in self._fields:
                self._fields[name].show(value)
        self._model.show(job.model.key)
        self._window.show(self._query.get("window", ""))
        self._visit.set_address({name: text for name, text in self._query.items() if text})

    def _draw(self, ready: bool) -> bool:
        job, equilibrium, now = self._job, self._equilibrium, time.monotonic()
        assert job is not None and equilibrium is not None
        if now > self._began + _SECONDS and job.done >= 16:
            job.active = False
        news = job.done, len(equilibrium.sweep.points), equilibrium.running, job.active
        if not ready:
            return False
        if job.film:
            self._frame += 1
            self._band.show(job.film[self._frame % len(job.film)])
        if now > self._analysed[0] + 1 and (news != self._analysed[1] or equilibrium.running):
            self._analysed = now, news
            self._analyse(job, equilibrium)
        return True

    def _analyse(self, job: Spreader, equilibrium: LiveSweep) -> None:
        try:
            self._result = conclude(job, parse_window(self._query.get("window")), equilibrium.sweep)
        except InputError as error:
            self._problems.html = notices([str(error)], "error")
        if (result := self._result) is None or job.error:
            self._status.html = (
                status_line("bad", "Failed.", str(job.error))
                if job.error
                else status_line("", "Spreading the first bands.")
            )
            return
        for plot in self._curves:
            plot.show(result)
        first, last = map(number, result.window)
        detail = f"{result.samples} bands, each for {result.times[-1]:g} MCS; "
        detail += f"window {first} to {last} MCS."
        self._status.html = status_line(
            "" if job.active else "good", "Averaging." if job.active else "Done.", detail
        )
        self._warnings.html = notices(result.warnings)
