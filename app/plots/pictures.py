"""Pictures of the particles themselves: a running system, and a spreading band."""

from dataclasses import replace

import numpy as np
from bokeh.models import LinearColorMapper

from memexp_engine.figures.colours import EXPANSION, LEADING, TAGGED
from memexp_engine.figures.description import Figure, Key
from memexp_engine.models.contract import Picture
from memexp_engine.runs.live import Frame
from memexp_engine.units import Units

from .base import LivePlot, fill

_MOST_DISCS = 2500
_SYSTEM = Figure(
    "The system",
    "One more copy of the system, in slow motion; the copies behind the numbers run "
    "thousands of times faster. The orange particle is tagged, and drags its recent path. "
    "The box is periodic. A large system shows one corner, and a fluid one layer.",
    more_key=[Key("tagged", TAGGED, "●"), Key("its trail", TAGGED, "solid")],
)
_BAND = Figure(
    "A band spreads",
    "One of the many bands behind the curves, replayed over and over. It starts on half of a "
    "periodic lattice, and both of its edges spread into the empty half.",
)


def _key(picture: Picture) -> list[Key]:
    kinds = {"impurity": len(picture.obstacles), "high potential": picture.landscape is not None}
    return [*_SYSTEM.more_key, *(Key(name, LEADING, "■") for name, shown in kinds.items() if shown)]


class SystemPlot(LivePlot):
    def __init__(self) -> None:
        super().__init__(_SYSTEM, match_aspect=True)
        plot = self.figure
        plot.grid.visible = False
        self._landscape = self.source("landscape", "image", "width", "height")
        self._obstacles = self.source("obstacles", "x", "y")
        self._lines = self.source("lines", "x", "y")
        self._particles = self.source("particles", "x", "y")
        self._trail, self._tagged = self.source("trail", "x", "y"), self.source("tagged", "x", "y")
        shades = LinearColorMapper([f"#808890{alpha:02x}" for alpha in range(0, 120, 8)])
        plot.image("image", 0, 0, "width", "height", source=self._landscape, color_mapper=shades)
        self._box = self.source("box", "width", "height")
        outline = {"fill_color": None, "line_color": LEADING, "line_alpha": 0.5}
        plot.block(0, 0, "width", "height", source=self._box, **outline)
        self._blocks = plot.rect(
            "x", "y", 0.9, 0.9, source=self._obstacles, color=LEADING, line_width=0
        )
        plot.line("x", "y", source=self._lines, color=LEADING, line_width=2)
        crowd = plot.circle(
            "x", "y", 0.4, source=self._particles, color=EXPANSION, alpha=0.75, line_color=None
        )
        plot.line("x", "y", source=self._trail, color=TAGGED, line_width=2, line_join="round")
        self._discs = crowd, plot.circle("x", "y", 0.4, source=self._tagged, color=TAGGED)
        self.hover(crowd, ("x, y", "@x{0.0}, @y{0.0}"))
        self._still_drawn = False

    def play(self, frame: Frame, units: Units) -> None:
        picture = frame.picture
        corner = np.array(picture.box) * min(1, np.sqrt(_MOST_DISCS / len(picture.particles)))

        def inside(points: np.ndarray) -> dict[str, np.ndarray]:
            return dict(zip("xy", points[(points <= corner).all(axis=1)].T, strict=True))

        if not self._still_drawn:
            self._still_drawn = True
            self.show(replace(_SYSTEM, more_key=_key(picture)))
            labels = f"x ({units.length})", f"y ({units.length})"
            self.frame(*labels, (0.0, corner[0]), (0.0, corner[1]))
            for axis, side in zip(self.figure.axis, corner, strict=True):
                axis.update(bounds=(0, side))
            fill(self._box, width=[corner[0]], height=[corner[1]])
            fill(self._obstacles, **inside(picture.obstacles))
            self._blocks.glyph.update(width=2 * picture.radius, height=2 * picture.radius)
            for discs, growth in zip(self._discs, (1, 1.25), strict=True):
                discs.glyph.radius = growth * picture.radius
            if picture.landscape is not None:
                image = picture.landscape.astype(np.float32)
                fill(
                    self._landscape, image=[image], width=[picture.box[0]], height=[picture.box[1]]
                )
        lines = picture.lines[(picture.lines.min(axis=1) <= corner).all(axis=1)]
        if len(lines) or len(self._lines.data["x"]):
            broken = np.pad(lines, [(0, 0), (0, 1), (0, 0)], constant_values=np.nan).reshape(-1, 2)
            fill(self._lines, x=broken[:, 0], y=broken[:, 1])
        fill(self._particles, **inside(picture.particles))
        fill(self._tagged, **inside(picture.particles[:1]))
        fill(self._trail, x=frame.trail[:, 0], y=frame.trail[:, 1])

    def clear(self) -> None:
        super().clear()
        self._still_drawn = False


class BandPlot(LivePlot):
    def __init__(self) -> None:
        super().__init__(_BAND, match_aspect=True)
        self._image = self.source("band", "image", "size")
        colours = LinearColorMapper(["#00000000", EXPANSION], low=0, high=1)
        sites = self.figure.image(
            "image", 0, 0, "size", "size", source=self._image, color_mapper=colours
        )
        self.figure.grid.visible = False
        self.hover(sites, ("x, y", "$x{0}, $y{0}"), ("particles", "@image"))

    def play(self, occupied: np.ndarray, time: float) -> None:
        size = len(occupied)
        self.shown = replace(
            _BAND, more_key=[Key(f"particles at t = {time:g} MCS", EXPANSION, "■")]
        )
        self.on_change()
        fill(self._image, image=[np.roll(occupied, size // 4, axis=0).T.copy()], size=[size])
        self.frame("x (a)", "y (a)", (0, size), (0, size))
