"""Fills numba's cache with every model's kernels, so that no viewer waits for the compiler."""

import numpy as np

from ..models import MODELS
from .analyze import analyze
from .sampler import Sampler
from .setup import Setup


def warm() -> None:
    for key in MODELS:
        setup = Setup.of(key, {}, seed=0)
        sampler = Sampler(setup, 0)
        for _ in sampler.replica.equilibrate():
            pass
        sampler.advance_to(8 * setup.block_length)
    walk = np.random.default_rng(0).normal(size=(64, 2, 2)).cumsum(axis=0)
    analyze(walk)
    walk[30, 0] = np.nan  # tracks with gaps have kernels of their own
    analyze(walk)


if __name__ == "__main__":
    warm()
