"""The limit of the partial sums, with an error that covers what the cut-off leaves out.

1. The onset is the first bin that no later bin contradicts (Lepski's rule).
2. Every tail of `tails` is fitted around the onset, and their limits are averaged.
3. The error is the spread of those limits about the average, when long tails are favoured.

The constants were set on the walks of `benchmarks/calibration.py`. Rerun it after any change.
"""

from dataclasses import dataclass, replace

import numpy as np

from ...kernels.jit import Array
from . import tails
from .expansion import Expansion

# In bins, which are half an octave wide.
_BEFORE_ONSET, _AFTER_ONSET, _LATE_START, _BEND_SPAN, _FAR = 7, 8, 2, 10, 7
_SHAPE_TOLERANCE = 0.05
"""No tail is expected to follow a step of S more closely than this share of the step."""
_NO_MEMORY_ODDS = 3.0


@dataclass(frozen=True)
class Plateau:
    limit: float
    error: float
    onset: int  # a bin
    bend: float  # χ² by which a plateau beats S ∝ t^growth, which has none
    growth: float

    @property
    def quoted_error(self) -> float:
        """Noise grows faster than the value, so a run that came out low understates its error."""
        return self.error * (1 + 3 * min(self.error / abs(self.limit or 1), 0.3))


class PartialSums:
    """S(t) in bins, with the covariance that the fits weigh it by."""

    def __init__(self, expansion: Expansion) -> None:
        self.edges = expansion.edges
        self.series = expansion.S.weighted(expansion.binning)
        self.values = self.series.value
        self.times = tails.bin_times(self.edges).mean(axis=0)

        covariance = self.series.covariance()
        least = (1e-7 * np.abs(self.values).max()) ** 2
        variance = np.maximum(covariance.diagonal(), least)
        covariance *= max(1, np.median(self.series.error**2 / variance))
        # Late bins rest on few cells, and a low value comes with a low variance.
        floor = np.maximum((expansion.binning @ expansion.gaussian_error) ** 2, least)
        covariance += np.diag(np.maximum(floor - covariance.diagonal(), least))
        variance = covariance.diagonal()
        self.errors = np.sqrt(variance)
        self._difference_variance = variance[:, None] + variance - 2 * covariance
        # A little independent noise on every step keeps the inverse tame.
        self._step_variance = np.append(variance[0], self._difference_variance.diagonal(1))
        ridge = 0.02 * self._step_variance.cumsum()
        self._covariance = covariance + np.minimum.outer(ridge, ridge)

    def plateau(self) -> Plateau:
        if len(self.values) < 4:
            return Plateau(self.values[-1], self.errors[-1], len(self.values) - 1, 0.0, 0.0)
        suspected, certain = self._onset(strictness=0.13), self._onset(strictness=0.22)
        plateau = self._around(suspected)
        if suspected - certain < _FAR:
            return plateau
        # A late wobble of doubtful significance widens the error, but does not move the value.
        limit = self._around(certain).limit
        return replace(
            plateau, limit=limit, error=float(np.hypot(plateau.error, (limit - plateau.limit) / 2))
        )

    def _around(self, onset: int) -> Plateau:
        stop = min(len(self.values), max(onset, 1) + _AFTER_ONSET + 1)
        covariance = self._covariance + self._shape_covariance(onset)

        def fit(start: int) -> tuple[tails.Fits, Array]:
            shapes = tails.shapes(self.edges[start : stop + 1])
            at = min(max(onset, 1) + 1, stop - 2)
            early, late = np.log(np.maximum(shapes[:, at - start : at - start + 2], 1e-200)).T
            decay = (early - late) / np.log(self.times[at + 1] / self.times[at])
            span = slice(start, stop)
            return tails.Fits.of(self.values[span], covariance[span, span], shapes), decay

        latest = max(0, min(onset - 1, stop - 4))
        for start in range(min(max(0, onset - _BEFORE_ONSET), latest), latest + 1):
            fits, decay = fit(start)
            if _fits_well(fits.chi2.min(), stop - start - 3):
                break
        brief = tails.prior(decay, slowest=1.5, long_tails=0)
        likely = fits.posterior(brief)
        limit = likely @ fits.limit
        if onset == 0:
            odds = brief @ np.exp(np.minimum(fits.flat_chi2 - fits.chi2, 200) / 2) / _NO_MEMORY_ODDS
            limit = (odds * limit + fits.flat_limit) / (odds + 1)

        cautious = fits.posterior(tails.prior(decay, slowest=0.5, long_tails=2))
        variance = cautious @ (fits.variance + (fits.limit - limit) ** 2)
        weights, span = fits.weights_for(likely), slice(start, stop)
        between_groups = self.series[span].weighted(weights).error ** 2
        variance += max(0, between_groups - weights @ covariance[span, span] @ weights)
        if start < onset - _LATE_START <= latest:
            # Strong early memory can dictate the fit, and mask a weaker and slower kind.
            late, decay = fit(onset - _LATE_START)
            late_limit = late.posterior(tails.prior(decay, slowest=1.5, long_tails=0)) @ late.limit
            variance += (late_limit - limit) ** 2
        if onset == 0:
            return Plateau(float(limit), float(np.sqrt(variance)), 0, np.inf, 0.0)

        # The leading term may stand apart from a power law that all later bins follow.
        start = max(int(onset > 4), onset - _BEND_SPAN)
        growth, chi2 = self._power_law(slice(start, stop))
        bend = chi2 - fit(start)[0].chi2.min() if _fits_well(chi2, stop - start + 2) else np.inf
        # Of runs that barely show a bend, the lucky ones pass: they must not look precise.
        error = np.sqrt(variance) * (1 + 5 / max(bend, 9))
        return Plateau(float(limit), float(error), onset, float(bend), growth)

    def _onset(self, strictness: float) -> int:
        early, late = np.indices(self._covariance.shape)
        # Far bins are many and noisy, and a false alarm there costs the most.
        threshold = np.minimum(2.2 + strictness * (late - early), 6)
        gap = self.values[:, None] - self.values
        contradicted = (late > early) & (gap**2 > threshold**2 * self._difference_variance)
        return int(np.argmin(contradicted.any(axis=1)))

    def _shape_covariance(self, onset: int) -> Array:
        steps = np.maximum(np.diff(self.values) ** 2 - self._step_variance[1:], 0)
        steps[onset:] = 0
        ahead = np.append(steps[::-1].cumsum()[::-1], 0) * _SHAPE_TOLERANCE**2
        return np.minimum.outer(ahead, ahead)

    def _power_law(self, span: slice) -> tuple[float, float]:
        """The best α of MSD ∝ t^(1+α), which makes S ∝ t^α, and its χ²."""
        growth = np.linspace(-0.995, 1, 400)
        edges = self.edges[span.start : span.stop + 1]
        shapes = np.diff((edges / edges[-1]) ** (1 + growth[:, None])) / np.diff(edges)
        values, inverse = self.values[span], np.linalg.inv(self._covariance[span, span])
        weighted = np.einsum("ab,bc->ac", shapes, inverse)
        explained = (weighted @ values) ** 2 / np.einsum("ab,ab->a", weighted, shapes)
        return float(growth[explained.argmax()]), values @ inverse @ values - explained.max()


def _fits_well(chi2: float, freedom: int) -> bool:
    freedom = max(freedom, 1)
    return chi2 < freedom + 3 * np.sqrt(2 * freedom)
