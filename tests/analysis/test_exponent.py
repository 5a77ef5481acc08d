"""The power law's fit, on curves whose slopes and noise are known."""

from itertools import product

import numpy as np
import pytest

from memexp_engine.analysis.estimators.expansion import Expansion
from memexp_engine.analysis.estimators.exponent import Memory
from memexp_engine.analysis.estimators.series import Series

LAGS = np.arange(256)
T = np.maximum(LAGS, 1.0)


def memory(curve, noise, seed=0, tau0=1.0):
    """`curve` as measured in 64 cells, with an error of `noise` at each lag."""
    cells = np.random.default_rng(seed).normal(size=(8, 8, len(LAGS))) * noise / 8
    C = Series(curve + cells.sum(axis=(0, 1)), cells - cells.mean(axis=(0, 1)))
    return Memory(Expansion(LAGS, np.ones(len(LAGS)), C, C, 0 * T, LAGS, C), tau0)


def test_an_exact_power_law_is_found_whole_in_any_unit():
    law = memory(-3e-20 * T**-1.5, 1e-32, tau0=4).power_law()
    assert (law.exponent.value, law.amplitude * 1e20) == pytest.approx((1.5, 3 * 4**1.5))
    assert (law.start, law.stop > 4 * 192, law.bend < 1e-6) == (pytest.approx(8), True, True)
    assert law.scope.startswith("t = 8 to ")
    assert "bend" not in memory(-(T**-1.5), 1e-4).power_law().scope


def fitted(curve, noise, runs, window=None):
    """The values and errors of the runs that have an exponent."""
    laws = (memory(curve, noise, seed).power_law(window) for seed in range(runs))
    return np.reshape([(x.exponent.value, x.exponent.error) for x in laws if x], (-1, 2)).T


def test_in_a_given_window_the_error_is_the_scatter_and_the_value_is_unbiased():
    values, errors = fitted(-(T**-1.5), 1e-3, 200, (2, 30))
    assert 0.85 < np.sqrt(np.mean(errors**2)) / values.std() < 1.35
    assert abs(values.mean() - 1.5) < values.std() / 2


def test_an_automatic_window_is_unbiased_and_allows_for_a_bend_under_the_noise():
    values, errors = fitted(-(T**-1.5), 1e-3, 200)
    assert len(values) == 200
    assert abs(values.mean() - 1.5) < values.std() / 2
    assert 2 * values.std() < errors.min() < np.median(errors) < 0.05


def test_a_curve_that_steepens_states_its_bend_apart_from_its_noise():
    curve = T**-1.5 * np.exp(-0.02 * np.log(T) ** 2)  # the slope grows by 0.04 in each e-fold
    law = memory(curve, 1e-9).power_law((4, 128))
    assert law.bend == pytest.approx(0.04 * np.log(law.stop / law.start) / 4, rel=0.1)
    assert law.exponent.error < 1e-4
    assert law.with_bend.error == pytest.approx(law.bend, rel=1e-3)
    assert law.scope.endswith(f"bend ±{law.bend:.2g}")


def test_two_straight_parts_give_no_exponent_or_an_error_that_covers_both():
    kinked = np.where(T < 20, (T / 20) ** -1.0, (T / 20) ** -2.0)
    values, errors = fitted(kinked, 0.1 * kinked, 100)
    assert len(values) < 50
    assert (np.abs(values - 1.5) < 1.96 * errors).all()


@pytest.mark.parametrize(("bend", "noise"), [*product((0.04, 0.08, 0.15), (1e-4, 3e-4, 1e-3))])
def test_a_bent_curve_agrees_with_a_run_that_is_a_hundred_times_longer(bend, noise):
    curve = T**-1.2 * np.exp(-bend * np.log(T) ** 2)
    values, errors = fitted(curve, noise, 60)
    longer = memory(curve, noise / 10, seed=60).power_law().exponent
    assert np.mean(np.abs(values - longer.value) < 1.96 * np.hypot(errors, longer.error)) > 0.9
    assert np.median(errors) < 2.5 * bend


def test_the_stated_window_gives_the_stated_exponent():
    for seed in range(20):
        found = memory(T**-1.2 * np.exp(-T / 30), 1e-3, seed)
        law = found.power_law()
        again = found.power_law((law.start, law.stop))
        assert (again.exponent.value, again.amplitude) == (law.exponent.value, law.amplitude)
        assert again.exponent.error <= law.exponent.error


def test_only_an_automatic_window_counts_the_bend_and_it_counts_once():
    found = memory(T**-1.5 * np.exp(-0.02 * np.log(T) ** 2), 1e-9)
    automatic = found.power_law()
    given = found.power_law((automatic.start, automatic.stop))
    assert automatic.bend > 100 * given.exponent.error
    assert automatic.exponent == automatic.with_bend
    assert automatic.exponent.error == pytest.approx(given.with_bend.error)


def test_noise_and_a_window_without_points_give_no_law():
    assert memory(0 * T, 1).power_law() is None
    assert memory(0 * T, 0).power_law() is None
    assert memory(T**-1.5, 1e-6).power_law((1e4, 1e5)) is None
