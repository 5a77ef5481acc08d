import dataclasses

import numpy as np
import pytest
from scipy.signal import lfilter

import memexp_engine as mx
from memexp_engine.analysis.estimators.expansion import Expansion
from memexp_engine.analysis.estimators.series import Series
from memexp_engine.analysis.estimators.spectrum import spectrum
from memexp_engine.figures import spectrum as drawn
from memexp_engine.figures.view import View

from ..checks import assert_agrees

ALTERNATING = """
[lattice]
cell = [[3]]
sites = { A = [0], B = ["1 / 3"] }
size = 100
[species]
X = { count = 40 }
[[hops]]
shell = 1
[[hops]]
shell = 2
frequency = 0.1
"""


def alternating(omega):
    """Exclusion only scales one walker's collective spectrum, by the chance of an empty site."""
    (w1, l1), (w2, l2) = (1, 1), (0.1, 2)
    memory = (w1 * l1 - w2 * l2) ** 2 / (2 * (w1 + w2) * (1 + omega**2 / (4 * (w1 + w2) ** 2)))
    return ((w1 * l1**2 + w2 * l2**2) / 2 - memory) * 160 / 199


def caged_walk(seed, time, frames=4000, particles=30):
    """Free diffusion with D = ½, and a rattle with D = 2 that relaxes in that time."""
    noise, kept = np.random.default_rng(seed).normal(size=(2, frames, particles, 2)), -1 / time
    noise[1, 1:] *= np.sqrt(-np.expm1(2 * kept))
    return noise[0].cumsum(axis=0) + np.sqrt(2 * time) * lfilter(
        [1], [1, -np.exp(kept)], noise[1], 0
    )


def caged(omega, time):
    return 0.5 + 2 / (1 + (omega * time) ** -2.0)


def misses(curves, exact):
    return (curves.D_omega - exact) / curves.D_omega_error


@pytest.mark.parametrize("rate", [8, 2, 0.5, 0.05, 0.002])
def test_an_exponential_memory_without_noise_gives_its_lorentzian(rate):
    widths = np.repeat(2 ** np.arange(16), [16, *[8] * 15])
    lags = widths.cumsum() - widths
    S = np.exp(-rate * lags) * -np.expm1(-rate * widths) / (rate * widths)
    series = Series(S, np.zeros((2, 2, len(S))))
    exact = Expansion(lags, widths, series, series, 0 * S, lags, series)
    for hopping in True, False:
        omega, value, error = spectrum(exact, None, hopping, 1.0)
        miss = np.abs(value - 1 / (1 + (rate / omega) ** 2))
        assert np.all(miss < 2 * error + 3e-4)
        assert miss[omega < 0.05].max() < 3e-4
        assert error[-1] < (0.02 if hopping else 0.1)


@pytest.mark.parametrize("tau0", [0.1, 1])
def test_the_alternating_chain_has_its_exact_spectrum(tau0):
    channel = mx.simulate(
        mx.lattice_model(ALTERNATING), tau0=tau0, samples=2**17, seed=1
    ).collective
    curves = channel.curves
    assert channel.converged
    assert curves.omega[-1] == 1 / tau0
    for omega, *D in zip(curves.omega, curves.D_omega, curves.D_omega_error, strict=True):
        assert_agrees(mx.Estimate(*D), alternating(omega), precision=0.03)
    lowest = curves.D_omega[0], curves.D_omega_error[0]
    assert lowest == pytest.approx(dataclasses.astuple(channel.D), rel=0.01)


@pytest.mark.slow
def test_the_errors_of_a_caged_walk_cover_the_truth():
    runs = (mx.analyze(caged_walk(seed, 5), dt=1).tracer.curves for seed in range(12))
    z = np.concatenate([misses(each, caged(each.omega, 5)) for each in runs])
    assert np.mean(np.abs(z) < 1.96) > 0.9
    assert 0.5 < np.sqrt(np.mean(z**2)) < 1.2


def test_frequencies_that_the_lags_do_not_reach_are_left_out():
    channel = mx.analyze(caged_walk(1, 60, frames=300), dt=0.1).tracer
    assert not channel.converged
    assert channel.curves.omega[0] * channel.longest_lag > 2 * np.pi
    assert np.abs(misses(channel.curves, 10 * caged(channel.curves.omega, 6))).max() < 3.5
    short = mx.analyze(caged_walk(1, 5, frames=12), dt=1)
    assert not len(short.tracer.curves.omega)
    assert "too few lags" in drawn.figure(View(short)).key[0].label


def test_the_conductivity_rises_to_its_mean_field_value():
    result = mx.simulate("llzo", samples=4096, seed=1)
    sigma, collective = result.transport.conductivity, result.collective
    factor = sigma.D_leading.value / collective.D_leading.value
    assert sigma.D_dmf.value == pytest.approx(factor * collective.D_dmf.value, rel=1e-5)
    assert sigma.curves.D_omega == pytest.approx(factor * collective.curves.D_omega, rel=1e-3)
    assert drawn.figure(View(result, "conductivity")).y.label == "σ(ω) (S/m)"


def test_the_figure_shows_jonschers_exponent():
    result = mx.simulate("lattice-gas", coverage=0.9, samples=2**16, seed=1)
    layers = {each.name: each for each in drawn.figure(View(result)).layers}
    law, curve = layers["jonscher"], layers["spectrum"]
    power = np.polyfit(np.log(law.x), np.log(law.y - result.tracer.D.value), 1)[0]
    assert power == pytest.approx(result.tracer.exponent.value - 1)
    assert law.y == pytest.approx(np.interp(law.x, curve.x, curve.y), rel=0.02)
    assert result.tracer.D.value < curve.y[-1] < layers["mean_field"].y[0]
