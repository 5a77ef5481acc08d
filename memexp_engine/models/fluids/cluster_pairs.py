"""Lennard-Jones forces and fluxes over a list of clusters.

Each owner's partners get several short passes. In one long pass the processor waits for each
result in turn, and runs out of registers unless it has AVX-512.
"""

from typing import Any

from ...kernels import clusters
from ...kernels.clusters import (
    ENERGY,
    LANES,
    SQUARED,
    STRENGTH,
    Clusters,
    as_owner,
    as_partner,
    read,
    read_separation,
    swap_roles,
    triple,
    write,
)
from ...kernels.jit import Array, borrowing
from ...kernels.lanes import load, spread, total
from ...kernels.lennard_jones import Potential, energy, strength


@borrowing
def find_forces(law: Potential, near: Clusters, positions: Array, forces: Array) -> None:
    clusters.follow(near, positions)
    zeros = spread(0, load(near.totals, 0, LANES))
    for owner in range(len(near.totals)):
        clusters.meet(near, owner)
        partners = near.met[near.met_ends[owner] : near.met_ends[owner + 1]]
        for meeting in range(len(partners)):
            write(near, meeting, STRENGTH, strength(law, read(near, meeting, SQUARED)))
        pull_x = pull_y = pull_z = zeros
        for meeting, partner in enumerate(partners):
            (x, y, z), scale = read_separation(near, meeting), read(near, meeting, STRENGTH)
            x, y, z = scale * x, scale * y, scale * z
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
        partners = near.met[near.met_ends[owner] : near.met_ends[owner + 1]]
        clusters.meet_again(near, owner, partners)
        for meeting in range(len(partners)):
            squared = read(near, meeting, SQUARED)
            write(near, meeting, STRENGTH, strength(law, squared) * area)
            write(near, meeting, ENERGY, energy(law, squared))
        for meeting in range(len(partners)):
            (x, y, z), scale = read_separation(near, meeting), read(near, meeting, STRENGTH)
            force_x, force_y = scale * x, scale * y
            xx, yy, zz = xx + force_x * x, yy + force_y * y, zz + scale * z * z
            yz, zx, xy = yz + force_y * z, zx + force_x * z, xy + force_x * y
        own_u, own_v, own_w = triple(near.velocities, owner, as_owner)
        for meeting, partner in enumerate(partners):
            (x, y, z), shared = read_separation(near, meeting), read(near, meeting, ENERGY)
            u, v, w = triple(near.velocities, partner, as_partner)
            u, v, w = u + own_u, v + own_v, w + own_w
            power = read(near, meeting, STRENGTH) * (x * u + y * v + z * w)
            heat_x = heat_x + (shared * u + power * x)
            heat_y = heat_y + (shared * v + power * y)
            heat_z = heat_z + (shared * w + power * z)
            potential = potential + shared
    virial = total(xx), total(yy), total(zz), total(yz), total(zx), total(xy)
    return virial, (total(heat_x) / 2, total(heat_y) / 2, total(heat_z) / 2), total(potential)
