"""The four figures of a spreading step."""

import numpy as np
from bokeh.models import LinearColorMapper
from bokeh.palettes import viridis

from memexp_engine.analysis.matano import Spreading
from memexp_engine.kernels.jit import Array

from .base import EXPANSION, OWN, LivePlot, fill

_SHOWN = 1, 4, 9, 14, 19


class BandPlot(LivePlot):
    title = "A band spreads"
    explanation = (
        "One of the many bands behind the curves, replayed over and over. It starts on half of a "
        "periodic lattice, and both of its edges spread into the empty half."
    )

    def __init__(self) -> None:
        super().__init__(match_aspect=True)
        self._image = self.source("band", "image", "size")
        colours = LinearColorMapper(["#00000000", EXPANSION], low=0, high=1)
        self.figure.image("image", 0, 0, "size", "size", source=self._image, color_mapper=colours)
        self.figure.grid.visible = False
        self.label_axes("x (a)", "y (a)")

    def show(self, occupied: Array) -> None:
        size = len(occupied)
        fill(self._image, image=[np.roll(occupied, size // 4, axis=0).T.copy()], size=[size])
        self.frame((0, size), (0, size))


class ProfilesPlot(LivePlot):
    def __init__(self, *, scaled: bool) -> None:
        super().__init__()
        self._scaled = scaled
        self.title = "Collapse in x/√t" if scaled else "Coverage profiles"
        self.explanation = (
            "The same profiles against x/√t. If the spreading is diffusive and each place is "
            "close to equilibrium, they fall on one curve."
            if scaled
            else "The coverage, averaged over rows and bands, from early (purple) to late (green). "
            "x counts from the Matano plane, where the step began."
        )
        self._curves = self.source("collapse" if scaled else "profiles", "x", "y", "t", "colour")
        lines = self.figure.multi_line("x", "y", source=self._curves, color="colour", line_width=2)
        self.hover(lines, ("t", "@t MCS"))
        self.label_axes("x / √t (a/√MCS)" if scaled else "x (a)", "coverage θ")

    def show(self, spreading: Spreading) -> None:
        times = [spreading.times[at] for at in _SHOWN]
        profiles = [spreading.profiles[at] for at in _SHOWN]
        x = [
            each.x / (np.sqrt(time) if self._scaled else 1)
            for each, time in zip(profiles, times, strict=True)
        ]
        fill(
            self._curves,
            x=x,
            y=[each.y for each in profiles],
            t=times,
            colour=list(viridis(7)[1:6]),
        )
        self.frame(x[-1][[0, -1]], (0, 1.03 * profiles[0].y.max()))


class DiffusivityPlot(LivePlot):
    title = "Collective diffusion"
    explanation = (
        "D_C at each coverage, read from the shape of the profiles in the time window "
        "(Boltzmann–Matano), beside equilibrium values by the memory expansion. They differ where "
        "order has no time to form. Equilibrium points appear once they have converged."
    )

    def __init__(self) -> None:
        super().__init__()
        self._data, items = {}, {}
        for name, label, colour in (
            ("D_C", "Boltzmann–Matano", OWN),
            ("equilibrium", "equilibrium", EXPANSION),
        ):
            source = self._data[name] = self.source(name, "x", "y", "error", "low", "high")
            self.figure.segment("x", "low", "x", "high", source=source, color=colour, line_width=2)
            items[label] = self.figure.scatter(
                "x",
                "y",
                source=source,
                color=colour,
                size=8,
                marker="circle" if name == "D_C" else "square",
            )
            self.hover(items[label], ("θ", "@x"), ("D_C", "@y ± @error"))
        self.figure.line("x", "y", source=self._data["D_C"], color=OWN)
        self.legend("top_left", items)
        self.label_axes("coverage θ", "D_C (a²/MCS)")

    def show(self, spreading: Spreading) -> None:
        heights = [0.0]
        for name, source in self._data.items():
            if each := getattr(spreading, name):
                fill(
                    source,
                    x=each.x,
                    y=each.y,
                    error=each.error,
                    low=each.y - each.error,
                    high=each.y + each.error,
                )
                heights += list(1.35 * each.y)
        self.frame((0, spreading.D_C.x[0] + spreading.D_C.x[-1]), heights)
