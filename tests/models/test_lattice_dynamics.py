"""The kernels against brute force: energies summed term by term, and exact distributions."""

import itertools

import numpy as np
import pytest

from memexp_engine.kernels import random
from memexp_engine.models import MODELS
from memexp_engine.models.lattice import exchange, hops
from memexp_engine.models.lattice.hop_tables import OFFSETS


def pairs(grid, *offsets):
    return sum((grid * np.roll(grid, offset, (0, 1))).sum() for offset in offsets)


def gas_energy(model, grid):
    return model.coupling * pairs(grid, (1, 0), (0, 1))


def oxygen_energy(model, grid):
    corners = [np.roll(grid, shift, (0, 1)) for shift in ((0, 0), (1, 0), (0, 1), (1, 1))]
    triples = sum((a * b * c).sum() for a, b, c in itertools.combinations(corners, 3))
    in_J1 = (
        pairs(grid, (1, 0), (0, 1))
        - 0.39 * pairs(grid, (1, 1), (1, -1))
        + 0.68 * pairs(grid, (2, 0), (0, 2))
        - 0.72 * triples
    )
    return -58.3 * in_J1 / (0.08617333262 * model.temperature)


def oxygen_rate(model, change):
    return np.exp(-max(change / 2 + model.barrier / (0.08617333262 * model.temperature), change, 0))


CASES = [
    ("lattice-gas", {"coupling": -1.3}, gas_energy, lambda model, change: min(1, np.exp(-change))),
    ("lattice-gas", {"coupling": 0.8}, gas_energy, lambda model, change: min(1, np.exp(-change))),
    ("ow110", {"temperature": 1100}, oxygen_energy, oxygen_rate),
]


def running_replica(model, seed=0):
    replica = model.replica(1.0, np.random.default_rng(seed))
    list(replica.equilibrate())
    replica.advance(50)
    return replica


def masks_of(replica, sites):
    masks = np.zeros_like(replica.masks)
    exchange.place(replica.model.rules, masks, sites)
    return masks


def rates_in(replica, sites):
    masks = masks_of(replica, sites)
    return hops.hop_rates(replica.model.rules, hops.start(replica.model.rules, masks, sites))


@pytest.mark.parametrize("size", [6, 10])
@pytest.mark.parametrize(("key", "values", "energy", "rate"), CASES)
def test_every_hop_has_its_rate_and_obeys_detailed_balance(key, values, energy, rate, size):
    model = MODELS[key](size=size, impurities=0.1, **values)
    replica = running_replica(model)
    grid, rates = replica.occupied().astype(int), hops.hop_rates(model.rules, replica.state)
    possible = 0
    for (particle, site), direction in itertools.product(enumerate(replica.sites), range(4)):
        source = divmod(int(site), size)
        target = tuple(np.add(source, OFFSETS[direction]) % size)
        if grid[target] or target[0] * size + target[1] in replica._blocked:
            assert rates[particle, direction] == 0
            continue
        after, sites = grid.copy(), replica.sites.copy()
        after[source], after[target], sites[particle] = 0, 1, target[0] * size + target[1]
        change = energy(model, after) - energy(model, grid)
        assert rates[particle, direction] == pytest.approx(rate(model, change), rel=1e-9)
        back = rates_in(replica, sites)[particle, direction ^ 1]
        assert rates[particle, direction] / back == pytest.approx(np.exp(-change), rel=1e-9)
        possible += 1
    assert possible >= size  # even a compact cluster has an edge


@pytest.mark.parametrize("size", [12, 130])  # the larger needs wider indices
def test_displacements_add_up_to_the_positions(size):
    model = MODELS["ow110"](size=size, temperature=1500, impurities=0.05)
    replica = running_replica(model)
    before = np.array(np.divmod(replica.sites.astype(int), size))
    moved = replica.advance(40).displacements.sum(axis=0)
    assert np.abs(moved).max() > 2
    np.testing.assert_array_equal((before + moved) % size, np.divmod(replica.sites, size))
    assert len({*replica.sites, *replica._blocked}) == model.particles + model.blocked


@pytest.mark.parametrize("size", [8, 132])
@pytest.mark.parametrize("key", ["lattice-gas", "steps"])
def test_ports_that_add_up_give_the_same_hops_as_masks(key, size):
    model = MODELS[key](size=size, coupling=-1, impurities=0.05)
    assert len(model.rules.port_steps) == 5
    assert len(MODELS["ow110"]().rules.port_steps) == 0
    replica = model.replica(1.0, np.random.default_rng(0))

    def state_after_hops(rules):
        state = hops.start(rules, replica.masks, replica.sites)
        hops.advance(rules, state, replica.stream.copy(), 200, model.particles, 1)
        return state

    added = state_after_hops(model.rules)
    masked = state_after_hops(model.rules._replace(port_steps=model.rules.port_steps[:0]))
    assert added.jumps.sum() > 20
    for name in "ports", "links", "jumps":
        np.testing.assert_array_equal(getattr(added, name), getattr(masked, name))


def test_equilibration_and_dynamics_both_reach_the_boltzmann_distribution():
    model = MODELS["lattice-gas"](size=6, coverage=3 / 36, coupling=-1.5)
    grids = (
        np.bincount(sites, minlength=36).reshape(6, 6)
        for sites in itertools.combinations(range(36), 3)
    )
    energies = np.array([gas_energy(model, grid) for grid in grids])
    exact = np.average(energies, weights=np.exp(-energies))
    replica = running_replica(model)
    masks = masks_of(replica, replica.sites)
    moves = (
        lambda: exchange.relocate(model.rules, masks, replica.sites, replica.stream, np.zeros(8)),
        lambda: replica.advance(60),
    )
    for move in moves:
        samples = [
            (move(), gas_energy(model, replica.occupied().astype(int)))[1] for _ in range(4000)
        ]
        assert np.mean(samples) == pytest.approx(exact, abs=4 * np.std(samples) / np.sqrt(4000))


def test_choice_and_coin_are_uniform_and_independent():
    counts, generator = np.zeros((6, 5)), random.new_stream(np.random.default_rng(0))[0]
    for _ in range(60_000):
        generator, choice, coin = random.pick_and_toss(np.uint64(generator), 6)
        counts[choice, 5 * coin // random.CERTAIN] += 1
    assert ((counts - 2000) ** 2 / 2000).sum() < 58  # χ² with 29 degrees, at 0.1%
