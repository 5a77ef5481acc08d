"""Figures as PNG and SVG, drawn on the server by HoloViews and Matplotlib."""

import io
import threading
from typing import Any

import numpy as np

from ..plots.colours import EXPANSION, FIT, LEADING, MSD
from ..plots.comparison import methods
from ..plots.partial_sums import columns, informative
from ..plots.style import Pen, holoviews
from ..plots.sweep import SweepPlot
from ..plots.sweep_view import SweepView
from ..plots.view import View

_drawing = threading.Lock()  # Matplotlib is not thread-safe


def render(view: View | SweepView, kind: str) -> bytes:
    with _drawing:
        figure = (
            SweepPlot(view).figure("matplotlib")
            if isinstance(view, SweepView)
            else _four_plots(view)
        )
        drawn = holoviews("matplotlib").render(figure, backend="matplotlib")
        image = io.BytesIO()
        for axes in drawn.axes:
            if axes.get_label() != "<colorbar>" and axes.get_xlabel() + axes.get_title():
                # HoloViews gets the aspect of half-logarithmic axes wrong.
                axes.set(aspect="auto", box_aspect=0.72)
        drawn.savefig(image, format=kind, dpi=150, bbox_inches="tight")
    return image.getvalue()


def _four_plots(view: View) -> Any:
    time = f"t ({view.result.units.time})"
    plots = [
        _partial_sums(view, Pen("matplotlib", time, f"S(t) / 2dτ₀ ({view.unit})")),
        _memory(view, Pen("matplotlib", time, f"|C(t)| ({view.squared_unit})")),
        _msd(view, Pen("matplotlib", time, f"MSD ({view.squared_unit})")),
        _comparison(view, Pen("matplotlib", "method", view.unit)),
    ]
    options = {
        "sublabel_format": "",
        "shared_axes": False,
        "hspace": 0.3,
        "vspace": 0.3,
        "fig_size": 130,
    }
    return holoviews("matplotlib").Layout(plots).cols(2).opts(**options, backend="matplotlib")


def _partial_sums(view: View, pen: Pen) -> Any:
    channel = view.channel
    sums = columns(channel.curves, informative(channel, reach=8))
    layers = [
        pen.band((sums["t"], sums["D"], sums["error"]), EXPANSION),
        pen.line((sums["t"], sums["D"]), EXPANSION, "expansion"),
    ]
    if channel.D_msd:
        layers.append(
            pen.line((sums["t"][[0, -1]], [channel.D_msd.value] * 2), MSD, "MSD slope", "dashed")
        )
    title = f"{view.kind}: {channel.D}" + " (provisional)" * (not channel.converged)
    return pen.figure(layers, title, logx=True, axiswise=True)


def _memory(view: View, pen: Pen) -> Any:
    curves, law = view.channel.curves, view.power_law or view.channel.power_law
    clear = (np.abs(curves.C) > 2 * curves.C_error) & (curves.t > 0)
    layers = [
        pen.dots(
            (curves.t[chosen], np.abs(curves.C[chosen])), EXPANSION, label, hollow=hollow, size=6
        )
        for chosen, label, hollow in (
            (clear & (curves.C < 0), "C < 0", False),
            (clear & (curves.C > 0), "C > 0", True),
        )
        if chosen.any()
    ]
    if law:
        ends = np.array([law.start, law.stop])
        layers.append(
            pen.line((ends, law.amplitude * ends**-law.exponent.value), FIT, f"x = {law.exponent}")
        )
    if not layers:
        return pen.figure(
            [pen.line([], EXPANSION)], "No memory stands out of the noise", axiswise=True
        )
    return pen.figure(layers, "Memory", logx=True, logy=True, axiswise=True, padding=0.05)


def _msd(view: View, pen: Pen) -> Any:
    curves = view.channel.curves
    layers = [
        pen.line(curves.msd_from_terms(0), LEADING, "no memory", "dashed"),
        pen.line(
            curves.msd_from_terms((view.channel.cutoff or 0) / view.result.tau0),
            EXPANSION,
            "expansion",
        ),
        pen.dots((curves.msd_t, curves.msd), MSD, "measured", size=6),
    ]
    return pen.figure(
        layers, "MSD against the expansion", logx=True, logy=bool(curves.msd.all()), axiswise=True
    )


def _comparison(view: View, pen: Pen) -> Any:
    rows = methods(view, view.channel, tracer=view.kind == "tracer")
    layers = [
        layer
        for place, (_, D, colour) in enumerate(rows)
        for layer in (
            pen.dots([(place, D.value)], colour),
            pen.bars([(place, D.value, D.error)], colour),
        )
    ]
    ticks = [(place, pen.text(row[0])) for place, row in enumerate(rows)]
    return pen.figure(
        layers, "Against mean-field theory", xticks=ticks, xlabel="", axiswise=True, padding=0.15
    )
