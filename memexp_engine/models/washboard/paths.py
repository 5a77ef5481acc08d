"""Paths on a periodic potential, weighted for other barriers, tilts and drives."""

from collections.abc import Callable, Sequence

import numpy as np

from ...kernels import random
from ...kernels.jit import Array
from ..reweighting import PATHS_MULTIPLE, Paths, PathSource
from . import crossings, integrator, path_weights
from .integrator import Dynamics, Push

_VALUES_A_DRAW = 2**19  # steps × beads; they should stay in the cache


class WashboardPaths(PathSource):
    def __init__(
        self,
        reference: Dynamics,
        start: Callable[[int, np.random.Generator], tuple[Array, Array]],
        targets: Sequence[Dynamics],
        starts: Array,
        stops: Array,
    ) -> None:
        self._reference, self._start, self._starts, self._stops = reference, start, starts, stops
        self._last_steps = np.ceil(stops).astype(int)
        self._steps, self._beads = int(self._last_steps.max()), 1 + reference.paired
        fitting = _VALUES_A_DRAW // (self._steps * self._beads * PATHS_MULTIPLE)
        self.count = PATHS_MULTIPLE * max(fitting, 1)

        times = np.arange(self._steps) * reference.step.dt
        added = [_force(each.push, times) - _force(reference.push, times) for each in targets]
        self._uniform = path_weights.noise_shifts(reference.step, np.column_stack(added))
        steepest = np.array([each.substrate.steepest for each in targets])
        self._steeper = (steepest - reference.substrate.steepest).astype(np.float32)

        moving = self._steps * (4.5e-9 if self._steeper.any() else 3e-9)
        weighing = 1.5e-10 * self._last_steps[:, -1].sum() + 3e-8 * stops.size
        self.cost = 2e-4 + self.count * self._beads * (moving + weighing)

    def draw(self, rng: np.random.Generator) -> Paths:
        reference, (x, v) = self._reference, self._start(self.count, rng)
        noise = np.empty((self._steps, len(x)), np.float32)
        stream, log = random.new_stream(rng), crossings.no_log()
        positions = integrator.advance(reference, x, v, 0.0, stream, self._steps, 1, noise, log)

        local = noise  # any array will do while its scales are zero
        if self._steeper.any():
            unit = reference.substrate._replace(steepest=1.0)
            forces = path_weights.substrate_forces(unit, positions)
            local = path_weights.noise_shifts(reference.step, forces)
        logs = path_weights.log_weights(
            noise, self._uniform, local, self._steeper, self._last_steps, self.count
        )
        return Paths(
            path_weights.displacements(positions, self._starts, self.count),
            path_weights.displacements(positions, self._stops, self.count),
            logs,
        )


def _force(push: Push, times: Array) -> Array:
    return push.tilt + push.amplitude * np.sin(2 * np.pi * push.frequency * times)
