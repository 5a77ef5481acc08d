"""The calibration is only as good as the D that its walks claim."""

import numpy as np
import pytest
from scipy.fft import dct

from benchmarks.calibration import MAIN
from benchmarks.calibration.walks import HELD_OUT, SIMPLE, Hopping, Walk

NAMED = {walk.name: walk for walk in (*SIMPLE, *HELD_OUT)}


def names_of(kind):
    return [name for name, walk in NAMED.items() if isinstance(walk, kind)]


def assert_exact(walk):
    terms = walk.covariance(np.arange(2.0**16))
    sums = (terms.cumsum() - terms[0] / 2) / walk.D
    # A tail as slow as t^−1.25 has less to come than three times its last two octaves.
    assert sums[-1] == pytest.approx(1, abs=3 * abs(sums[-1] - sums[2**14]) + 1e-4)
    # `positions` cuts off a negative spectrum, and would then draw another walk.
    assert dct(terms[: MAIN[0] + 1], type=1).min() > -1e-4 * walk.D


def test_no_two_walks_share_a_name():
    assert len({name.lower() for name in NAMED}) == len(SIMPLE) + len(HELD_OUT)


@pytest.mark.parametrize("name", names_of(Walk))
def test_a_gaussian_walks_memory_sums_to_its_D(name):
    assert_exact(NAMED[name])


@pytest.mark.slow
@pytest.mark.parametrize("name", names_of(Hopping))
def test_a_hopping_walks_msd_grows_with_its_D(name):
    """To about 5%, from its slopes over the octaves before and after 128 frames."""
    walk = NAMED[name]
    positions = walk.positions(8192, 1024, 1, seed=0)[::32, :, 0]
    msd = [np.square(positions[lag:] - positions[:-lag]).mean(axis=0) / 32 for lag in (2, 4, 8)]
    earlier, later = np.diff(msd, axis=0) / np.array([[4], [8]]) / walk.D
    error, to_come = later.std() / np.sqrt(len(later)), 3 * abs(later.mean() - earlier.mean())
    assert later.mean() == pytest.approx(1, abs=4 * error + to_come)
