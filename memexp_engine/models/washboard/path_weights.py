"""The ratio of a path's probabilities with and without an added force f, for the GJF step.

Without the velocities, the step reads

    x[n+1] = 2b x[n] − (2b − 1) x[n−1] + b dt² F[n] + b dt σ (ξ[n−1] + ξ[n]) / 2,

with σ the impulse and ξ standard normal. Under F + f, the noise ξ − s gives the same positions if

    s[0] = f[0] dt/σ,    s[n] = 2 f[n] dt/σ − s[n−1].

s[n] does not depend on ξ[n], so the Jacobian is 1, and the log of the ratio is Σ (ξ s − s²/2).
"""

import numpy as np

from ...kernels.jit import Array, kernel
from ...kernels.langevin import Step
from .integrator import Substrate, substrate_force


@kernel
def noise_shifts(step: Step, forces: Array) -> Array:
    """s from f, both shaped (steps, columns)."""
    shifts, scale = np.empty(forces.shape, np.float32), step.dt / step.impulse
    previous = scale * forces[0]
    for n in range(len(forces)):
        for i in range(len(previous)):
            previous[i] = 2 * scale * forces[n, i] - previous[i]
            shifts[n, i] = previous[i]
    return shifts


@kernel
def substrate_forces(substrate: Substrate, positions: Array) -> Array:
    forces = np.empty_like(positions)
    for n in range(len(positions)):
        for i in range(positions.shape[1]):
            forces[n, i] = substrate_force(substrate, positions[n, i])
    return forces


@kernel
def log_weights(
    noise: Array, uniform: Array, local: Array, scales: Array, stops: Array, paths: int
) -> Array:
    """After `stops[target]` steps, shaped (targets, stops, paths). Bead i is of path i mod `paths`.

    s is linear in f, so a target's s is `uniform[n, target]` + `scales[target]` × `local[n, bead]`.
    """
    beads = noise.shape[1]
    logs = np.zeros((*stops.shape, paths))
    for target in range(len(stops)):
        total, done, scale = np.zeros(beads), 0, scales[target]
        for index, stop in enumerate(stops[target]):
            for n in range(done, stop):
                common = uniform[n, target]
                for i in range(beads):
                    shift = common + scale * local[n, i] if scale else common
                    total[i] += shift * (noise[n, i] - np.float32(0.5) * shift)
            done = stop
            for first in range(0, beads, paths):
                for i in range(paths):
                    logs[target, index, i] += total[first + i]
    return logs


@kernel
def displacements(positions: Array, steps: Array, paths: int) -> Array:
    """Of the centres of mass after `steps[target]` steps, shaped (targets, steps, paths).

    They are interpolated, as no one time step divides the periods of all targets.
    """
    beads = positions.shape[1]
    moved = np.zeros((*steps.shape, paths))
    for (target, index), step in np.ndenumerate(steps):
        for first in range(0, beads, paths):
            origin, before = positions[0, first:], positions[int(step), first:]
            after, part = positions[int(np.ceil(step)), first:], step % 1
            for i in range(paths):
                at = before[i] + part * (after[i] - before[i])
                moved[target, index, i] += (at - origin[i]) * (paths / beads)
    return moved
