"""Dissipative particle dynamics of beads and chains of beads, with r_c = m = kT = 1.

Within r_c, with w = 1 − r, a pair feels the repulsion a w, the friction −γ w² u on its relative
velocity u along the line between them, and noise of strength √(2γ) w.
"""

import math
from typing import NamedTuple

import numpy as np
from numba import float32, uint64

from ...kernels import pairs, verlet
from ...kernels.jit import Array, borrowing
from ...kernels.neighbours import TILE, Neighbours, follow
from ...kernels.pairs import STRENGTH
from ...kernels.random import CERTAIN, pick_and_toss
from ...kernels.vector_math import fill_normals
from ...kernels.verlet import Particles
from .autocorrelation import Autocorrelation, record

VERLET, SHARDLOW, LOWE = range(3)
LOWE_RATE = 0.2
"""Lowe's collision rate over γ. It is 2⟨w²⟩, which gives an ideal gas the same mean friction."""
_NOISE, _CHOSEN = 7, STRENGTH  # rows of the tile


class Integrator(NamedTuple):
    integrator: int
    dt: float
    repulsion: float
    friction: float
    segments: int  # consecutive beads that form a chain
    stiffness: float
    bond_length: float


class ChainBonds(NamedTuple):
    centres: Array  # (3, chains)
    spans: Array  # (3, chains), from end to end
    memory: Autocorrelation  # of the spans
    spacing: int  # steps between its samples
    inner: Array  # the beads that are followed by themselves
    inner_marks: Array  # (3, those), where they were when the interval began


@borrowing
def advance(
    scheme: Integrator,
    beads: Particles,
    chains: ChainBonds,
    near: Neighbours,
    stream: Array,
    done: int,
    steps: int,
    moved: Array,
    inner_moved: Array,
) -> tuple[float, float]:
    """Fill in how the chains and their inner beads move over intervals of `steps` steps.

    `done` steps are past. Returns the mean kinetic energy and the mean virial.
    """
    kinetic = virial = 0.0
    for interval in range(len(moved)):
        for step in range(steps):
            if scheme.integrator != VERLET:
                _thermalise_pairs(scheme, near, beads.velocities, stream)
            verlet.kick_and_move(beads, scheme.dt)
            follow(near, beads.positions)
            virial += _pair_forces(scheme, near, beads, stream)
            if scheme.segments > 1:
                virial += _add_bonds(scheme, beads)
            kinetic += verlet.kick(beads, scheme.dt)

            done += 1
            remember = scheme.segments > 1 and done % chains.spacing == 0
            if remember or step == steps - 1:
                _measure_chains(beads.positions, scheme.segments, chains)
            if remember:
                record(chains.memory, chains.spans)
        verlet.take_displacements(chains.centres, beads.marks, moved[interval])
        for axis in range(3):
            for column, bead in enumerate(chains.inner):
                now = beads.positions[axis, bead]
                inner_moved[interval, axis, column] = now - chains.inner_marks[axis, column]
                chains.inner_marks[axis, column] = now
    return kinetic / (len(moved) * steps), virial / (len(moved) * steps)


@borrowing
def _pair_forces(scheme: Integrator, near: Neighbours, beads: Particles, stream: Array) -> float:
    """Only velocity Verlet treats friction and noise as forces. Returns the virial.

    The noise is left out of the virial, to whose mean it adds nothing.
    """
    tile, with_bath, virial = near.tile, scheme.integrator == VERLET, 0.0
    repulsion, friction = float32(scheme.repulsion), float32(scheme.friction * with_bath)
    noise = float32(math.sqrt(2 * friction / scheme.dt))
    if with_bath:
        pairs.mirror_velocities(near, beads.velocities)
    for start in range(0, near.length[0], TILE):
        count, work = pairs.separations(near, start), float32(0)
        if with_bath:
            pairs.pair_velocities(near, -1, start, count)
            fill_normals(stream, tile[_NOISE][:count])
        for pair in range(count):
            squared = pairs.squared_distance(tile, pair)
            inverse = float32(1) / np.sqrt(squared + float32(1e-12))
            reach = max(inverse - float32(1), float32(0))  # w / r
            steady = reach * (repulsion - friction * reach * pairs.along_separation(tile, pair))
            tile[STRENGTH, pair] = steady + reach * noise * tile[_NOISE, pair]
            work += steady * squared
        pairs.push_apart(near, start, count)
        virial += work
    pairs.collect(near, beads.forces)
    return virial


@borrowing
def _thermalise_pairs(
    scheme: Integrator, near: Neighbours, velocities: Array, stream: Array
) -> None:
    """One pair after another gets a new u, in a way that keeps Maxwell's distribution exactly.

    Shardlow (SIAM J. Sci. Comput. 24, 1267, 2003) solves each pair's friction and noise by the
    trapezoidal rule. Lowe (Europhys. Lett. 47, 145, 1999) draws u anew for a few pairs.
    """
    tile, lowe = near.tile, scheme.integrator == LOWE
    chance = int(CERTAIN * LOWE_RATE * scheme.friction * scheme.dt) if lowe else CERTAIN
    generator = stream[1]
    for start in range(0, near.length[0], TILE):
        chosen = 0
        for pair in range(pairs.separations(near, start)):
            squared, coin = pairs.squared_distance(tile, pair), 0
            if lowe:
                generator, _, coin = pick_and_toss(generator, 1)
            tile[_CHOSEN, uint64(chosen)] = pair
            chosen += (squared > 0) & (squared < 1) & (coin < chance)
        fill_normals(stream, tile[_NOISE][: chosen + chosen % 2])
        for index in range(chosen):
            column = uint64(tile[_CHOSEN, index])
            entry = uint64(start) + column
            one, other = near.owners[entry >> uint64(2)], near.partners[entry]
            squared = pairs.squared_distance(tile, column)
            distance = np.sqrt(squared)
            damping = 1.0 if lowe else scheme.friction * scheme.dt * (1 - distance) ** 2
            projected = 0.0
            for axis in range(3):
                projected += tile[axis, column] * (velocities[axis, one] - velocities[axis, other])
            impulse = math.sqrt(2 * damping) * distance * tile[_NOISE, index] - damping * projected
            impulse *= 1 / ((1 + damping) * squared)
            for axis in range(3):
                velocities[axis, one] += impulse * tile[axis, column]
                velocities[axis, other] -= impulse * tile[axis, column]
    stream[1] = generator


@borrowing
def _add_bonds(scheme: Integrator, beads: Particles) -> float:
    """Harmonic springs between consecutive beads. Returns their virial."""
    positions, forces, virial = beads.positions, beads.forces, 0.0
    for first in range(0, positions.shape[1], scheme.segments):
        for link in range(scheme.segments - 1):
            one, other = uint64(first + link), uint64(first + link + 1)
            x = positions[0, one] - positions[0, other]
            y = positions[1, one] - positions[1, other]
            z = positions[2, one] - positions[2, other]
            squared = x * x + y * y + z * z
            strength = scheme.stiffness * (scheme.bond_length / math.sqrt(squared + 1e-24) - 1)
            for axis, component in enumerate((x, y, z)):
                forces[axis, one] += strength * component
                forces[axis, other] -= strength * component
            virial += strength * squared
    return virial


@borrowing
def _measure_chains(positions: Array, segments: int, chains: ChainBonds) -> None:
    for axis in range(3):
        for chain in range(chains.centres.shape[1]):
            first, total = chain * segments, 0.0
            for bead in range(first, first + segments):
                total += positions[axis, uint64(bead)]
            chains.centres[axis, chain] = total / segments
            chains.spans[axis, chain] = (
                positions[axis, first + segments - 1] - positions[axis, first]
            )
