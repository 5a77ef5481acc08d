"""One replica, feeding its correlators."""

import time
from dataclasses import dataclass

import numpy as np

from ..analysis.correlator import Correlator, Tally
from ..errors import SimulationError
from ..kernels.jit import Array
from ..kernels.ladder import sum_over_particles
from ..models.contract import Averages, Replica
from .setup import Setup, generator

MOST_TRACERS = 8192
"""Particles of a replica that are followed one by one. It bounds the correlator's memory.
A driven model must not have more."""


@dataclass(frozen=True)
class Report:
    """All that a replica has gathered, as a copy that is safe to pass between threads."""

    intervals: int
    tallies: dict[str, Tally]
    averages: Averages
    cpu_seconds: float  # of sampling
    travelled: Array  # Σ δR, in a driven system


class Sampler:
    def __init__(self, setup: Setup, index: int) -> None:
        self._block_length, model = setup.block_length, setup.model
        self.replica: Replica = model.replica(setup.tau0, generator(setup.seed, index))
        self._driven, self._travelled = model.driven, np.zeros(model.dimensions)
        self._correlators: dict[str, Correlator] = {}
        self.intervals, self._cpu_seconds = 0, 0.0

    def advance_to(self, intervals: int) -> Report:
        started = time.thread_time()
        while self.intervals < intervals:
            length = min(self._block_length, intervals - self.intervals)
            block = self.replica.advance(length)
            total = sum_over_particles(block.displacements)
            if not np.isfinite(total).all():
                raise SimulationError(
                    "A trajectory is no longer finite, so the run has stopped. "
                    "Try gentler parameters."
                )
            series = {"tracer": block.displacements, "collective": total, "drift": block.drift}
            series |= block.fluxes
            if self._driven:
                series["shifted"] = total + 1
                self._travelled = self._travelled + total.sum(axis=(0, 2))
            for name, values in series.items():
                if values is not None:
                    self._correlator(name, *values.shape[1:]).add(values)
            self.intervals += length
        tallies = {name: each.tally() for name, each in self._correlators.items()}
        self._cpu_seconds += time.thread_time() - started
        averages = {"settled": float(self.replica.settled), **self.replica.averages()}
        return Report(self.intervals, tallies, averages, self._cpu_seconds, self._travelled)

    def _correlator(self, name: str, axes: int, particles: int) -> Correlator:
        if name not in self._correlators:
            self._correlators[name] = Correlator(axes, min(particles, MOST_TRACERS))
        return self._correlators[name]
