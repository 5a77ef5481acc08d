"""Lennard-Jones atoms on the surface U = amplitude (cos 2πx + cos 2πy), with kT = m = 1.

Langevin dynamics moves them in time. Monte Carlo moves equilibrate them much faster.
"""

import math
from typing import NamedTuple

import numpy as np
from numba import float32

from ...kernels import langevin, lennard_jones
from ...kernels.jit import Array, borrowing, inline
from ...kernels.lennard_jones import Potential
from ...kernels.neighbours import Neighbours
from ...kernels.random import CERTAIN, pick_and_toss
from ...kernels.vector_math import cos_turns, fill_normals, sin_turns
from ...kernels.verlet import take_displacements

CORE = 0.1
"""A jump is complete when the atom comes this close to the bottom of another well."""
_NUDGE = 0.4  # the width of a small Monte Carlo move


class Surface(NamedTuple):
    size: int
    amplitude: float
    law: Potential


class Atoms(NamedTuple):
    """Arrays shaped (2, atoms)."""

    positions: Array  # unwrapped
    velocities: Array
    forces: Array
    marks: Array  # the positions when the interval began
    homes: Array  # the bottom of the well whose core was visited last
    noise: Array  # flat


@borrowing
def advance(
    surface: Surface,
    atoms: Atoms,
    near: Neighbours,
    step: langevin.Step,
    stream: Array,
    steps: int,
    moved: Array,
    jumps: Array,
) -> float:
    """Fill `moved` with intervals of `steps` steps, and add to the `jumps` along each axis.

    Returns the mean kinetic temperature. It is that of the velocities between steps, which
    unlike those at the steps have no error in a harmonic well.
    """
    positions, velocities, forces, marks, homes, noise = atoms
    count, squares = positions.shape[1], 0.0
    slope, interacting = 2 * math.pi * surface.amplitude, surface.law.repulsion > 0
    for interval in range(len(moved)):
        for _ in range(steps):
            fill_normals(stream, noise)
            for axis in range(2):
                x, v, force, home = positions[axis], velocities[axis], forces[axis], homes[axis]
                kicks, arrivals = noise[axis * count :], 0.0
                for atom in range(count):
                    new, v[atom] = langevin.move(step, x[atom], v[atom], force[atom], kicks[atom])
                    squares += (new - x[atom]) ** 2
                    away = new - home[atom]
                    jump = np.trunc(away + math.copysign(CORE, away))
                    x[atom], force[atom] = new, 0.0
                    home[atom] += jump
                    arrivals += abs(jump)
                jumps[axis] += arrivals
            if interacting:
                lennard_jones.pair_forces(surface.law, near, positions, forces)
            for axis in range(2):
                x, v, force = positions[axis], velocities[axis], forces[axis]
                for atom in range(count):
                    force[atom] += slope * sin_turns(x[atom])
                    v[atom] = langevin.kick(step, v[atom], force[atom])
        take_displacements(positions, marks, moved[interval])
    return squares / (step.damping * step.dt**2 * moved.size * steps)


@inline
def _pair_energy(surface: Surface, places: Array, x: float, y: float, box: float) -> float:
    size, total = float32(surface.size), float32(0)
    for other in range(places.shape[1]):
        dx, dy = abs(places[0, other] - x), abs(places[1, other] - y)
        dx, dy, dz = min(dx, size - dx), min(dy, size - dy), size * (places[2, other] - box)
        total += lennard_jones.energy(surface.law, dx * dx + dy * dy + dz * dz)
    return total


@borrowing
def shuffle(
    surface: Surface, places: Array, boxes: int, stream: Array, changes: Array, crowds: Array
) -> None:
    """Metropolis sweeps over `places`: float32 rows of x, y and the box that an atom is in.

    One move in three is a nudge; the others go to the same spot of any well in any box. Each
    sweep leaves its change of pair energy in `changes`, and the atoms of box 1 in `crowds`.
    """
    generator, size, count = stream[0], surface.size, places.shape[1]
    for sweep in range(len(changes)):
        changes[sweep] = 0.0
        for _ in range(count):
            generator, atom, kind = pick_and_toss(generator, count)
            generator, well, along_x = pick_and_toss(generator, size * size)
            generator, box, along_y = pick_and_toss(generator, boxes)
            generator, _, coin = pick_and_toss(generator, 1)
            x, y, old_box = places[0, atom], places[1, atom], places[2, atom]
            if 3 * kind < CERTAIN:
                dx, dy = _NUDGE * (along_x / CERTAIN - 0.5), _NUDGE * (along_y / CERTAIN - 0.5)
                new_box = old_box
            else:
                dx, dy, new_box = float(well % size), float(well // size), float32(box)
            new_x, new_y = _inside(x + dx, size), _inside(y + dy, size)
            climb = cos_turns(new_x) + cos_turns(new_y) - cos_turns(x) - cos_turns(y)

            places[2, atom] = -1  # out of its own way
            change = _pair_energy(surface, places, new_x, new_y, new_box)
            change -= _pair_energy(surface, places, x, y, old_box)
            if coin < CERTAIN * math.exp(-change - surface.amplitude * climb):
                x, y, old_box = new_x, new_y, new_box
                changes[sweep] += change
            places[0, atom], places[1, atom], places[2, atom] = x, y, old_box
        crowds[sweep] = 0.0
        for atom in range(count):
            crowds[sweep] += places[2, atom]
    stream[0] = generator


@inline
def _inside(x: float, size: int) -> float:
    return float32(x - size * np.floor(x / size))
