"""Newton's equations for Lennard-Jones particles, and the fluxes of momentum and energy."""

from numba import float32

from ...kernels import lennard_jones, pairs, verlet
from ...kernels.jit import Array, borrowing
from ...kernels.lennard_jones import Potential
from ...kernels.neighbours import TILE, Neighbours
from ...kernels.pairs import VELOCITY
from ...kernels.verlet import Particles
from .autocorrelation import Autocorrelation, record

STRIDE = 4
"""Steps between readings. They come faster than any flux changes, so their sum is its integral."""
SHEAR, HEAT, KINETIC, POTENTIAL, VIRIAL, COLUMNS = slice(0, 3), slice(3, 6), 6, 7, 8, 9
"""The columns of a reading: yz, zx and xy of volume × stress, the heat current, and energies."""


@borrowing
def advance(
    law: Potential,
    particles: Particles,
    near: Neighbours,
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
                    lennard_jones.pair_forces(law, near, particles.positions, particles.forces)
                verlet.kick(particles, dt)
            _read_motion(particles.velocities, readings[interval])
            if interacting:
                _read_pairs(law, near, particles.velocities, readings[interval])
            done += 1
            if done % memory_spacing == 0:
                record(memory, particles.velocities)
        verlet.take_displacements(particles.positions, particles.marks, moved[interval])


@borrowing
def _read_motion(velocities: Array, reading: Array) -> None:
    yz = zx = xy = heat_x = heat_y = heat_z = kinetic = 0.0
    for index in range(velocities.shape[1]):
        x, y, z = velocities[0, index], velocities[1, index], velocities[2, index]
        energy = 0.5 * (x * x + y * y + z * z)
        yz, zx, xy = yz + y * z, zx + z * x, xy + x * y
        heat_x, heat_y, heat_z = heat_x + energy * x, heat_y + energy * y, heat_z + energy * z
        kinetic += energy
    for column, value in enumerate((yz, zx, xy, heat_x, heat_y, heat_z, kinetic)):
        reading[column] += value


@borrowing
def _read_pairs(law: Potential, near: Neighbours, velocities: Array, reading: Array) -> None:
    """Each particle carries half of a pair's energy, and does half of its work."""
    tile, half = near.tile, float32(0.5)
    pairs.mirror_velocities(near, velocities)
    for start in range(0, near.length[0], TILE):
        count = pairs.separations(near, start)
        pairs.pair_velocities(near, 1, start, count)
        yz = zx = xy = heat_x = heat_y = heat_z = potential = virial = float32(0)
        for pair in range(count):
            x, y, z = tile[0, pair], tile[1, pair], tile[2, pair]
            squared = pairs.squared_distance(tile, pair)
            strength = lennard_jones.strength(law, squared)
            energy = lennard_jones.energy(law, squared) if squared > 0 else float32(0)
            power = strength * pairs.along_separation(tile, pair)
            yz, zx, xy = yz + strength * y * z, zx + strength * z * x, xy + strength * x * y
            heat_x += half * (energy * tile[VELOCITY, pair] + power * x)
            heat_y += half * (energy * tile[VELOCITY + 1, pair] + power * y)
            heat_z += half * (energy * tile[VELOCITY + 2, pair] + power * z)
            potential, virial = potential + energy, virial + strength * squared
        for column, value in enumerate((yz, zx, xy, heat_x, heat_y, heat_z)):
            reading[column] += value
        reading[POTENTIAL] += potential
        reading[VIRIAL] += virial
