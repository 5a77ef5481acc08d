"""⟨a(0)·a(t)⟩ of a model's own quantity, over a few time origins that take turns.

Each level looks at every eighth sample of the one before, and so reaches eight times as far.
"""

from typing import NamedTuple

import numpy as np
from numba import float32

from ...kernels.jit import Array, borrowing

RATIO, _ORIGINS = 8, 16


class Autocorrelation(NamedTuple):
    origins: Array  # (levels, origins, components, particles)
    sums: Array  # (levels, lags), of means over the particles
    counts: Array  # (levels, lags)
    samples: Array  # one element


def new_autocorrelation(shape: tuple[int, int], lags: int, levels: int = 1) -> Autocorrelation:
    """For values of this `shape`. `lags` is a multiple of 16."""
    origins = np.zeros((levels, _ORIGINS, *shape), np.float32)
    return Autocorrelation(
        origins, np.zeros((levels, lags)), np.zeros((levels, lags)), np.zeros(1, np.int64)
    )


@borrowing
def record(memory: Autocorrelation, values: Array) -> None:
    components, particles = values.shape
    sample, gap = memory.samples[0], memory.sums.shape[1] // _ORIGINS
    memory.samples[0] += 1
    for level in range(len(memory.sums)):
        newest = sample // gap
        for origin in range(max(0, newest - _ORIGINS + 1), newest + 1):
            earlier, lag = memory.origins[level, origin % _ORIGINS], sample - origin * gap
            product = float32(0)
            for component in range(components):
                if lag == 0:
                    for index in range(particles):
                        earlier[component, index] = values[component, index]
                for index in range(particles):
                    product += earlier[component, index] * float32(values[component, index])
            memory.sums[level, lag] += product / particles
            memory.counts[level, lag] += 1
        if sample % RATIO:
            break
        sample //= RATIO
