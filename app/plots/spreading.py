"""The four figures of a spreading step."""

import numpy as np
from bokeh.models import LinearColorMapper
from bokeh.palettes import viridis

from memexp_engine.analysis.matano import Spreading
from memexp_engine.kernels.jit import Array

from .base import LivePlot, fill, fill_band
from .caption import Caption, Key
from .colours import EXPANSION, OWN

_SHOWN = 1, 4, 9, 14, 19
_SHADES = list(viridis(8)[2:7])
_PROFILES = Caption(
    "Coverage profiles",
    "The coverage at five times, averaged over rows and bands. x counts from the Matano plane, "
    "where the step began.",
)
_COLLAPSE = Caption(
    "Collapse in x/√t",
    "The same profiles against x/√t. If the spreading is diffusive and each place is close to "
    "equilibrium, they fall on one curve.",
)


class BandPlot(LivePlot):
    caption = Caption(
        "A band spreads",
        "One of the many bands behind the curves, replayed over and over. It starts on half of a "
        "periodic lattice, and both of its edges spread into the empty half.",
    )

    def __init__(self) -> None:
        super().__init__(match_aspect=True)
        self._image = self.source("band", "image", "size")
        colours = LinearColorMapper(["#00000000", EXPANSION], low=0, high=1)
        sites = self.figure.image(
            "image", 0, 0, "size", "size", source=self._image, color_mapper=colours
        )
        self.figure.grid.visible = False
        self.hover(sites, ("x, y", "$x{0}, $y{0}"), ("particles", "@image"))

    def show(self, occupied: Array, time: float) -> None:
        size = len(occupied)
        self.label_axes("x (a)", "y (a)")
        self.describe(key=[Key(f"particles at t = {time:g} MCS", EXPANSION, "■")])
        fill(self._image, image=[np.roll(occupied, size // 4, axis=0).T.copy()], size=[size])
        self.frame((0, size), (0, size))


class ProfilesPlot(LivePlot):
    def __init__(self, *, scaled: bool) -> None:
        super().__init__()
        self._scaled = scaled
        self.caption = _COLLAPSE if scaled else _PROFILES
        self._curves = self.source("collapse" if scaled else "profiles", "x", "y", "t", "colour")
        lines = self.figure.multi_line("x", "y", source=self._curves, color="colour", line_width=2)
        self.hover(lines, ("t", "@t MCS"))

    def show(self, spreading: Spreading) -> None:
        times = [spreading.times[at] for at in _SHOWN]
        profiles = [spreading.profiles[at] for at in _SHOWN]
        self.label_axes("x / √t (a/√MCS)" if self._scaled else "x (a)", "coverage θ")
        labels = [f"t = {times[0]:g}", *map("{:g}".format, times[1:-1]), f"{times[-1]:g} MCS"]
        self.describe(key=list(map(Key, labels, _SHADES)))
        x = [
            each.x / (np.sqrt(time) if self._scaled else 1)
            for each, time in zip(profiles, times, strict=True)
        ]
        fill(
            self._curves,
            x=x,
            y=[each.y for each in profiles],
            t=times,
            colour=_SHADES,
        )
        self.frame(x[-1][[0, -1]], (0, 1.03 * profiles[0].y.max()))


class DiffusivityPlot(LivePlot):
    caption = Caption(
        "Collective diffusion",
        "D_C at each coverage, read from the shape of the profiles in the time window "
        "(Boltzmann–Matano), beside equilibrium values by the memory expansion. They differ where "
        "order has no time to form. Equilibrium points appear once they have converged.",
        [Key("Boltzmann–Matano", OWN, "●"), Key("equilibrium", EXPANSION, "■")],
    )

    def __init__(self) -> None:
        super().__init__()
        self._data = {}
        for name, colour, marker in ("D_C", OWN, "circle"), ("equilibrium", EXPANSION, "square"):
            source = self._data[name] = self.source(name, "x", "y", "error", "low", "high")
            self.figure.segment("x", "low", "x", "high", source=source, color=colour, line_width=2)
            dots = self.figure.scatter("x", "y", source=source, color=colour, size=8, marker=marker)
            self.hover(dots, ("θ", "@x"), ("D", "@y ± @error"))
        self.figure.line("x", "y", source=self._data["D_C"], color=OWN)

    def show(self, spreading: Spreading) -> None:
        self.label_axes("coverage θ", f"collective D ({spreading.units.diffusion})")
        heights = [0.0]
        for name, source in self._data.items():
            if each := getattr(spreading, name):
                fill_band(source, each.x, each.y, each.error)
                heights += list(1.15 * each.y)
        self.frame((0, spreading.D_C.x[0] + spreading.D_C.x[-1]), heights)
