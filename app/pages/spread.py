"""The Spread page: a coverage step, its profiles, and D_C(θ) by Boltzmann–Matano."""

import io
import math
import time
from collections.abc import Mapping
from functools import partial

import panel_material_ui as mui

from memexp_engine import InputError, Spreading
from memexp_engine.figures.spreading import COLLAPSE, DIFFUSIVITY, PROFILES, diffusivity, profiles
from memexp_engine.runs.live import START, Hub, LiveSpreading, lattice_models, parse_window

from ..markup import facts, notices, status_line
from ..plots.base import LivePlot
from ..plots.pictures import BandPlot
from ..widgets.cards import Card, grid, shape
from ..widgets.components import Mistakes, Readout, column, wrapping_row
from ..widgets.fields import WIDE, Bound, Field, button, entry, select
from ..widgets.links import with_most_of
from ..widgets.visit import Visit
from ..wording import number

_DEFAULTS = {"model": next(iter(lattice_models())), "start": START.default, "seed": "1"}


class SpreadPage:
    def __init__(self, visit: Visit, hub: Hub) -> None:
        self._visit, self._hub = visit, hub
        self._query: dict[str, str] = {}
        self._result: Spreading | None = None
        self._fields: dict[str, Field] = {}
        self._band = BandPlot()
        self._curves = list(map(LivePlot, (PROFILES, COLLAPSE, DIFFUSIVITY)))
        self._problems, self._status, self._numbers = Mistakes(), Readout(), Readout(margin=(0, 10))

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
        self._finish = button("Stop", lambda: self._live.wind_down())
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
        self._problems.tell(*problems)
        self._show_controls()
        visit.animate(self._draw, lambda: self._live.stop())

    def _set(self, name: str, value: object) -> None:
        self._change({**self._query, name: str(value)})

    def _change(self, query: Mapping[str, str]) -> None:
        self._problems.attempt(lambda: self._follow(query))
        self._show_controls()
        self._visit.hurry()

    def _follow(self, query: Mapping[str, str]) -> None:
        """Raises InputError, and then changes nothing. A new window alone keeps the bands."""
        query = {**_DEFAULTS, "window": "", **query}
        parse_window(query["window"])
        if {**query, "window": ""} != {**self._query, "window": ""}:
            values = dict(query)
            model, start, seed, _ = map(values.pop, ("model", "start", "seed", "window"))
            self._begin(LiveSpreading(model, values, start, seed, self._hub.pool))
        self._query, self._next_analysis = query, 0.0

    def _begin(self, live: LiveSpreading) -> None:
        if self._query:
            self._live.stop()
        self._live: LiveSpreading = live
        self._result, self._frame = None, 0
        self._numbers.html, self._download.disabled = "", True
        for plot in self._band, *self._curves:
            plot.clear()

    def _show_controls(self) -> None:
        job = self._live.bands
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
        job, now, progress = self._live.bands, time.monotonic(), self._live.progress()
        if not ready:
            return False
        if job.film:
            self._frame = (self._frame + 1) % len(job.film)
            self._band.play(job.film[self._frame], job.times[self._frame])
        if now > self._next_analysis:
            self._next_analysis = math.inf if progress is None else now + 1
            self._finish.disabled = progress is None
            self._analyse(progress)
        return True

    def _analyse(self, progress: float | None) -> None:
        job = self._live.bands
        if job.error:
            self._status.html = status_line("bad", "Failed.", str(job.error))
            return
        try:
            self._result = self._live.result(parse_window(self._query["window"]))
        except InputError as error:
            self._problems.tell(str(error))
        if (result := self._result) is None:
            self._status.html = status_line("", "Spreading the first bands.")
            return
        figures = profiles(result, scaled=False), profiles(result, scaled=True), diffusivity(result)
        for plot, figure in zip(self._curves, figures, strict=True):
            plot.show(figure)
        first, last = map(number, result.window)
        detail = f"{result.samples} bands, each for {result.times[-1]:g} MCS; "
        detail += f"window {first} to {last} MCS."
        words = ("good", "Done.") if progress is None else ("", "Averaging.")
        self._status.html = status_line(*words, detail, progress)
        self._status.html += notices(result.warnings)
        rows = ((f"θ = {x}", str(D)) for x, D in result.D_C.rows())
        self._numbers.html = facts(f"Effective D_C in this window ({result.units.diffusion})", rows)
        self._download.disabled = False
