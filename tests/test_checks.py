import pytest

from memexp_engine import Estimate

from .checks import assert_agrees


@pytest.mark.parametrize("estimate", [Estimate(1.05, 0.01), Estimate(1.0, 0.5), None])
def test_a_wrong_or_vague_estimate_does_not_pass(estimate):
    assert_agrees(Estimate(1.02, 0.01), 1.0, precision=0.02)
    with pytest.raises(AssertionError):
        assert_agrees(estimate, 1.0, precision=0.02)
