"""The system itself, as a film. `assets/scripts/film.js` is the other side."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from memexp_engine.figures import colours
from memexp_engine.figures.description import Figure, Key
from memexp_engine.figures.numbers import written_time
from memexp_engine.runs.live import Film, Reel

from ..plots.reels import footage, scenery
from .cards import heading
from .parts import Group, Part, Readout

_SYSTEM = Figure(
    "The system",
    "One more copy of the system, in slow motion; the copies behind the numbers run thousands of "
    "times faster. Click a particle to tag it. It drags its recent path, on which a hop that "
    "undoes the last one is pink: that is the memory. “Centre” adds the path of the centre of "
    "mass, magnified √N times. The box is periodic, and one in three dimensions turns when "
    "dragged. A large system shows only a part of itself.",
    more_key=[Key("tagged", colours.TAGGED, "●")],
)


class Screen(Part):
    """A canvas that plays reels. With `controls`, it asks for the next when it runs short."""

    kind = "film"

    def __init__(self, *, controls: bool) -> None:
        super().__init__("screen")
        self.scenery = self.footage = ""
        self._take = 0  # counts the films, since two may have the same scenery
        self.paused, self.wants_more, self._controls = False, controls, controls

    def show(self, reel: Reel, species: Sequence[int] = (), *, centre: bool = False) -> None:
        self.scenery = self.scenery or scenery(reel, list(species), centre=centre)
        self.footage = footage(reel)

    def clear(self) -> None:
        self.scenery = self.footage = ""
        self._take += 1

    def fields(self) -> dict[str, Any]:
        film = {"scenery": self.scenery, "footage": self.footage, "paused": self.paused}
        return super().fields() | film | {"take": self._take, "controls": self._controls}

    def hear(self, action: str) -> None:
        self.wants_more = True


class FilmCard(Group):
    def __init__(self) -> None:
        self._words, self.screen = Readout(), Screen(controls=True)
        super().__init__(self._words, self.screen, look="card film")
        self._film: Film | None = None

    def load(self, film: Film) -> None:
        if film is not self._film:
            self._film, self._number, self._words.html = film, -1, heading(_SYSTEM)
            self.screen.clear()
            self.screen.wants_more = True

    def feed(self) -> bool:
        """Hand the screen a reel if it waits for one. Returns whether that happened."""
        film, screen = self._film, self.screen
        if not (film and self.visible and screen.wants_more):
            return False
        if film.error:
            keys = [Key(f"No film: {film.error}")]
        elif reel := film.after(self._number):
            model, self._number = film.setup.model, reel.number
            whole = len(reel.shown) == model.particles * reel.picture.beads
            screen.show(reel, [*model.species.values()], centre=whole and not model.no_collective)
            keys = _keys(reel, film)
        else:
            return False
        self._words.html, screen.wants_more = heading(replace(_SYSTEM, more_key=keys)), False
        return True


def _keys(reel: Reel, film: Film) -> list[Key]:
    picture, model = reel.picture, film.setup.model
    kinds = {
        Key("back-hop", colours.FIT, "solid"): picture.hopping and picture.beads == 1,
        Key("impurity", colours.LEADING, "■"): len(picture.obstacles),
        Key("high potential", colours.LEADING, "■"): picture.landscape is not None,
        Key("potential energy", colours.LEADING, "solid"): picture.ground is not None,
    }
    pace = written_time(reel.rate * reel.frame_time, model.units.time, digits=2)
    return [
        *_SYSTEM.more_key,
        *(Key(*each, "●") for each in zip(model.species, colours.SPECIES, strict=False)),
        *(key for key, shown in kinds.items() if shown),
        Key(f"1 s of film = {pace} at 1×" if reel.frame_time else "equilibrating"),
    ]
