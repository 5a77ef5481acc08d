"""One replica, feeding its correlators."""

import time
from dataclasses import dataclass

import numpy as np

from ..analysis.correlation.correlator import Correlator, Correlators, Tally
from ..analysis.correlation.ladder import sum_over_particles
from ..analysis.mixture import Mixture
from ..errors import SimulationError
from ..kernels.jit import Array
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
        self._mixture = Mixture(model.species)
        most = model.particles if model.species else MOST_TRACERS  # the first are not typical
        self._correlators = Correlators(lambda axes, count: Correlator(axes, min(count, most)))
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
            streams = {"tracer": block.displacements, "collective": total, **block.fluxes}
            if block.drift is not None:
                streams["collective drift"] = block.drift
            if self._driven:
                streams["shifted"] = total + 1
                self._travelled = self._travelled + total.sum(axis=(0, 2))
            self._correlators.add(streams | self._mixture.streams(block.displacements))
            self.intervals += length
        tallies = self._correlators.tallies()
        self._cpu_seconds += time.thread_time() - started
        averages = {"settled": float(self.replica.settled), **self.replica.averages()}
        return Report(self.intervals, tallies, averages, self._cpu_seconds, self._travelled)
