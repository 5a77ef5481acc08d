"""A mixture of Gaussians for the limit of S, and the value and the error that it gives."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ...kernels.jit import Array

COVERED, ERRORS = 0.95, 1.96
"""So much of the posterior lies within so many errors of the value."""


class Posterior(NamedTuple):
    """The members lie along the last axis. Any axes before it hold separate mixtures."""

    weights: Array
    means: Array
    widths: Array

    def each_below(self, value: Array) -> Array:
        z = np.clip((value[..., None] - self.means) / self.widths, -9, 9)
        return (1 + np.tanh(z * (0.79788 + 0.03568 * z * z))) / 2  # Φ, to 2 × 10⁻⁴

    def below(self, value: Array) -> Array:
        return np.einsum("...h,...h->...", self.weights, self.each_below(value))

    def within(self, distance: Array, of: Array) -> Array:
        return self.below(of + distance) - self.below(of - distance)

    def summary(self) -> tuple[Array, Array]:
        """The median, and the error for which the interval about it holds its share.

        The mean and the standard deviation would be ruled by a few unlikely and very vague members.
        """
        mean = (self.weights * self.means).sum(axis=-1)
        variances = self.widths**2 + (self.means - mean[..., None]) ** 2
        spread = np.sqrt((self.weights * variances).sum(axis=-1))
        median = _solve(self.below, 0.5, mean, spread)
        reach = _solve(lambda far: self.within(far, median), COVERED, 2 * spread, 2 * spread)
        return median, reach / ERRORS


def _solve(rising: Callable[[Array], Array], target: float, middle: Array, half: Array) -> Array:
    """By bisection, between `middle` ± `half`."""
    for _ in range(15):
        half = half / 2
        middle = middle + np.copysign(half, target - rising(middle))
    return middle
