"""Feeds a user's runs to the correlator, and pools them as replicas."""

from collections import Counter
from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field, replace
from itertools import islice
from typing import NamedTuple

import numpy as np

from ..analysis.correlation import common_motion, ladder
from ..analysis.correlation.correlator import (
    LEVELS,
    Correlator,
    Correlators,
    Stream,
    Tally,
    diagonals,
    with_diagonals,
)
from ..analysis.correlation.ragged import correlate_tracks
from ..analysis.estimators.free_diffusion import TrackSums
from ..analysis.estimators.motion import Motion
from ..analysis.mixture import Mixture
from ..errors import InputError
from ..kernels.jit import Array
from ..readers.trajectory import Frames, Ragged, Trajectory
from ..results.channel import Identity
from .drift import without_drift
from .preparation import PreparedRun
from .short_tracks import track_sums
from .surroundings import Surroundings

MOST_SPECIES = 8
_CELLS = 256
_STREAMS = 32


@dataclass
class Recording:
    """The sums of all runs so far. A channel counts only if every run has it."""

    remove_drift: bool
    charges: Mapping[str, float]
    volume: float = 0.0  # of the last run with charges
    particles: int = 0  # in the largest run, or in all if they are tracks
    frames: int = 0
    species: dict[str, int] = field(default_factory=dict)
    leading: list[Array] = field(default_factory=list)  # each run's mean squared steps, by cell
    carriers: "Recording | None" = None  # of all charged particles, if there is a selection
    surroundings: list[Surroundings] = field(default_factory=list)
    _tallies: dict[str, list[Tally]] = field(default_factory=dict)
    _tracks: list[TrackSums] = field(default_factory=list)
    _steps: list[tuple[Array, Array]] = field(default_factory=list)

    @property
    def runs(self) -> int:
        return len(self._steps)

    @property
    def uncharged(self) -> list[str]:
        """The species that diffuse, and were given no charge though others were."""
        return list(dict.fromkeys(name for each in self.surroundings for name in each.uncharged))

    def add(self, run: PreparedRun, among: int, cell: Array | None, names: Array | None) -> None:
        """`among` is about how many runs there will be. `names` are the file's own, by id."""
        trajectory, ids = run.trajectory, np.unique(run.trajectory.ids)
        whole = _record(trajectory, self.remove_drift)
        tallies, sums = whole.named("tracer"), {}
        counted = Counter([] if run.species is None else run.species[ids].tolist())
        species = dict(islice(counted.items(), MOST_SPECIES + 1))
        mixture = Mixture(species if 1 < len(species) <= MOST_SPECIES else {})
        for name, channel in mixture.tracers.items():
            assert run.species is not None
            own = _record(trajectory.taking(run.species[trajectory.ids] == name), self.remove_drift)
            tallies, sums[name] = tallies | own.named(channel), own.totals[1:, :, None]
        if isinstance(trajectory, Frames) and not self.remove_drift:
            total = whole.totals[1:, :, None]
            # Per particle and per volume, since runs may differ in size.
            if len(ids) > 1:
                streams = {"collective": total, **mixture.summed_streams(sums)}
                tallies |= _correlated(streams, trajectory.length, 1 / len(ids))
            if self.charges and cell is not None and len(cell) == 3:
                self.volume = abs(float(np.linalg.det(cell)))
                currents = self._currents(sums or dict.fromkeys(species, total), total)
                tallies |= _correlated(currents, trajectory.length, 1 / self.volume)

        self._keep(tallies, among)
        self.surroundings.append(run.surroundings)
        if run.carriers:
            self.carriers = self.carriers or Recording(self.remove_drift, self.charges)
            self.carriers.add(run.carriers, among, cell, None)
        self._steps.append((whole.totals, whole.counts))
        self._tracks.append(
            whole.sums if names is None else replace(whole.sums, ids=names[whole.sums.ids])
        )
        self.frames += trajectory.length
        combine = max if isinstance(trajectory, Frames) else int.__add__
        self.particles = combine(self.particles, len(ids))
        self.species |= {a: combine(self.species.get(a, 0), count) for a, count in species.items()}

    def _currents(self, sums: dict[str, Array], total: Array) -> dict[str, Stream]:
        """The whole one and, where several species carry it, each one's part against the whole."""
        parts = {name: z * sums[name] for name, z in self.charges.items() if z and name in sums}
        whole = sum(parts.values(), 0 * total)
        crossed = {
            f"current.{name}": (each, whole) for name, each in parts.items() if len(parts) > 1
        }
        return {"current": whole, **crossed}

    @property
    def track_sums(self) -> TrackSums:
        return TrackSums.joined(self._tracks)

    def _keep(self, tallies: dict[str, Tally], among: int) -> None:
        sums, counts = tallies["tracer"].sums[:, 0, :, :, 0], tallies["tracer"].counts[:, 0, :, 0]
        cells = sums.sum(axis=-1)[counts > 0] / counts[counts > 0]
        if cells.any() and any(np.array_equal(cells, each) for each in self.leading):
            raise InputError("The same run is given twice, which would make its error too small.")
        self.leading.append(cells)
        for name, tally in tallies.items():
            self._tallies.setdefault(name, []).append(tally.folded(-(-_STREAMS // among)))

    def tallies(self) -> dict[str, Tally]:
        whole = {name: each for name, each in self._tallies.items() if len(each) == self.runs}
        return {name: Tally.side_by_side(each).folded(_STREAMS) for name, each in whole.items()}

    def velocity(self) -> Array | None:
        """The mean displacement in a frame, if it is not zero."""
        return common_motion.steady_velocity(*map(np.concatenate, zip(*self._steps, strict=True)))


def motion_of(
    identity: Identity,
    tallies: Mapping[str, Tally],
    name: str,
    axes: list[int],
    factor: float,
    tau0: float,
) -> Motion:
    """The stream of that name along the `axes`, with its products times `factor`."""
    between = tallies.get(f"{name} diagonals") if len(axes) > 1 else None
    between = between and between.diagonals_of(axes).times(factor)
    return Motion(identity, tallies[name].along(axes).times(factor), tau0, diagonals=between)


def _cells(particles: int) -> tuple[int, int]:
    """Groups of particles, and time batches."""
    groups = min(particles, _STREAMS if particles < 256 else 16)
    return groups, 2 * max(8, _CELLS // groups // 2)


def _correlators(frames: int) -> Correlators:
    def new(axes: int, columns: int) -> Correlator:
        groups, batches = _cells(columns)
        return Correlator(axes, columns, groups=groups, batches=batches, length=frames - 1)

    return Correlators(new)


def _correlated(streams: Mapping[str, Stream], frames: int, factor: float) -> dict[str, Tally]:
    correlators = _correlators(frames)
    correlators.add(with_diagonals(streams))
    return {name: each.times(factor) for name, each in correlators.tallies().items()}


class _Record(NamedTuple):
    tallies: dict[str, Tally]  # of the tracers
    totals: Array  # of the steps into each frame
    counts: Array  # of those steps
    sums: TrackSums

    def named(self, channel: str) -> dict[str, Tally]:
        return {name.replace("tracer", channel): each for name, each in self.tallies.items()}


def _record(trajectory: Trajectory, remove_drift: bool) -> _Record:
    if not isinstance(trajectory, Frames):
        return _record_tracks(trajectory, remove_drift)
    if remove_drift and len(trajectory.ids) == 1:
        return _record_tracks(trajectory.in_memory(), remove_drift)
    return _record_frames(trajectory, remove_drift)


def _record_frames(frames: Frames, remove_drift: bool) -> _Record:
    particles = len(frames.ids)
    correlators, totals = _correlators(frames.length), [np.zeros((1, frames.dimensions))]
    squares, products, last = np.zeros((3, frames.dimensions, particles))
    with ThreadPoolExecutor(1) as second_core:  # correlates a block while the next is read
        correlating = second_core.submit(correlators.add, {})
        for _, positions in frames.blocks():
            block = ladder.differences(np.array(positions, float, order="C", copy=None))
            totals.append(ladder.sum_over_particles(block)[..., 0])
            if remove_drift:
                mean, factor = common_motion.removal(totals[-1], np.full(len(block), particles))
                block = (block - mean[..., None]) * factor
            streams = with_diagonals({"tracer": block})
            squares += np.einsum("tap,tap->ap", block, block)
            products += np.einsum("tap,tap->ap", block[1:], block[:-1]) + last * block[0]
            last = block[-1]
            correlating.result()
            correlating = second_core.submit(correlators.add, streams)
        correlating.result()
    counts, steps = (
        np.append(0, np.full(frames.length - 1, particles)),
        np.full(particles, frames.length - 1.0),
    )
    sums = TrackSums(frames.ids, steps, steps, steps, steps - 1, squares.T, products.T)
    return _Record(correlators.tallies(), np.concatenate(totals), counts, sums)


def _record_tracks(tracks: Ragged, remove_drift: bool) -> _Record:
    totals, counts = tracks.summed_steps(np.ones(len(tracks.ids)))
    tracks = without_drift(tracks) if remove_drift else tracks
    groups, batches = _cells(len(tracks.ids))
    levels = min(tracks.length.bit_length(), LEVELS)
    # Batches of equal numbers of displacements, so that none is empty.
    earlier = counts.cumsum() - counts
    batch_of = np.minimum(batches * earlier // max(counts.sum(), 1), batches - 1).astype(np.int32)
    streams, of_tracks, done = dict[str, Tally](), [], 0
    for part in tracks.parts():
        along = {"tracer": part.positions}
        if tracks.dimensions > 1:
            along["tracer diagonals"] = diagonals(part.positions)
        for name, positions in along.items():
            sums = np.zeros((batches, levels, groups, positions.shape[1], ladder.TERMS))
            products = np.zeros((batches, levels, groups, ladder.TERMS))
            rows = part.starts, part.frames, np.ascontiguousarray(positions)
            correlate_tracks(*rows, batch_of[part.frames], sums, products)
            # The tracks are dealt to the groups in turn, from one part to the next.
            own = Tally(np.roll(sums, done, axis=2), np.roll(products, done, axis=2))
            streams[name] = streams[name] + own if done else own
        done += len(part.ids)
        of_tracks.append(track_sums(part))
    return _Record(streams, totals, counts, TrackSums.joined(of_tracks))
