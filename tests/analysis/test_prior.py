"""The fits of the endings, and their prior weights."""

from itertools import product

import numpy as np
import pytest
from scipy import stats

from benchmarks.prior.__main__ import as_text
from memexp_engine.analysis.estimators import plateau, prior, tails
from memexp_engine.analysis.estimators.course import Course
from memexp_engine.analysis.estimators.fits import EXACTNESS, Fits

from .test_plateau import BINS, EDGES, TIMES, partial_sums

FAMILY = {family.name: index for index, family in enumerate(tails.FAMILIES)}


def best(fits, family, start):
    among = (fits.endings.family == FAMILY[family]) & (fits.endings.start == start)
    return np.flatnonzero(among)[fits.log_evidence[among].argmax()]


def classes(fits, family, start):
    """By table, and the column that applies."""
    entries = prior.entries(fits, np.array([best(fits, family, start)]))[:, 0]
    rows, columns = np.divmod(entries, len(prior.COLUMNS))
    return dict(prior.ROWS[row] for row in rows if row), prior.COLUMNS[columns[0]]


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
    assert [each[-1] for each in course[:3]] == [heading[-1], turns[-1], remembers]


@pytest.mark.parametrize("sign", [1, -1])
def test_the_course_measures_the_last_step_and_how_much_it_has_slowed(sign):
    sums = partial_sums(sign * np.append([3, 2, 1.5, 1.25, 0.9], np.ones(BINS - 5)), 1e-3)
    course = Course.of(sums)
    np.testing.assert_allclose(course.step[:3], [np.nan, *([1, 0.5] / sums.step_errors[:2])])
    slowing = [np.nan] * 3 + [0.25 / 1, 0.35 / 0.5, -0.1 / 0.25, 0, 0, np.nan]
    np.testing.assert_allclose(course.slowing[:9], slowing)


@pytest.mark.parametrize("sign", [1, -1])
def test_an_echo_takes_from_S_and_needs_memory_before_it(sign):
    relaxing, totals, slow = np.exp(-TIMES / 3), [], []
    for curve in 1 + relaxing, 1 - relaxing, 1 + (TIMES < 1):
        fits = Fits(partial_sums(sign * curve, 1e-3))
        late = np.flatnonzero((fits.endings.family == tails.ECHO) & (fits.endings.start > 1))
        unseen = late[fits.endings.start[late] == BINS - 2]
        assert set(np.sign(fits.size[unseen])) == {sign}
        weights = np.exp(prior.log_weights()[prior.entries(fits, late)].sum(axis=0))
        totals.append(weights.sum())
        slow.append(np.average(fits.endings.reach[late] > 4, weights=weights))
    assert min(totals[:2]) > 100 * totals[2] > 0
    assert slow[0] > slow[1]  # a second cage follows a fall, and a quick rebound a rise


@pytest.mark.parametrize("sign", [1, -1])
def test_each_ending_falls_into_the_classes_that_describe_it(sign):
    sums = partial_sums(sign * (1 - 0.8 * np.exp(-TIMES / 4)), 3e-3)
    fits, boxed = Fits(sums), Fits(sums, 300)
    # At t = 5, 0.8 e^(−5/4) = 0.23 is left, and the step to t = 7 takes 0.39 of that.
    found, column = classes(fits, "exponential", 4)
    assert column == "S rises"
    assert found.pop("clarity") in ("8 to 16", "16 to 32")
    assert found == {
        "from lag 4": "exponential",
        "tail": "after memory",
        "end": "of itself",
        "share": "0.2 to 0.5",
        "length": "2.5 to 4",
        "step before a tail": "12 to 30",
        "slowing before a tail": "0.75 to 1.2",
    }
    at_once = {"from lag 0": "level", "level": "without memory"}
    assert classes(fits, "level", 0) == (at_once, "S falls")
    at_last = {"from lag 16": "level", "level": "after memory"}
    at_last["step before a level"] = "0 to 1.5"
    assert classes(boxed, "level", 12) == (at_last, "S rises in a box")
    assert classes(boxed, "exponential", 4)[0]["end"] == "of itself"
    assert classes(boxed, "endless, x = 1.5", 4)[0]["end"] == "with the box"


def test_the_tables_of_the_starts_name_their_lags():
    assert list(prior.STARTS) == [f"from lag {EDGES[each]}" for each in prior.STARTS.values()]


def test_a_tail_that_undoes_the_memory_before_it_is_classed_so():
    fits = Fits(partial_sums(1 - np.exp(-TIMES) + 0.5 * np.exp(-TIMES / 200), 1e-3))
    found, column = classes(fits, "exponential", 4)
    assert (found["tail"], column) == ("against the memory", "S falls")


def test_the_weights_are_stored_as_their_fit_writes_them():
    assert as_text(prior.log_weights()) == prior.FILE.read_text(encoding="utf-8")


@pytest.mark.parametrize("noise", [1e-4, 1e-2])
@pytest.mark.parametrize("box", [300, np.inf])
def test_no_weight_saves_a_hypothesis_that_was_dropped_for_its_evidence(monkeypatch, noise, box):
    decays = np.exp(-TIMES / 3), np.exp(-TIMES / 200), TIMES**-0.5
    sizes = product((-0.9, 0, 2), (0, 0.4), (-0.3, 0, 1))
    curves = [partial_sums(1 + np.dot(each, decays), noise) for each in sizes]
    pruned = [plateau.find_plateau(each, box) for each in curves]
    monkeypatch.setattr(plateau, "_HOPELESS", np.inf)
    for sums, quick in zip(curves, pruned, strict=True):
        whole = plateau.find_plateau(sums, box)
        assert quick.limit == pytest.approx(whole.limit, abs=0.01 * whole.error)
        assert quick.error == pytest.approx(whole.error, rel=0.01)
        assert quick.doubt == pytest.approx(whole.doubt, rel=0.01, abs=1e-5)
