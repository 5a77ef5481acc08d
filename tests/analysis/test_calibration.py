"""A small, seeded version of benchmarks/calibration."""

import numpy as np
import pytest

import memexp_engine as mx
from benchmarks.calibration import MAIN, Score, analysed, fixed_window, quotable, tracer, walks

SEEDS, SIZE = range(30), (4096, 32)


def by_name(walk):
    return getattr(walk, "name", None)


def covers(estimates, truth):
    # A true coverage of 95% gives fewer than 25 of 30 once in 300 times.
    return Score.of(estimates, truth).coverage >= 25 / 30


def converged_misses(walk, size, seeds):
    quoted = filter(None, quotable(analysed(walk, size, seeds)))
    return sum(abs(each.value - walk.D) > 1.96 * each.error for each in quoted)


@pytest.mark.parametrize(
    ("walk", "rms"),
    [
        (walks.free(), 0.008),
        (walks.persistent(20), 0.05),
        (walks.caged(10), 0.06),
        pytest.param(walks.tail(100), 0.08, marks=pytest.mark.slow),
        pytest.param(walks.noisy(2), 0.015, marks=pytest.mark.slow),
        pytest.param(walks.oscillating(), 0.06, marks=pytest.mark.slow),
        pytest.param(walks.two_cages(), 0.09, marks=pytest.mark.slow),
        pytest.param(walks.back_hops(), 0.04, marks=pytest.mark.slow),
    ],
    ids=by_name,
)
def test_errors_cover_the_truth_and_no_more_while_the_usual_recipe_fails(walk, rms):
    channels = analysed(walk, SIZE, SEEDS)
    estimates = [channel.D for channel in channels]
    # Thirty runs know their RMS error to 13% only.
    more = [channel.D for channel in analysed(walk, SIZE, range(30, 100))]
    found = Score.of(estimates + more, walk.D).rms
    assert covers(estimates, walk.D)
    assert found < rms
    assert np.median([each.error for each in estimates]) < 1.7 * found * walk.D
    assert not covers([fixed_window(channel) for channel in channels], walk.D)
    # A weak second cage must be well resolved before it can be told from an endless tail.
    longer = 32768, 256 if walk.name == "two cages" else 32
    assert np.mean([each.converged for each in analysed(walk, longer, range(14))]) >= 0.85


@pytest.mark.parametrize("size", [(300, 10), (2048, 1), (1024, 128)])
def test_the_calibration_measures_what_a_user_gets(size):
    positions = walks.caged(3).positions(*size, 2, 0)
    ours, users = tracer(positions).D, mx.analyze(positions).tracer.D
    assert (ours.value, ours.error) == pytest.approx((users.value, users.error))


def test_a_tail_that_is_never_cut_off_is_covered():
    walk = walks.tail(10**6)
    assert covers([channel.D for channel in analysed(walk, MAIN, SEEDS)], walk.D)


@pytest.mark.slow
@pytest.mark.parametrize("walk", [walks.tail(300, 1.75, 0.7), walks.power_law_cage()], ids=by_name)
def test_tails_between_the_usual_exponents_converge_and_are_covered(walk):
    score = Score.of(quotable(analysed(walk, MAIN, range(60))), walk.D)
    assert score.converged > 0.35  # half of the cage's runs do, give or take 6 points
    assert score.coverage >= 0.85


@pytest.mark.parametrize("size", [(32768, 1), (256, 128)])
@pytest.mark.parametrize(
    ("walk", "most"), [(walks.two_cages(), 1), (walks.distant_cages(), 4)], ids=by_name
)
def test_two_cages_that_the_data_barely_resolve_are_seldom_converged(walk, size, most):
    # One run in twenty of the distant cages is, which gives over 4 of 30 once in 60 times.
    assert sum(map(bool, quotable(analysed(walk, size, SEEDS)))) <= most


def test_a_weak_slow_cage_that_the_data_show_is_seldom_converged_and_missed():
    walk = walks.caged(30, 0.1)  # four errors from free diffusion
    assert converged_misses(walk, MAIN, range(60)) <= 20


@pytest.mark.slow
def test_a_weak_tail_that_hides_behind_inertia_is_seldom_converged_and_missed():
    assert converged_misses(walks.lorentz_gas(), (32768, 1), range(100)) <= 3


@pytest.mark.slow
@pytest.mark.parametrize(
    ("walk", "covered"), [(walks.bead_in_water(), 0.65), (walks.even_barriers(), 0.8)], ids=by_name
)
def test_weak_tails_of_either_sign_are_mostly_covered_when_they_converge(walk, covered):
    # The bead is a known worst case, at 78% give or take 6 points.
    score = Score.of(quotable(analysed(walk, MAIN, range(60))), walk.D)
    assert score.converged > 0.25
    assert score.coverage >= covered
    assert score.rms < 0.05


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
