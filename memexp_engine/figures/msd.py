"""The measured mean square displacement, against the one that the expansion rebuilds."""

from dataclasses import replace

import numpy as np

from ..kernels.jit import Array
from .colours import EXPANSION, LEADING, MSD
from .description import Axis, Figure, Key, Layer
from .view import View

_REBUILT = Layer("rebuilt_msd", EXPANSION, "k terms", width=2.5)
_FREE = Layer("free_msd", LEADING, "no memory", "dashed")
_MEASURED = Layer("msd", MSD, "measured", "", "●", "band", hover="measured", size=5.5)
BLANK = Figure(
    "MSD against the expansion",
    "Dots are the mean square displacement, measured directly. The solid line is rebuilt "
    "from the leading term and the next k memory terms: raise k and it bends from the "
    "memory-free line onto the dots. Dividing by t magnifies the difference.",
    Axis("t", log=True),
    Axis(log=True),
    [_REBUILT, _FREE, _MEASURED],
)


def figure(view: View) -> Figure:
    channel, curves, shown = view.channel, view.channel.curves, view.informative()
    if curves.msd.min() <= 0:
        return replace(BLANK, layers=(), more_key=[Key("The MSD is not above zero at all times.")])
    terms = round((channel.cutoff or 0) / view.result.tau0) if view.terms is None else view.terms
    t, rebuilt = (each[shown] for each in curves.msd_from_terms(terms))
    rebuilt = np.where(rebuilt > 0, rebuilt, np.nan) * _scale(view, t)
    free = curves.msd_from_terms(0)[1][shown] * _scale(view, t)
    measured = _MEASURED.at(*_measured(view, t[-1]))
    pins = view.pins(_MEASURED, lambda pin: _measured(pin, 8 * (pin.channel.cutoff or 0))[:2])
    label = f"MSD / 2dt ({channel.unit})" if view.over_time else f"MSD ({channel.curve_unit})"
    heights = measured.y / 1.1, 1.1 * measured.y, 1.1 * free
    return replace(
        BLANK,
        x=BLANK.x.showing(view.time, t[0] / 1.2, measured.x, *(pin.x for pin in pins)),
        y=BLANK.y.showing(label, *heights, *(pin.y for pin in pins)),
        layers=[
            _REBUILT.at(t, rebuilt, label=f"{terms} terms"),
            _FREE.at(t, free),
            measured,
            *pins,
        ],
    )


def _scale(view: View, times: Array) -> Array | float:
    return view.channel.curves.S_to_D * view.result.tau0 / times if view.over_time else 1.0


def _measured(view: View, until: float) -> tuple[Array, Array, Array]:
    curves = view.channel.curves
    kept = (curves.msd_t <= until) & (curves.msd > 0)
    scale = _scale(view, curves.msd_t[kept])
    return curves.msd_t[kept], curves.msd[kept] * scale, curves.msd_error[kept] * scale
