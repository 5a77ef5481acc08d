"""The parts of the estimator, each against a closed form."""

import numpy as np
import pytest
from scipy import special, stats

from memexp_engine.analysis.correlation.correlator import Tally
from memexp_engine.analysis.estimators import endings
from memexp_engine.analysis.estimators.anomalous import anomalous_fit
from memexp_engine.analysis.estimators.expansion import EDGES, bin_times, wave_decay_rates
from memexp_engine.analysis.estimators.partial_sums import PartialSums
from memexp_engine.analysis.estimators.plateau import find_plateau
from memexp_engine.analysis.estimators.posterior import Posterior
from memexp_engine.analysis.estimators.series import Series

BINS = 24
TIMES = bin_times(EDGES[: BINS + 1]).mean(axis=0)


def partial_sums(curve, noise, seed=0):
    """`curve` without its noise, but with cells whose scatter grows as `noise` × √t."""
    steps = np.random.default_rng(seed).normal(size=(16, 16, BINS)) / 16
    shares = (noise * steps * np.sqrt(np.diff(TIMES, prepend=0))).cumsum(axis=-1)
    return PartialSums(EDGES[: BINS + 1], Series(curve, shares), np.zeros(BINS))


def test_the_tails_are_exponentials_and_power_laws_at_their_ends():
    times = np.array([[4.0, 8, 16]] * 2)
    exponential, power = (
        endings.remainders(x, np.array([tau]), times)[0] for x, tau in ((0, 5), (1.5, 1e9))
    )
    np.testing.assert_allclose(exponential, np.exp((4 - times[0]) / 5), rtol=2e-3)
    np.testing.assert_allclose(power, (times[0] / 4) ** -0.5, rtol=2e-3)


def test_a_gaussian_memory_leaves_an_error_function():
    times = np.array([[1.0, 4, 8, 12]] * 2)
    left = endings.gaussian_remainders(0, np.array([5.0]), times)[0]
    np.testing.assert_allclose(left, special.erfc(times[0] / 5) / special.erfc(0.2), rtol=3e-3)


def test_a_slow_relaxation_is_slower_than_its_start_and_no_slower_than_all_lags():
    every = endings.all_endings(BINS)
    slow = every.are("slow relaxation") & (every.start == 6)
    left = every.remainders[every.shape[slow]]
    assert (left[:, 8] / left[:, 6] > np.exp(-1.01)).all()  # an octave later
    assert every.share[slow].sum() == pytest.approx(np.log2(EDGES[BINS] / TIMES[6]), abs=0.25)


def test_noise_at_long_lags_does_not_widen_the_error_of_an_early_plateau():
    quiet = partial_sums(np.ones(BINS), 1e-4)
    wander = np.append(0, 2.5 * quiet.step_errors * (-1) ** np.arange(BINS - 1)) * (TIMES > 500)
    noisy = partial_sums(1 + wander.cumsum(), 1e-4)
    assert find_plateau(noisy).error == pytest.approx(find_plateau(quiet).error, rel=0.05)


def test_a_mixture_is_summarised_by_the_middle_of_its_bulk_and_its_95_percent_interval():
    assert Posterior(*np.array([[1], [3.0], [2]])).summary() == pytest.approx((3, 2), rel=3e-3)
    weights, means, widths = np.array([[0.8, 0.19, 0.01], [0, 1, 50], [1, 2, 30]])
    value, error = Posterior(weights, means, widths).summary()
    grid = np.linspace(-10, 10, 20_001)
    below = stats.norm.cdf(grid[:, None], means, widths) @ weights
    low, high = np.interp([value - 1.96 * error, value + 1.96 * error], grid, below)
    assert high - low == pytest.approx(0.95, abs=1e-3)
    assert value == pytest.approx(np.interp([0.1, 0.9], below, grid).mean(), abs=1e-3 * error)


def test_a_likely_alternative_draws_the_value_towards_it_and_a_remote_one_does_not():
    def value(chance):
        return Posterior(*np.array([[1 - chance, chance], [0, 10], [1, 1]])).summary()[0]

    assert value(0.01) == pytest.approx(0, abs=0.05)
    assert value(0.3) == pytest.approx(5, abs=0.5)


def test_a_level_curve_gets_the_error_of_its_first_bin():
    sums = partial_sums(np.ones(BINS), 1e-3)
    plateau = find_plateau(sums)
    assert (plateau.limit, plateau.onset) == (pytest.approx(1, abs=1e-5), 0)
    assert plateau.error == pytest.approx(sums.errors[0], rel=0.15)


def test_a_level_curve_may_be_far_off_while_the_noise_could_hide_slow_memory():
    precise, noisy = (find_plateau(partial_sums(np.ones(BINS), each)) for each in (1e-3, 4e-2))
    assert precise.large_error_probability < 1e-5
    assert 1e-4 < noisy.large_error_probability < 1e-2
    assert noisy.error < 0.05  # by which alone it would be 4 errors from a large miss


def test_a_long_tail_is_followed_into_the_noise():
    curve = 1 + 2 * TIMES**-0.5
    plateau = find_plateau(partial_sums(curve, 3e-3))
    assert plateau.limit < curve[plateau.onset]
    assert abs(plateau.limit - 1) < 1.5 * plateau.error < 0.1
    np.testing.assert_allclose(plateau.remainders[:10], curve[:10] - 1, atol=0.1)


@pytest.mark.parametrize(
    ("law", "kinds"),
    [
        (lambda t: 1 + 0 * t, {"level"}),
        (lambda t: 1 - 0.8 * np.exp(-t / 4), {"exponential", "cut-off power law"}),
        (lambda t: 1 + 2 * t**-0.5, {"power law", "cut-off power law", "delayed power law"}),
    ],
)
def test_the_fit_names_its_ending_and_continues_the_curve_past_the_last_lag(law, kinds):
    times = bin_times(EDGES[: BINS + endings.FURTHER_BINS + 1])
    curve = law(times).mean(axis=0)
    plateau = find_plateau(partial_sums(curve[:BINS], 3e-4))
    assert sum(plateau.weights.values()) == pytest.approx(1)
    assert sum(plateau.weights[each] for each in kinds) > 0.7
    np.testing.assert_allclose(plateau.fit, curve[plateau.fit_start :], rtol=0.01)
    assert plateau.fit[-1] == pytest.approx(curve[-1], abs=plateau.error)
    assert plateau.error < 0.02


@pytest.mark.parametrize(("box", "ratio"), [(100.0, 0.6), (300.0, 0.8), (1000.0, 1), (3000.0, 1)])
def test_a_box_cuts_off_the_tail_and_narrows_the_error(box, ratio):
    times = bin_times(EDGES[: BINS + 1])
    sums = partial_sums(1 + 2 * endings.remainders(1.5, np.array([box]), times)[0], 3e-3)
    free, boxed = find_plateau(sums), find_plateau(sums, longest_tail=box)
    assert abs(boxed.limit - 1) < boxed.error < ratio * free.error


def test_a_box_makes_no_difference_to_a_level_curve():
    for longest in 1e-3, 1, 1e12:
        plateau = find_plateau(partial_sums(np.ones(BINS), 1e-3), longest)
        assert (plateau.limit, plateau.error) == pytest.approx((1, 7e-4), abs=1e-4)


def test_no_power_law_outlasts_the_box():
    boxed = endings.endings_within(BINS, 100.0)
    power_laws = boxed.remainders[boxed.cutoffs > 0]
    early, late = np.searchsorted(TIMES, [100, 1000])
    left = power_laws[power_laws[:, early] > 1e-12]
    assert (left[:, late] < 1e-3 * left[:, early]).all()


def test_a_delayed_power_law_is_level_before_its_delay_and_a_power_law_after_it():
    times = np.array([[0.0, 1, 2, 1e6, 4e6]] * 2)
    left = endings.delayed_remainders(2.5, np.array([100.0]), times)[0]
    assert left[0] - left[1] == pytest.approx(left[1] - left[2], rel=0.03)
    assert left[3] / left[4] == pytest.approx(8, rel=1e-3)


def test_a_wave_decays_along_each_axis_as_its_particles_diffuse():
    counts = np.array([8000.0, 4000, 2000, 10]).reshape(1, 4, 1, 1)
    D, steps = np.array([0.5, 0.02])[:, None], 2.0 ** np.arange(4).reshape(1, 4, 1, 1, 1)
    sums = counts[..., None] * 2 * D * steps
    sums[:, -1] *= 1e-3  # too few steps to count
    assert wave_decay_rates(Tally(sums, counts), 30) == pytest.approx(4 * np.pi**2 * D[:, 0] / 900)
    assert not wave_decay_rates(Tally(sums, counts), np.inf).any()


def test_a_negative_limit_and_a_change_of_unit_make_no_difference():
    curve = 1 + 4 * np.exp(-TIMES / 20)
    plain, scaled = (find_plateau(partial_sums(k * curve, k * 1e-3)) for k in (1, -1e-20))
    assert plain.limit == pytest.approx(1, abs=plain.error / 2)
    assert (-1e20 * scaled.limit, 1e20 * scaled.error) == pytest.approx((plain.limit, plain.error))


def test_a_power_law_is_told_from_a_plateau():
    power = np.diff(EDGES[: BINS + 1] ** 0.7) / np.diff(EDGES[: BINS + 1])
    growth, bend = anomalous_fit(partial_sums(power, 1e-3), onset=14)
    assert (growth, bend < 1) == (pytest.approx(-0.3, abs=0.011), True)
    assert anomalous_fit(partial_sums(1 + 4 * np.exp(-TIMES / 20), 1e-3), onset=14)[1] > 100


@pytest.mark.parametrize(("stream", "batch"), [(0, 0), (0.5, 0), (0, 1), (1, 1)])
def test_the_error_follows_streams_that_differ_and_particles_that_move_together(stream, batch):
    normal = np.random.default_rng(0).normal
    data = normal(size=(16, 16, 2000)) + normal(0, stream, (16, 2000))
    data += normal(0, batch, (16, 1, 2000))
    mean = data.mean(axis=(0, 1))
    stated = np.sqrt(np.mean(Series(mean, (data - mean) / 256).error ** 2))
    assert stated == pytest.approx(np.sqrt(1 / 256 + (stream**2 + batch**2) / 16), rel=0.08)


@pytest.mark.parametrize("carried", [0, 0.15, 0.3])
def test_the_noise_of_S_follows_batches_that_carry_over_into_the_next(carried):
    normal, stated = np.random.default_rng(0).normal, []
    for _ in range(100):
        kicks = normal(size=(17, 16, BINS))
        data = (kicks[1:] + carried * kicks[:-1]).cumsum(axis=-1)
        series = Series(np.ones(BINS), (data - data.mean(axis=(0, 1))) / 256)
        stated.append(PartialSums(EDGES[: BINS + 1], series, np.zeros(BINS)).errors[0] ** 2)
    # All but the first and the last kick of each stream count twice.
    variance = 16 * (15 * (1 + carried) ** 2 + 1 + carried**2) / 256**2
    assert np.sqrt(np.mean(stated) / variance) == pytest.approx(1, abs=0.05)
