"""What the models on a tilted periodic potential in 1D share: the step, the replica, the paths."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property, lru_cache
from typing import ClassVar, Self

import numpy as np

from ...kernels import random
from ...kernels.jit import Array
from ...kernels.langevin import gjf
from ...parameters import Quantity
from ...units import Units
from ..averaging import RunningMeans
from ..bins import Bins
from ..contract import Averages, Block, Curve, Findings, Picture, Plot, Replica
from ..reweighting import PathSource, Reweightable
from . import crossings, integrator
from .integrator import Dynamics, Push, Substrate
from .paths import WashboardPaths

_BEAD_STEP_SECONDS = 2.5e-9
_RADIANS_A_STEP = 0.04  # of the fastest motion over the substrate
_MOST_FRICTION_A_STEP = 0.25
_SETTLING_RELAXATIONS, _FEWEST_RELAXATIONS = 30, 8
_SLICE_STEPS, _USUAL_SLICES, _MOST_SLICES = 75_000, 2, 8  # a slice takes about 50 ms
_SHOWN = 8  # beads in the picture


def displacement_plot(units: Units) -> Plot:
    return Plot(
        "Displacements",
        f"displacement Δx ({units.length})",
        "probability density",
        "How far a particle gets in the time that a free one needs to spread over about two wells "
        "(a whole number of τ₀). The peaks are the wells. Without a barrier it is the dashed "
        "Gaussian.",
        reference="without a barrier (exact)",
    )


class WashboardModel(Reweightable):
    """Independent particles of one or two beads, each of unit mass.

    A subclass declares `barrier`, `friction` and `tilt`, and gives the potential and the start.
    """

    dimensions = 1
    how_equilibrated = "by starting from thermal equilibrium and letting any drive settle"
    no_collective = "The particles are independent, so the collective D is the tracer's."
    beads: ClassVar[int] = 1

    barrier: Quantity
    friction: Quantity
    tilt: Quantity

    @property
    def kT(self) -> float:
        return 1.0

    @property
    def substrate(self) -> Substrate:
        raise NotImplementedError

    @property
    def push(self) -> Push:
        return Push(float(self.tilt), 0.0, 0.0)

    def energy(self, x: Array) -> Array:
        """Of one bead, without the tilt."""
        return self.barrier * np.sin(np.pi * x / self.spacing) ** 2

    def boltzmann_positions(self, count: int, rng: np.random.Generator) -> Array:
        """Equilibrium without the push, in the first few wells. Shaped (beads, count)."""
        raise NotImplementedError

    @property
    def spacing(self) -> float:
        return 1 / self.substrate.per_length

    @property
    def particles(self) -> int:
        return 256 // self.beads

    @property
    def driven(self) -> bool:
        return bool(self.push.tilt or self.push.amplitude)

    @property
    def time_step(self) -> float:
        """The longest that resolves the passage over a well, the drive and the friction."""
        tilt, amplitude, frequency = self.push
        swing = 2 * math.pi * frequency
        running = abs(tilt) / self.friction + amplitude / math.hypot(self.friction, swing)
        # The steady motion counts for less: a fast particle hardly feels the wells.
        speed = math.sqrt((self.kT + self.barrier) / 2 + (running / 4) ** 2)
        fastest = max(2 * math.pi * speed / self.spacing, swing)
        return min(_RADIANS_A_STEP / fastest, _MOST_FRICTION_A_STEP / self.friction)

    @property
    def path_step(self) -> float:
        return 2 * self.time_step  # reweighted values are some ten times less precise

    @property
    def free_diffusion(self) -> float:
        return self.kT / (self.beads * self.friction)

    @property
    def relaxation_time(self) -> float:
        """Of an oscillation in a well, or of diffusion across one."""
        across = (self.spacing / (2 * math.pi)) ** 2 / self.free_diffusion
        # The variance forgets as t e^(−t/across), hence the 2. A deep well speeds that up.
        creeping = 2 * across / math.hypot(1, self.well_depth / 2)
        return max(2 / self.friction, 1 / self.friction + creeping) * self._running_on

    @property
    def _running_on(self) -> float:
        """How much longer memory lasts near the tilt at which a running particle is not caught.

        That tilt is the pendulum's; the rest is set by comparing with exact values of D.
        """
        if abs(self.tilt) >= self.substrate.steepest:
            return 1.0  # no wells are left
        retrapping = math.sqrt(8 * self.barrier) * self.friction / math.pi
        return 1 + min(self.barrier / (2 * self.kT), 2) * min(abs(self.tilt) / retrapping, 1.2) ** 4

    @property
    def well_depth(self) -> float:
        """In kT: a barrier that surely confines the centre of mass."""
        return 0.0

    def dynamics(self, dt: float) -> Dynamics:
        return Dynamics(gjf(dt, self.friction, self.kT), self.substrate, self.push, self.beads == 2)

    def start(self, count: int, rng: np.random.Generator) -> tuple[Array, Array]:
        """Positions and velocities: of the first bead of every particle, then of any second."""
        x = self.boltzmann_positions(count, rng).ravel()
        return x, rng.normal(0, math.sqrt(self.kT), len(x))

    def steps_in(self, tau0: float) -> int:
        return math.ceil(tau0 / self.time_step)

    def cost(self, tau0: float) -> float:
        return self.particles * (self.steps_in(tau0) * self.beads * _BEAD_STEP_SECONDS + 5e-9)

    def path_source(
        self, targets: Sequence[Self], dt: float, starts: Array, stops: Array
    ) -> PathSource:
        others = [target.dynamics(dt) for target in targets]
        return WashboardPaths(self.dynamics(dt), self.start, others, starts, stops)

    @property
    def spreading_time(self) -> float:
        """In which a free particle spreads over about two wells."""
        reach = 2 * self.spacing
        return reach**2 / (2 * self.free_diffusion) + reach * math.sqrt(self.beads / self.kT)

    def findings(self, averages: Averages) -> Findings:
        bins, free = self.displacement_bins(round(float(averages["lag"]), 9))
        curve = Curve(bins.centres, averages["displacements"], free)
        return Findings(
            observables={"drift_velocity": averages["velocity"]} if self.driven else {},
            curves={"displacements": curve},
        )

    def displacement_bins(self, lag: float) -> tuple[Bins, Array]:
        """For displacements over `lag`, and the density of a free particle's on them."""
        variance = (
            2 * self.free_diffusion * (lag + math.expm1(-self.friction * lag) / self.friction)
        )
        return _around_gaussian(self.tilt / self.friction * lag, variance)

    @cached_property
    def backdrop(self) -> Picture:
        """Whole wells, wide enough for a particle to cross. Heights are energies, tilt and all."""
        width = self.spacing * max(5, math.ceil(5 * self.beads / self.spacing))
        x = np.linspace(0, width, 481)
        energy = self.energy(x) - self.tilt * x
        height = min(np.ptp(energy) / (5 * self.kT), 1) * 0.35 * width
        ground = (energy - energy.min()) * height / (np.ptp(energy) or 1) + 0.2 * width - height / 2
        box = width, 0.5 * width
        return Picture(box, np.empty((0, 2)), width / 55, ground=ground, beads=self.beads)


@lru_cache(maxsize=64)
def _around_gaussian(mean: float, variance: float) -> tuple[Bins, Array]:
    """The bins reach back to zero, where a barrier may hold the particles."""
    reach = 3.5 * math.sqrt(variance)
    bins = Bins(min(mean, 0) - reach, max(mean, 0) + reach, 161)
    return bins, bins.gaussian(mean, variance)


class WashboardReplica(Replica):
    def __init__(self, model: WashboardModel, tau0: float, rng: np.random.Generator) -> None:
        self.model, self._tau0, self._steps = model, tau0, model.steps_in(tau0)
        self.dynamics = model.dynamics(tau0 / self._steps)
        self.x, self.v = model.start(model.particles, rng)
        self.log = crossings.no_log()
        self.means = RunningMeans()
        self.elapsed = 0.0
        self._stream, self._noise = random.new_stream(rng), np.empty((1, len(self.x)), np.float32)

        self._lag = max(1, round(model.spreading_time / tau0))  # in intervals
        self._bins = model.displacement_bins(round(self._lag * tau0, 9))[0]
        self._displacements = RunningMeans()
        self._since_mark, self._mark = 0, self._centres(self.x).copy()

    def equilibrate(self) -> Iterator[None]:
        """The start is in equilibrium but for the push, which ends here at phase zero."""
        model, dt = self.model, self.model.time_step
        relaxation = model.relaxation_time / dt
        needed = _FEWEST_RELAXATIONS * relaxation if model.driven else 0
        usual = min(_SETTLING_RELAXATIONS * relaxation, _USUAL_SLICES * _SLICE_STEPS)
        steps = math.ceil(min(max(usual, needed), _MOST_SLICES * _SLICE_STEPS))
        for remaining in range(steps, 0, -_SLICE_STEPS):
            self._run(model.dynamics(dt), -remaining * dt, 1, min(remaining, _SLICE_STEPS))
            yield
        self.settled = steps >= needed
        self._mark = self._centres(self.x).copy()
        self.log.counts[:] = self.log.flights[:] = 0

    def advance(self, intervals: int) -> Block:
        # Intervals are whole periods of any drive, so every block starts at phase zero.
        centres = self._centres(self._run(self.dynamics, 0.0, intervals, self._steps))
        duration = intervals * self._tau0
        self.elapsed += duration
        velocity = (centres[-1] - centres[0]).mean() / duration
        self.means.add(intervals, velocity=velocity, **self.measure())
        self._file_displacements(centres)
        moved = np.diff(centres, axis=0)[:, None]
        return Block(moved if self.model.driven else moved.astype(np.float32))

    def measure(self) -> Averages:
        """The model's own quantities in the present state."""
        return {}

    def averages(self) -> Averages:
        return {
            **self.means.means(),
            "displacements": self._displacements.means().get("density", np.zeros(self._bins.count)),
            "lag": self._lag * self._tau0,
        }

    def picture(self) -> Picture:
        model = self.model
        width, x = model.backdrop.box[0], self.x.reshape(model.beads, -1).T[: _SHOWN // model.beads]
        # Each is shifted by whole wells, so that they do not start in one.
        wells = np.rint((np.arange(len(x))[:, None] * 0.382 + 0.5) * width / model.spacing)
        places = (x + model.spacing * wells).reshape(-1, 1) % width
        return replace(model.backdrop, particles=np.hstack([places, np.zeros_like(places)]))

    def _run(self, dynamics: Dynamics, time: float, intervals: int, steps: int) -> Array:
        return integrator.advance(
            dynamics, self.x, self.v, time, self._stream, intervals, steps, self._noise, self.log
        )

    def _centres(self, positions: Array) -> Array:
        if self.model.beads == 1:
            return positions
        first, second = np.split(positions, 2, axis=-1)
        return (first + second) / 2

    def _file_displacements(self, centres: Array) -> None:
        marks = centres[self._lag - self._since_mark :: self._lag]
        self._since_mark = (self._since_mark + len(centres) - 1) % self._lag
        if len(marks):
            moved = np.diff(marks, axis=0, prepend=self._mark[None])
            self._displacements.add(len(marks), density=self._bins.density(moved))
            self._mark = marks[-1].copy()
