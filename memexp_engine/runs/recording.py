"""Feeds a user's trajectory to the correlator, with or without its drift."""

from dataclasses import dataclass

import numpy as np

from ..analysis.correlation import common_motion, ladder
from ..analysis.correlation.correlator import LEVELS, Correlator, Correlators, Tally
from ..analysis.correlation.ragged import LONGEST_GAP, correlate_tracks
from ..kernels.jit import Array
from ..readers.trajectory import Frames, Progress, Tracks, Trajectory

_BLOCK_VALUES = 2**19
_CELLS = 256


@dataclass(frozen=True)
class Recording:
    tallies: dict[str, Tally]  # with a collective one if all particles are there throughout
    velocity: Array | None  # the mean displacement in a frame, if it is not zero
    particles: int
    frames: int

    def mean_squares(self, name: str) -> Array:
        """Of one step, along each axis."""
        tally = self.tallies[name]
        return tally.sums[:, 0, :, :, 0].sum(axis=(0, 1)) / tally.counts[:, 0, :, 0].sum()

    @property
    def centre_is_held(self) -> bool:
        if "collective" not in self.tallies:
            return False
        free = self.particles * self.mean_squares("tracer").sum()
        return bool(self.mean_squares("collective").sum() < 0.01 * free)


def record(trajectory: Trajectory, *, remove_drift: bool, progress: Progress) -> Recording:
    if isinstance(trajectory, Frames):
        return _record_frames(trajectory, remove_drift, progress)
    return _record_tracks(trajectory, remove_drift)


def _cells(particles: int) -> tuple[int, int]:
    """Groups of particles, and time batches."""
    groups = min(particles, 32 if particles < 256 else 16)
    return groups, 2 * max(8, _CELLS // groups // 2)


def _record_frames(trajectory: Frames, remove_drift: bool, progress: Progress) -> Recording:
    frames, particles, axes = trajectory.shape

    def correlator(axes: int, columns: int) -> Correlator:
        groups, batches = _cells(columns)
        return Correlator(axes, columns, groups=groups, batches=batches, length=frames - 1)

    correlators, totals = Correlators(correlator), []
    length = 1 << max(_BLOCK_VALUES // (particles * axes), 16).bit_length() - 1
    first, last = trajectory.read(0, 1), trajectory.read(frames - 1, frames)
    velocity = np.subtract(last, first, dtype=float) / (frames - 1)
    for start in range(0, frames - 1, length):
        block = ladder.differences(
            np.array(trajectory.read(start, start + length + 1), float, order="C", copy=None)
        )
        totals.append(ladder.sum_over_particles(block))
        if remove_drift and particles == 1:
            block -= velocity.swapaxes(1, 2)
        elif remove_drift:
            mean, factor = common_motion.removal(totals[-1][..., 0], np.full(len(block), particles))
            block = (block - mean[..., None]) * factor
        correlators.add({"tracer": block})
        progress(start / frames)

    total = np.concatenate(totals)
    if particles > 1 and not remove_drift:
        correlators.add({"collective": total})
    steady = common_motion.steady_velocity(total[..., 0], np.full(frames - 1, particles))
    return Recording(correlators.tallies(), steady, particles, frames)


def _record_tracks(tracks: Tracks, remove_drift: bool) -> Recording:
    positions, particles = tracks.positions, len(tracks.starts) - 1
    span = int(tracks.frames.max()) + 1
    # Frames that no track has are left out of the tables by frame, which a long pause would bloat.
    moment = (
        tracks.frames
        if span <= len(positions)
        else np.unique(tracks.frames, return_inverse=True)[1]
    )
    waits = np.diff(tracks.frames)
    waits[tracks.starts[1:-1] - 1] = 0
    consecutive = waits == 1
    ends, moments = moment[1:], int(moment.max()) + 1
    counts = np.bincount(ends, consecutive, moments)
    totals = np.column_stack(
        [np.bincount(ends, np.diff(each) * consecutive, moments) for each in positions.T]
    )
    if remove_drift:
        gaps = np.flatnonzero((waits > 1) & (waits <= LONGEST_GAP))
        lost, found = (
            np.bincount(moment[at] + 1, minlength=moments + 1) for at in (gaps, gaps + 1)
        )
        mean, factor = common_motion.removal(totals, counts, (lost - found).cumsum()[:-1])
        positions = (positions - mean.cumsum(axis=0)[moment]) * factor

    groups, batches = _cells(particles)
    levels = min(span.bit_length(), LEVELS)
    # Batches of equal numbers of displacements, so that none is empty.
    earlier = counts.cumsum() - counts
    batch_of = np.minimum(batches * earlier // counts.sum(), batches - 1).astype(np.int32)
    sums = np.zeros((batches, levels, groups, positions.shape[1], ladder.TERMS))
    products = np.zeros((batches, levels, groups, ladder.TERMS))
    correlate_tracks(
        tracks.starts,
        tracks.frames,
        np.ascontiguousarray(positions),
        batch_of[moment],
        sums,
        products,
    )
    steady = common_motion.steady_velocity(totals, counts)
    return Recording({"tracer": Tally(sums, products)}, steady, particles, span)
