"""S(t) in bins of half an octave, with the noise of its steps from bin to bin."""

import numpy as np

from ...kernels.jit import Array
from .expansion import bin_times
from .series import Series

_TAPER = 7.0  # bins, over which the measured correlation between two steps is trusted
_LARGE = 30.0  # errors of a step, from which it hardly counts in that distance
_CLEAR = 3.0  # errors, beyond which a step is memory rather than noise


class PartialSums:
    """The binned S, and its steps: how far it falls from each bin to the next.

    `least_errors` are those of a Gaussian walk. Late bins rest on few cells, and may show less.
    """

    def __init__(self, edges: Array, series: Series, least_errors: Array) -> None:
        self.edges, self.series, self.values = edges, series, series.value
        self.least_errors = least_errors
        self.times = bin_times(edges).mean(axis=0)
        self.steps = -np.diff(self.values)
        increments = series.apply(lambda array: np.diff(array, prepend=0))
        # A velocity that outlasts a time batch correlates it with the next. The steps measure that
        # almost independently, so their mean shows what is too weak for any one bin.
        carried_over = max(float(increments.neighbour_correlation.mean()), 0)
        self._effect = float(np.median(series.design_effect_given(1 + 2 * carried_over)))

        covariance = np.einsum("ca,cb->ab", increments.cells, increments.cells) * self._effect
        # Distant correlations are mostly noise, and would bias the fits. Between large steps they
        # are not: where memory cancels most of the leading term, it cancels its noise too.
        noise = _LARGE**2 * covariance.diagonal() + 1e-300
        place = np.cumsum(noise / (noise + np.diff(self.values, prepend=0) ** 2))
        covariance *= np.exp(-(((place[:, None] - place) / _TAPER) ** 2) / 2)
        covariance = covariance.cumsum(axis=0).cumsum(axis=1)
        rounding = 1e-14 * max(np.square(self.values).max(), covariance.max())
        covariance += np.diag(np.maximum(least_errors**2 - covariance.diagonal(), rounding))
        self.errors = np.sqrt(covariance.diagonal())
        self.with_last = -np.diff(covariance[-1])  # each step's covariance with the last value
        self._between_steps = np.diff(np.diff(covariance, axis=0), axis=1)
        self.step_errors = np.sqrt(self._between_steps.diagonal())
        self.is_clear = np.abs(self.steps) > _CLEAR * self.step_errors

    def whitening(self, tolerance: float) -> Array:
        """The matrix that decorrelates the steps' noise. Row i uses only the steps from i on.

        No shape is exact: a clear step of n errors may miss it by (n² − 9) / `tolerance` errors.
        """
        # Late steps are large but mere noise. A misfit there would widen the error of every fit.
        signal = self.is_clear * (self.steps**2 - (_CLEAR * self.step_errors) ** 2)
        misfit = signal / (tolerance * self.step_errors)
        backwards = (self._between_steps + np.diag(misfit**2))[::-1, ::-1]
        return np.triu(np.linalg.inv(np.linalg.cholesky(backwards))[::-1, ::-1])

    def shared_variance(self, at: int) -> float:
        """What related cells add to one bin beyond what they add to all, such as an offset."""
        effect = self.series.design_effect[at]
        return float(self.series.error[at] ** 2 * max(1 - self._effect / effect, 0))
