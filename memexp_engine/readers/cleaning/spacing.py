"""Makes sense of frames that are not evenly spaced in time."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from ...kernels.jit import Array
from ..info import FEWEST_FRAMES, SeriousNotice, check_length

MEAN_INTERVAL = (
    "The frames are unevenly spaced, and their mean interval is used. "
    "That leaves D unbiased, but blurs the curves at short lags."
)
_JITTER = 0.2
_HOLE = 4  # times the spacing on either side


def on_a_grid(steps: Array) -> tuple[float, Array] | None:
    """The usual step, and every step as a multiple of it, if most frames follow that beat."""
    usual = float(np.quantile(steps[:: 1 + len(steps) // 100_000], 0.3, method="nearest"))
    multiples = np.rint(steps / usual)
    regular = (
        multiples.min() >= 1 and np.abs(steps / usual - multiples).max() < _JITTER * multiples.max()
    )
    if not regular or np.mean(multiples == 1) < 0.3:
        return None
    interval = float(steps.sum() / multiples.sum())
    if np.abs(steps / interval - multiples).max() > _JITTER:
        return None
    return interval, multiples.astype(np.int64)


@dataclass(frozen=True)
class Spacing:
    """Frames that can be analysed as if they were `interval` apart."""

    kept: Array
    interval: float
    breaks: Array = field(default_factory=lambda: np.empty(0, int))  # where a new piece begins
    stretch: Array | None = None  # for the displacements between kept frames
    notices: Sequence[str] = ()


def even_out(times: Array) -> Spacing:
    """`times` are increasing."""
    check_length(len(times))
    steps, everything = np.diff(times), np.arange(len(times))
    holes = _holes(steps)
    jumps = f"The clock jumps {holes.sum()} times. The pieces between are analysed as replicas."
    notices = [jumps] * bool(holes.any())
    breaks, usual = np.flatnonzero(holes) + 1, steps[~holes]
    if np.ptp(usual) < 2 * _JITTER * usual.mean() and not _has_two_rates(usual):
        return Spacing(everything, float(usual.mean()), breaks, notices=notices)

    if spacing := _on_a_beat(times, usual):
        notices.append(
            f"The frames are unevenly spaced, so only the {len(spacing.kept):,} of {len(times):,} "
            "that lie at equal intervals are used."
        )
        return replace(spacing, notices=notices)

    early, late = (half.mean() for half in np.array_split(usual, 2))
    if max(early, late) < 3 * min(early, late):
        return Spacing(everything, float(usual.mean()), breaks, notices=[*notices, MEAN_INTERVAL])

    steps = steps[1 - FEWEST_FRAMES :]
    cause = (
        f"The spacing of the frames keeps changing, so D rests on the last {len(steps)} intervals "
        "and assumes that they are longer than any memory."
    )
    notices.append(SeriousNotice(cause, "Save evenly spaced frames."))
    stretch = np.sqrt(steps.mean() / steps)
    return Spacing(
        everything[-FEWEST_FRAMES:], float(steps.mean()), stretch=stretch, notices=notices
    )


def _holes(steps: Array) -> Array:
    """Rare, lone jumps of the clock. Nothing can be followed across them."""
    beside = np.maximum(np.append(steps[1:], 0), np.append(0, steps[:-1]))
    holes = steps > _HOLE * np.maximum(beside, np.median(steps))
    return holes & (holes.mean() < 0.05)


def _has_two_rates(steps: Array) -> bool:
    changes = np.count_nonzero(np.abs(np.diff(steps)) > 1e-3 * steps[1:])
    return bool(0 < changes < 0.01 * len(steps) and np.ptp(steps) > 0.05 * steps.mean())


def _on_a_beat(times: Array, steps: Array) -> Spacing | None:
    """The finest of the file's own spacings that lets nearly as much of it be used as any."""
    tolerance = 1e-3 * steps.min()
    values, group = np.unique(np.rint(steps / tolerance), return_inverse=True)
    shares = np.bincount(group, steps) / steps.sum()
    beats = [
        _walk(times, steps[group == at].mean(), tolerance)
        for at in range(len(values))
        if shares[at] > 0.1
    ]
    counts = [len(each.kept) - len(each.breaks) for each in beats]
    spans = [
        (count >= FEWEST_FRAMES) * (count - 1) * each.interval
        for count, each in zip(counts, beats, strict=True)
    ]
    least = max(0.8 * max(spans, default=0), 0.4 * steps.sum())
    return next((each for each, span in zip(beats, spans, strict=True) if span >= least), None)


def _walk(times: Array, beat: float, tolerance: float) -> Spacing:
    """From each frame to the one a beat later, starting afresh wherever there is none."""
    later = np.minimum(np.searchsorted(times, times + beat - tolerance), len(times) - 1)
    lands = np.abs(times[later] - times - beat) <= tolerance
    kept: list[int] = []
    breaks, at = [], 0
    while at < len(times):
        if lands[at] and (not kept or kept[-1] != at):
            breaks.append(len(kept))
            kept.append(at)
        if lands[at]:
            kept.append(int(later[at]))
        at = later[at] if lands[at] else at + 1
    return Spacing(np.array(kept, int), float(beat), np.array(breaks[1:], int))
