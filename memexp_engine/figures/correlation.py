"""C(t) on linear axes, without its leading term, which would dwarf the rest."""

from dataclasses import replace

import numpy as np

from .colours import EXPANSION, LEADING
from .description import Axis, Figure, Key, Layer
from .numbers import written
from .view import View

_C = Layer("correlation", EXPANSION, marker="●", spread="band", hover="C", width=1, size=5)
_ZERO = Layer("zero", LEADING, line="dotted", width=1)
_FADED = 0.003  # of the first memory term: from here on, C cannot be told from the axis
BLANK = Figure("Memory", x=Axis("t"), layers=[_C, _ZERO])


def figure(view: View) -> Figure:
    curves, unit = view.channel.curves, view.channel.curve_unit
    if len(curves.t) < 3:
        return BLANK
    standing = np.abs(curves.C[1:]) > np.maximum(_FADED * abs(curves.C[1]), 2 * curves.C_error[1:])
    last = max(2 * curves.t[np.logical_and.accumulate(standing).sum()], 10 * view.result.tau0)
    shown = slice(1, np.searchsorted(curves.t, last, "right"))
    t, C, error = curves.t[shown], curves.C[shown], curves.C_error[shown]
    room = 0.08 * np.abs(C).max()
    return replace(
        BLANK,
        x=BLANK.x.showing(view.time, 0, t),
        y=BLANK.y.showing(f"C(t) ({unit})", -room, room, C - room, C + room),
        layers=[_ZERO.at([0, t[-1]], 0), _C.at(t, C, error)],
        more_key=[Key(f"C(0) = {written(curves.C[0])} is off the scale")],
    )
