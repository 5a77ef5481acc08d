"""The power law's fit, on curves whose slopes and noise are known."""

from itertools import product

import numpy as np
import pytest

from memexp_engine.analysis.estimators.expansion import Expansion
from memexp_engine.analysis.estimators.exponent import (
    Memory,
    _draws,
    _smoothed_error,
    _without_extremes,
)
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


@pytest.mark.parametrize("window", [None, (2, 30)])
def test_the_error_is_the_scatter_and_the_value_is_unbiased(window):
    laws = [memory(-(T**-1.5), 1e-3, seed).power_law(window) for seed in range(200)]
    values, errors = np.array([(law.exponent.value, law.exponent.error) for law in laws]).T
    assert 0.85 < np.sqrt(np.mean(errors**2)) / values.std() < 1.35
    assert abs(values.mean() - 1.5) < values.std() / 2


def test_a_curve_that_steepens_states_its_bend_apart_from_its_noise():
    curve = T**-1.5 * np.exp(-0.02 * np.log(T) ** 2)  # the slope grows by 0.04 in each e-fold
    law = memory(curve, 1e-9).power_law((4, 128))
    assert law.bend == pytest.approx(0.04 * np.log(law.stop / law.start) / 4, rel=0.1)
    assert law.exponent.error < 1e-4
    assert law.with_bend.error == pytest.approx(law.bend, rel=1e-3)
    assert law.scope.endswith(f"bend ±{law.bend:.2g}")


def test_a_window_that_chance_could_move_widens_the_error():
    kinked = np.where(T < 20, (T / 20) ** -1.0, (T / 20) ** -2.0)
    laws = [memory(kinked, 0.1 * kinked, seed).power_law() for seed in range(100)]
    values, errors = np.array([(law.exponent.value, law.exponent.error) for law in laws if law]).T
    assert len({law.start for law in laws if law}) > 1
    assert np.sqrt(np.mean(errors**2)) > 0.6 * values.std()


def test_bent_curves_with_rival_windows_are_covered_between_runs():
    ratios, covered = [], []
    for bend, noise in product((0.04, 0.08, 0.15), (1e-4, 3e-4, 1e-3)):
        curve = T**-1.2 * np.exp(-bend * np.log(T) ** 2)
        laws = [memory(curve, noise, seed).power_law() for seed in range(60)]
        values, errors = np.array([(law.exponent.value, law.exponent.error) for law in laws]).T
        ratios.append(np.sqrt(np.mean(errors**2)) / values.std())
        covered.append(np.abs(values - values.mean()) < 1.96 * errors)
    assert 0.85 < np.mean(ratios) < 1.35
    assert np.mean(covered) > 0.88


def test_the_stated_window_gives_the_stated_exponent():
    for seed in range(20):
        found = memory(T**-1.2 * np.exp(-T / 30), 1e-3, seed)
        law = found.power_law()
        again = found.power_law((law.start, law.stop))
        assert (again.exponent.value, again.amplitude) == (law.exponent.value, law.amplitude)
        assert again.exponent.error <= law.exponent.error


def test_the_smoothed_error_is_exact_for_a_line_and_smooths_a_jump():
    draws = _draws(10)
    assert _smoothed_error(draws[:, :2] @ [3, 4], draws) == pytest.approx(5)
    # Under unit noise sign(z) becomes 2Φ(z) − 1, whose slope at zero is √(2/π).
    jumps = [_smoothed_error(np.sign(column), draws) for column in draws.T]
    assert np.mean(jumps) == pytest.approx(np.sqrt(2 / np.pi), rel=0.05)


def test_noise_and_a_window_without_points_give_no_law():
    assert memory(0 * T, 1).power_law() is None
    assert memory(0 * T, 0).power_law() is None
    assert memory(T**-1.5, 1e-6).power_law((1e4, 1e5)) is None


def test_a_few_copies_that_stray_to_another_window_do_not_count_but_many_do():
    slopes = np.array([-1.5, -1.52, -2.0, -1.0])
    few, many = (np.repeat(range(4), [20, 16, each, 2]).reshape(2, -1) for each in (2, 12))
    assert np.bincount(_without_extremes(few, slopes).ravel()).tolist() == [22, 18]
    assert np.bincount(_without_extremes(many, slopes).ravel()).tolist() == [22, 16, 12]
