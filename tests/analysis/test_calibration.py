"""A small, seeded version of benchmarks/calibration.py."""

import numpy as np
import pytest

import memexp_engine as mx
from benchmarks import walks
from benchmarks.calibration import Score, analysed, fixed_window, quotable

SEEDS, SIZE = range(30), (4096, 32)


def by_name(walk):
    return getattr(walk, "name", None)


def holds(score):
    # A true coverage of 95% gives fewer than 25 of 30 once in 300 times.
    return score.converged >= 0.85 and score.coverage >= 25 / 30


@pytest.mark.parametrize(
    ("walk", "rms"),
    [
        (walks.free(), 0.008),
        (walks.persistent(20), 0.05),
        (walks.caged(10), 0.06),
        (walks.tail(100), 0.06),
        (walks.noisy(2), 0.015),
    ],
    ids=by_name,
)
def test_errors_cover_the_truth_and_the_usual_recipe_fails_the_same_test(walk, rms):
    channels = analysed(walk, SIZE, SEEDS)
    score = Score.of(quotable(channels), walk.D)
    assert holds(score)
    assert score.rms < rms
    assert np.median([channel.D.error for channel in channels]) < 2 * rms * walk.D
    assert not holds(Score.of([fixed_window(channel) for channel in channels], walk.D))


@pytest.mark.parametrize(
    ("walk", "status"),
    [
        (walks.ballistic(), "ballistic"),
        (walks.fractional(0.35), "anomalous"),
        (walks.fractional(0.7), "anomalous"),
        (walks.confined(10), "confined"),
        (walks.outlasting(walks.persistent(10**4)), "ballistic"),
    ],
    ids=by_name,
)
def test_motion_without_a_D_is_named(walk, status):
    statuses = [channel.status for channel in analysed(walk, SIZE, range(20))]
    assert statuses.count("converged") <= 1
    assert statuses.count(status) >= 17


def test_the_exponent_of_a_known_tail_is_covered_and_white_noise_has_none():
    found = [channel.exponent for channel in analysed(walks.tail(10**5), (8192, 128), range(10))]
    score = Score.of(found, 1.5)
    assert (score.converged, score.coverage >= 0.8, score.rms < 0.05) == (1, True, True)
    assert not any(channel.exponent for channel in analysed(walks.free(), SIZE, SEEDS))


def test_particles_that_move_together_do_not_shrink_the_error():
    one = walks.free().positions(8192, 1, 2, 0)
    alone, copied = mx.analyze(one).tracer.D, mx.analyze(np.repeat(one, 32, axis=1)).tracer.D
    assert copied.error > 0.5 * alone.error


def test_a_mobility_that_changes_is_not_converged():
    steps = (
        np.random.default_rng(0).normal(size=(4096, 32, 2))
        * np.linspace(1, 1.3, 4096)[:, None, None]
    )
    assert mx.analyze(steps.cumsum(axis=0)).tracer.status == "not stationary"
