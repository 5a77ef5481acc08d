"""S(t) on its way to D."""

import numpy as np

from memexp_engine.analysis.result import Channel, Curves

from .base import LivePlot, Pinned, empty, fill
from .caption import Caption, Key
from .colours import EXPANSION, LEADING, MSD
from .view import View

_KEY = [
    Key("expansion", EXPANSION),
    Key("MSD slope", MSD, "dashed"),
    Key("cut-off", LEADING, "dotted"),
]


class PartialSumsPlot(LivePlot):
    caption = Caption(
        "Partial sums",
        "The expansion, summed up to the lag t. It starts at the memory-free value and levels "
        "off at D once the memory is spent. The band is ± one standard error. Past the cut-off "
        "more terms add only noise; what little tail remains is extrapolated.",
        _KEY,
    )
    scales = "log", "linear"

    def __init__(self) -> None:
        super().__init__()
        plot, self._pinned = self.figure, Pinned(self, "pinned_sums")
        self._plain = self.source("plain_sums", "t", "D", "low", "high", "error")
        self._sums = self.source("partial_sums", "t", "D", "low", "high", "error")
        self._msd = self.source("msd_value", "t", "D")
        self._cutoff = self.source("cutoff", "t", "D")
        plot.varea("t", "low", "high", source=self._plain, color=LEADING, alpha=0.2)
        plot.line("t", "D", source=self._plain, color=LEADING)
        plot.varea("t", "low", "high", source=self._sums, color=EXPANSION, alpha=0.25)
        curve = plot.line("t", "D", source=self._sums, color=EXPANSION, line_width=2.5)
        plot.line("t", "D", source=self._msd, color=MSD, line_width=2, line_dash="dashed")
        plot.line("t", "D", source=self._cutoff, color=LEADING, line_width=1.5, line_dash="dotted")
        self.hover(curve, ("t", "@t{0,0.[000]}"), ("S", "@D ± @error"))

    def show(self, view: View) -> None:
        channel, units = view.channel, view.result.units
        self.label_axes(f"t ({units.time})", f"S(t) / 2dτ₀ ({view.unit})")
        self.describe(key=[*_KEY, *(Key(pin.label, pin.colour) for pin, _ in view.others)])
        count = informative(channel)
        sums = columns(channel.curves, count)
        fill(self._sums, **sums)
        if view.overlay_plain and channel.plain_curves:
            fill(self._plain, **columns(channel.plain_curves, count))
        else:
            empty(self._plain)

        times, values = sums["t"][[0, -1]], sums["D"][sums["t"] <= 2 * (channel.cutoff or np.inf)]
        room = 0.15 * max(np.ptp(values), 0.3 * np.abs(values).max())
        bottom, top = max(values.min() - 1.5 * room, min(0, values.min())), values.max() + room
        more_times, more_values = self._pinned.show(view, _pinned_curve)
        self.frame([*times, *more_times], [bottom, top, *more_values])
        if channel.D_msd and channel.cutoff:
            fill(self._msd, t=times, D=[channel.D_msd.value] * 2)
            fill(self._cutoff, t=[channel.cutoff] * 2, D=[bottom - room, top + room])


def _pinned_curve(view: View) -> tuple[np.ndarray, np.ndarray]:
    sums = columns(view.channel.curves, informative(view.channel, reach=4))
    return sums["t"], sums["D"]


def informative(channel: Channel, reach: int = 32) -> int:
    """How many points to draw: to well past the cut-off, but not far into pure noise."""
    return int(np.searchsorted(channel.curves.t, reach * (channel.cutoff or np.inf), "right"))


def columns(curves: Curves, count: int) -> dict[str, np.ndarray]:
    D, error = curves.S[:count] * curves.S_to_D, curves.S_error[:count] * curves.S_to_D
    t = (curves.t + curves.width / 2)[:count]
    return {"t": t, "D": D, "low": D - error, "high": D + error, "error": error}
