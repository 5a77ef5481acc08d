"""The measured mean square displacement, against the one that the expansion rebuilds."""

import numpy as np

from .base import LivePlot, Pinned, fill
from .caption import Caption, Key
from .colours import EXPANSION, LEADING, MSD
from .partial_sums import informative
from .view import View


class MsdPlot(LivePlot):
    caption = Caption(
        "MSD against the expansion",
        "Dots are the mean square displacement, measured directly. The solid line is rebuilt "
        "from the leading term and the next k memory terms: raise k and it bends from the "
        "memory-free line onto the dots. Dividing by t magnifies the difference.",
        [Key("measured", MSD, "●"), Key("k terms", EXPANSION), Key("no memory", LEADING, "dashed")],
    )
    scales = "log", "log"

    def __init__(self) -> None:
        super().__init__()
        plot, self._pinned = self.figure, Pinned(self, "pinned_msd")
        self._measured = self.source("msd", "t", "msd", "error", "low", "high")
        self._rebuilt = self.source("rebuilt_msd", "t", "msd", "free")
        plot.line("t", "msd", source=self._rebuilt, color=EXPANSION, line_width=2.5)
        plot.line(
            "t", "free", source=self._rebuilt, color=LEADING, line_width=2, line_dash="dashed"
        )
        plot.varea("t", "low", "high", source=self._measured, color=MSD, alpha=0.25)
        dots = plot.scatter("t", "msd", source=self._measured, color=MSD, size=5.5)
        self.hover(dots, ("t", "@t{0,0.[000]}"), ("measured", "@msd ± @error"))

    def show(self, view: View, *, terms: int, over_time: bool) -> None:
        curves, units = view.channel.curves, view.result.units
        label = f"MSD / 2dt ({view.unit})" if over_time else f"MSD ({view.squared_unit})"
        self.label_axes(f"t ({units.time})", label)
        if not curves.msd.all():
            return

        def scale(times: np.ndarray, of: View = view) -> np.ndarray | float:
            return of.channel.curves.S_to_D * of.result.tau0 / times if over_time else 1.0

        def measured(other: View) -> tuple[np.ndarray, np.ndarray]:
            own = other.channel.curves
            kept = (own.msd_t <= 8 * (other.channel.cutoff or 0)) & (own.msd > 0)
            return own.msd_t[kept], own.msd[kept] * scale(own.msd_t[kept], other)

        count = informative(view.channel)
        t, rebuilt = (each[:count] for each in curves.msd_from_terms(terms))
        free = curves.msd_from_terms(0)[1][:count] * scale(t)
        fill(self._rebuilt, t=t, msd=np.where(rebuilt > 0, rebuilt * scale(t), np.nan), free=free)
        shown = curves.msd_t <= t[-1]
        t = curves.msd_t[shown]
        msd, error = curves.msd[shown] * scale(t), curves.msd_error[shown] * scale(t)
        fill(
            self._measured,
            t=t,
            msd=msd,
            error=error,
            low=np.maximum(msd - error, msd / 100),
            high=msd + error,
        )
        more_times, more = self._pinned.show(view, measured)
        self.frame(
            [t[0] / 1.2, t[-1], *more_times], [msd.min() / 1.1, 1.1 * max(*msd, *free), *more]
        )
