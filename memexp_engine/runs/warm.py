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
from ..models.lattice.reservoir import reweighted_variance
from .pool import BACKGROUND, cores
from .sampler import Sampler
from .setup import Setup

_FIRST_RUN_SECONDS = 4.0  # in which the other models would take the core from the first one


def warm_shared() -> None:
    """The kernels that a run needs last, and whatever its model."""
    block = np.zeros((2, 1, 1), np.float32)
    Correlator(1, 1).add(block)
    reweighted_variance(np.zeros(1, np.int64), 0)
    (correlator := Correlator(1, 1)).add(ladder.sum_over_particles(block))
    correlator.tally()


def warm(*, beside_server: bool = False) -> None:
    """The shared kernels come first, at full priority: a server compiles its model meanwhile."""
    warm_shared()
    if beside_server:
        time.sleep(_FIRST_RUN_SECONDS)
        if hasattr(os, "nice"):
            os.nice(BACKGROUND)
    # Lattice files with interactions and without; and last, with extras.
    plain = map(find_model, ("honeycomb", "random-barriers"))
    for model in (*plain, *reversed(MODELS.values()), find_model("oxygen-on-tungsten")):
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
    with _in_another_process("warm(beside_server=True)", cache_stamp(ladder.correlate)):
        yield


@contextmanager
def sharing_the_first_compilation() -> Iterator[None]:
    """While the first run ever compiles its model, a second core compiles the shared kernels."""
    stamp = cache_stamp(ladder.correlate, "run") if cores() > 1 else None
    with _in_another_process("warm_shared()", stamp):
        yield
    if stamp and not stamp.exists():
        with suppress(OSError):
            stamp.touch()


@contextmanager
def _in_another_process(call: str, stamp: Path | None) -> Iterator[None]:
    """Unless the `stamp` is there, or has no place."""
    helper = None
    if stamp and not stamp.exists():
        script = f"import gc; gc.set_threshold(20_000); import {__name__} as it; it.{call}"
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
