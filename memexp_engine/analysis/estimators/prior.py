"""The prior weight of each ending of S.

A tail has the weight 1 for each octave of its τ, which the exponents of its family share. Nine
factors modify that. They are round numbers, and were not fitted to any data.
"""

import numpy as np

from ...kernels.jit import Array
from .endings import EXPONENTIAL, LEVEL, POWER_LAW, SLOW_RELAXATION
from .fits import Fits
from .partial_sums import PartialSums

LEVEL_WEIGHT = 100.0
"""No memory is left. That is about the weight of all the tails that start in the same bin."""
SLOW_WEIGHT, SLOW_POWER = 30.0, 1.8
"""A slow relaxation whose τ is r times its start has the weight 30 r^−1.8. The data can never rule
out a very slow one, so its weight must fall with r, or no run would converge."""
SLOW_WITHOUT_CAUSE = 1e-3
"""A second relaxation is expected only after a first: S has shown memory, and has not turned."""
EXPONENTIAL_WEIGHT = 5.0
"""The slowest mode of a finite system decays exponentially."""
POWER_LAW_WEIGHT = 10.0
"""A conserved density leaves a power law without a cut-off. It has no τ, and so counts once."""
AGAINST_THE_TREND = 0.2
"""If S has been rising, a tail that lowers it again is unlikely, and the other way round."""
AFTER_A_TURN = 0.1
"""An S that has both risen and fallen oscillates, and seldom ends in a tail."""
TOO_LARGE = 0.05
"""A tail seldom holds more than `LARGE_TAIL` times the limit of S plus the noise."""
LARGE_TAIL = 1.5


def prior_weights(fits: Fits) -> Array:
    """For each ending. Only their ratios matter."""
    endings, sums = fits.endings, fits.sums
    direction, has_memory, has_turned = (each[endings.start] for each in trend(sums))

    slow = SLOW_WEIGHT * endings.delay**-SLOW_POWER
    slow[~has_memory | has_turned] *= SLOW_WITHOUT_CAUSE

    tail = np.ones(len(slow))
    tail[endings.are(EXPONENTIAL)] = EXPONENTIAL_WEIGHT
    tail[endings.are(POWER_LAW)] = POWER_LAW_WEIGHT
    tail[has_memory & (direction * fits.size < 0)] *= AGAINST_THE_TREND
    tail[has_turned] *= AFTER_A_TURN
    scale = np.abs(fits.limit) + sums.errors[endings.start]
    tail[np.abs(fits.size) > LARGE_TAIL * scale] *= TOO_LARGE

    kinds = endings.are(LEVEL), endings.are(SLOW_RELAXATION)
    return endings.share * np.select(kinds, (LEVEL_WEIGHT, slow), tail)


def trend(sums: PartialSums) -> tuple[Array, Array, Array]:
    """What the steps that stand clear of the noise have shown before each bin.

    That is the direction of the last one (+1 down, −1 up, 0 if there is none), whether there was
    any, and whether their direction has changed. The last two ignore the very first step, which
    localisation noise or motion blur can cause.
    """
    signs = np.append(0, np.sign(sums.steps) * sums.is_clear)
    latest = np.maximum.accumulate(np.arange(len(signs)) * (signs != 0))
    direction, has_memory = signs[latest], latest > 1
    turns = (direction[1:] != direction[:-1]) & has_memory[:-1]
    return direction, has_memory, np.append(False, turns.cumsum() > 0)
