"""Exact, independent and published values of the two lattice gases."""

import numpy as np
import pytest

import memexp_engine as mx

from ..checks import assert_agrees


@pytest.mark.parametrize(
    ("coverage", "D_T", "error"),
    [(0.5, 0.0889, 2e-4), pytest.param(0.9, 0.01273, 2e-5, marks=pytest.mark.slow)],
)
def test_exclusion_alone(coverage, D_T, error):
    result = mx.simulate("lattice-gas", coverage=coverage, samples=300_000, seed=1)
    dmf = (1024 - result.particles) / (4 * 1023)
    assert result.tracer.converged
    assert_agrees(result.tracer.D, D_T, error, precision=0.005)
    assert_agrees(result.tracer.D_msd, D_T, error, precision=0.008)
    assert_agrees(result.tracer.D_dmf, dmf, precision=0.001)
    assert_agrees(result.collective.D, dmf, precision=0.005)
    assert_agrees(result.tracer.D_over_dmf, D_T / dmf, error / dmf, precision=0.005)
    assert result.collective.exponent is None
    assert np.abs(result.collective.curves.C[1:]).max() == 0  # the drift vanishes identically
    assert_agrees(result.xi, 1 / (1 - result.particles / 1024), precision=0.03)
    assert_agrees(result.D_C, 0.25, precision=0.03)


@pytest.mark.slow
def test_attraction():
    result = mx.simulate("lattice-gas", coupling=-1, samples=400_000, seed=1)
    assert_agrees(result.tracer.D, 0.03670, 6e-5, precision=0.008)
    assert_agrees(result.collective.D, 0.0484, 2e-4, precision=0.008)
    assert_agrees(result.tracer.D_dmf, 0.0528, 5e-5, precision=0.002)
    assert result.xi_converged
    assert_agrees(result.xi, 0.4675, precision=0.05)


def test_impurities_leave_fewer_sites_to_fluctuate_in():
    result = mx.simulate("lattice-gas", coverage=0.25, impurities=0.25, samples=100_000, seed=1)
    assert_agrees(result.xi, 1 / (1 - 0.25 / 0.75), precision=0.04)
    assert result.collective.D.value < 0.8 * result.collective.D_dmf.value


def test_a_single_particle_walks_freely():
    result = mx.simulate("lattice-gas", size=10, coverage=0.01, samples=200_000, seed=1)
    assert_agrees(result.tracer.D, 0.25, precision=0.02)


def test_a_phase_separated_state_has_no_xi():
    result = mx.simulate("lattice-gas", preset="droplet", samples=100_000, seed=1)
    assert result.xi is None
    assert result.D_C is None
    assert any("phase-separated" in warning for warning in result.warnings)


def test_a_full_lattice_is_frozen():
    result = mx.simulate("lattice-gas", coverage=1, size=8, precision=0.01, seed=1)
    assert (result.tracer.status, result.tracer.converged, result.tracer.D.value) == (
        "frozen",
        False,
        0,
    )


@pytest.fixture(scope="module")
def oxygen():
    return mx.simulate("ow110", samples=1_000_000, seed=1)


def test_oxygen_in_the_papers_state(oxygen):
    assert oxygen.tracer.converged
    assert oxygen.collective.converged
    assert_agrees(oxygen.tracer.D, 0.001776, 3e-6, precision=0.015)
    assert_agrees(oxygen.collective.D, 0.00525, 2e-5, precision=0.01)
    assert_agrees(oxygen.tracer.D_dmf, 0.00609, 5e-6, precision=0.002)
    assert oxygen.observables.order_parameter.value > 0.9


def test_oxygen_memory_is_negative_and_follows_the_published_power_law(oxygen):
    assert (oxygen.tracer.curves.C[1:40] < 0).all()
    assert (oxygen.collective.curves.C[1:12] < 0).all()
    assert oxygen.tracer.exponent.value == pytest.approx(1.53, abs=0.1)
    assert oxygen.collective.exponent.value == pytest.approx(1.5, abs=0.2)  # published: ± 0.1


def test_drift_correlation_agrees_with_displacements_and_is_far_quieter(oxygen):
    assert oxygen.collective.estimator == "drift correlation"
    drift, plain = oxygen.collective.curves, oxygen.collective.plain_curves
    assert (np.abs(drift.S - plain.S)[1:40] < 4 * plain.S_error[1:40]).all()
    assert np.median(plain.C_error[1:16] / drift.C_error[1:16]) > 8


@pytest.mark.slow
def test_oxygen_when_disordered():
    result = mx.simulate("ow110", temperature=900, samples=200_000, seed=1)
    assert_agrees(result.tracer.D, 0.02624, 3e-5, precision=0.008)
    assert_agrees(result.collective.D, 0.0364, 1e-4, precision=0.008)
    assert_agrees(result.tracer.D_dmf, 0.0396, 5e-5, precision=0.002)
    assert result.observables.order_parameter.value < 0.25


def test_the_error_of_D_C_covers_the_bias_of_a_small_box():
    result = mx.simulate("lattice-gas", size=8, coverage=0.25, samples=4_000_000, seed=1)
    assert_agrees(result.D_C, 0.25, precision=0.02)
