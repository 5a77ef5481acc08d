"""A model's own curve, such as a distribution or a density profile."""

import numpy as np

from memexp_engine.analysis.result import Profile
from memexp_engine.models.contract import Plot

from .base import LivePlot, fill, fill_band
from .caption import Key
from .colours import LEADING, OWN


class ProfilePlot(LivePlot):
    def __init__(self) -> None:
        super().__init__()
        plot = self.figure
        self._curve = self.source("profile", "x", "y", "error", "low", "high")
        self._reference = self.source("reference", "x", "y")
        plot.varea("x", "low", "high", source=self._curve, color=OWN, alpha=0.25)
        line = plot.line("x", "y", source=self._curve, color=OWN, line_width=2)
        plot.scatter("x", "y", source=self._curve, color=OWN, size=3.5)
        plot.line("x", "y", source=self._reference, color=LEADING, line_width=2, line_dash="dashed")
        self.hover(line, ("x", "@x"), ("y", "@y ± @error"))

    def show(self, profile: Profile, words: Plot) -> None:
        self.label_axes(words.x_label, words.y_label)
        fill_band(self._curve, profile.x, profile.y, profile.error)
        fill(self._reference, x=profile.x[: len(profile.reference)], y=profile.reference)
        known = [Key(words.reference, LEADING, "dashed")] if len(profile.reference) else []
        self.describe(key=[Key("measured", OWN), *known])
        heights = np.concatenate([profile.y, profile.y + profile.error, profile.reference, [0]])
        self.frame(
            (profile.x.min(), profile.x.max()),
            (1.05 * np.nanmin(heights), 1.1 * np.nanmax(heights)),
        )
