"""The one statistical comparison that all tests use."""

import math


def assert_agrees(estimate, reference, reference_error=0.0, *, precision):
    """Within 3.5 standard errors, with a relative error below `precision` so that it can fail.

    Whatever the precision, a comparison that would let a value pass that is a third off is refused.
    """
    assert estimate is not None
    scale = abs(reference) or 1.0
    assert estimate.error <= precision * scale, f"{estimate} is too imprecise to test {reference}"
    allowed = 3.5 * math.hypot(estimate.error, reference_error) + 1e-12 * scale
    assert allowed < scale / 3, f"{estimate} and its reference are too vague to compare"
    assert abs(estimate.value - reference) <= allowed, f"{estimate} is not {reference}"
