import numpy as np
import pandas as pd
import pytest

import memexp_engine as mx
from benchmarks.calibration import walks


def as_table(positions):
    frame, particle = np.divmod(
        np.arange(positions.shape[0] * positions.shape[1]), positions.shape[1]
    )
    coordinates = dict(zip("xyz", positions[frame, particle].T, strict=False))
    return pd.DataFrame({"frame": frame, "particle": particle, **coordinates})


@pytest.fixture(scope="session")
def walk():
    """D = 0.5 per frame."""
    positions = walks.free().positions(600, 60, 2, 0)
    positions.setflags(write=False)
    return positions


def warned(result, words):
    return any(words in warning for warning in result.warnings)


def remedied(data, words, **options):
    """The withheld result, and the one that the first remedy of its warning leads to."""
    before = mx.analyze(data, **options)
    (notice,) = (
        each for each in before.warnings if words in each and each not in before.provisional
    )
    assert not before.tracer.converged
    options |= {"dt": None} if notice.option == "timestep" else {}
    return before, mx.analyze(data, **options | {notice.option: notice.values[0]})


def scattered(frames, particles, dimensions, side, D=0.5, seed=0):
    """Free walkers that start anywhere in a box."""
    start = np.random.default_rng(seed).uniform(0, side, (particles, dimensions))
    return start + np.sqrt(2 * D) * walks.free().positions(frames, particles, dimensions, seed)


def assert_recovers(result, walk, rtol=2e-3):
    """That the MSD is the walk's own, which is a much sharper test than D."""
    np.testing.assert_allclose(result.tracer.curves.msd, mx.analyze(walk).tracer.curves.msd, rtol)
