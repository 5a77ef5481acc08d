"""The rigid motion of a whole sample of tracks: measuring it, and taking it out."""

from itertools import combinations
from typing import TypeVar

import numpy as np

from ..analysis.correlation import common_motion
from ..analysis.correlation.ragged import LONGEST_GAP
from ..kernels.jit import Array
from ..readers.trajectory import Ragged, Tracks

Some = TypeVar("Some", Tracks, Ragged)
_FEWEST_TO_TURN = 4  # particles in a frame


def without_drift(tracks: Some) -> Some:
    totals, counts = tracks.summed_steps(np.ones(len(tracks.ids)))
    lost = np.zeros(tracks.length + 1, int)  # from each frame on, less those that are seen again
    for part in tracks.parts():
        found = np.flatnonzero((part.waits > 1) & (part.waits <= LONGEST_GAP))
        np.add.at(lost, part.frames[found - 1] + 1, 1)
        np.add.at(lost, part.frames[found] + 1, -1)
    mean, factor = common_motion.removal(totals, counts, lost.cumsum()[:-1])
    still = tracks.less(mean.cumsum(axis=0))
    return still.changed(lambda part: part.with_steps(part.steps * factor))


def mean_steps(tracks: Tracks, rows: Array) -> Array:
    """Of these rows, by frame."""
    counts = np.maximum(tracks.by_frame(rows), 1)
    return tracks.by_frame(tracks.steps * rows[:, None]) / counts


def _turned(places: Array) -> Array:
    """How points move in a unit rotation in each plane, as (points, planes, dimensions)."""
    planes = list(combinations(range(places.shape[1]), 2))
    motion = np.zeros((len(places), len(planes), places.shape[1]), order="F")  # for einsum
    for plane, (a, b) in enumerate(planes):
        motion[:, plane, a], motion[:, plane, b] = -places[:, b], places[:, a]
    return motion


def angles(tracks: Tracks, rows: Array) -> Array:
    """The rotation that best fits these rows' steps, as (frames, planes).

    It is fitted at the middle of each step, which makes it exact for any angle.
    """
    frames, steps = tracks.frames[rows], tracks.steps.compress(rows, axis=0)
    middles = tracks.positions.compress(rows, axis=0) - steps / 2

    def summed(values: Array) -> Array:
        columns = values.reshape(len(values), -1).T
        return np.column_stack([np.bincount(frames, each, tracks.length) for each in columns])

    counts = np.bincount(frames, minlength=tracks.length)[:, None]
    motion = _turned(middles - (summed(middles) / np.maximum(counts, 1)).take(frames, axis=0))
    planes = motion.shape[1]
    inertia = summed(np.einsum("rpa,rqa->rpq", motion, motion, order="F")).reshape(
        -1, planes, planes
    )
    inertia += np.eye(planes) * (1e-9 * np.einsum("fpp->f", inertia) + 1e-300)[:, None, None]
    momentum = summed(np.einsum("rpa,ra->rp", motion, steps)) * (counts >= _FEWEST_TO_TURN)
    return np.linalg.solve(inertia, momentum[..., None])[..., 0]


def without_rotation(tracks: Tracks) -> Tracks:
    """What is left may still drift. The particles' own motion that the fit takes is restored."""
    rows = tracks.waits == 1
    total = angles(tracks, rows).cumsum(axis=0)
    turn = total[tracks.frames] - total[tracks.frames - tracks.waits]
    middles = tracks.positions - tracks.steps / 2
    steps = tracks.steps - np.einsum("rp,rpa->ra", turn, _turned(middles - middles.mean(axis=0)))
    counts = tracks.by_frame(rows)[:, 0]
    free = np.maximum(counts - 1, 0).sum()
    taken = np.count_nonzero(counts >= _FEWEST_TO_TURN) * turn.shape[1] / tracks.dimensions
    return tracks.with_steps(steps * (1 - taken / free) ** -0.5)
