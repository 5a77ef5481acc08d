"""Lennard-Jones forces and fluxes over a list of clusters."""

from typing import Any

from ...kernels import clusters, lennard_jones
from ...kernels.clusters import LANES, Clusters, as_owner, as_partner, swap_roles, triple
from ...kernels.jit import Array, borrowing
from ...kernels.lanes import load, spread, total
from ...kernels.lennard_jones import Potential


@borrowing
def find_forces(law: Potential, near: Clusters, positions: Array, forces: Array) -> None:
    clusters.follow(near, positions)
    for owner in range(len(near.totals)):
        own = triple(near.places, owner, as_owner)
        excluded, vacant = clusters.exclusions(near, owner)
        pull_x = pull_y = pull_z = spread(0, vacant)
        for partner in near.partners[near.ends[owner] : near.ends[owner + 1]]:
            x, y, z, squared = clusters.separations(near, own, partner, excluded)
            strength, excluded = lennard_jones.strength(law, squared), vacant
            x, y, z = strength * x, strength * y, strength * z
            pull_x, pull_y, pull_z = pull_x - x, pull_y - y, pull_z - z
            clusters.push(near, partner, x, y, z)
        clusters.push(near, owner, swap_roles(pull_x), swap_roles(pull_y), swap_roles(pull_z))
    clusters.collect(near, forces)


@borrowing
def read_fluxes(law: Potential, near: Clusters, velocities: Array) -> Any:
    """At the last forces' positions: the virial's xx, yy, zz, yz, zx and xy, the heat current
    and the potential energy. Each particle carries half of a pair's energy and does half its work.
    """
    for axis in range(3):
        for slot in range(len(near.order)):
            near.velocities[axis, slot] = velocities[axis, near.order[slot]]
    area, zeros = clusters.unit(near) * clusters.unit(near), spread(0, load(near.totals, 0, LANES))
    xx = yy = zz = yz = zx = xy = heat_x = heat_y = heat_z = potential = zeros
    for owner in range(len(near.totals)):
        own = triple(near.places, owner, as_owner)
        own_u, own_v, own_w = triple(near.velocities, owner, as_owner)
        excluded, vacant = clusters.exclusions(near, owner)
        for partner in near.partners[near.ends[owner] : near.ends[owner + 1]]:
            x, y, z, squared = clusters.separations(near, own, partner, excluded)
            strength, excluded = lennard_jones.strength(law, squared) * area, vacant
            energy = lennard_jones.energy(law, squared)
            u, v, w = triple(near.velocities, partner, as_partner)
            u, v, w = u + own_u, v + own_v, w + own_w
            force_x, force_y, force_z = strength * x, strength * y, strength * z
            xx, yy, zz = xx + force_x * x, yy + force_y * y, zz + force_z * z
            yz, zx, xy = yz + force_y * z, zx + force_z * x, xy + force_x * y
            power = force_x * u + force_y * v + force_z * w
            heat_x = heat_x + energy * u + power * x
            heat_y = heat_y + energy * v + power * y
            heat_z = heat_z + energy * w + power * z
            potential = potential + energy
    virial = total(xx), total(yy), total(zz), total(yz), total(zx), total(xy)
    return virial, (total(heat_x) / 2, total(heat_y) / 2, total(heat_z) / 2), total(potential)
