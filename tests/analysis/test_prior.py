"""The fits of the endings, their prior weights, and the means by which those are measured."""

import numpy as np
import pytest
from scipy import stats

from benchmarks import walks
from benchmarks.calibration import component
from benchmarks.prior.__main__ import as_text, free, guess
from benchmarks.prior.cases import Case, quieter
from benchmarks.prior.descent import Descent, cost_slopes
from benchmarks.prior.prices import Prices
from benchmarks.prior.sample import Sample
from memexp_engine.analysis.estimators import prior, tails
from memexp_engine.analysis.estimators.fits import EXACTNESS, Fits
from memexp_engine.analysis.estimators.plateau import find_plateau
from memexp_engine.analysis.estimators.posterior import Posterior
from memexp_engine.analysis.estimators.prior import Course

from .test_plateau import BINS, EDGES, TIMES, partial_sums

FAMILY = {family.name: index for index, family in enumerate(tails.FAMILIES)}


def best(fits, family, start):
    among = (fits.endings.family == FAMILY[family]) & (fits.endings.start == start)
    return np.flatnonzero(among)[fits.log_evidence[among].argmax()]


def classes(fits, family, start):
    """By table, and whether the weights for a rise apply."""
    rows, rising = np.divmod(prior.entries(fits, np.array([best(fits, family, start)]))[:, 0], 2)
    return dict(filter(None, (prior.ROWS[row] for row in rows))), bool(rising[0])


def test_an_echo_has_the_evidence_and_the_limit_of_its_joint_gaussian():
    sums, start = partial_sums(1 + 0.4 * np.exp(-TIMES / 60), 0.02), 8
    fits = Fits(sums)
    echo, level = best(fits, "echo", start), best(fits, "level", start)
    shape = fits.endings.remainders[fits.endings.shape[echo], start:]
    left = shape / shape[0] * sums.values[start + 1]
    drops, steps, whiten = (
        -np.diff(left),
        sums.steps[start:],
        sums.whitening(EXACTNESS)[start:, start:],
    )
    noise = np.linalg.inv(whiten.T @ whiten)
    both = noise + 0.18**2 * np.outer(drops, drops)
    gain = stats.multivariate_normal.logpdf(steps, 0.43 * drops, both)
    gain -= stats.multivariate_normal.logpdf(steps, cov=noise)
    assert fits.log_evidence[echo] - fits.log_evidence[level] == pytest.approx(gain)

    # The last value less the limit, given the steps.
    with_steps = sums.with_last[start:] + 0.18**2 * left[-1] * drops
    slopes = np.linalg.solve(both, with_steps)
    excess = 0.43 * left[-1] + slopes @ (steps - 0.43 * drops)
    variance = sums.errors[-1] ** 2 + (0.18 * left[-1]) ** 2 - slopes @ with_steps
    assert fits.limit[echo] == pytest.approx(sums.values[-1] - excess)
    assert fits.variance[echo] == pytest.approx(variance)


@pytest.mark.parametrize("size", [3, -0.6])
def test_a_tail_of_the_right_shape_finds_its_size_and_its_limit(size):
    left = tails.remainders(1.5, np.array([1e13]), tails.bin_times(EDGES[: BINS + 1]))[0]
    fits = Fits(partial_sums(1 + size * left, 1e-3))
    tail = best(fits, "endless, x = 1.5", 4)
    assert (fits.limit[tail], fits.size[tail]) == pytest.approx((1, size * left[4]), rel=0.01)
    assert fits.log_evidence[tail] > fits.log_evidence[best(fits, "exponential", 4)] + 5


@pytest.mark.parametrize(
    ("start", "heading", "turns", "remembers"),
    [
        ([], [0, 0, 0, 0, 0], [0, 0, 0, 0, 0], 0),
        ([2], [0, 1, 1, 1, 1], [0, 0, 0, 0, 0], 0),  # localisation noise
        ([2, 0.5, 0.8], [0, 1, -1, -1, -1], [0, 0, 0, 0, 0], 1),  # and inertia under it
        ([0.5, 1.5, 2, 0.7], [0, -1, -1, 1, -1], [0, 0, 0, 1, 2], 1),
    ],
)
@pytest.mark.parametrize("sign", [1, -1])
def test_the_course_follows_the_clear_steps(start, heading, turns, remembers, sign):
    curve = np.append(start, np.ones(BINS - len(start)))
    curve[12] += 1e-3  # within the noise
    course = Course.of(partial_sums(sign * curve, 1e-3))
    assert (course.heading[:5].tolist(), course.turns[:5].tolist()) == (heading, turns)
    assert [each[-1] for each in course] == [heading[-1], turns[-1], remembers]


@pytest.mark.parametrize("sign", [1, -1])
def test_an_echo_takes_from_S_and_is_likeliest_after_a_fall(sign):
    relaxing, totals = np.exp(-TIMES / 3), []
    for curve in 1 + relaxing, 1 - relaxing, 1 + (TIMES < 1):
        fits = Fits(partial_sums(sign * curve, 1e-3))
        late = np.flatnonzero((fits.endings.family == tails.ECHO) & (fits.endings.start > 1))
        unseen = late[fits.endings.start[late] == BINS - 2]
        assert set(np.sign(fits.size[unseen])) == {sign}
        totals.append(np.exp(prior.log_weights()[prior.entries(fits, late)].sum(axis=0)).sum())
    assert totals[0] > totals[1] > totals[2] > 0


@pytest.mark.parametrize("sign", [1, -1])
def test_each_ending_falls_into_the_classes_that_describe_it(sign):
    sums = partial_sums(sign * (1 - 0.8 * np.exp(-TIMES / 4)), 3e-3)
    fits, boxed = Fits(sums), Fits(sums, 300)
    # At t = 5, 0.8 e^(−5/4) = 0.23 is left, and the step to t = 7 takes 0.39 of that.
    found, rising = classes(fits, "exponential", 4)
    assert rising
    assert found.pop("clarity") in ("8 to 16", "16 to 32")
    assert found == {
        "family": "exponential",
        "tail": "after memory",
        "box": "none",
        "share": "0.2 to 0.5",
        "length": "2.5 to 4",
    }
    assert classes(fits, "level", 0) == ({"family": "level", "level": "at the first bin"}, False)
    assert classes(fits, "level", 12) == ({"family": "level", "level": "after memory"}, True)
    assert classes(boxed, "exponential", 4)[0]["box"] == "ends sooner"
    assert classes(boxed, "endless, x = 1.5", 4)[0]["box"] == "ends with it"


def test_a_tail_that_undoes_the_memory_before_it_is_classed_so():
    fits = Fits(partial_sums(1 - np.exp(-TIMES) + 0.5 * np.exp(-TIMES / 200), 1e-3))
    found, rising = classes(fits, "exponential", 4)
    assert (found["tail"], rising) == ("against the memory", False)


def test_the_weights_are_stored_as_their_fit_writes_them():
    assert as_text(prior.log_weights()) == prior.FILE.read_text(encoding="utf-8")


def runs_of(walk, seeds):
    return [component(walk.positions(1024, 16, 2, seed)).partial_sums() for seed in seeds]


def test_a_sample_of_the_hypotheses_gives_the_answer_of_all():
    runs = runs_of(walks.caged(3), range(8))
    sample = Sample.of([Case("", 1, 2.0, runs)], prior.log_weights())
    values, errors = sample.posterior(np.arange(8), prior.log_weights()).summary()
    whole = np.array([(each.limit - 2, each.error) for each in map(find_plateau, runs)])
    whole *= sample.truth[0] / 2
    assert np.mean(np.abs(values - whole[:, 0]) / whole[:, 1]) < 0.15
    assert np.mean(errors / whole[:, 1]) == pytest.approx(1, abs=0.1)


def test_a_quieter_run_lies_as_many_errors_from_the_truth():
    (loud,) = runs_of(walks.free(), [0])
    quiet = quieter(walks.free(), loud, 0.1)
    np.testing.assert_allclose(quiet.values - 2, 0.1 * (loud.values - 2), atol=1e-12)
    np.testing.assert_allclose(quiet.errors, 0.1 * loud.errors, rtol=0.05)


def test_the_slopes_of_the_cost_are_those_of_finite_differences():
    logs, means, widths = np.array([[0, -1, -2], [5, 6, 3], [0.5, 1, 1.5]])

    def interval(logs):
        posterior = Posterior(np.exp(logs)[None] / np.exp(logs).sum(), means[None], widths[None])
        value, error = posterior.summary()
        return posterior, value, 1.96 * error

    def cost(logs):
        _, value, reach = interval(logs)
        return (2 * reach + 3 * (value - reach) + 0.5 * value).item()

    slopes = cost_slopes(*interval(logs), Prices(*np.array([[2], [3], [0.5]])))[0]
    differences = [(cost(logs + step) - cost(logs - step)) / 0.2 for step in 0.1 * np.eye(3)]
    np.testing.assert_allclose(slopes, differences, atol=0.02)


@pytest.mark.slow
def test_the_descent_learns_that_a_tail_goes_on():
    walk = walks.tail(10**6)
    descent = Descent([Case(walk.name, 1, 4 * walk.D, runs_of(walk, range(64)))], guess(), free())
    fresh = Sample.of([Case("", 1, 4 * walk.D, runs_of(walk, range(64, 128)))], guess())
    descent.descend(4)
    before, after = (
        np.square(fresh.posterior(np.arange(64), each).summary()[0]).mean()
        for each in (guess(), descent.log_weights)
    )
    assert after < 0.6 * before
