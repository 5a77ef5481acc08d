"""What the figures say, read from their descriptions."""

from dataclasses import replace

import numpy as np
import pytest

import memexp_engine as mx
from memexp.plots.sweep import draw
from memexp.terminal import describe_result
from memexp_engine.figures import comparison, memory, msd, partial_sums, sweep
from memexp_engine.figures.sweep_view import SweepView, styles_for
from memexp_engine.figures.view import Pin, View


@pytest.fixture(scope="module")
def result():
    return mx.simulate("ow110", samples=60_000, seed=1)


def layers(figure):
    return {layer.name: layer for layer in figure.layers}


@pytest.mark.parametrize(("name", "axis"), [("tracer", None), ("collective", "x")])
def test_the_curves_are_those_of_the_channel_in_view(result, name, axis):
    view = View(result, name, axis)
    channel = getattr(result, name).axes[axis] if axis else getattr(result, name)
    sums = layers(partial_sums.figure(view))["partial_sums"]
    assert sums.y[0] == pytest.approx(channel.D_leading.value)
    assert sums.error[0] == pytest.approx(channel.D_leading.error)

    described = memory.figure(view)
    negative, band = layers(described)["negative"], layers(described)["memory"]
    assert (negative.x[0], negative.y[0]) == (result.tau0, -channel.curves.C[1])
    assert band.edges(described.y)[0].min() > 0 > (band.y - band.error).min()

    divided = layers(msd.figure(replace(view, over_time=True)))
    np.testing.assert_allclose(divided["free_msd"].y, channel.D_leading.value)
    assert divided["rebuilt_msd"].y[-1] == pytest.approx(channel.D.value, rel=0.1)

    [bars] = (each for each in comparison.figure(view).bars if each.channel == name)
    assert [row[1] for row in bars.rows[::2]] == [channel.D_dmf, channel.D]


def test_the_fit_joins_the_partial_sums_to_D(result):
    figure, D = partial_sums.figure(View(result)), result.tracer.D
    sums, fit = layers(figure)["partial_sums"], layers(figure)["ending"]
    assert fit.y[0] == pytest.approx(np.interp(fit.x[0], sums.x, sums.y), rel=0.01)
    assert fit.y[-1] == pytest.approx(D.value, abs=D.error)
    assert fit.y[0] - D.value > 5 * D.error
    assert "power law" in fit.label
    assert figure.x.limits[1] >= fit.x[-1]


def test_a_converged_result_says_how_far_the_memory_was_examined(result):
    tracer = result.tracer
    assert tracer.converged
    last = tracer.curves.t[-1] + tracer.curves.width[-1]
    assert max(last / 1.5, tracer.cutoff) < tracer.longest_lag <= last
    assert f"up to a lag of {tracer.longest_lag / result.tau0:,.0f} τ₀" in tracer.message
    assert f"converged (lags to {tracer.longest_lag:g} MCS)" in describe_result(result)


def test_the_power_law_runs_through_the_points(result):
    drawn = layers(memory.figure(View(result)))
    law, points = drawn["power_law"], drawn["memory"]
    inside = (points.x >= law.x[0]) & (points.x <= law.x[1])
    line = np.exp(np.interp(np.log(points.x[inside]), np.log(law.x), np.log(law.y)))
    assert np.median(points.y[inside] / line) == pytest.approx(1, abs=0.1)


def test_a_provisional_number_says_so_and_a_pin_in_other_units_is_not_drawn(result):
    doubted = replace(result, tracer=result.tracer.unconverged("noisy", ""))
    bars = comparison.figure(View(doubted)).bars[0]
    assert (bars.heading, bars.ratio) == ("Tracer (provisional)", None)
    foreign = replace(result, units=replace(result.units, time="s"))
    view = View(result, pinned=[Pin(result, "#111111", "same"), Pin(foreign, "#222222", "other")])
    assert [key.label for key in partial_sums.figure(view).key[4:]] == ["same"]


@pytest.mark.parametrize(
    ("model", "axes"),
    [
        ("ow110", {"temperature": [800, 1000, 1400], "coverage": [0.2, 0.45]}),
        ("brownian", {"potential": ["cosine", "parabolic"]}),
    ],
)
def test_a_sweep_is_drawn_alike_on_the_page_and_in_a_file(model, axes):
    import holoviews

    from memexp_engine.figures.drawing import image

    done = mx.sweep(model, axes, samples=512, seed=1)
    for style in styles_for(done):
        figure = sweep.figure(SweepView(done, style=style))
        drawn = [cell.estimate.value for cell in figure.cells]
        drawn += [y for layer in figure.layers if layer.runs for y in layer.y]
        assert sorted(drawn) == sorted(point.tracer.D.value for point in done.points)
        assert holoviews.render(draw(figure, 400), backend="bokeh").renderers
        assert image([figure], "png").startswith(b"\x89PNG")
