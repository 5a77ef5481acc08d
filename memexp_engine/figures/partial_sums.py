"""S(t) on its way to D."""

from dataclasses import replace

import numpy as np

from ..kernels.jit import Array
from ..results.channel import Curves
from .colours import EXPANSION, FIT, LEADING, MSD
from .description import Axis, Figure, Key, Layer
from .view import View

_SUMS = Layer("partial_sums", EXPANSION, "expansion", spread="band", hover="S", width=2.5)
_FIT = Layer("ending", FIT, "fit", hover="fitted S")
_SLOPE = Layer("msd_value", MSD, "MSD slope", "dashed")
_CUTOFF = Layer("cutoff", LEADING, "cut-off", "dotted", width=1.5)
_PLAIN = Layer("plain_sums", LEADING, spread="band", width=1)
BLANK = Figure(
    "Partial sums",
    "The expansion, summed up to the lag t. It starts at the memory-free value and levels "
    "off at D once the memory is spent. The band is ± one standard error. Past the cut-off "
    "more terms add only noise, so D comes from the fit, which follows the rest of the memory "
    "to its end. The fit is a mean over many shapes, and the legend names the likeliest.",
    x=Axis("t", log=True),
    layers=[_SUMS, _SLOPE, _CUTOFF, _FIT],
)


def figure(view: View) -> Figure:
    channel, shown = view.channel, view.informative()
    sums = _SUMS.at(*_in_units_of_D(channel.curves, shown))
    fit, times, early = _FIT, sums.x, sums.y[sums.x <= 2 * (channel.cutoff or np.inf)]
    if ending := channel.ending:
        likeliest = max(ending.weights, key=ending.weights.__getitem__)
        label = f"fit ({ending.weights[likeliest]:.0%} {likeliest})"
        fit = _FIT.at(ending.t, ending.S * channel.curves.S_to_D, label=label)
        if channel.converged:  # a provisional fit can run far from the data
            times, early = np.append(times, fit.x), np.append(early, fit.y)
    room = 0.15 * max(np.ptp(early), 0.3 * np.abs(early).max())
    bottom, top = max(early.min() - 1.5 * room, min(0, early.min())), early.max() + room
    layers = [sums, _SLOPE, _CUTOFF, fit]
    if channel.D_msd and channel.cutoff:
        layers[1] = _SLOPE.at(sums.x[[0, -1]], channel.D_msd.value)
        layers[2] = _CUTOFF.at([channel.cutoff] * 2, [bottom - room, top + room])
    if view.overlay_plain and channel.plain_curves:
        layers.append(_PLAIN.at(*_in_units_of_D(channel.plain_curves, shown)))
    pins = view.pins(_SUMS, lambda pin: _in_units_of_D(pin.channel.curves, pin.informative(4))[:2])
    return replace(
        BLANK,
        x=BLANK.x.showing(view.time, times, *(pin.x for pin in pins)),
        y=BLANK.y.showing(f"S(t) / 2dτ₀ ({channel.unit})", bottom, top, *(pin.y for pin in pins)),
        layers=layers + pins,
        more_key=[Key(pin.label, pin.colour, "solid") for pin in view.comparable],
    )


def _in_units_of_D(curves: Curves, shown: slice) -> tuple[Array, Array, Array]:
    t, scale = curves.t + curves.width / 2, curves.S_to_D
    return t[shown], curves.S[shown] * scale, curves.S_error[shown] * scale
