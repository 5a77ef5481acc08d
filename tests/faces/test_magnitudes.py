"""Every figure can be drawn, on the page and in a file, whatever the size of its numbers."""

import base64
import json

import numpy as np
import pytest

import memexp_engine as mx
from benchmarks.calibration import walks
from memexp.plots.sweep import draw, load_holoviews, plot_item
from memexp.widgets.cards import Drawing
from memexp_engine.data import AnalysisOptions, Request, examine
from memexp_engine.figures import (
    comparison,
    correlation,
    memory,
    msd,
    partial_sums,
    profile,
    regressions,
    sweep,
    tracks,
)
from memexp_engine.figures.drawing import image
from memexp_engine.figures.sweep_view import SweepView, styles_for
from memexp_engine.figures.view import View

POWERS = [-30, 30, *(pytest.param(each, marks=pytest.mark.slow) for each in (-16, 0, 9, 16))]
FILE = """temperature = "T"
[parameters]
T = 1
x = 0.2
[lattice]
type = "square"
size = 6
spacing = %g
[species]
A = { coverage = "x" }
[[hops]]
frequency = %g
barrier = 1
"""


@pytest.mark.parametrize("power", POWERS)
def test_the_figures_of_a_result(power):
    options = AnalysisOptions(scale=10.0 ** (0.9 * power), dt=10.0 ** (0.8 * power))
    found = examine(Request((walks.persistent(3).positions(500, 12, 2, 0),), options))
    result, view = found.result, View(found.result, analysis=found.found)
    kinds = partial_sums, memory, msd, comparison, correlation, regressions
    figures = [each.figure(view) for each in kinds]
    figures += tracks.figures(found.sample, result, None)
    figures += [
        profile.figure(result.profiles[a], b) for a, b in tracks.distributions(result).items()
    ]
    assert image(figures, "svg")
    for figure in figures:
        chart = json.loads(Drawing.of(figure).chart)
        for layer, sent in zip(figure.layers, chart["layers"], strict=True):
            packed = base64.b64decode(sent["columns"]["y"])
            heights = np.frombuffer(packed, "<f8" if sent["double"] else "<f4")
            np.testing.assert_allclose(heights, layer.y, rtol=1e-6)
        if figure.layers:
            low, high = chart["y"]["ends"]
            assert low <= 1.000001 * figure.y.limits[0] or low <= figure.y.limits[0]
            assert high >= figure.y.limits[1] / 1.000001


@pytest.mark.parametrize("power", POWERS)
def test_the_figures_of_a_sweep(power):
    model = mx.lattice_model(FILE % (10.0 ** (power / 6), 10.0 ** (2 * power / 3)))
    done = mx.sweep(model, {"T": [0.5, 1, 2], "x": [0.1, 0.3]}, samples=4096, seed=1)
    assert done.points[0].tracer.D.value == pytest.approx(0.1 * 10.0**power, rel=0.5, abs=0)
    for style in styles_for(done):
        figure = sweep.figure(SweepView(done, style=style))
        assert image([figure], "svg")
        assert json.loads(plot_item(figure, 400))["roots"]
        if figure.y.log:
            ticks = (
                load_holoviews().render(draw(figure, 400), backend="bokeh").yaxis[0].ticker.ticks
            )
            assert len(ticks) >= 2
            assert figure.y.limits[0] <= min(ticks) < max(ticks) <= figure.y.limits[1]
