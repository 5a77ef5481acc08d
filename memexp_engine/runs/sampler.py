"""One replica, feeding its correlators."""

import time
from collections.abc import Generator
from dataclasses import dataclass

import numpy as np

from ..analysis.correlation.correlator import Correlator, Correlators, Stream, Tally, with_diagonals
from ..analysis.correlation.ladder import sum_over_particles
from ..analysis.mixture import Mixture
from ..errors import SimulationError
from ..kernels.jit import Array
from ..models.contract import Averages, Block, Replica, without_pauses
from .setup import Setup, generator

MOST_TRACERS = 8192
"""Particles of each species that are followed one by one. It bounds the correlator's memory.
A driven model must not have more."""


@dataclass(frozen=True)
class Report:
    """All that a replica has gathered, as a copy that is safe to pass between threads."""

    intervals: int
    tallies: dict[str, Tally]
    averages: Averages
    cpu_seconds: float  # of sampling
    travelled: Array  # Σ δR, in a driven system

    def joined(self, other: "Report") -> "Report":
        """With that of an independent run of the same state."""
        intervals = self.intervals + other.intervals
        share = other.intervals / intervals
        return Report(
            intervals,
            {name: each + other.tallies[name] for name, each in self.tallies.items()},
            {
                name: (1 - share) * np.asarray(each) + share * np.asarray(other.averages[name])
                for name, each in self.averages.items()
            },
            self.cpu_seconds + other.cpu_seconds,
            self.travelled + other.travelled,
        )


class Sampler:
    def __init__(self, setup: Setup, index: int) -> None:
        self._block_length, model = setup.block_length, setup.model
        self.replica: Replica = model.replica(setup.tau0, generator(setup.seed, index))
        self._driven, self._travelled = model.driven, np.zeros(model.dimensions)
        self._oblique = model.oblique
        self._mixture = Mixture(model.species) if len(model.species) > 1 else None
        self._correlators = Correlators(
            lambda axes, count: Correlator(axes, min(count, MOST_TRACERS))
        )
        self.intervals, self._cpu_seconds, self._started = 0, 0.0, 0.0

    def advance_to(self, intervals: int) -> Report:
        return without_pauses(self.advance_in_slices(intervals))

    def advance_in_slices(self, intervals: int) -> Generator[None, None, Report]:
        """Each slice may run on another thread."""
        self._started = time.thread_time()
        while self.intervals < intervals:
            length = min(self._block_length, intervals - self.intervals)
            block = yield from self._timed(self.replica.advance_in_slices(length))
            total = sum_over_particles(block.displacements)
            if not np.isfinite(total).all():
                raise SimulationError(
                    "A trajectory is no longer finite, so the run has stopped. "
                    "Try gentler parameters."
                )
            streams = {"collective": total, **block.fluxes, **self._of_species(block)}
            if block.drift is not None:
                streams["collective drift"] = block.drift.sum(axis=2, keepdims=True)
            if self._driven:
                streams["shifted"] = total + 1
                self._travelled = self._travelled + total.sum(axis=(0, 2))
            self._correlators.add(with_diagonals(streams) if self._oblique else streams)
            self.intervals += length
        tallies = self._correlators.tallies()
        if self._mixture:
            tallies["tracer"] = _all_species(self._mixture, tallies)
            if self._oblique:
                tallies["tracer diagonals"] = _all_species(self._mixture, tallies, " diagonals")
        self._cpu_seconds += time.thread_time() - self._started
        averages = {"settled": float(self.replica.settled), **self.replica.averages()}
        return Report(self.intervals, tallies, averages, self._cpu_seconds, self._travelled)

    def _timed(self, work: Generator[None, None, Block]) -> Generator[None, None, Block]:
        """Stops the clock between slices."""
        while True:
            try:
                next(work)
            except StopIteration as end:
                return end.value
            self._cpu_seconds += time.thread_time() - self._started
            yield
            self._started = time.thread_time()

    def _of_species(self, block: Block) -> dict[str, Stream]:
        if not (mixture := self._mixture):
            return {"tracer": block.displacements}
        streams = mixture.streams(block.displacements)
        if block.drift is not None and block.drift.shape[2] > 1:
            drifts = {name: block.drift[..., [at]].copy() for at, name in enumerate(mixture.counts)}
            streams |= mixture.summed_streams(drifts, " drift")
        return streams


def _all_species(mixture: Mixture, tallies: dict[str, Tally], suffix: str = "") -> Tally:
    """Each weighs by all its particles, whether or not they are all followed."""
    weights = [max(count / MOST_TRACERS, 1) for count in mixture.counts.values()]
    parts = [tallies[name + suffix] for name in mixture.tracers.values()]
    return Tally(
        np.tensordot(weights, [each.sums for each in parts], 1),
        np.tensordot(weights, [each.counts for each in parts], 1),
    )
