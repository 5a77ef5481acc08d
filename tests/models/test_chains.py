"""The chains against brute force, exact thermodynamics and independent values."""

import itertools

import numpy as np
import pytest

import memexp_engine as mx
from benchmarks.validation.chains import hard_squares_xi
from memexp_engine.models.chains import bond_moves, density_waves
from memexp_engine.models.chains.bond_tables import STEPS
from memexp_engine.models.chains.model import Chains
from memexp_engine.models.equilibration import UNSETTLED
from memexp_engine.runs.sampler import Sampler
from memexp_engine.runs.setup import Setup
from memexp_engine.runs.snapshot import Snapshot

from ..checks import assert_agrees


def stirred(intervals=20, **values):
    replica = Chains(**values).replica(50.0, np.random.default_rng(0))
    replica.advance(intervals)
    return replica


def positions(replica):
    return bond_moves.positions_of(replica.model.rules, replica.state)


def nearest(vectors, size):
    return (vectors + size // 2) % size - size // 2


def bonds(model, points):
    return nearest(np.diff(points.reshape(model.particles, -1, 2), axis=1), model.size)


def energy(model, points):
    """Summed pair by pair, and infinite for an overlap or an illegal bond."""
    first, second = np.triu_indices(len(points), 1)
    apart = nearest(points[first] - points[second], model.size)
    if (np.abs(apart) < 2).all(axis=1).any() or ((bonds(model, points) ** 2).sum(2) > 13).any():
        return np.inf
    r = np.hypot(*apart.T)
    r = r[(first // model.segments != second // model.segments) & (r < np.sqrt(10.5))]
    return -4 * model.coupling * ((2 / r) ** 12 - (2 / r) ** 6).sum()


def crossings(model, points):
    starts = points.reshape(model.particles, -1, 2)[:, :-1].reshape(-1, 2) @ [1, 1j]
    along = bonds(model, points).reshape(-1, 2) @ [1, 1j]
    apart = starts - starts[:, None]
    apart = nearest(apart.real, model.size) + 1j * nearest(apart.imag, model.size)

    def straddled(line, start, step):
        return (line.conj() * start).imag * (line.conj() * (start + step)).imag < 0

    return (
        straddled(along[:, None], apart, along) & straddled(along, -apart, along[:, None])
    ).sum()


@pytest.mark.parametrize(
    ("size", "coverage", "coupling"), [(16, 0.5, -1.0), (21, 0.7, -0.4), (24, 0.6, 0.7)]
)
def test_every_move_has_its_metropolis_rate(size, coverage, coupling):
    replica = stirred(size=size, coverage=coverage, coupling=coupling, segments=4)
    model = replica.model
    for _ in range(4):
        replica.advance(20)
        points, rates = positions(replica), bond_moves.move_rates(model.rules, replica.state)
        before, expected = energy(model, points), np.empty_like(rates)
        for monomer, step in np.ndindex(rates.shape):
            trial = points.copy()
            trial[monomer] += STEPS[step]
            expected[monomer, step] = min(1, np.exp(before - energy(model, trial)))
        assert ((expected > 0) & (expected < 0.99)).any()
        np.testing.assert_allclose(rates, expected, atol=1e-10)
        contacts = bond_moves.contact_energy(model.rules, replica.state)
        assert -coupling * contacts == pytest.approx(before)


def test_the_moves_sample_the_boltzmann_distribution():
    replica = stirred(size=16, coverage=2 / 64, segments=1, coupling=-1.5)
    model = replica.model
    pairs = [np.array([(0, 0), other]) for other in np.ndindex(16, 16)]
    levels = np.array([each for each in (energy(model, pair) for pair in pairs) if each < np.inf])
    seen = np.empty((20, 1000))
    for index in np.ndindex(seen.shape):
        bond_moves.advance(
            model.rules, replica.state, replica.stream, 200, np.empty((1, 2, 2), "f"), 0
        )
        seen[index] = 1.5 * bond_moves.contact_energy(model.rules, replica.state)
    mean = mx.Estimate(seen.mean(), seen.mean(axis=1).std(ddof=1) / np.sqrt(len(seen)))
    assert_agrees(mean, np.average(levels, weights=np.exp(-levels)), precision=0.03)


@pytest.mark.parametrize(
    ("size", "coverage", "segments"),
    [(64, 0.9, 6), (33, 0.9, 7), (18, 0.9, 2), (16, 0.9, 60), (56, 0.3, 20)],
)
def test_chains_never_overlap_break_or_cross(size, coverage, segments):
    replica = stirred(1, size=size, coverage=coverage, segments=segments)
    model = replica.model
    for points in model.packed(np.random.default_rng(1)).reshape(-1, 2), None, None:
        if points is None:
            assert replica.advance(100).displacements.any()
            points = positions(replica)
        assert np.isfinite(energy(model, points))
        assert crossings(model, points) == 0
    beads = replica.picture().particles.reshape(-1, segments, 2)
    assert np.abs(nearest(np.diff(beads, axis=1), size)).max() <= 3


def test_displacements_are_those_of_the_centres_of_mass():
    replica = stirred(coverage=0.5)
    before, moved = positions(replica), replica.advance(2).displacements
    steps = nearest(positions(replica) - before, 64).reshape(-1, 6, 2)
    np.testing.assert_allclose(moved.sum(axis=0).T, steps.mean(axis=1), atol=1e-5)


def test_exclusion_alone():
    result = mx.simulate("chains", preset="athermal", samples=16_000, seed=1)
    assert_agrees(result.tracer.D, 0.00509, 2e-5, precision=0.03)
    assert_agrees(result.collective.D, 0.0143, 1e-4, precision=0.015)
    assert_agrees(result.tracer.D_dmf, 0.0165, 5e-5, precision=0.002)


@pytest.mark.parametrize("values", [{"coverage": 0.6, "coupling": 0}, {"coverage": 0.2}])
@pytest.mark.slow
def test_the_drift_gives_the_memory_that_the_displacements_show(values):
    channel = mx.simulate("chains", **values, size=32, tau0=8, samples=400_000, seed=1).collective
    assert channel.estimator == "drift correlation"
    drift, plain = channel.curves, channel.plain_curves
    assert plain.C[1] < -15 * plain.C_error[1]
    assert (np.abs(drift.C - plain.C) <= 4 * np.hypot(drift.C_error, plain.C_error))[:16].all()


@pytest.mark.slow
def test_the_papers_state_has_its_jump_rate_and_no_hasty_answers():
    setup = Setup.of("chains", {}, seed=1)
    samplers = [Sampler(setup, index) for index in range(4)]
    for sampler in samplers:
        list(sampler.replica.equilibrate())
    result = Snapshot(setup, [sampler.advance_to(512) for sampler in samplers]).analysis.result
    assert_agrees(result.tracer.D_dmf, 0.0017, 5e-5, precision=0.03)
    assert result.collective.curves.C[1] < 0
    assert result.xi is None
    assert density_waves.TOO_SLOW in result.warnings
    assert UNSETTLED not in result.warnings


def test_xi_of_hard_squares():
    result = mx.simulate(
        "chains", size=32, coverage=0.5, segments=1, coupling=0, samples=20_000, seed=1
    )
    assert_agrees(result.xi, hard_squares_xi(0.5), precision=0.04)
    assert result.xi.relative_error > 0.25 / result.particles


@pytest.mark.slow
def test_xi_of_dilute_dimers_follows_the_second_virial_coefficient():
    """ξ = 1 + 2Bρ. The next term is below (2Bρ)², and counts as the reference's error."""
    span = np.array(list(itertools.product(range(-8, 9), repeat=2)))
    shapes = [bond for bond in span if 4 <= bond @ bond <= 13]
    excluded = [
        sum(np.abs(span + apart).max(axis=1) < 2 for apart in (0, -one, two, two - one)).astype(
            bool
        )
        for one, two in itertools.product(shapes, repeat=2)
    ]
    result = mx.simulate(
        "chains", size=64, coverage=0.04, segments=2, coupling=0, samples=80_000, seed=1
    )
    first_order = np.mean(excluded, axis=0).sum() * result.particles / 64**2
    assert_agrees(result.xi, 1 + first_order, first_order**2, precision=0.03)


@pytest.mark.parametrize(
    ("values", "warning"),
    [
        ({"size": 24, "coverage": 0.4, "coupling": 0}, density_waves.TOO_SMALL),
        ({"size": 32, "coverage": 0.25, "coupling": -2, "segments": 1}, "phase-separated"),
    ],
)
def test_xi_is_withheld_where_it_would_be_biased(values, warning):
    result = mx.simulate("chains", **values, samples=8000, seed=1)
    assert result.xi is None
    assert result.D_C is None
    assert any(warning in each for each in result.warnings)


@pytest.mark.slow
def test_growing_islands_are_not_taken_for_equilibrium():
    result = mx.simulate("chains", preset="islands", samples=2000, seed=1)
    assert density_waves.COARSENING in result.warnings
    assert not result.tracer.converged
    assert result.xi is None


@pytest.mark.slow
def test_a_jammed_state_says_that_it_has_not_settled():
    result = mx.simulate("chains", size=16, coverage=0.9, coupling=-3, samples=256, seed=1)
    assert UNSETTLED in result.warnings
    assert not result.read("radius_of_gyration").converged
    assert not result.tracer.converged


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"coverage": 0.001}, "no chain.*raise the coverage"),
        ({"size": 16, "coverage": 0.9, "segments": 34}, "no room.*lower the coverage"),
        ({"coverage": 0.95}, "from 0 to 0.9"),
        ({"segments": 2.5}, "whole number"),
        ({"size": 8}, "from 16 to 256"),
    ],
)
def test_impossible_states_name_the_cause_and_the_remedy(values, words):
    with pytest.raises(mx.InputError, match=words):
        mx.simulate("chains", **values)


def test_tails_end_with_the_density_waves_or_with_a_chain_that_is_longer():
    assert Chains(size=64, segments=6, coverage=0.75).longest_wave == 32
    assert Chains(size=64, segments=32).longest_wave == pytest.approx(32 * 13**0.5)
