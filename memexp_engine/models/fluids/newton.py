"""Newton's equations for Lennard-Jones particles, and the fluxes of momentum and energy."""

import math

from ...kernels import verlet
from ...kernels.clusters import Clusters
from ...kernels.jit import Array, borrowing
from ...kernels.lennard_jones import Potential
from ...kernels.verlet import Particles
from .autocorrelation import Autocorrelation, record
from .cluster_pairs import find_forces, read_fluxes

STRIDE = 4
"""Steps between readings. They come faster than any flux changes, so their sum is its integral."""
SHEAR, HEAT, KINETIC, POTENTIAL, VIRIAL, COLUMNS = slice(0, 5), slice(5, 8), 8, 9, 10, 11
"""The columns of a reading: the five shears of volume × stress, the heat current, and energies."""


@borrowing
def advance(
    law: Potential,
    particles: Particles,
    near: Clusters,
    dt: float,
    strides: int,
    moved: Array,
    readings: Array,
    memory: Autocorrelation,
    memory_spacing: int,
    done: int,
) -> None:
    """Fill `moved` with intervals of `strides` strides, and add up each interval's `readings`.

    `memory` gets the velocities every `memory_spacing` strides, of which `done` are past.
    """
    interacting = law.repulsion > 0
    for interval in range(len(moved)):
        for _ in range(strides):
            for _ in range(STRIDE):
                verlet.kick_and_move(particles, dt)
                if interacting:
                    find_forces(law, near, particles.positions, particles.forces)
                verlet.kick(particles, dt)
            _add(readings[interval], KINETIC, *_read_motion(particles.velocities))
            if interacting:
                _add(readings[interval], POTENTIAL, *read_fluxes(law, near, particles.velocities))
            done += 1
            if done % memory_spacing == 0:
                record(memory, particles.velocities)
        verlet.take_displacements(particles.positions, particles.marks, moved[interval])


@borrowing
def _read_motion(velocities: Array) -> tuple[tuple[float, ...], tuple[float, ...], float]:
    """What `read_fluxes` gives for the pairs."""
    xx = yy = zz = yz = zx = xy = heat_x = heat_y = heat_z = 0.0
    for index in range(velocities.shape[1]):
        x, y, z = velocities[0, index], velocities[1, index], velocities[2, index]
        energy = 0.5 * (x * x + y * y + z * z)
        xx, yy, zz = xx + x * x, yy + y * y, zz + z * z
        yz, zx, xy = yz + y * z, zx + z * x, xy + x * y
        heat_x, heat_y, heat_z = heat_x + energy * x, heat_y + energy * y, heat_z + energy * z
    return (xx, yy, zz, yz, zx, xy), (heat_x, heat_y, heat_z), (xx + yy + zz) / 2


@borrowing
def _add(
    reading: Array, kind: int, stress: tuple[float, ...], heat: tuple[float, ...], energy: float
) -> None:
    """In an isotropic fluid all five shears have the same statistics, and are independent."""
    xx, yy, zz = stress[0], stress[1], stress[2]
    reading[0] += (xx - yy) / 2
    reading[1] += (2 * zz - xx - yy) / math.sqrt(12)
    for axis in range(3):
        reading[2 + axis] += stress[3 + axis]
        reading[5 + axis] += heat[axis]
    reading[kind] += energy
    if kind == POTENTIAL:
        reading[VIRIAL] += xx + yy + zz
