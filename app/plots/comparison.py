"""Four estimates of D side by side, for the tracer and the collective motion."""

from bokeh.models import CustomJSTickFormatter, FixedTicker

from memexp_engine.analysis.result import Channel, Estimate

from .base import DMF, EXPANSION, LEADING, MSD, OWN, SHORT_NUMBERS, LivePlot, View, fill


class ComparisonPlot(LivePlot):
    title = "Against mean-field theory"
    explanation = (
        "Dynamical mean-field theory (DMF) counts jumps and ignores their memory, so it gives "
        "one value for both motions. The leading term is the same idea over one interval τ₀. "
        "The expansion and the MSD include all memory. D/DMF is the share that survives it."
    )

    def __init__(self) -> None:
        super().__init__()
        plot = self.figure
        self._bars = self.source("comparison", "y", "D", "low", "high", "colour", "method", "text")
        self._headings = self.source("ratios", "y", "text")
        bars = plot.hbar(
            y="y", right="D", height=0.78, source=self._bars, color="colour", line_width=0
        )
        plot.segment("low", "y", "high", "y", source=self._bars, color="#6b7078", line_width=2)
        words = {"text_baseline": "middle", "text_font_size": "0.92em", "x_offset": 5}
        self._words = [
            plot.text("high", "y", "text", source=self._bars, **words),
            plot.text(0, "y", "text", source=self._headings, text_font_style="bold", **words),
        ]
        self.hover(bars, ("", "@method"), ("D", "@text"))
        plot.xaxis.formatter = CustomJSTickFormatter(code=SHORT_NUMBERS)
        plot.xaxis[0].ticker.desired_num_ticks = 4
        plot.yaxis[0].update(ticker=FixedTicker(ticks=[]), major_tick_out=0, major_tick_in=0)
        plot.ygrid.visible = False

    def set_ink(self, colour: str) -> None:
        for words in self._words:
            words.glyph.text_color = colour

    def show(self, view: View) -> None:
        rows, headings, top = [], [], 0.0
        for kind in (view.kind,) if view.transport else ("tracer", "collective"):
            if (channel := view.of(kind)) is None:
                continue
            name = view.transport.label if view.transport else kind.capitalize()
            ratio = (
                f":  D/DMF = {channel.D_over_dmf}"
                if channel.D_over_dmf and not view.transport
                else ""
            )
            headings.append((top, name + (ratio if channel.converged else " (provisional)")))
            for method, D, colour in methods(view, channel, tracer=kind == "tracer"):
                top -= 1
                rows.append(
                    (
                        top,
                        D.value,
                        D.value - D.error,
                        max(D.value + D.error, 0),
                        colour,
                        method,
                        str(D),
                    )
                )
            top -= 1.25
        fill(
            self._bars,
            **dict(zip(self._bars.data, map(list, zip(*rows, strict=True)), strict=True)),
        )
        fill(self._headings, y=[y for y, _ in headings], text=[text for _, text in headings])
        axis, names = self.figure.yaxis[0], {row[0]: row[5] for row in rows}
        axis.ticker.ticks, axis.major_label_overrides = list(names), names
        self.label_axes(f"{view.transport.label if view.transport else 'D'} ({view.unit})", "")
        self.frame((0, 2.1 * max(row[3] for row in rows)), (min(names) - 0.6, 0.6))


def methods(view: View, channel: Channel, *, tracer: bool) -> list[tuple[str, Estimate, str]]:
    declared = view.model.observables if view.model and tracer else {}
    rows = [
        ("DMF", None if channel.generalised_dmf else channel.D_dmf, DMF),
        (
            "generalised DMF" if channel.generalised_dmf else "leading term",
            channel.D_leading,
            LEADING,
        ),
        ("expansion", channel.D, EXPANSION),
        ("MSD slope", channel.D_msd, MSD),
        *(
            (each.label, view.result.observables.get(name), OWN)
            for name, each in declared.items()
            if each.beside_D
        ),
    ]
    return [(method, D, colour) for method, D, colour in rows if D]
