"""The Lennard-Jones fluid against LAMMPS and the conservation laws."""

import numpy as np
import pytest

import memexp_engine as mx
from benchmarks.validation.fluid import CONDUCTIVITY
from memexp_engine.models.fluids import newton
from memexp_engine.models.fluids.fluid import Fluid

from ..checks import assert_agrees


@pytest.mark.slow
def test_the_liquids_coefficients():
    result = mx.simulate("fluid", samples=160_000, seed=1)
    found = result.observables
    assert result.tracer.converged
    assert_agrees(result.tracer.D, 0.0313, 2e-4, precision=0.02)
    assert_agrees(found.D_green_kubo, 0.0313, 2e-4, precision=0.02)
    assert_agrees(found.viscosity, 3.25, 0.15, precision=0.06)
    assert_agrees(found.thermal_conductivity, *CONDUCTIVITY, precision=0.06)


@pytest.mark.slow
def test_the_liquids_state_and_structure():
    result = mx.simulate("fluid", samples=8000, seed=1)
    assert result.collective is None
    assert_agrees(result.observables.kinetic_temperature, 0.722, precision=0.003)
    assert_agrees(result.tracer.D, 0.0313, 2e-4, precision=0.04)

    velocities, structure = (
        result.profiles[name].y for name in ("velocity_autocorrelation", "pair_distribution")
    )
    assert velocities[0] == pytest.approx(3 * 0.722, rel=0.01)
    assert velocities.min() < 0  # the rebound from the cage
    assert structure[:15].max() == 0
    assert structure.max() > 2.5


def test_energy_and_momentum_are_conserved():
    replica = Fluid(particles=256).replica(0.04, np.random.default_rng(1))
    list(replica.equilibrate())
    moved, readings = replica.run(1000, 1, 0.005)
    kinetic, potential = readings[:, newton.KINETIC], readings[:, newton.POTENTIAL]
    assert (kinetic + potential).std() < 0.02 * kinetic.std()
    assert np.abs(replica.state.velocities.mean(axis=1)).max() < 1e-6
    assert np.abs(moved.sum(axis=0).mean(axis=1)).max() < 1e-4


def test_the_ideal_gas_is_ballistic():
    result = mx.simulate("fluid", preset="ideal-gas", samples=8000, seed=1)
    assert result.tracer.status == "ballistic"
    assert "D_green_kubo" not in result.observables
    assert_agrees(result.observables.pressure, 0.1 * 0.722 * 499 / 500, precision=1e-6)
    structure = result.profiles["pair_distribution"]
    assert (np.abs(structure.y - 1) < 5 * structure.error)[10:].all()


def test_the_solid_is_confined():
    result = mx.simulate("fluid", preset="solid", particles=256, samples=4000, seed=1)
    assert result.tracer.status == "confined"
    assert "D_green_kubo" not in result.observables


@pytest.mark.parametrize(
    ("values", "remedy"),
    [({"particles": 64}, "at least 107"), ({"particles": 400, "start": "crystal"}, "such as 500")],
)
def test_impossible_boxes_are_refused(values, remedy):
    with pytest.raises(mx.InputError, match=remedy):
        Fluid(**values)
