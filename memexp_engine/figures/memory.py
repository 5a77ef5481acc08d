"""|C(t)| on log-log axes, with its power law."""

from dataclasses import replace

import numpy as np

from ..kernels.jit import Array
from .colours import EXPANSION, FIT, LEADING
from .description import Axis, Figure, Key, Layer
from .numbers import written
from .view import View

_BAND = Layer("memory", EXPANSION, line="", spread="band")
_SIGNS = {
    -1: Layer("negative", EXPANSION, "C < 0", "", "▼", hover="−C"),
    1: Layer("positive", EXPANSION, "C > 0", "", "●", hover="C"),
}
_LAW = Layer("power_law", FIT, width=2.5)
_PLAIN = Layer("plain_memory", LEADING, line="", marker="×", size=5)
_BY_DRIFT = (
    " These values come from the drift of all possible hops, which leaves out the coin-toss "
    "noise of the hops that happen. Tick “overlay plain” to compare."
)
BLANK = Figure(
    "Memory",
    "How much a displacement still knows of one made a time t before. With C < 0 the particle "
    "tends to go back, and with C > 0 to go on. Pale points are within the noise. To fit the "
    "power law |C| ∝ t⁻ˣ elsewhere, drag the shaded window or its edges. Only points that stand "
    "clear of the noise enter the fit. The error of x includes the bend of the curve. Once you "
    "set the window, it is only the noise in that window, and the bend is stated apart.",
    Axis("t", log=True),
    Axis(log=True),
    [_BAND, *_SIGNS.values(), _LAW],
)


def figure(view: View) -> Figure:
    channel, law, shown = view.channel, view.power_law, slice(1, view.informative().stop)
    t, C, error = channel.curves.t[shown], channel.curves.C[shown], channel.curves.C_error[shown]
    size, clear, words = np.abs(C), np.abs(C) > 2 * error, BLANK
    if channel.estimator == "drift correlation":
        explanation = BLANK.explanation + _BY_DRIFT
        words = replace(BLANK, title="Memory by drift correlation", explanation=explanation)
    if not size.any():
        remark = Key("C is exactly zero at every lag: there is no memory.")
        return replace(words, layers=(), more_key=[remark])

    floor = (size[clear].min() if clear.any() else np.median(size + error)) / 10
    top, layers = 1.3 * (size + error).max(), [_BAND.at(t, size, error)]
    for sign, layer in _SIGNS.items():
        columns = t, size, error, np.where(clear, 0.9, 0.2)
        layers.append(layer.at(*(each[np.sign(C) == sign] for each in columns)))
    if law:
        ends = np.array([law.start, law.stop])
        heights = law.amplitude * ends**-law.exponent.value
        layers.append(_LAW.at(ends, heights, label=f"x = {written(law.exponent)}"))
    if view.overlay_plain and channel.plain_curves:
        layers.append(_PLAIN.at(t, np.maximum(np.abs(channel.plain_curves.C[shown]), floor / 10)))
    pins, label = view.pins(_BAND, _clear_part), f"|C(t)| ({channel.curve_unit})"
    return replace(
        words,
        x=BLANK.x.showing(view.time, t[0] / 1.2, t[-1], *(pin.x for pin in pins)),
        y=BLANK.y.showing(label, floor or top, top / 100, top, *(pin.y for pin in pins)),
        layers=layers + pins,
        more_key=[] if law else [Key("no power law")],
    )


def _clear_part(view: View) -> tuple[Array, Array]:
    curves = view.channel.curves
    clear = np.logical_and.accumulate(np.abs(curves.C[1:]) > 2 * curves.C_error[1:])
    return curves.t[1:][clear], np.abs(curves.C[1:][clear])
