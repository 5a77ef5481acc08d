"""Exact and independent values of the Brownian particle."""

import numpy as np
import pytest

import memexp_engine as mx
from memexp_engine.errors import InputError
from memexp_engine.models.washboard import crossings
from memexp_engine.models.washboard.brownian import Brownian
from memexp_engine.models.washboard.kramers import exact_diffusion
from memexp_engine.runs.setup import Setup

from ..checks import assert_agrees
from .profiles import assert_follows_reference


def simulate(samples, **parameters):
    return mx.simulate("brownian", samples=samples, seed=1, **parameters)


@pytest.fixture(scope="module")
def default():
    return simulate(100_000)


def test_the_default(default):
    found = default.observables
    assert default.tracer.converged
    assert found.D_exact.value == pytest.approx(0.156936, abs=5e-7)
    assert_agrees(default.tracer.D, 0.156936, precision=0.006)
    assert_agrees(found.crossing_rate, found.exact_crossing_rate.value, precision=0.003)
    assert default.tracer.D_dmf.value == pytest.approx(found.jump_rate.value / 2)
    assert found.jump_rate.value < found.crossing_rate.value
    assert "drift_velocity" not in found


def test_position_and_velocity_are_boltzmann_distributed(default):
    assert_follows_reference(default.profiles.positions, precision=0.05)
    assert_follows_reference(default.profiles.velocities, precision=0.05)


@pytest.mark.parametrize(("friction", "D"), [(0.5, 0.41367), (1.5, 0.18471), (3, 0.11806)])
def test_joined_parabolas(friction, D):
    result = simulate(200_000, potential="parabolic", friction=friction)
    assert result.observables.D_exact.value == pytest.approx(D, abs=5e-6)
    assert result.observables.exact_crossing_rate.value == pytest.approx(0.22859, abs=5e-6)
    assert_agrees(result.tracer.D, D, precision=0.015)
    assert_agrees(result.observables.crossing_rate, 0.22859, precision=0.005)


def test_crossings_hidden_within_a_step_are_counted():
    found = simulate(2_000, friction=100).observables  # 6% are hidden here
    assert_agrees(found.crossing_rate, found.exact_crossing_rate.value, precision=0.01)
    assert found.persistence.value < -0.8


def test_the_whole_msd_of_a_free_particle():
    result = simulate(40_000, barrier=0, friction=2)
    curves = result.tracer.curves
    exact = (2 * curves.msd_t + np.expm1(-2 * curves.msd_t)) / 2
    assert curves.msd_t[-1] > 50
    for value, error, reference in zip(curves.msd, curves.msd_error, exact, strict=True):
        assert_agrees(mx.Estimate(value, error), reference, precision=0.03)
    assert_agrees(result.tracer.D, 0.5, precision=0.01)
    assert_follows_reference(result.profiles.displacements, precision=0.05)


@pytest.mark.parametrize(("amplitude", "D", "error"), [(0.5, 0.1635, 9e-4), (1.5, 0.2146, 11e-4)])
def test_an_oscillating_force(amplitude, D, error):
    result = simulate(3_000, amplitude=amplitude)
    assert_agrees(result.tracer.D, D, error, precision=0.012)
    assert_agrees(result.observables.drift_velocity, 0, precision=0.002)
    assert "D_exact" not in result.observables


def test_a_tilt():
    result = simulate(40_000, tilt=2)
    assert_agrees(result.tracer.D, result.observables.D_exact.value, precision=0.015)
    free = simulate(1_000, barrier=0, tilt=3, amplitude=4, frequency=0.7)
    assert_agrees(free.observables.drift_velocity, 1.5, precision=0.003)
    assert_agrees(free.tracer.D, 0.5, precision=0.02)


def test_the_interval_is_whole_periods():
    model = Brownian(amplitude=1, frequency=0.37)
    for tau0 in 1e-4, 1, 7, 1e5:
        nearest = model.nearest_tau0(tau0)
        assert nearest * 0.37 == pytest.approx(max(round(tau0 * 0.37), 1))
        assert model.nearest_tau0(nearest) == nearest


def test_counts_along_a_known_path():
    # Over a top and back, on through two wells to a turn in well 3, and back into well 2.
    path = np.concatenate(
        [np.linspace(a, b, 99) for a, b in [(0, 0.6), (0.6, 0.4), (0.4, 3.1), (3.1, 2), (2, 2.1)]]
    )
    log = crossings.new_log(np.zeros(8), entry=np.full(8, -1))
    for x, v in zip(path[1:], np.diff(path), strict=True):
        crossings.watch(log, np.full(8, x), np.full(8, v))
    signs = np.array([-1, 1, -1, 1, 1, 1, -1])
    transits = np.sum(signs[1:] == signs[:-1])
    np.testing.assert_array_equal(log.counts / 8, [len(signs) - 1, signs[1:].sum(), transits, 4])
    np.testing.assert_array_equal(log.flights[:5] / 8, [0, 1, 0, 1, 0])


def test_an_unconverged_basis_gives_no_exact_value():
    assert exact_diffusion(lambda x: 50 - 6 * np.sin(2 * np.pi * x), friction=0.02) is None


def test_a_period_of_too_many_steps_is_refused():
    with pytest.raises(InputError, match="raise the frequency"):
        Setup.of("brownian", {"amplitude": 50, "frequency": 0.005, "friction": 0.02})
