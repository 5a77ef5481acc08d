"""The Haven ratio of particles whose own motion is a part of their sum."""

import math

from ...results.values import Estimate


def haven_ratio(tracer: Estimate, collective: Estimate, particles: int) -> Estimate:
    """D_T / D_cm, with an error that allows for the noise that the two share.

    D_T is the mean over N modes of motion. One is the centre of mass, and the others are taken to
    be alike. The noise of each mode is in proportion to its D.
    """
    others = max(particles * tracer.value - collective.value, 0) / math.sqrt(max(particles - 1, 1))
    correlation = collective.value / math.hypot(collective.value, others)
    one, other = tracer.relative_error, collective.relative_error
    ratio = tracer.value / collective.value
    shared = 2 * one * other * (1 - correlation)
    return Estimate(ratio, ratio * math.sqrt((one - other) ** 2 + shared))
