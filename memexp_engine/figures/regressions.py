"""A straight-line fit to each replica's MSD, against the D of all of them."""

from dataclasses import replace

import numpy as np

from ..analysis.estimators.regression import FIRST_LAG, LAST_LAG
from .colours import EXPANSION, MSD
from .description import Axis, Figure, Layer
from .view import View

_COVERING = 1.96  # standard errors, for 95%
_POOLED = Layer("pooled", EXPANSION, "expansion", spread="band")
_FITS = Layer("regressions", MSD, "", "", "●", "bars", hover="D, ±95%", size=5)
BLANK = Figure(
    "Straight lines through the MSD",
    f"Each point is an independent run: the slope of a line through its MSD from {FIRST_LAG} "
    f"to {LAST_LAG} τ₀, with the 95% interval that the regression claims. Nearly all honest "
    "intervals would reach the blue line, which is the expansion's D from all runs together.",
    Axis("run"),
    layers=[_POOLED, _FITS],
)


def figure(view: View) -> Figure:
    fits = view.analysis.component(view.name, view.axis).regressions() if view.analysis else []
    if not fits:
        return BLANK
    D, reach = np.array([(each.value, _COVERING * each.error) for each in fits]).T
    known, band = view.channel.D.value, _COVERING * view.channel.D.error
    ends, spread = (0.5, len(fits) + 0.5), 1.1 * max(*(np.abs(D - known) + reach), band)
    label = f"fits, ±95%: {np.sum(np.abs(D - known) <= reach)} of {len(fits)} reach the line"
    return replace(
        BLANK,
        x=BLANK.x.showing("run", ends),
        y=BLANK.y.showing(f"D ({view.channel.unit})", known - spread, known + spread),
        layers=[
            _POOLED.at(ends, known, band),
            _FITS.at(np.arange(len(D)) + 1, D, reach, label=label),
        ],
    )
