"""Adatoms against exact limits and LAMMPS."""

import numpy as np
import pytest
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

import memexp_engine as mx
from benchmarks.validation.adatoms import xi_of_one_atom
from memexp_engine.models.adatoms.model import Adatoms
from memexp_engine.models.adatoms.surface import CORE
from memexp_engine.models.adatoms.twin_boxes import NO_XI

from ..checks import assert_agrees


def test_the_papers_state():
    result = mx.simulate("adatoms", samples=2400, seed=1)
    assert_agrees(result.tracer.D, 0.00298, 5e-5, precision=0.04)
    # A finite step is a little warm, by more than the noise, so this bounds the step's error.
    assert result.observables.kinetic_temperature.value == pytest.approx(1, abs=0.0015)
    assert result.observables.kinetic_temperature.error < 0.0003
    assert result.xi.value + 5 * result.xi.error < 1  # attraction makes the layer compressible


def test_independent_atoms():
    result = mx.simulate("adatoms", epsilon=0, size=10, samples=16_000, seed=1)
    assert result.tracer.converged
    assert_agrees(result.tracer.D, 0.005286, precision=0.01)
    assert_agrees(result.collective.D, 0.005286, precision=0.05)
    assert_agrees(result.xi, 1, precision=0.02)
    assert_agrees(result.observables.kinetic_temperature, 1, precision=0.001)

    # At high friction a jump is as slow as the integral of exp(U) from core to core. Inertia
    # moves an absorbing boundary outwards by the Milne length, 1.46 thermal speeds / γ.
    core = CORE - 1.46 / Adatoms().gamma
    x = (np.arange(1000) + 0.5) / 1000
    resistance = np.exp(-1.5 * np.cos(2 * np.pi * x))
    share = resistance[(x > core) & (x < 1 - core)].sum() / resistance.sum()
    assert_agrees(result.tracer.D_dmf, 0.005286 / share, precision=0.005)


def test_xi_follows_the_second_virial_coefficient():
    result = mx.simulate("adatoms", size=6, coverage=1 / 36, samples=8000, seed=1)
    exact = xi_of_one_atom(6)
    assert exact < 0.95
    assert_agrees(result.xi, exact, precision=0.01)


@pytest.mark.slow
def test_the_islands_have_merged_before_sampling_begins():
    model = Adatoms(**Adatoms.presets["islands"].values)
    for seed in range(4):
        replica = model.replica(model.default_tau0, np.random.default_rng(seed))
        list(replica.equilibrate())
        atoms = KDTree(replica.picture().particles, boxsize=model.size)
        _, islands = connected_components(atoms.sparse_distance_matrix(atoms, 1.5))
        assert np.bincount(islands).max() > 0.9 * model.particles


def test_islands_have_no_xi():
    result = mx.simulate("adatoms", preset="islands", size=10, samples=256, seed=1)
    assert result.xi is None
    assert result.D_C is None
    assert NO_XI in result.warnings


@pytest.mark.parametrize("friction", [0.05, 50])
@pytest.mark.parametrize("barrier", [0.1, 15])
@pytest.mark.parametrize("epsilon", [0.01, 5])
def test_the_step_keeps_equipartition_in_the_corners(friction, barrier, epsilon):
    model = Adatoms(friction=friction, barrier=barrier, epsilon=epsilon, coverage=1, size=6)
    replica = model.replica(1000 * model.longest_step, np.random.default_rng(1))
    list(replica.equilibrate())
    replica.advance(100 if friction < 1 else 10)
    assert replica.averages()["temperature"] == pytest.approx(1, abs=0.1)


@pytest.mark.parametrize("values", [{"coverage": 0.001}, {"epsilon": 1e-9}])
def test_impossible_values_are_refused(values):
    with pytest.raises(mx.InputError, match=next(iter(values))):
        Adatoms(**values)
