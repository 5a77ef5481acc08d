"""The means by which the prior's weights are measured."""

import numpy as np
import pytest

from benchmarks.calibration import component, walks
from benchmarks.prior.__main__ import guess
from benchmarks.prior.answers import Answers
from benchmarks.prior.cases import Case, Curve, quieter
from benchmarks.prior.descent import Descent
from benchmarks.prior.sample import sampled
from memexp_engine.analysis.estimators import prior
from memexp_engine.analysis.estimators.plateau import find_plateau


def case_of(walk, seeds, size=(1024, 16), stock=0):
    runs = [[Curve(component(walk.positions(*size, 2, seed)).partial_sums())] for seed in seeds]
    return Case(walk.name, 1, 4 * walk.D, runs, stock=stock)


def test_a_quieter_run_lies_as_many_errors_from_the_truth():
    loud = case_of(walks.free(), [0]).runs[0][0].sums
    quiet = quieter(walks.free(), loud, 0.1)
    np.testing.assert_allclose(quiet.values - 2, 0.1 * (loud.values - 2), atol=1e-12)
    np.testing.assert_allclose(quiet.errors, 0.1 * loud.errors, rtol=0.05)


@pytest.mark.slow
def test_a_sample_of_the_hypotheses_gives_the_answers_of_all():
    case = case_of(walks.caged(3), range(8))
    answers = Answers(sampled([case])[0], prior.log_weights())
    plateaus = [find_plateau(*curve) for (curve,) in case.runs]
    limits, errors, doubts = np.array([(each.limit, each.error, each.doubt) for each in plateaus]).T
    unit = 2 / answers.sample.truth
    assert np.mean(np.abs(2 + unit * answers.value - limits) / errors) < 0.15
    assert np.mean(unit * answers.reach / errors) == pytest.approx(1.96, rel=0.1)
    assert np.mean(np.abs(answers.log_doubt - np.log(doubts))) < 0.5


@pytest.mark.slow
def test_the_slopes_of_the_answers_are_those_of_finite_differences():
    sample, weights = sampled([case_of(walks.caged(3), range(8))])[0], guess()
    tails = np.repeat([name == "tail" for name, _ in prior.ROWS], len(prior.COLUMNS))
    slopes = Answers(sample, weights).update(np.arange(8), weights)[:, tails].sum(axis=1)
    more, less = (Answers(sample, weights + step * tails) for step in (0.5, -0.5))
    differences = more.value - less.value, more.reach - less.reach
    assert np.abs(differences).mean() > 0.03
    assert np.abs(slopes[:, :2].T - differences).mean() < 0.2 * np.abs(differences).mean()
    assert np.corrcoef(slopes[:, 2], more.log_doubt - less.log_doubt)[0, 1] > 0.8


@pytest.mark.slow
def test_the_descent_learns_that_a_tail_goes_on():
    walk, flat = walks.tail(10**6), guess()
    descent = Descent(*sampled([case_of(walk, range(64))]), flat)
    descent.descend(4, 0.12)
    fresh, _ = sampled([case_of(walk, range(64, 128))])
    before, after = (
        np.square(Answers(fresh, each).value).mean() for each in (flat, descent.log_weights)
    )
    assert after < 0.6 * before


@pytest.mark.slow
def test_the_descent_brings_the_error_of_a_model_to_its_scatter():
    sample, (model,) = sampled([case_of(walks.caged(1), range(96), (300, 10), stock=np.inf)])
    descent = Descent(sample, [model], guess())
    (_, before), _ = descent.cost.ratios(model)
    descent.descend(36, 0.06)
    (_, after), _ = descent.cost.ratios(model)
    assert before > 1.25
    assert abs(after - 1.05) < (before - 1.05) / 2
