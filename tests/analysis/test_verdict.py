"""The rule for quoting a plateau, on plateaus that are given."""

from dataclasses import replace

import numpy as np
import pytest

from memexp_engine.analysis.estimators import verdict
from memexp_engine.analysis.estimators.plateau import Plateau, far_off
from memexp_engine.analysis.estimators.verdict import FEWEST_VALUES, judge

from .test_plateau import BINS, TIMES, partial_sums

REMAINDERS = np.exp(-TIMES / 3) + 0.02 * np.exp(-TIMES / 10**5)
SUMS = partial_sums(1 + REMAINDERS, 1e-4)
SURE = Plateau(limit=1, error=0.03, remainders=REMAINDERS, onset=BINS - 1, doubt=1e-5)


@pytest.mark.parametrize(
    ("changes", "values", "status"),
    [
        ({}, FEWEST_VALUES, "converged"),
        ({}, FEWEST_VALUES - 1, "too little data"),
        ({"error": 0.005}, FEWEST_VALUES, "long memory"),
        ({"doubt": 2e-3}, FEWEST_VALUES, "long memory"),
        ({"doubt": 2e-3, "onset": 8}, FEWEST_VALUES, "noisy"),
    ],
)
def test_a_plateau_needs_data_little_doubt_and_a_remainder_within_its_error(
    monkeypatch, changes, values, status
):
    monkeypatch.setattr(verdict, "scale_free_fit", lambda sums, onset: (0, np.inf))
    assert judge(SUMS, replace(SURE, **changes), values)[0] == status


def test_after_memory_a_smaller_miss_counts_as_far_off():
    limits, errors, onsets = np.array([[2, 2, -2, 2], [0.02, 0.02, 0.02, 0.2], [1, 5, 5, 5]])
    assert far_off(limits, errors, onsets) == pytest.approx([0.4, 0.24, 0.24, 0.4])
