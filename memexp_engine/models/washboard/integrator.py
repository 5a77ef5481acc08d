"""Independent Langevin particles, alone or bound in pairs, on a periodic potential in 1D.

Every loop runs over the particles, in plain arithmetic, so that it vectorises.
"""

from typing import NamedTuple

import numpy as np

from ...kernels.jit import Array, borrowing, inline, kernel
from ...kernels.langevin import Step, kick, move
from ...kernels.vector_math import copy, fill_normals, sin_turns
from . import crossings

LONGEST_BOND = 2.0  # FENE's R0; its k, and Lennard-Jones's σ and ε, are 1
SHORTEST_BOND = 0.8
_LEAST_SLACK = 0.01
"""The bond's force stops growing at SHORTEST_BOND (43 ε) and here (9 ε), so that it is finite."""


class Substrate(NamedTuple):
    steepest: float  # the largest force
    per_length: float  # 1 / wavelength
    parabolic: bool  # joined parabolas, or else a cosine


class Push(NamedTuple):
    """The uniform force tilt + amplitude × sin(2π × frequency × t)."""

    tilt: float
    amplitude: float
    frequency: float


class Dynamics(NamedTuple):
    step: Step
    substrate: Substrate
    push: Push
    paired: bool  # the first half of the beads is bound to the second


@inline
def substrate_force(substrate: Substrate, x: float) -> float:
    turns = x * substrate.per_length
    if substrate.parabolic:
        return substrate.steepest * (4 * abs(turns - 0.25 - np.rint(turns - 0.25)) - 1)
    return -substrate.steepest * sin_turns(turns)


@inline
def _tension(length: float) -> float:
    slack = max(1 - length * length / LONGEST_BOND**2, _LEAST_SLACK)
    inverse = 1 / max(length, SHORTEST_BOND)
    square = inverse * inverse
    sixth = square * square * square
    return length / slack - max(24 * sixth * (2 * sixth - 1) * inverse, 0.0)


def bond_energy(length: Array) -> Array:
    """FENE plus the repulsive part of Lennard-Jones."""
    stretching = -(LONGEST_BOND**2) / 2 * np.log1p(-((length / LONGEST_BOND) ** 2))
    return stretching + np.maximum(2 / length**6 - 1, 0) ** 2


@borrowing
def _move_all(step: Step, x: Array, v: Array, force: Array, noise: Array) -> None:
    for i in range(len(x)):
        x[i], v[i] = move(step, x[i], v[i], force[i], noise[i])


@borrowing
def _find_forces(dynamics: Dynamics, time: float, x: Array, force: Array) -> None:
    substrate, push = dynamics.substrate, dynamics.push
    uniform = push.tilt + push.amplitude * sin_turns(push.frequency * time)
    for i in range(len(x)):
        force[i] = substrate_force(substrate, x[i]) + uniform
    if dynamics.paired:
        pairs = len(x) // 2
        right, on_right = x[pairs:], force[pairs:]
        for i in range(pairs):
            tension = _tension(right[i] - x[i])
            force[i] += tension
            on_right[i] -= tension


@kernel
def advance(
    dynamics: Dynamics,
    x: Array,
    v: Array,
    time: float,
    stream: Array,
    intervals: int,
    steps: int,
    noise: Array,
    log: crossings.Log,
) -> Array:
    """The beads' positions at `time`, and after each of `intervals` × `steps` steps.

    `noise` is left holding the normal numbers of the steps, a row each, if it has enough rows.
    """
    step, force = dynamics.step, np.empty_like(x)
    positions = np.empty((intervals + 1, len(x)))
    copy(x, positions[0], len(x))
    _find_forces(dynamics, time, x, force)
    for interval in range(intervals):
        for done in range(interval * steps, (interval + 1) * steps):
            normals = noise[min(done, len(noise) - 1)]
            fill_normals(stream, normals)
            _move_all(step, x, v, force, normals)
            _find_forces(dynamics, time + (done + 1) * step.dt, x, force)
            for i in range(len(x)):
                v[i] = kick(step, v[i], force[i])
            crossings.watch(log, x, v)
        copy(x, positions[interval + 1], len(x))
    return positions
