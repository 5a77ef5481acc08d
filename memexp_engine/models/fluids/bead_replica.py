"""One box of soft beads: how it reaches equilibrium, and what it measures."""

import math
from collections.abc import Generator, Iterator
from typing import Any

import numpy as np

from ...kernels import neighbours, random
from ...kernels.jit import Array
from ..averaging import RunningMeans
from ..contract import Averages, Block, Picture, Replica
from ..equilibration import SLICE
from . import bulk, coils, melt, soft_beads
from .autocorrelation import new_autocorrelation

INTEGRATORS = {
    "verlet": soft_beads.VERLET,
    "shardlow": soft_beads.SHARDLOW,
    "lowe": soft_beads.LOWE,
}
REACH, BINS = 2.0, 200  # of the pair distances
_PATIENCE = 10.0  # CPU seconds of equilibration for a replica, by `cost`
_PILOT_SEGMENTS, _PILOT_BEADS, _PILOT_TIME = 16, 512, 150.0
_SOFT = 25.0  # a repulsion that lets chains cross, yet keeps them about as swollen
_HARDENING_TIME, _RESTING_TIME = 60.0, 60.0


class BeadReplica(Replica):
    def __init__(self, model: Any, tau0: float, rng: np.random.Generator) -> None:
        self.model, self._steps, self._rng = model, model.steps(tau0), rng
        self._scheme = soft_beads.Integrator(
            INTEGRATORS[model.integrator],
            model.time_step,
            model.repulsion,
            model.friction,
            model.segments,
            model.stiffness,
            model.bond_length,
        )
        # One stream for Gaussian noise and one for coins, as their generators differ.
        self._stream = np.concatenate([random.new_stream(rng), random.new_stream(rng)])
        bond = math.hypot(model.bond_length, math.sqrt(3 / model.stiffness))
        self._place(coils.random_walks(model.particles, model.segments, bond, model.size, rng))
        self._means, self._census = RunningMeans(), RunningMeans()

    def _place(self, positions: Array) -> None:
        model = self.model
        per_chain = np.zeros((3, model.particles))
        self.state = bulk.thermal_particles(positions, 1.0, self._rng)._replace(marks=per_chain)
        skin = min(0.2 + 10 * model.time_step, 0.4) if model.time_step < 0.04 else 0.0
        self.near = neighbours.new_list(positions, model.size, 1.0, skin, model.crowd)
        self._forget()

    def _forget(self) -> None:
        model, shape = self.model, self.state.marks.shape
        memory = new_autocorrelation(
            shape if model.segments > 1 else (0, 0), melt.LAGS, melt.LEVELS
        )
        inner = melt.inner_beads(model.particles, model.segments)
        self._chains = soft_beads.ChainBonds(
            np.zeros(shape),
            np.zeros(shape),
            memory,
            model.memory_spacing,
            inner,
            self.state.positions.take(inner, axis=1),
        )
        self._done = self._next_census = 0

    def _run(
        self, scheme: soft_beads.Integrator, intervals: int, steps: int
    ) -> tuple[Block, float, float]:
        moved, inner = (
            np.empty((intervals, 3, count), np.float32)
            for count in (self.model.particles, len(self._chains.inner))
        )
        state = self.state, self._chains, self.near, self._stream
        kinetic, virial = soft_beads.advance(scheme, *state, self._done, steps, moved, inner)
        self._done += intervals * steps
        return Block(moved, fluxes={"inner": inner} if inner.size else {}), kinetic, virial

    def equilibrate(self) -> Iterator[None]:
        if self.model.segments > melt.LONGEST_RELAXED:
            yield from self._start_as_a_melt()
        else:
            yield from self._part(self._scheme.repulsion)
            yield from self._relax()
        self._forget()

    def _part(self, repulsion: float) -> Iterator[None]:
        """Beads start at random and overlap: part them gently, and take the heat away."""
        dt = min(self._scheme.dt, 0.01)
        for time in np.arange(5 * dt, 3, 5 * dt):
            self._run(self._scheme._replace(dt=dt, repulsion=min(time, 1.0) * repulsion), 1, 5)
            bulk.set_temperature(self.state, 1.0)
            yield

    def _relax(self) -> Iterator[None]:
        """Until the thermostat has brought in the error of the step, and chains have turned."""
        model, step_cost = self.model, self.model.cost(self.model.time_step)
        shortest = model.steps(3 + 20 / (model.friction * model.density))
        at_once = int(np.clip(SLICE / step_cost, 1, shortest / 4))
        first = self._chains.spans.copy()
        for done in range(0, int(_PATIENCE / step_cost), at_once):
            remembered = (first * self._chains.spans).sum() > 0.1 * np.square(first).sum()
            if done >= shortest and not remembered:
                return
            self._run(self._scheme, 1, at_once)
            yield
        self.settled = False

    def _start_as_a_melt(self) -> Iterator[None]:
        """Long chains would take hours to relax, so they are grown to the right size at once.

        They can still cross while they make room for each other, and the repulsion rises slowly.
        """
        model, scheme = self.model, self._scheme
        squares = yield from self._short_chains()
        shape = model.particles, model.segments, model.size
        self._place(coils.like_short_chains(squares, *shape, self._rng))
        yield from self._part(soft := min(_SOFT, scheme.repulsion))
        for progress in self._slices(_HARDENING_TIME + _RESTING_TIME):
            share = min(progress * (1 + _RESTING_TIME / _HARDENING_TIME), 1)
            repulsion = soft ** (1 - share) * scheme.repulsion**share
            self._run(scheme._replace(repulsion=repulsion), 1, self._slice_steps)
            if share < 1:
                bulk.set_temperature(self.state, 1.0)
            yield

    def _short_chains(self) -> Generator[None, None, Array]:
        """The internal distances in a small melt of the same beads, which soon relaxes."""
        size = max(round((_PILOT_BEADS / self.model.density) ** (1 / 3)), 4)
        model = type(self.model)(**self.model.values | {"segments": _PILOT_SEGMENTS, "size": size})
        pilot, seen = BeadReplica(model, model.time_step, self._rng), []
        yield from pilot.equilibrate()
        for _ in pilot._slices(_PILOT_TIME):
            pilot._run(pilot._scheme, 1, pilot._slice_steps)
            seen.append(coils.internal_distances(pilot.state.positions, _PILOT_SEGMENTS))
            yield
        return np.mean(seen, axis=0)

    @property
    def _slice_steps(self) -> int:
        model = self.model
        return int(np.clip(SLICE / model.cost(model.time_step), 1, model.steps(1.0)))

    def _slices(self, time: float) -> Array:
        """The share of `time` that is past after each."""
        count = -(-self.model.steps(time) // self._slice_steps)
        return np.arange(1, count + 1) / count

    def advance(self, intervals: int) -> Block:
        model, positions = self.model, self.state.positions
        block, kinetic, virial = self._run(self._scheme, intervals, self._steps)
        self._means.add(intervals, kinetic=kinetic, virial=virial)
        if self._done >= self._next_census:
            self._next_census = self._done + bulk.STEPS_PER_CENSUS
            pairs = bulk.count_pairs(positions, model.size, REACH, BINS, model.crowd)
            shapes = melt.census(positions, model.segments) if model.segments > 1 else {}
            self._census.add(1, pairs=pairs, **shapes)
        return block

    def averages(self) -> Averages:
        return {
            **self._means.means(),
            **self._census.means(),
            "products": self._chains.memory.sums.copy(),
            "origins": self._chains.memory.counts.copy(),
            "elapsed": self._done * self.model.time_step,
        }

    def picture(self) -> Picture:
        model = self.model
        return bulk.picture(self.state.positions, model.size, 0.2, model.segments)
