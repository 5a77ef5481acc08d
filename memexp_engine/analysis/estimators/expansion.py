"""From the correlator's sums to C(k), the partial sums S(k) and the MSD (Ying et al., 1998).

Everything here is per particle and summed over the chosen axes, with lags in intervals of τ0.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...kernels.jit import Array
from ..correlation.correlator import Tally
from ..correlation.ladder import LAGS, MSD_SPANS, REACH
from .series import Series

EDGES = np.array([0, 1, *(base << octave for octave in range(40) for base in (2, 3))])
"""The lags that bound bins of half an octave: 0, 1, 2, 3, 4, 6, 8, 12, 16, 24, …"""

_FEWEST_SPANS = 12
"""A lag is used once the data hold this many separate stretches of its length."""
_LEAST_SHARE = 0.1
"""…and once it can start from this share of all time origins."""
_STEPS_FOR_A_RATE = 1000
"""The displacements from which a rough D, good to about 5%, is taken."""


def bin_times(edges: Array) -> Array:
    """Two Gauss points in each bin, shaped (2, bins). S(k) belongs to the time k + ½."""
    spread = np.sqrt((np.diff(edges) ** 2.0 - 1) / 12)
    return (edges[1:] + edges[:-1]) / 2 + np.array([[-1], [1]]) * spread


@dataclass(frozen=True)
class Expansion:
    """C and S on the ladder's lags. Point i stands for `widths[i]` lags from `lags[i]` on."""

    lags: Array
    widths: Array
    C: Series
    S: Series
    gaussian_error: Array  # what S's error would be for a Gaussian walk with the same S
    msd_lags: Array
    msd: Series

    @cached_property
    def edges(self) -> Array:
        return EDGES[: np.searchsorted(EDGES, self.lags[-1] + self.widths[-1], "right")]

    @cached_property
    def binning(self) -> Array:
        """The weights that average the points over each bin."""
        inside = (self.lags >= self.edges[:-1, None]) & (self.lags < self.edges[1:, None])
        return inside * self.widths / np.diff(self.edges)[:, None]


def expand(tally: Tally, axes: Sequence[int], scale: float = 1.0) -> Expansion:
    """Each level is an exact expansion with a longer τ0, and gives the lags beyond the last."""
    counts = tally.counts.sum(axis=(0, 2))
    sums = tally.sums[:, :, :, axes[0]] if len(axes) == 1 else tally.sums.sum(axis=3)
    divisor = np.maximum(counts, 1)
    means = sums.sum(axis=(0, 2)) / divisor
    shares = (sums - tally.counts * means[:, None]) * (scale / divisor)[:, None]
    terms = Series(means * scale, shares.swapaxes(1, 2))

    spans = np.array(REACH) + 1
    usable = counts * len(axes) >= _FEWEST_SPANS * spans
    usable &= counts >= _LEAST_SHARE * counts[:, :1]
    usable[0, 0] = True
    level, lag = _first_to_last(usable[:, :LAGS], repeated=LAGS // 2)
    widths = 2**level
    products = terms.apply(lambda array: array[..., :LAGS])
    partial = products.apply(lambda array: 2 * array.cumsum(axis=-1) - array[..., :1])
    S = partial.apply(lambda array: array[..., level, lag]) * (1 / widths)
    C = products.apply(lambda array: array[..., level, lag]) * (1 / widths**2.0)

    msd_terms = np.array([0, *range(LAGS, len(REACH))])
    msd_level, span = _first_to_last(usable[:, msd_terms], repeated=3)
    # The lowest |S| of the octave before, so that a point's own noise does not set its error.
    earlier = np.abs(S.value)[np.searchsorted(lag * widths, lag * widths // 4)]
    level_of_S = np.minimum(np.abs(S.value), earlier)
    return Expansion(
        lags=lag * widths,
        widths=widths,
        C=C,
        S=S,
        gaussian_error=level_of_S * np.sqrt((4 * lag + 2) / (divisor[level, lag] * len(axes))),
        msd_lags=np.array([1, *MSD_SPANS])[span] * 2**msd_level,
        msd=terms.apply(lambda array: array[..., msd_level, msd_terms[span]]),
    )


def wave_decay_rates(tracers: Tally, wavelength: float) -> Array:
    """The rate D q² at which a wave of marked particles decays, for each axis and interval."""
    counts = tracers.counts[..., 0].sum(axis=(0, 2))
    level = np.flatnonzero(counts >= _STEPS_FOR_A_RATE).max(initial=0)
    squares = tracers.sums[:, level, :, :, 0].sum(axis=(0, 1)) / max(counts[level], 1)
    return squares / 2 ** (level + 1) * (2 * np.pi / wavelength) ** 2


def _first_to_last(usable: Array, repeated: int) -> tuple[Array, Array]:
    """(level, index) of each point up to the first unusable one.

    The first `repeated` entries of a level are skipped: the level below has them finer.
    """
    wanted = np.ones_like(usable)
    wanted[1:, :repeated] = False
    level, index = np.nonzero(wanted)
    count = np.logical_and.accumulate(usable[level, index]).sum()
    return level[:count], index[:count]


def with_drift_correlation(plain: Expansion, drift: Expansion) -> Expansion:
    """Replace the memory terms by those of the drift integral: C(k ≥ 1) = −⟨δA(0)·δA(k)⟩.

    This holds for reversible hop dynamics, and is free of the hops' coin-toss noise.
    """
    leading = plain.C[:1]
    return replace(
        plain,
        C=Series.join([leading, drift.C[1:] * -1.0]),
        S=leading + drift.C[:1] - drift.S,
        gaussian_error=drift.gaussian_error,
    )
