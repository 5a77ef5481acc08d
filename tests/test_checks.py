import pytest

from memexp_engine import Estimate

from .checks import assert_agrees


@pytest.mark.parametrize("estimate", [Estimate(1.05, 0.01), Estimate(1.0, 0.5), None])
def test_a_wrong_or_vague_estimate_does_not_pass(estimate):
    assert_agrees(Estimate(1.02, 0.01), 1.0, precision=0.02)
    with pytest.raises(AssertionError):
        assert_agrees(estimate, 1.0, precision=0.02)


def test_a_comparison_that_could_hardly_fail_is_refused():
    with pytest.raises(AssertionError, match="too vague"):
        assert_agrees(Estimate(1.0, 0.01), 1.0, 0.1, precision=0.02)
