"""A histogram against its exact curve."""

import numpy as np


def assert_follows_reference(profile, *, precision):
    """χ² over the bins that are well filled, with an error at the peak below `precision`."""
    filled = profile.reference > 0.05 * profile.reference.max()
    peak = profile.reference.argmax()
    assert profile.error[peak] < precision * profile.reference[peak]
    gaps = (profile.y - profile.reference)[filled] / profile.error[filled]
    assert np.mean(gaps**2) < 1 + 3.5 * np.sqrt(2 / len(gaps))
