"""A straight-line fit to each replica's MSD, against the D of all of them."""

from collections.abc import Sequence

import numpy as np

from memexp_engine import Estimate
from memexp_engine.analysis.regression import FIRST_LAG, LAST_LAG

from .base import LivePlot, fill
from .caption import Caption, Key
from .colours import EXPANSION, MSD
from .view import View

_COVERING = 1.96  # standard errors, for 95%


class RegressionsPlot(LivePlot):
    caption = Caption(
        "Straight lines through the MSD",
        f"Each point is an independent run: the slope of a line through its MSD from {FIRST_LAG} "
        f"to {LAST_LAG} τ₀, with the 95% interval that the regression claims. Nearly all honest "
        "intervals would reach the blue line, which is the expansion's D from all runs together.",
    )

    def __init__(self) -> None:
        super().__init__()
        plot = self.figure
        self._fits = self.source("regressions", "run", "D", "low", "high", "text")
        self._known = self.source("pooled", "run", "D", "low", "high")
        plot.varea("run", "low", "high", source=self._known, color=EXPANSION, alpha=0.25)
        plot.line("run", "D", source=self._known, color=EXPANSION, line_width=2)
        plot.segment("run", "low", "run", "high", source=self._fits, color=MSD, line_width=2)
        self.hover(plot.scatter("run", "D", source=self._fits, color=MSD, size=5), ("D", "@text"))

    def show(self, view: View, fits: Sequence[Estimate]) -> None:
        if not fits:
            return
        known, runs = view.channel.D, np.arange(len(fits)) + 1
        D, reach = np.array([(each.value, _COVERING * each.error) for each in fits]).T
        fill(self._fits, run=runs, D=D, low=D - reach, high=D + reach, text=list(map(str, fits)))
        ends, level = np.array([0.5, len(fits) + 0.5]), np.full(2, known.value)
        band = _COVERING * known.error
        fill(self._known, run=ends, D=level, low=level - band, high=level + band)
        self.label_axes("run", f"D ({view.unit})")
        spread = 1.1 * max(*(np.abs(D - known.value) + reach), band)
        self.frame(ends.tolist(), (known.value - spread, known.value + spread))
        hits = np.count_nonzero(np.abs(D - known.value) <= reach)
        self.describe(
            key=[
                Key(f"fits, ±95%: {hits} of {len(fits)} reach the line", MSD, "●"),
                Key("expansion", EXPANSION),
            ]
        )
