"""One D from the moments of spreading profiles, and the solutions of Fick's law that it gives.

`groups` holds independent mean profiles (groups, times, cells), at the places `x`.
"""

import math

import numpy as np

from ...kernels.jit import Array
from ...results.values import Estimate
from ..estimators.series import jackknife, jackknife_means


def line_diffusivity(groups: Array, x: Array, times: Array) -> Estimate:
    """Half the growth of ⟨x²⟩ from the first time to the last."""

    def D(profiles: Array) -> float:
        first, last = (np.average(x**2, weights=each) for each in profiles[[0, -1]])
        return (last - first) / (2 * (times[-1] - times[0]))

    return _estimate([D(each) for each in jackknife_means(groups)])


def step_diffusivity(groups: Array, x: Array, times: Array) -> Estimate:
    """The mean of D_C over the step's coverages: ∫ x θ dx grows at the rate ∫ D_C dθ."""

    def D(profiles: Array) -> float:
        heights = profiles[:, 0] - profiles[:, -1]
        exposure = (heights[1:] + heights[:-1]) / 2 @ np.diff(times)
        return (profiles[-1] - profiles[0]) @ x * (x[1] - x[0]) / exposure

    return _estimate([D(each) for each in jackknife_means(groups)])


def _estimate(cases: list[float]) -> Estimate:
    return Estimate(*map(float, jackknife(cases)))


def gaussian(x: Array, time: float, D: float, amount: float) -> Array:
    """From a thin line. `amount` is ∫ θ dx."""
    return amount * np.exp(-(x**2) / (4 * D * time)) / np.sqrt(4 * np.pi * D * time)


def error_function(x: Array, time: float, D: float, height: float) -> Array:
    """From a step that falls by `height` at x = 0."""
    return height / 2 * np.vectorize(math.erfc)(x / np.sqrt(4 * D * time))
