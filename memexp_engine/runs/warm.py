"""Fills numba's cache with every model's kernels, so that no viewer waits for the compiler."""

import os
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import numpy as np

from ..analysis.correlation import ladder
from ..analysis.correlation.correlator import Correlator
from ..data.analyze import analyze
from ..kernels.jit import cache_stamp
from ..models import MODELS, find_model
from .pool import BACKGROUND
from .sampler import Sampler
from .setup import Setup

_FIRST_RUN_SECONDS = 6.0  # in which the other models would take the core from the first one


def warm(*, beside_server: bool = False) -> None:
    """The correlator comes first, and at full priority: a server compiles its model meanwhile."""
    block = np.zeros((2, 1, 1), np.float32)
    for each in block, ladder.sum_over_particles(block):
        Correlator(1, 1).add(each)
    if beside_server:
        time.sleep(_FIRST_RUN_SECONDS)
        if hasattr(os, "nice"):
            os.nice(BACKGROUND)
    files = map(find_model, ("honeycomb", "random-barriers"))  # with interactions, and without
    for model in (*files, *reversed(MODELS.values())):
        setup = Setup.of(model, {}, preset=model.quick_preset, seed=0)
        sampler = Sampler(setup, 0)
        for _ in sampler.replica.equilibrate():
            pass
        sampler.advance_to(8 * setup.block_length)
    walk = np.random.default_rng(0).normal(size=(64, 2, 2)).cumsum(axis=0)
    analyze(walk)
    walk[30, 0] = np.nan  # tracks with gaps have kernels of their own
    analyze(walk)
    if stamp := cache_stamp(ladder.correlate):
        stamp.touch()


@contextmanager
def warming() -> Iterator[None]:
    """Warm the cache in another process, unless it is warm or cannot be written."""
    stamp, helper = cache_stamp(ladder.correlate), None
    if stamp and not stamp.exists():
        script = f"from {__name__} import warm; warm(beside_server=True)"
        with suppress(OSError):  # then each model compiles when it is first run
            helper = subprocess.Popen(
                [sys.executable, "-c", script],
                cwd=Path(__file__).parents[2],  # so that it imports this very package
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
            )
    try:
        yield
    finally:
        if helper:
            helper.kill()
            helper.wait()


if __name__ == "__main__":
    warm()
