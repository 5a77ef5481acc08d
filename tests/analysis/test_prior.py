"""The fits of the endings, and their prior weights."""

import numpy as np
import pytest
from scipy import stats

from memexp_engine.analysis.estimators.endings import remainders
from memexp_engine.analysis.estimators.expansion import EDGES, bin_times
from memexp_engine.analysis.estimators.fits import SHAPE_TOLERANCE, Fits
from memexp_engine.analysis.estimators.prior import prior_weights, trend

from .test_plateau import BINS, TIMES, partial_sums


def best(fits, kind, start):
    among = fits.endings.are(kind) & (fits.endings.start == start)
    return np.flatnonzero(among)[fits.log_evidence[among].argmax()]


def test_a_slow_relaxation_has_the_evidence_and_the_limit_of_its_joint_gaussian():
    sums, start = partial_sums(1 + 0.4 * np.exp(-TIMES / 60), 0.02), 8
    fits = Fits(sums)
    slow, level = best(fits, "slow relaxation", start), best(fits, "level", start)
    shape = fits.endings.remainders[fits.endings.shape[slow], start:]
    left = shape / shape[0] * sums.values[start + 1]
    drops, steps, whiten = (
        -np.diff(left),
        sums.steps[start:],
        sums.whitening(SHAPE_TOLERANCE)[start:, start:],
    )
    noise = np.linalg.inv(whiten.T @ whiten)
    both = noise + 0.18**2 * np.outer(drops, drops)
    gain = stats.multivariate_normal.logpdf(steps, 0.43 * drops, both)
    gain -= stats.multivariate_normal.logpdf(steps, cov=noise)
    assert fits.log_evidence[slow] - fits.log_evidence[level] == pytest.approx(gain)

    # The last value less the limit, given the steps.
    with_steps = sums.with_last[start:] + 0.18**2 * left[-1] * drops
    slopes = np.linalg.solve(both, with_steps)
    excess = 0.43 * left[-1] + slopes @ (steps - 0.43 * drops)
    variance = sums.errors[-1] ** 2 + (0.18 * left[-1]) ** 2 - slopes @ with_steps
    assert fits.limit[slow] == pytest.approx(sums.values[-1] - excess)
    assert fits.variance[slow] == pytest.approx(variance)


@pytest.mark.parametrize("size", [3, -0.6])
def test_a_tail_of_the_right_shape_finds_its_size_and_its_limit(size):
    left = remainders(1.5, np.array([1e13]), bin_times(EDGES[: BINS + 1]))[0]
    fits = Fits(partial_sums(1 + size * left, 1e-3))
    tail = best(fits, "power law", 4)
    assert (fits.limit[tail], fits.size[tail]) == pytest.approx((1, size * left[4]), rel=0.01)
    assert fits.log_evidence[tail] > fits.log_evidence[best(fits, "exponential", 4)] + 5


@pytest.mark.parametrize(
    ("start", "direction", "turned", "has_memory"),
    [
        ([], [0, 0, 0, 0, 0], [0, 0, 0, 0, 0], 0),
        ([2], [0, 1, 1, 1, 1], [0, 0, 0, 0, 0], 0),  # localisation noise
        ([2, 0.5, 0.8], [0, 1, -1, -1, -1], [0, 0, 0, 0, 0], 1),  # and inertia under it
        ([0.5, 1.5, 2, 0.7], [0, -1, -1, 1, -1], [0, 0, 0, 1, 1], 1),
    ],
)
@pytest.mark.parametrize("sign", [1, -1])
def test_the_trend_follows_the_clear_steps(start, direction, turned, has_memory, sign):
    curve = np.append(start, np.ones(BINS - len(start)))
    curve[12] += 1e-3  # within the noise
    directions, memories, turns = trend(partial_sums(sign * curve, 1e-3))
    assert ((sign * directions[:5]).tolist(), turns[:5].tolist()) == (direction, turned)
    assert (sign * directions[-1], turns[-1], memories[-1]) == (
        direction[-1],
        turned[-1],
        has_memory,
    )


RISE, SWING = 1 - 0.8 * np.exp(-TIMES / 4), np.append([0, 0.3, -0.3], np.zeros(BINS - 3))


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize(
    ("curve", "kind", "weight"),
    [
        (RISE, "level", 100),
        (RISE, "Gaussian", 1),
        (RISE, "exponential", 5),
        (1 + TIMES**-0.5, "power law", 10),
        (1 - 0.5 * np.exp(-TIMES) + 0.1 * np.exp(-TIMES / 200), "exponential", 5 * 0.2),
        (RISE + SWING, "exponential", 5 * 0.1),
        (1 + 9 * np.exp(-TIMES / 20), "exponential", 5 * 0.05),
    ],
)
def test_an_ending_has_the_weight_that_the_manual_states(curve, kind, weight, sign):
    fits = Fits(partial_sums(sign * curve, 1e-3))
    ending = best(fits, kind, 5)
    assert prior_weights(fits)[ending] / fits.endings.share[ending] == pytest.approx(weight)


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize(
    ("curve", "factor"),
    [(RISE, 1), (2 - RISE, 1), (1 + (TIMES < 1), 1e-3), (RISE + SWING, 1e-3)],
)
def test_a_slow_relaxation_takes_from_S_and_needs_steady_memory_before_it(curve, factor, sign):
    fits = Fits(partial_sums(sign * curve, 1e-3))
    endings = fits.endings
    unseen = endings.are("slow relaxation") & (endings.start == BINS - 2)
    assert set(np.sign(fits.size[unseen])) == {sign}
    expected = factor * 30 * endings.delay[unseen] ** -1.8 * endings.share[unseen]
    np.testing.assert_allclose(prior_weights(fits)[unseen], expected)
