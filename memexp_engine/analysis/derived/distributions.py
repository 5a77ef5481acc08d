"""Histograms of measured values."""

import numpy as np

from ...kernels.jit import Array
from ...results.values import Profile


def step_distribution(steps: Array) -> Profile:
    """The density of steps along one axis, with the Gaussian of the same width."""
    width = steps.std() or 1.0
    profile = histogram(steps, steps.mean() - 4.5 * width, steps.mean() + 4.5 * width)
    gaussian = np.exp(-(((profile.x - steps.mean()) / width) ** 2) / 2) / (
        width * np.sqrt(2 * np.pi)
    )
    return Profile(profile.x, profile.y, profile.error, gaussian)


def histogram(values: Array, low: float, high: float) -> Profile:
    """As a density, with the errors of counting."""
    counts, edges = np.histogram(values, int(np.clip(np.sqrt(len(values)), 5, 45)), (low, high))
    each = 1 / (len(values) * np.diff(edges))
    return Profile((edges[1:] + edges[:-1]) / 2, counts * each, np.sqrt(counts) * each, np.empty(0))
