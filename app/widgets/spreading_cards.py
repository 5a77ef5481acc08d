"""A live spreading on the screen: its status, its D, a film of one band, and its plots."""

import math
import time
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from memexp_engine import InputError, Picture, Spreading
from memexp_engine.figures.colours import EXPANSION
from memexp_engine.figures.description import Figure, Key
from memexp_engine.figures.numbers import without_e, written, written_time
from memexp_engine.figures.spreading import BLANKS, figures
from memexp_engine.runs.live import LiveSpreading, Reel

from ..headlines import Tile
from ..markup import status_line
from .answers import answers
from .cards import Card, heading
from .film_card import Screen
from .parts import Group, Mistakes, Readout
from .session import Session

_BAND = Figure(
    "A band spreads",
    "One of the many bands behind the curves, replayed over and over. It starts on half of a "
    "periodic lattice, or on one line of it, and spreads to both sides. Of three dimensions, one "
    "layer of cells is shown.",
)


class BandCard(Group):
    def __init__(self) -> None:
        self._words, self._screen = Readout(), Screen(controls=False)
        super().__init__(self._words, self._screen, look="card")

    def play(self, picture: Picture, when: str) -> None:
        sites = picture.particles
        self._screen.show(
            Reel(0, picture, np.array(picture.box), np.arange(len(sites)), sites[None])
        )
        key = Key(f"particles at t = {when}", EXPANSION, "■")
        self._words.html = heading(replace(_BAND, more_key=[key]))

    def clear(self) -> None:
        self._words.html = heading(_BAND)
        self._screen.clear()


def _tile(result: Spreading | None) -> Tile:
    if result is None or result.D is None:
        return Tile("D", "D from the profiles")
    name = "D of the Gaussian" if result.start == "line" else "D of the erfc, the mean of D_C"
    (D, unit), own = result.in_customary_unit(result.D), result.units.diffusion
    note = unit + f" · {written(result.D)} {own}" * (unit != own) + f" · along {result.direction}"
    return Tile("D", name, note + " · effective: see the notes" * bool(result.warnings), D)


class SpreadingCards:
    """`on_result` hears of each new `result`, and whether the work has ended."""

    def __init__(
        self, session: Session, on_result: Callable[[Spreading | None, bool], object]
    ) -> None:
        self._session, self._on_result = session, on_result
        self.live: LiveSpreading | None = None
        self.result: Spreading | None = None
        self.film, self.cards = BandCard(), {name: Card(blank) for name, blank in BLANKS.items()}
        self.problems, self.status, self.answers = Mistakes(), Readout(look="growing"), Readout()
        self._window: tuple[float, float] | None = None
        self._frame, self._next_analysis = 0, 0.0
        session.animate(self._draw)
        session.on_close(self.stop)

    def watch(self, live: LiveSpreading) -> None:
        self.stop()
        live.begin(self._session.hub)
        self.live, self._frame = live, 0
        self.look_at(self._window)

    def look_at(self, window: tuple[float, float] | None) -> None:
        self._window, self._next_analysis = window, 0.0
        self._session.hurry()

    def withhold(self) -> None:
        """Show the film but no number, until the next `look_at`."""
        self._next_analysis = math.inf
        self.status.html = status_line("idle", "Waiting for your prediction.")

    def wind_down(self) -> None:
        if self.live:
            self.live.wind_down()

    def stop(self) -> None:
        if self.live:
            self.live.stop()
        self.live = None
        self.film.clear()
        self._show(None, ended=False)

    def _show(self, result: Spreading | None, *, ended: bool) -> None:
        self.result, self.answers.html = result, answers([_tile(result)])
        drawn = figures(result) if result else {}
        for name, card in self.cards.items():
            if not drawn:
                card.clear()
            elif card.visible:
                card.show(drawn[name])
        self._on_result(result, ended)

    def _draw(self, ready: bool) -> bool:
        if not (live := self.live):
            return False
        job, now, progress = live.bands, time.monotonic(), live.progress()
        if not ready:
            return False
        if job.film:
            self._frame = (self._frame + 1) % len(job.film)
            when = written_time(job.times[self._frame], job.substrate.model.units.time)
            self.film.play(job.film[self._frame], when)
        if now > self._next_analysis:
            self._next_analysis = math.inf if progress is None else now + 1
            self._analyse(live, progress)
        return True

    def _analyse(self, live: LiveSpreading, progress: float | None) -> None:
        if live.bands.error:
            self.status.html = status_line("bad", "Failed.", str(live.bands.error))
            self._show(None, ended=True)
            return
        try:
            result = live.result(self._window)
        except InputError as error:
            self.problems.tell(without_e(str(error)))
            self.status.html = status_line("bad", "No result in this window.")
            self._show(None, ended=progress is None)
            return
        if result is None:
            self.status.html = status_line("", "Spreading the first bands.")
            return
        times = *result.window, result.times[-1]
        first, last, end = (written_time(each, result.units.time, digits=6) for each in times)
        detail = f"{result.samples} bands, each for {end}; window {first} to {last}."
        words = ("good", "Done.") if progress is None else ("", "Averaging.")
        self.status.html = status_line(*words, detail, progress, result.warnings)
        self._show(result, ended=progress is None)
