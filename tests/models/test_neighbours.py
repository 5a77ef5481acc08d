"""The neighbour list and its pair loops, against all pairs in plain numpy."""

import numpy as np
import pytest

from memexp_engine.kernels import lennard_jones, neighbours

CUTOFF, CORE = 2.5, 0.8
LAW = lennard_jones.potential(1.0, 1.0, CUTOFF, CORE)


def all_pairs(positions, box):
    gaps = positions[:, :, None] - positions[:, None, :]
    gaps -= box * np.rint(gaps / box)
    squared = (gaps**2).sum(axis=0)
    inverse = 1 / np.maximum(squared, CORE**2)
    return (gaps * (48 * inverse**7 - 24 * inverse**4) * (squared < CUTOFF**2)).sum(axis=2)


@pytest.mark.parametrize(
    ("axes", "count", "box"),
    [(2, 1, 6), (2, 30, 6), (2, 70, 9), (2, 300, 31), (3, 100, 5), (3, 300, 9), (3, 500, 15)],
)
def test_forces_match_all_pairs_while_particles_wander_over_the_edges(axes, count, box):
    rng = np.random.default_rng(1)
    positions = rng.uniform(-3 * box, 3 * box, (axes, count))
    near, forces = neighbours.new_list(positions, box, CUTOFF, 0.4, 1.5), np.empty((axes, count))
    for _ in range(12):
        positions += rng.normal(0, 0.03, positions.shape)
        lennard_jones.pair_forces(LAW, near, positions, forces)
        np.testing.assert_allclose(forces, all_pairs(positions, box), rtol=1e-4, atol=3e-3)


@pytest.mark.parametrize("value", [0.0, np.nan, np.inf, 1e300])
def test_a_collapsed_system_ends_in_nan_and_not_outside_the_list(value):
    positions = np.random.default_rng(1).uniform(0, 30, (3, 400))
    near = neighbours.new_list(positions, 30, CUTOFF, 0.4, 0.1)
    positions[:, 1:] = value
    lennard_jones.pair_forces(LAW, near, positions, np.empty_like(positions))
    assert np.isnan(positions).all()
    assert near.length[0] == 0
