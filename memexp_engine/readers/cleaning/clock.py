"""Times are rounded when they are written. Frame and step numbers are not."""

import numpy as np

from ...kernels.jit import Array
from ..info import SeriousNotice


def pace(counts: Array, times: Array) -> tuple[float | None, list[str]]:
    """The time for one count, if the two keep step but for the rounding of the times.

    A notice says if that rounding leaves it uncertain.
    """
    known = ~np.isnan(counts + times)
    counts, times = counts[known], times[known]
    if not len(counts) or np.ptp(counts) == 0 or not 0 < np.ptp(times) < np.inf:
        return None, []
    distinct, first = np.unique(counts, return_index=True)
    moments = times[first]
    rate = float((moments[-1] - moments[0]) / (distinct[-1] - distinct[0]))
    rises, beat = np.diff(moments), rate * np.median(np.diff(distinct))
    if rate <= 0 or (rises < 0).any():
        return None, []
    # A clock too coarse to tell frames apart shows its grain in its smallest rise.
    grain = rises[rises > 0].min() if (rises == 0).any() else _single_precision_grain(moments)
    if np.abs(times - moments[0] - rate * (counts - distinct[0])).max() > 0.3 * beat + grain:
        return None, []
    if (vagueness := grain / np.ptp(times)) > 0.01:
        cause = f"The file's clock is so coarse that it is only right to {vagueness:.0%}."
        return rate, [SeriousNotice(cause, "Give the time of a frame.", "dt")]
    return rate, []


def _single_precision_grain(times: Array) -> float:
    with np.errstate(over="ignore"):
        single = times.astype(np.float32)
    return float(np.spacing(np.abs(single).max())) if (single == times).all() else 0.0
