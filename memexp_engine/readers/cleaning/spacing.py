"""Makes sense of frames that are not evenly spaced in time."""

from dataclasses import dataclass

import numpy as np

from ...errors import Notice
from ...kernels.jit import Array
from ..trajectory import FEWEST_FRAMES, Notes, check_length

MEAN_INTERVAL = (
    "The frames are unevenly spaced, and their mean interval is used. "
    "That leaves D unbiased, but blurs the curves at short lags."
)
_JITTER = 0.2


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
    stretch: Array | None = None  # for the displacements between kept frames


def even_out(times: Array, notes: Notes) -> Spacing:
    """`times` are increasing."""
    check_length(len(times))
    steps, everything = np.diff(times), np.arange(len(times))
    if np.ptp(steps) < 2 * _JITTER * steps.mean():
        return Spacing(everything, float(steps.mean()))

    widest = steps.max()
    beats = (times - times[np.argmax(steps)]) / widest
    kept = np.flatnonzero(np.abs(beats - np.rint(beats)) < 1e-3 * steps.min() / widest)
    if (
        len(kept) >= FEWEST_FRAMES
        and np.ptp(np.rint(np.diff(beats[kept]))) == 0
        and np.mean(steps == steps.min()) < 0.8
    ):
        notes.warnings.append(
            f"The frames are unevenly spaced, so only the {len(kept):,} of {len(times):,} "
            "that keep an even beat are used."
        )
        return Spacing(kept, float(np.diff(times[kept]).mean()))

    early, late = (half.mean() for half in np.array_split(steps, 2))
    if max(early, late) < 3 * min(early, late):
        notes.warnings.append(MEAN_INTERVAL)
        return Spacing(everything, float(steps.mean()))

    steps = steps[1 - FEWEST_FRAMES :]
    cause = (
        f"The spacing of the frames keeps changing, so D rests on the last {len(steps)} intervals "
        "and assumes that they are longer than any memory."
    )
    notes.doubts.append(Notice(cause, "Save evenly spaced frames."))
    return Spacing(everything[-FEWEST_FRAMES:], float(steps.mean()), np.sqrt(steps.mean() / steps))
