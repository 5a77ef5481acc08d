"""The Spread page: a coverage step, its profiles, and D_C(θ) by Boltzmann–Matano."""

import math
import time
from collections.abc import Mapping
from dataclasses import replace
from functools import partial

import numpy as np

from memexp_engine import InputError, Picture, Spreading
from memexp_engine.figures.colours import EXPANSION
from memexp_engine.figures.description import Figure, Key
from memexp_engine.figures.numbers import column
from memexp_engine.figures.spreading import COLLAPSE, DIFFUSIVITY, PROFILES, diffusivity, profiles
from memexp_engine.runs.live import LiveSpreading, Reel

from ..markup import facts, notices, status_line
from ..widgets.card_grid import grid
from ..widgets.cards import Card, heading
from ..widgets.controls import Button, Select, TextField
from ..widgets.fields import Field, fields_for
from ..widgets.files import download
from ..widgets.film_card import Screen
from ..widgets.links import with_most_of
from ..widgets.parts import Group, Mistakes, Readout, row
from ..widgets.session import Session
from ..wording import number

_DEFAULTS = {
    "model": next(iter(LiveSpreading.models())),
    "start": "full",
    "seed": "1",
}
_BAND = Figure(
    "A band spreads",
    "One of the many bands behind the curves, replayed over and over. It starts on half of a "
    "periodic lattice, and both of its edges spread into the empty half.",
)


class BandCard(Group):
    def __init__(self) -> None:
        self._words, self._screen = Readout(), Screen(controls=False)
        super().__init__(self._words, self._screen, look="card")

    def play(self, occupied: np.ndarray, time: float) -> None:
        size = len(occupied)
        sites = np.argwhere(np.roll(occupied, size // 4, axis=0)) + 0.5
        picture = Picture((size, size), sites, 0.5)
        self._screen.show(
            Reel(0, picture, np.array(picture.box), np.arange(len(sites)), sites[None])
        )
        key = Key(f"particles at t = {time:g} MCS", EXPANSION, "■")
        self._words.html = heading(replace(_BAND, more_key=[key]))

    def clear(self) -> None:
        self._words.html = heading(_BAND)
        self._screen.clear()


def _saved(result: Spreading | None) -> bytes:
    return result.to_json().encode() if result else b""


class SpreadPage:
    def __init__(self, session: Session) -> None:
        self._session = session
        self._query: dict[str, str] = {}
        self._result: Spreading | None = None
        self._fields: dict[str, Field] = {}
        self._band = BandCard()
        self._curves = list(map(Card, (PROFILES, COLLAPSE, DIFFUSIVITY)))
        self._problems, self._status, self._numbers = Mistakes(), Readout(), Readout()

        titles = {model.title: key for key, model in LiveSpreading.models().items()}
        self._model = Select("Model", lambda key: self._change({"model": key}), titles)
        hint = "start:stop, in MCS. Blank takes the later half"
        self._window = TextField("Time window", hint, partial(self._set, "window"))
        self._parameters = Group(look="stack")
        self._download = download(
            session, "JSON", "memexp-spreading.json", lambda: partial(_saved, self._result)
        )
        self._finish = Button("Stop", lambda: self._live.wind_down())
        plots = grid(self._band, *self._curves, columns=2, rows=2)
        session.show(
            main=[Group(self._problems, self._status, plots, look="stage")],
            sidebar=[
                self._model,
                self._parameters,
                self._window,
                row(self._finish, self._download),
                self._numbers,
            ],
        )
        _, problems = with_most_of(session.query, self._follow)
        self._problems.tell(*problems)
        self._show_controls()
        session.animate(self._draw)
        session.on_close(lambda: self._live.stop())

    def _set(self, name: str, value: object) -> None:
        kept = {
            key: text for key, text in self._query.items() if key != "samples" or name == "window"
        }
        self._change({**kept, name: str(value)})

    def _change(self, query: Mapping[str, str]) -> None:
        self._problems.attempt(lambda: self._follow(query))
        self._show_controls()
        self._session.hurry()

    def _follow(self, query: Mapping[str, str]) -> None:
        """Raises InputError, and then changes nothing. A new window alone keeps the bands."""
        query = {**_DEFAULTS, "window": "", **query}
        LiveSpreading.parse_window(query["window"])
        if {**query, "window": ""} != {**self._query, "window": ""}:
            values = dict(query)
            samples = values.pop("samples", "")
            model, start, seed, _ = map(values.pop, ("model", "start", "seed", "window"))
            self._begin(LiveSpreading(model, values, start, seed, self._session.hub, samples))
        self._query, self._next_analysis = query, 0.0

    def _begin(self, live: LiveSpreading) -> None:
        if self._query:
            self._live.stop()
        self._live: LiveSpreading = live
        self._frame = 0
        self._band.clear()
        self._clear()

    def _clear(self) -> None:
        self._result, self._numbers.html, self._download.disabled = None, "", True
        for plot in self._curves:
            plot.clear()

    def _show_controls(self) -> None:
        job = self._live.bands
        declared = self._live.declared
        if list(declared) != list(self._fields):
            self._fields = fields_for(declared, self._set)
            self._parameters.parts = list(self._fields.values())
        for name, field in self._fields.items():
            field.show(job.start if name == "start" else job.model.values[name])
        self._model.value = job.model.key
        self._window.value = self._query["window"]
        self._show_link()

    def _show_link(self) -> None:
        self._session.set_address({name: text for name, text in self._query.items() if text})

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
            if progress is None and not job.error:
                self._query["samples"] = self._live.samples
                self._show_link()
        return True

    def _analyse(self, progress: float | None) -> None:
        job = self._live.bands
        if job.error:
            self._status.html = status_line("bad", "Failed.", str(job.error))
            return
        try:
            self._result = self._live.result(LiveSpreading.parse_window(self._query["window"]))
        except InputError as error:
            self._problems.tell(str(error))
            self._clear()
            self._status.html = status_line("bad", "No result in this window.")
            return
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
        found = result.D_C.rows()
        rows = zip((f"θ = {x}" for x, _ in found), column([D for _, D in found]), strict=True)
        self._numbers.html = facts(f"Effective D_C in this window ({result.units.diffusion})", rows)
        self._download.disabled = False
