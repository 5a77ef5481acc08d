import numpy as np
import pytest

import memexp_engine as mx
from memexp_engine.models import MODELS
from memexp_engine.models.lattice import hops
from memexp_engine.models.lattice.hop_tables import OFFSETS
from memexp_engine.runs.sampler import Sampler
from memexp_engine.runs.setup import Setup
from memexp_engine.runs.snapshot import Snapshot

from ..checks import assert_agrees
from .test_lattice_dynamics import pairs, rates_in, running_replica


@pytest.mark.parametrize("terrace", [2, 4])
def test_detailed_balance_with_the_binding_at_the_edges(terrace):
    model = MODELS["steps"](size=8, terrace=terrace, temperature=2, binding=2.5, schwoebel=1.2)
    replica = running_replica(model)

    def energy(sites):
        grid = np.bincount(sites, minlength=64).reshape(8, 8)
        return (-1.5 * pairs(grid, (1, 0), (0, 1)) - 2.5 * grid[::terrace].sum()) / 2

    rates = hops.hop_rates(model.rules, replica.state)
    assert np.count_nonzero(rates) > 8
    for particle, direction in np.argwhere(rates):
        sites = replica.sites.copy()
        x, y = np.add(divmod(int(sites[particle]), 8), OFFSETS[direction]) % 8
        sites[particle] = 8 * x + y
        ratio = rates[particle, direction] / rates_in(replica, sites)[particle, direction ^ 1]
        assert ratio == pytest.approx(np.exp(energy(replica.sites) - energy(sites)), rel=1e-8)


def test_one_particle_follows_the_series_formula():
    result = mx.simulate(
        "steps", size=8, coverage=1 / 64, temperature=3, tau0=32, samples=600_000, seed=1
    )
    weights = np.array([np.e, 1, 1, 1]) / (np.e + 3)
    by_bond = 2 * weights * np.array([1 / np.e, 1, 1, 1 / np.e]) / np.e / 4
    across, along = 16 / (2 * np.sum(1 / by_bond)), weights @ [1, *[1 / np.e] * 3] / 4
    assert_agrees(result.tracer.axes.x.D, across, precision=0.01)
    assert_agrees(result.tracer.axes.x.D_dmf, across, precision=0.005)
    assert_agrees(result.tracer.axes.y.D, along, precision=0.01)
    np.testing.assert_allclose(result.profiles.terrace.y * 16, weights, atol=0.1)


def test_xi_without_attraction_is_that_of_two_kinds_of_site():
    result = mx.simulate("steps", coupling=0, samples=30_000, seed=1)
    fugacity = np.logspace(-2, 1, 10_000)
    edge, terrace = (z / (1 + z) for z in (fugacity * np.e**3, fugacity))
    variance = np.interp(
        0.5, (edge + 3 * terrace) / 4, (edge * (1 - edge) + 3 * terrace * (1 - terrace)) / 4
    )
    assert_agrees(result.xi, 0.5 / variance, precision=0.03)


@pytest.mark.slow
def test_the_papers_state():
    result = mx.simulate("steps", samples=3_000_000, seed=1)
    x, y = result.tracer.axes.x, result.tracer.axes.y
    assert_agrees(x.D, 2.24e-5, 3e-7, precision=0.03)
    assert_agrees(x.D_dmf, 2.39e-5, 2e-7, precision=0.01)
    assert_agrees(y.D, 9.04e-4, 8e-6, precision=0.04)
    # The independent value, 2.2(3)e-5, is too vague to test. DMF bounds D_cm from above.
    across = result.collective.axes.x.D
    assert across.relative_error < 0.12
    assert 2.2e-5 / 1.5 < across.value < x.D_dmf.value + 3.5 * across.error


def test_without_attraction_the_crowd_crosses_steps_as_DMF_in_series_says():
    values = {"coupling": 0, "binding": 0, "edge_boost": 0, "schwoebel": 2, "size": 16}
    result = mx.simulate("steps", **values, samples=200_000, seed=1)
    # Exclusion on symmetric bonds: the density moves as one particle does, over bonds in series.
    exact = (256 - 128) / 255 * 4 / (3 + np.e**2) / 4
    assert_agrees(result.collective.axes.x.D, exact, precision=0.025)


def test_a_short_run_does_not_claim_the_slow_direction():
    assert not mx.simulate("steps", samples=16_000, seed=1).tracer.axes.x.converged


def test_the_tail_of_each_axis_ends_with_its_own_wave():
    setup = Setup.of("steps", {}, preset="warm", seed=0)
    sampler = Sampler(setup, 0)
    list(sampler.replica.equilibrate())
    analysis = Snapshot(setup, [sampler.advance_to(8192)] * 2).analysis
    for axis in "x", "y", None:
        decay = 32**2 / (4 * np.pi**2 * analysis.channel("tracer", axis).D.value) / setup.tau0
        assert analysis.component("tracer", axis).longest_tail == pytest.approx(decay, rel=0.2)


def test_terraces_must_fit():
    with pytest.raises(mx.InputError, match="multiple of terrace 5"):
        mx.simulate("steps", terrace=5)


def test_a_lone_particle_has_the_exact_value_that_results_report():
    values = {"size": 8, "coverage": 1 / 64, "temperature": 3}
    result = mx.simulate("steps", samples=400_000, seed=1, **values)
    assert_agrees(result.tracer.axes.x.D, result.observables.D_lone.value, precision=0.02)
