"""The neighbour lists and their pair loops, against all pairs in plain numpy."""

import numpy as np
import pytest

from memexp_engine.kernels import clusters, lennard_jones, neighbours
from memexp_engine.models.fluids import cluster_pairs

CUTOFF, CORE = 2.5, 0.8
LAW = lennard_jones.potential(1.0, 1.0, CUTOFF, CORE)


def pair_tables(positions, box):
    """Separations, force / distance, and energies outside the core."""
    gaps = positions[:, :, None] - positions[:, None, :]
    gaps -= box * np.rint(gaps / box)
    squared = (gaps**2).sum(axis=0)
    inverse = 1 / np.maximum(squared, CORE**2)
    inside = (squared < CUTOFF**2) & (squared > 0)
    energy = 4 * (inverse**6 - inverse**3 - CUTOFF**-12 + CUTOFF**-6)
    return gaps, (48 * inverse**7 - 24 * inverse**4) * inside, energy * inside


def all_pairs(positions, box):
    gaps, strength, _ = pair_tables(positions, box)
    return (gaps * strength).sum(axis=2)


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


@pytest.mark.parametrize(
    ("count", "box"), [(32, 5), (101, 5), (302, 9), (503, 8.4), (500, 15), (70, 40)]
)
def test_cluster_forces_match_all_pairs_while_particles_wander_over_the_edges(count, box):
    rng = np.random.default_rng(1)
    positions = rng.uniform(-3 * box, 3 * box, (3, count))
    near, forces = clusters.new_clusters(positions, box, CUTOFF, 0.4), np.empty((3, count))
    for _ in range(12):
        positions += rng.normal(0, 0.03, positions.shape)
        cluster_pairs.find_forces(LAW, near, positions, forces)
        np.testing.assert_allclose(forces, all_pairs(positions, box), rtol=1e-4, atol=3e-3)


def test_clusters_meet_only_within_the_cutoff_and_not_in_the_skin():
    box, positions = 8.4, np.random.default_rng(1).uniform(0, 8.4, (3, 500))
    near = clusters.new_clusters(positions, box, CUTOFF, 0.4)
    cluster_pairs.find_forces(LAW, near, positions, np.empty_like(positions))
    gaps = pair_tables(positions[:, near.order], box)[0]
    closest = np.linalg.norm(gaps, axis=0).reshape(125, 4, 125, 4).min(axis=(1, 3))
    owners, partners = np.nonzero(np.triu(closest < CUTOFF))
    np.testing.assert_array_equal(np.diff(near.met_ends), np.bincount(owners))
    np.testing.assert_array_equal(near.met[: len(partners)], partners)
    assert len(partners) < 0.8 * near.ends[-1]


def test_cluster_fluxes_match_all_pairs():
    rng, box = np.random.default_rng(1), 7.2
    positions = 1.2 * np.indices((6, 6, 6)).reshape(3, -1)[:, 1:] + rng.uniform(0, 0.3, (3, 215))
    velocities, near = rng.normal(size=(3, 215)), clusters.new_clusters(positions, box, CUTOFF, 0.4)
    cluster_pairs.find_forces(LAW, near, positions, np.empty_like(positions))
    virial, heat, potential = cluster_pairs.read_fluxes(LAW, near, velocities)

    gaps, strength, energy = pair_tables(positions, box)
    stresses = np.einsum("aij,bij,ij->abi", gaps, gaps, strength) / 2
    carried = velocities @ energy.sum(axis=1) / 2 + np.einsum("abi,bi->a", stresses, velocities)
    assert potential == pytest.approx(energy.sum() / 2, rel=1e-5)
    assert heat == pytest.approx(carried, abs=1e-2)
    assert virial == pytest.approx(
        stresses.sum(axis=2)[[0, 1, 2, 1, 2, 0], [0, 1, 2, 2, 0, 1]], abs=1e-2
    )


@pytest.mark.parametrize("value", [0.0, np.nan, np.inf, 1e300])
def test_clusters_of_a_collapsed_system_stay_inside_their_list(value):
    positions = np.random.default_rng(1).uniform(0, 30, (3, 400))
    near = clusters.new_clusters(positions, 30, CUTOFF, 0.4)
    positions[:, 1:] = value
    cluster_pairs.find_forces(LAW, near, positions, np.empty_like(positions))
    assert sorted(near.order) == list(range(400))
    assert 100 <= near.ends[-1] <= 100 * 101 // 2
