"""The Haven ratio of particles whose own motion is a part of their sum."""

import math

import numpy as np

from ...results.values import Estimate
from ..estimators.series import Series

_BINS = 8  # later ones rest on products that span several batches of a short run


def haven_ratio(
    tracer: Estimate, collective: Estimate, particles: int, seen_correlation: float = 1.0
) -> Estimate:
    """D_T / D_cm, with an error that allows for the noise that the two share.

    D_T is the mean over N modes of motion, and the noise of each is in proportion to its D. One is
    the centre of mass. Its noise has the largest part in that of D_T if the others are all alike.
    They are not where particles move in pairs, and that shows in the `noise_correlation`.
    """
    others = max(particles * tracer.value - collective.value, 0) / math.sqrt(max(particles - 1, 1))
    correlation = min(collective.value / math.hypot(collective.value, others), seen_correlation)
    one, other = tracer.relative_error, collective.relative_error
    ratio = tracer.value / collective.value
    shared = 2 * one * other * (1 - correlation)
    return Estimate(ratio, ratio * math.sqrt((one - other) ** 2 + shared))


def noise_correlation(one: Series, other: Series) -> float:
    """Between the first steps of two curves S of the same runs, over their time batches.

    The batches of one curve may be longer than those of the other, by a power of two.
    """
    bins = min(len(one), len(other), _BINS)
    steps = (np.diff(each.shares.sum(axis=1)[:, :bins], prepend=0) for each in (one, other))
    coarse, fine = sorted(steps, key=len)
    merged, factor = np.zeros_like(coarse), 2 ** round(math.log2(len(fine) / len(coarse)))
    np.add.at(merged, np.minimum(np.arange(len(fine)) // factor, len(coarse) - 1), fine)
    norms = np.linalg.norm(coarse, axis=0) * np.linalg.norm(merged, axis=0) + 1e-300
    return float(np.clip(np.mean((coarse * merged).sum(axis=0) / norms), 0, 1))
