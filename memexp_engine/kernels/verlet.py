"""Sub-steps for particles of unit mass, on arrays shaped (axes, particles)."""

from typing import NamedTuple

from .jit import Array, borrowing


class Particles(NamedTuple):
    positions: Array  # unwrapped
    velocities: Array
    forces: Array
    marks: Array  # the positions when the interval began


@borrowing
def kick_and_move(particles: Particles, dt: float) -> None:
    """The first half of a velocity Verlet step. New forces and a `kick` complete it."""
    positions, velocities, forces, _ = particles
    for axis in range(len(positions)):
        for index in range(positions.shape[1]):
            velocities[axis, index] += 0.5 * dt * forces[axis, index]
            positions[axis, index] += dt * velocities[axis, index]


@borrowing
def kick(particles: Particles, dt: float) -> float:
    """Returns the kinetic energy."""
    _, velocities, forces, _ = particles
    squares = 0.0
    for axis in range(len(velocities)):
        for index in range(velocities.shape[1]):
            velocities[axis, index] += 0.5 * dt * forces[axis, index]
            squares += velocities[axis, index] ** 2
    return squares / 2


@borrowing
def take_displacements(positions: Array, marks: Array, moved: Array) -> None:
    """Write the way from `marks` to `positions` into `moved`, and move the marks up."""
    for axis in range(len(positions)):
        for particle in range(positions.shape[1]):
            moved[axis, particle] = positions[axis, particle] - marks[axis, particle]
            marks[axis, particle] = positions[axis, particle]
