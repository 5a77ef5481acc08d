"""Dissipative particle dynamics against LAMMPS and exact limits, and its melts."""

import numpy as np
import pytest

import memexp_engine as mx
from benchmarks.validation.dpd import TEMPERATURE
from memexp_engine.models.fluids import autocorrelation, coils, melt
from memexp_engine.models.fluids.dpd import INTEGRATORS, DissipativeParticles
from memexp_engine.runs.sampler import Sampler
from memexp_engine.runs.setup import Setup
from memexp_engine.runs.snapshot import Snapshot

from ..checks import assert_agrees

RELAXED_RADIUS = 3.8, 0.02
"""Of the `entangled` chains of 64 beads, over several relaxation times."""


@pytest.mark.slow
def test_the_standard_fluid():
    result = mx.simulate("dpd", samples=2400, seed=1)
    assert result.collective is None
    assert_agrees(result.tracer.D, 0.296, 0.002, precision=0.02)
    assert_agrees(result.observables.pressure, 23.69, 0.005, precision=0.001)
    assert_agrees(result.observables.kinetic_temperature, *TEMPERATURE, precision=0.002)


@pytest.mark.parametrize("integrator", INTEGRATORS)
def test_momentum_is_conserved(integrator):
    model = DissipativeParticles(integrator=integrator, segments=4, size=5, time_step=0.02)
    replica = model.replica(1.0, np.random.default_rng(1))
    list(replica.equilibrate())
    moved = replica.advance(20).displacements
    assert np.abs(replica.state.velocities.mean(axis=1)).max() < 1e-6
    assert np.abs(moved.mean(axis=2)).max() < 1e-5 < moved.std()


@pytest.mark.parametrize("integrator", ["shardlow", "lowe"])
def test_splitting_keeps_the_ideal_gas_flat_at_a_long_step(integrator):
    result = mx.simulate("dpd", preset="ideal-gas", integrator=integrator, samples=12_000, seed=1)
    assert_agrees(result.observables.structure_artefact, 0, precision=0.008)
    assert_agrees(result.observables.kinetic_temperature, 1, precision=0.002)
    structure = result.profiles["pair_distribution"]
    assert (np.abs(structure.y - 1) < 5 * structure.error)[3:].all()


def test_velocity_verlet_does_not_and_is_called_out():
    result = mx.simulate("dpd", preset="ideal-gas", friction=6, samples=20_000, seed=1)
    artefact = result.observables.structure_artefact
    assert abs(artefact.value) > 4 * artefact.error
    assert any("time step" in warning for warning in result.warnings)


@pytest.mark.slow
def test_phantom_chains_have_the_gaussian_size():
    values = {"repulsion": 0, "segments": 5, "size": 5, "integrator": "lowe", "time_step": 0.02}
    result = mx.simulate("dpd", samples=1600, seed=1, **values)
    squared_bond = 3 / 4  # 3 kT / stiffness
    exact = np.sqrt(squared_bond * (5**2 - 1) / (6 * 5))
    assert_agrees(result.observables.radius_of_gyration, exact, precision=0.005)


@pytest.mark.parametrize(("preset", "verdict"), [("crossing", "fails"), ("uncrossable", "holds")])
def test_the_presets_are_on_either_side_of_the_criterion(preset, verdict):
    result = mx.simulate("dpd", preset=preset, segments=4, size=5, samples=2400, seed=1)
    margin = result.observables.uncrossability_margin
    assert margin.value * (1 if verdict == "holds" else -1) > 5 * margin.error
    assert any(f"criterion {verdict}" in warning for warning in result.warnings)
    assert result.observables.relaxation_time.relative_error < 0.1


@pytest.mark.parametrize(("samples", "expected"), [(100, None), (4000, 150)])
def test_the_relaxation_time_is_found_once_the_run_reaches_it(samples, expected):
    rng, keep = np.random.default_rng(1), np.exp(-1 / 150)
    spans = rng.normal(size=(3, 500))
    memory = autocorrelation.new_autocorrelation(spans.shape, melt.LAGS, melt.LEVELS)
    for _ in range(samples):
        spans = keep * spans + np.sqrt(1 - keep**2) * rng.normal(size=spans.shape)
        autocorrelation.record(memory, spans)
    found = melt.relaxation_time(memory.sums, memory.counts, 1.0)
    assert found == (expected and pytest.approx(expected, rel=0.05))


@pytest.mark.parametrize(
    ("values", "cause"),
    [
        ({"size": 40}, "more than 50000"),
        ({"size": 4, "segments": 100}, "fewer than 4"),
        ({"time_step": 0.2}, "friction"),
        ({"time_step": 0.1, "friction": 60, "integrator": "lowe"}, "friction"),
        ({"time_step": 0.05, "segments": 4, "stiffness": 400}, "stiffness"),
    ],
)
def test_impossible_values_are_refused(values, cause):
    with pytest.raises(mx.InputError, match=cause):
        DissipativeParticles(**values)


@pytest.mark.parametrize("segments", [1, 4])
def test_a_tail_ends_with_the_longest_wave_unless_there_are_chains(segments):
    setup = Setup.of("dpd", {"size": 5, "segments": segments}, seed=0)
    sampler = Sampler(setup, 0)
    list(sampler.replica.equilibrate())
    analysis = Snapshot(setup, [sampler.advance_to(512)] * 2).analysis
    decay = 5**2 / (4 * np.pi**2 * analysis.channel("tracer").D.value) / setup.tau0
    expected = pytest.approx(decay, rel=0.2) if segments == 1 else np.inf
    assert analysis.component("tracer").longest_tail == expected


def test_the_inner_beads_are_a_channel_of_chains_alone():
    assert "inner" not in mx.simulate("dpd", size=4, samples=256, seed=1).channels
    model = DissipativeParticles(**melt.CROSSING | {"segments": 8, "size": 4})
    replica = model.replica(0.6, np.random.default_rng(1))
    list(replica.equilibrate())
    before = replica.state.positions.copy()
    moved = replica.advance(5).fluxes["inner"].sum(axis=0)
    middle = (replica.state.positions - before).reshape(3, -1, 8)[..., 3:5]
    assert moved == pytest.approx(middle.reshape(3, -1), abs=1e-5)


def test_long_chains_are_grown_to_the_size_that_short_ones_predict():
    def law(s):
        return 1.6 - 1.1 / np.sqrt(s)

    squares = np.array([0.64, 0.84, law(4), law(8)])
    positions = coils.like_short_chains(squares, 4000, 129, 10, np.random.default_rng(1))
    grown = coils.internal_distances(positions, 129)
    assert grown[0] == pytest.approx(0.64)
    assert grown[-1] == pytest.approx(law(129), rel=0.04)  # three standard errors


@pytest.mark.slow
def test_a_long_melt_starts_at_the_size_that_it_keeps_and_is_provisional():
    result = mx.simulate("dpd", preset="entangled", segments=64, size=8, samples=1600, seed=1)
    assert_agrees(result.observables.radius_of_gyration, *RELAXED_RADIUS, precision=0.03)
    assert result.observables.uncrossability_margin.value > 0
    assert melt.UNRELAXED in result.warnings
    assert not result.tracer.converged
    assert result.transport.inner.curves.msd[5] > 5 * result.tracer.curves.msd[5]
