"""A mixture of Gaussians for the limit of S, and the value and the error that it gives."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ...kernels.jit import Array

COVERED, ERRORS = 0.95, 1.96
"""So much of the posterior lies within so many errors of the value."""
SIDE = 0.1
"""The value lies midway between the points that leave so much of the posterior on either side."""


class Posterior(NamedTuple):
    """One Gaussian for each ending. The weights add up to 1."""

    weights: Array
    means: Array
    widths: Array

    def below(self, values: Array) -> Array:
        """The cumulative distribution."""
        z = np.clip((values[..., None] - self.means) / self.widths, -9, 9)
        shares = (1 + np.tanh(z * (0.79788 + 0.03568 * z * z))) / 2  # Φ, to 2 × 10⁻⁴
        return np.einsum("...h,h->...", shares, self.weights)

    def within(self, distance: Array, of: Array) -> Array:
        low, high = self.below(np.array([of - distance, of + distance]))
        return high - low

    def summary(self) -> tuple[Array, Array]:
        """The value, and the error for which the interval about it holds its share.

        The mean and the standard deviation would be ruled by a few unlikely and very vague members.
        The median would ignore a likely alternative on one side, and need a wider error for it.
        """
        mean = np.average(self.means, weights=self.weights)
        variances = self.widths**2 + (self.means - mean) ** 2
        # By Chebyshev's inequality, all that is sought lies within a few of these.
        spread = np.sqrt(np.average(variances, weights=self.weights))
        value = _solve(self.below, np.array([SIDE, 1 - SIDE]), np.full(2, mean), 3 * spread).mean()
        reach = _solve(lambda far: self.within(far, value), COVERED, 2.5 * spread, 2.5 * spread)
        return value, reach / ERRORS


def _solve(
    rising: Callable[[Array], Array], target: Array | float, middle: Array, half: Array
) -> Array:
    """By bisection, between `middle` ± `half`."""
    for _ in range(15):
        half = half / 2
        middle = middle + np.copysign(half, target - rising(middle))
    return middle
