"""Exact and independent values of the dimer."""

import numpy as np
import pytest
from scipy.linalg import eigvalsh_tridiagonal

import memexp_engine as mx
from memexp_engine.models.washboard.dimer import Dimer

from ..checks import assert_agrees
from .profiles import assert_follows_reference


def simulate(samples, **parameters):
    return mx.simulate("dimer", samples=samples, seed=1, **parameters)


@pytest.mark.parametrize(
    ("wavelength", "tilt", "D"),
    [(2, 0, 0.0488), (1, 0, 0.0245), (1.5, 0.1, 0.0469), (1, 0.1, 0.0347), (2 / 3, 0.1, 0.0412)],
)
def test_independent_values(wavelength, tilt, D):
    result = simulate(50_000, wavelength=wavelength, tilt=tilt)
    assert result.tracer.converged
    assert_agrees(result.tracer.D, D, 0.005 * D, precision=0.012)


def test_without_a_barrier_the_centre_of_mass_is_free():
    result = simulate(25_000, barrier=0, friction=2, tilt=0.3)
    assert_agrees(result.tracer.D, 0.1 / (2 * 2), precision=0.01)
    assert_agrees(result.observables.drift_velocity, 0.3 / 2, precision=0.003)
    assert_follows_reference(result.profiles.displacements, precision=0.08)


def test_the_bond_is_boltzmann_distributed():
    result = simulate(40_000, tilt=0, barrier=0.3, wavelength=0.77)
    assert_follows_reference(result.profiles.bond_lengths, precision=0.06)


@pytest.mark.parametrize("barrier", [1, 1.5, 2])
def test_the_relaxation_time_covers_an_activated_bond(barrier):
    """Against the slowest mode of an overdamped bond in its free energy."""
    model = Dimer(wavelength=0.46, barrier=barrier, tilt=0)
    lengths, spacing = np.linspace(0.93, 1.8, 400, retstep=True)
    rise = np.diff(model.bond_free_energy(lengths))
    leaving = np.append(np.exp(-rise / 2), 0) + np.append(0, np.exp(rise / 2))
    rate = eigvalsh_tridiagonal(leaving, -np.ones(len(rise)))[1] / spacing**2
    slowest = model.friction / (2 * model.kT * rate)
    assert slowest < model.relaxation_time


def test_every_bond_is_drawn_at_its_length():
    replica = Dimer().replica(0.5, np.random.default_rng(1))
    for _ in range(5):
        replica.advance(20)
        picture = replica.picture()
        left, right = replica.x.reshape(2, -1)[:, : len(picture.particles) // 2]
        drawn = np.diff(picture.particles[:, 0].reshape(-1, picture.beads))[:, 0]
        np.testing.assert_allclose(drawn % picture.box[0], (right - left) % picture.box[0])
