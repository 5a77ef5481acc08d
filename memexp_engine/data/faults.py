"""Statistics of tracks that show a fault. The benchmark `alarms` counts false alarms."""

from dataclasses import dataclass

import numpy as np

from ..analysis.estimators.series import small_sample_factor
from ..kernels.jit import Array
from ..readers.trajectory import SAMPLE_ROWS, Tracks, sample_of
from .drift import angles, mean_steps

_SPANS = 1, 4, 16, 64
_FEWEST_SPANS = 12
_FEWEST_WITNESSES = 8
_SIGNIFICANCE = 4.5
_LEAST_SHARE = 0.03
_COLLECTIVE = 3.0
"""Particles that interact share motion too, but each with no more than a few others."""
_FAR_OUT = {1: 57.0, 2: 22.0, 3: 14.0}
"""By dimension: how many median squared steps a Gaussian passes once in 3 million."""
_QUIET = 0.1


def displacements(tracks: Tracks, span: int) -> Array:
    """Over so many rows of a track, scaled to as many frames."""
    within = tracks.track[span:] == tracks.track[:-span]
    frames = (tracks.frames[span:] - tracks.frames[:-span])[within]
    moved = (tracks.positions[span:] - tracks.positions[:-span]).compress(within, axis=0)
    return moved * np.sqrt(span / frames)[:, None]


def mean_square(tracks: Tracks, span: int) -> float:
    moved = displacements(tracks, span)
    return float(np.einsum("ra,ra->", moved, moved) / len(moved)) if len(moved) else np.inf


def drift_alike(tracks: Tracks) -> bool:
    """Whether the tracks agree on a mean velocity. Persistent walkers each keep their own."""
    firsts = tracks.starts[:-1]
    if len(firsts) < _FEWEST_WITNESSES:
        firsts = np.arange(_FEWEST_WITNESSES) * len(tracks.frames) // _FEWEST_WITNESSES
    moved, frames = (np.add.reduceat(each, firsts) for each in (tracks.steps, tracks.waits))
    total = moved.sum(axis=0)
    scatter = np.sqrt(np.square(moved - np.outer(frames, total / frames.sum())).sum(axis=0))
    return bool((np.abs(total) > 3.3 * small_sample_factor(len(firsts)) ** 2 * scatter).any())


def _halves(tracks: Tracks) -> tuple[Array, Array, float]:
    """The first and the second half of each frame's steps, and the usual number of them.

    Atoms of one molecule follow each other, so the halves share next to no molecule.
    """
    rows = np.flatnonzero(tracks.waits == 1)
    frames = tracks.frames[rows]
    counts = np.bincount(frames, minlength=tracks.length)
    order = np.argsort(frames.astype(np.min_scalar_type(tracks.length)), kind="stable")
    rank = np.arange(len(rows)) - np.repeat(counts.cumsum() - counts, counts)
    first = np.zeros(len(tracks.frames), bool)
    first[rows[order]] = rank < np.repeat(counts // 2, counts)
    return first, ~first & (tracks.waits == 1), float(np.sum(counts**2) / max(len(rows), 1))


def _shared(a: Array, b: Array) -> dict[int, float]:
    """The mean square that two series of steps have in common, at the spans where it is clear."""
    found = {}
    for span in _SPANS:
        if (count := len(a) // span) >= _FEWEST_SPANS:
            A, B = (each[: count * span].reshape(count, span, -1).sum(axis=1) for each in (a, b))
            noise = np.sqrt(np.sum(A * A) / A.size) * np.sqrt(np.sum(B * B))
            if (product := np.sum(A * B)) > _SIGNIFICANCE * noise:
                found[span] = float(product - noise) / count  # or the noisiest span would win
    return found


def _beyond_interactions(tracks: Tracks, shared: dict[int, float], independent: float) -> float:
    share = max((value / mean_square(tracks, span) for span, value in shared.items()), default=0.0)
    return min(share, 1.0) * (share > np.clip(_COLLECTIVE / independent, _LEAST_SHARE, 0.4))


def common_share(tracks: Tracks, others: Tracks | None, molecules: float, among: int) -> float:
    """Of the tracks' mean square displacement, the share that an unsteady drift of all makes up.

    It is zero unless that is clear. `others` are further particles of the same system, and the
    tracks are a sample from `among` so many.
    """
    first, second, together = _halves(tracks)
    if others is None:
        a, b = mean_steps(tracks, first), mean_steps(tracks, second)
    else:
        a, b = mean_steps(tracks, first | second), mean_steps(others, others.waits == 1)
        a, b = a[: len(b)], b[: len(a)]
    if together + (0 if others is None else len(others.ids)) < 6 or molecules < 2:
        return 0.0
    shared = _shared(a - a.mean(axis=0), b - b.mean(axis=0))
    # A host that moves as one piece cannot be mistaken for neighbours that follow each other.
    rigid = (
        others
        and len(others.ids) >= 16
        and any(value > 0.5 * mean_square(others, span) for span, value in shared.items())
    )
    independent = min(together * among / len(tracks.ids), molecules)
    return _beyond_interactions(tracks, shared, np.inf if rigid else independent)


def rotation_share(tracks: Tracks) -> float:
    """Like `common_share`, for a rotation of the whole sample."""
    tracks = sample_of(tracks, SAMPLE_ROWS // 4)  # the fits are costly
    first, second, together = _halves(tracks)
    if tracks.dimensions < 2 or together < 8:
        return 0.0
    # Each frame's own, since particles that start from one point turn by vast angles at first.
    places = tracks.positions - tracks.steps / 2
    places, counts = places - places.mean(axis=0), np.maximum(tracks.by_frame(first | second), 1)
    means, squares = (
        tracks.by_frame(each * (first | second)[:, None]) / counts for each in (places, places**2)
    )
    a, b = np.triu_indices(tracks.dimensions, 1)
    spread = (squares - means**2).clip(0)
    arms = np.sqrt(spread[:, a] + spread[:, b])
    shared = _shared(angles(tracks, first) * arms, angles(tracks, second) * arms)
    return _beyond_interactions(tracks, shared, together)


@dataclass(frozen=True)
class LongSteps:
    rows: Array  # a mask
    least: float  # the length from which a step counts as one of them
    share: float  # of D


def false_links(tracks: Tracks) -> LongSteps | None:
    """Rare, lone steps far beyond the rest, in tracks that diffuse without them.

    Hopping also has rare long steps, but there the other steps lead nowhere.
    """
    stepped = tracks.waits > 0
    squares = np.einsum("ra,ra->r", tracks.steps, tracks.steps) / np.maximum(tracks.waits, 1)
    limit = _FAR_OUT[tracks.dimensions] * np.median(squares[stepped])
    long = squares > limit
    if not 0 < long.sum() < 0.03 * stepped.sum() or not limit:
        return None
    in_runs = np.count_nonzero(long[1:] & long[:-1]) > 0.25 * long.sum()
    merely_a_tail = np.count_nonzero(squares > limit / 2) > 1.7 * long.sum() + 0.001 * stepped.sum()
    if in_runs or merely_a_tail:
        return None
    span = 4 if np.median(tracks.lengths[tracks.track]) >= 16 else 1
    if tracks.lengths.max() <= 2 * span:
        return None
    without, core = (
        tracks.with_steps(tracks.steps * (squares <= most)[:, None]) for most in (limit, limit / 3)
    )
    whole, rest, least = (
        mean_square(each, 2 * span) - mean_square(each, span) for each in (tracks, without, core)
    )
    diffuses = least > max(0.15 * span * mean_square(without, 1), 0.75 * rest)
    if not diffuses or rest > 0.95 * whole:
        return None
    return LongSteps(long, float(np.sqrt(limit)), 1 - rest / whole)


def cuts_a_tail(squares: Array) -> bool:
    """Whether true steps with over 2% of the motion have a square over 1, the limit of a cut.

    Their number falls steeply across the limit, and that of false links does not.
    """
    below, above, further = np.histogram(squares, [2 / 3, 1, 1.5, 2])[0]
    lost = squares[(squares > 1) & (squares < 2)].sum()
    return bool(below > 2 * above > 2 * further and lost > 0.02 * squares[squares <= 1].sum())


def stuck_tracks(tracks: Tracks) -> Array:
    """Which tracks stay put throughout, while the others move throughout.

    Particles that hop or pause now and then are quiet for some of the time, and do not count.
    """
    length = int(np.clip(np.median(tracks.lengths[tracks.track]) // 4, 4, 256))
    counts = tracks.lengths // length
    nobody = np.zeros(len(counts), bool)
    if counts.max(initial=0) < 3:
        return nobody
    owner = np.repeat(np.arange(len(counts)), counts)
    firsts = tracks.starts[owner] + length * (
        np.arange(len(owner)) - (counts.cumsum() - counts)[owner]
    )
    rows = firsts[:, None] + np.arange(length)
    spread = np.sum([axis[rows].var(axis=1) for axis in tracks.positions.T], axis=0)
    quiet = np.bincount(owner, spread < _QUIET * np.mean(spread), len(counts))
    judged = counts >= 3
    stuck, moving = judged & (quiet >= 0.9 * counts), (counts > 0) & (quiet <= 0.25 * counts)
    by_chance = np.sum(
        (quiet[~stuck].sum() / max(counts[~stuck].sum(), 1)) ** (0.9 * counts[judged])
    )
    distinct = moving.sum() >= max(3 * np.count_nonzero(judged & ~stuck & ~moving), 1)
    matters = tracks.lengths[stuck].sum() > 0.02 * len(tracks.frames)
    if not (distinct and matters and stuck.sum() > 30 * by_chance):
        return nobody
    # The slow end of a broad range of speeds lies just under the limit, and stuck ones far below.
    return stuck if np.median(spread[stuck[owner]]) < 0.4 * _QUIET * np.mean(spread) else nobody
