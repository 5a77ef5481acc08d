"""|C(t)| on log-log axes, with its power law."""

from collections.abc import Callable

import numpy as np
from bokeh.models import BoxAnnotation
from bokeh.transform import factor_mark

from .base import LivePlot, Pinned, empty, fill
from .caption import Caption, Key
from .colours import EXPANSION, FIT, LEADING
from .partial_sums import informative
from .view import View

Window = tuple[float, float]
_EXPLANATION = (
    "How much a displacement still knows of one made a time t before. With C < 0 the particle "
    "tends to go back, and with C > 0 to go on. Pale points are within the noise. To fit the "
    "power law |C| ∝ t⁻ˣ elsewhere, drag the shaded window or its edges. Only points that stand "
    "clear of the noise enter the fit."
)
_BY_DRIFT = (
    " These values come from the drift of all possible hops, which leaves out the coin-toss "
    "noise of the hops that happen. Tick “overlay plain” to compare."
)
_SIGNS = Key("C < 0", EXPANSION, "▼"), Key("C > 0", EXPANSION, "●")


class MemoryPlot(LivePlot):
    caption = Caption("Memory", _EXPLANATION, _SIGNS)
    scales = "log", "log"

    def __init__(self, on_drag: Callable[[Window], None]) -> None:
        super().__init__()
        plot, self._pinned = self.figure, Pinned(self, "pinned_memory")
        self._plain = self.source("plain_memory", "t", "size")
        self._points = self.source(
            "memory", "t", "C", "error", "size", "low", "high", "alpha", "sign"
        )
        self._law = self.source("power_law", "t", "size")
        plot.scatter("t", "size", source=self._plain, color=LEADING, marker="x", size=5, alpha=0.7)
        plot.varea("t", "low", "high", source=self._points, color=EXPANSION, alpha=0.12)
        marker = factor_mark("sign", ["inverted_triangle", "circle"], ["−", "+"])
        points = plot.scatter(
            "t", "size", source=self._points, marker=marker, size=6, color=EXPANSION, alpha="alpha"
        )
        plot.line("t", "size", source=self._law, color=FIT, line_width=2.5)
        self.hover(points, ("t", "@t{0,0.[000]}"), ("C", "@C ± @error"))

        self._window = BoxAnnotation(left=1, right=2, visible=False, name="fit_window")
        self._window.update(fill_color=FIT, line_color=FIT)
        self._window.update(resizable="x", movable="x")
        plot.add_layout(self._window)
        self._on_drag, self._drawing = on_drag, False
        for edge in "left", "right":
            self._window.on_change(edge, self._dragged)

    def _dragged(self, attr: str, old: object, new: object) -> None:
        edges: list = [self._window.left, self._window.right]
        if not self._drawing:
            self._on_drag((min(edges), max(edges)))

    def show(self, view: View, *, move_window: bool, movable: bool) -> None:
        channel, units, law = view.channel, view.result.units, view.power_law
        self.label_axes(f"t ({units.time})", f"|C(t)| ({view.squared_unit})")
        shown = slice(1, max(informative(channel), 2))
        t, C, error = (
            each[shown] for each in (channel.curves.t, channel.curves.C, channel.curves.C_error)
        )
        size, clear = np.abs(C), np.abs(C) > 2 * error
        by_drift = channel.estimator == "drift correlation"
        self.describe(
            title="Memory by drift correlation" if by_drift else "Memory",
            explanation=_EXPLANATION + _BY_DRIFT if by_drift else _EXPLANATION,
        )
        if not size.any():
            self.describe(key=[Key("C is exactly zero at every lag: there is no memory.", mark="")])
            return
        floor = (size[clear].min() if clear.any() else np.median(size + error)) / 10
        fill(
            self._points,
            t=t,
            C=C,
            error=error,
            size=np.where(size > 0, size, np.nan),
            # A band that reached zero would be bridged, and look too narrow.
            low=np.maximum(size - error, floor / 10),
            high=np.maximum(size + error, floor / 10),
            alpha=np.where(clear, 0.9, 0.2),
            sign=np.where(C < 0, "−", "+").tolist(),
        )
        if view.overlay_plain and channel.plain_curves:
            fill(
                self._plain, t=t, size=np.maximum(np.abs(channel.plain_curves.C[shown]), floor / 10)
            )
        else:
            empty(self._plain)
        more_times, more_sizes = self._pinned.show(view, _clear_part)
        top = 1.3 * (size + error).max()
        self.frame([t[0] / 1.2, t[-1], *more_times], [min(floor, top / 100), top, *more_sizes])

        fitted = Key(f"x = {law.exponent}", FIT) if law else Key("no power law", mark="")
        self.describe(key=[*_SIGNS, fitted])
        if law:
            ends = np.array([law.start, law.stop])
            fill(self._law, t=ends, size=law.amplitude * ends**-law.exponent.value)
        else:
            empty(self._law)
        # Without a law the window is only a handle to drag.
        self._window.update(fill_alpha=0.08 if law else 0.02, line_alpha=0.4 if law else 0.15)
        self._window.editable = movable
        if move_window:
            self.place_window((law.start, law.stop) if law else (2 * t[0], 16 * t[0]))

    def place_window(self, window: Window) -> None:
        self._drawing = True
        self._window.update(left=window[0], right=window[1], visible=True)
        self._drawing = False

    def clear(self) -> None:
        super().clear()
        self._window.visible = False
        self.describe(key=_SIGNS)


def _clear_part(view: View) -> tuple[np.ndarray, np.ndarray]:
    curves = view.channel.curves
    clear = np.logical_and.accumulate(np.abs(curves.C[1:]) > 2 * curves.C_error[1:])
    return curves.t[1:][clear], np.abs(curves.C[1:][clear])
