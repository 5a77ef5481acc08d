"""The rule for quoting a plateau, on plateaus that are given."""

from dataclasses import replace

import numpy as np
import pytest

from memexp_engine.analysis.estimators import verdict
from memexp_engine.analysis.estimators.plateau import Plateau, find_plateau, large_error
from memexp_engine.analysis.estimators.verdict import FEWEST_VALUES, STILL_RELAXING, judge

from .test_plateau import BINS, TIMES, partial_sums

REMAINDERS = np.exp(-TIMES / 3) + 0.02 * np.exp(-TIMES / 10**5)
SUMS = partial_sums(1 + REMAINDERS, 1e-4)
SURE = Plateau(
    limit=1, error=0.03, remainders=REMAINDERS, onset=BINS - 1, large_error_probability=1e-5
)


@pytest.mark.parametrize(
    ("changes", "values", "status"),
    [
        ({}, FEWEST_VALUES, "converged"),
        ({}, FEWEST_VALUES - 1, "too little data"),
        ({"error": 0.005}, FEWEST_VALUES, "long memory"),
        ({"large_error_probability": 2e-3}, FEWEST_VALUES, "long memory"),
        ({"large_error_probability": 2e-3, "onset": 8}, FEWEST_VALUES, "noisy"),
    ],
)
def test_a_plateau_needs_data_no_likely_large_error_and_a_remainder_within_its_error(
    monkeypatch, changes, values, status
):
    monkeypatch.setattr(verdict, "anomalous_fit", lambda sums, onset: (0, np.inf))
    assert judge(SUMS, replace(SURE, **changes), values)[0] == status


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize(
    ("errors", "stated", "relaxes"), [(2.7, 0, False), (3.3, 0, True), (3.3, 0.1, False)]
)
def test_a_slow_relaxation_withholds_a_plateau_from_three_errors_on_if_it_matters(
    sign, errors, stated, relaxes
):
    level, shape = partial_sums(np.ones(BINS), 1e-3), np.exp(-TIMES / 30)
    # The steps' noise is independent, so their significances add in squares.
    size = sign * errors / np.linalg.norm(np.diff(shape) / level.step_errors)
    plateau = replace(find_plateau(level), error=stated)
    found = judge(partial_sums(1 + size * shape, 1e-3), plateau, FEWEST_VALUES)
    assert (found == ("long memory", STILL_RELAXING)) is relaxes
    assert (found[0] == "converged") is not relaxes


def test_after_memory_a_smaller_miss_counts_as_large_error():
    limits, errors, onsets = np.array([[2, 2, -2, 2], [0.02, 0.02, 0.02, 0.2], [1, 5, 5, 5]])
    assert large_error(limits, errors, onsets) == pytest.approx([0.4, 0.24, 0.24, 0.4])
