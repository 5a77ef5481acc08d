"""Every ending of S, fitted to the data.

Up to the bin at which an ending starts, the steps of S are free. From there on they follow its
shape. Only the shape's amplitude and the limit are unknown, so each fit is linear, and gives an
evidence (the marginal likelihood) and a Gaussian for the limit. All are found at once.
"""

import numpy as np

from ...kernels.jit import Array
from .endings import SLOW_RELAXATION, endings_within
from .partial_sums import PartialSums

SHAPE_TOLERANCE = 135.0
"""See `PartialSums.whitening`. Without it, the early and precise steps would dictate the tail."""
_STEP_ERRORS, _STEP_SHARE = 7.0, 0.12
"""The prior width of a free step is its own size, so many of its errors and this share of S, added
in squares. With less, the fits follow the noise; with more, they miss weak memory."""
_SLOW_SIZE, _SLOW_SPREAD = 0.43, 0.18
"""The prior mean and width of a slow relaxation, as shares of S. Small ones would fit chance."""


class Fits:
    """`log_evidence`, `limit`, its `variance`, `amplitude` and `size`, for each of the `endings`.

    The amplitude multiplies the shape. The size is how far S still has to fall at the start.
    """

    def __init__(self, sums: PartialSums, longest_tail: float = np.inf) -> None:
        self.sums, self.endings = sums, endings_within(len(sums.values), longest_tail)
        remainders, shape, start = self.endings.remainders, self.endings.shape, self.endings.start
        whiten = sums.whitening(SHAPE_TOLERANCE)
        steps, last = whiten @ sums.steps, whiten @ sums.with_last
        # If S is level from a bin on, its later steps are noise, and correct the last value.
        level = sums.values[-1] - _from_each_on(last * steps)
        level_variance = sums.errors[-1] ** 2 - _from_each_on(last**2)

        smallest = np.minimum.accumulate(np.abs(sums.values))[1:]
        spreads = sums.steps, _STEP_ERRORS * sums.step_errors, _STEP_SHARE * smallest
        step_sizes = np.sqrt(np.square(spreads).sum(axis=0))
        free_steps = np.append(0, -np.log(step_sizes * whiten.diagonal()).cumsum())
        level_evidence = free_steps - _from_each_on(steps**2) / 2

        # In units of each ending's prior width, so that no change of unit can overflow.
        expected, spread = self._expected_sizes(step_sizes, np.maximum(smallest, sums.errors[:-1]))
        scale = spread / np.maximum(remainders[shape, start], 1e-300) * (self.endings.length > 0)
        shapes = np.einsum("hb,ab->ha", -np.diff(remainders), whiten)
        norm, overlap, leverage = (
            scale * _from_each_on(shapes * each)[shape, start] for each in (shapes, steps, last)
        )
        norm, overlap = norm * scale + 1, overlap + expected
        amplitude, lever = overlap / norm, scale * remainders[shape, -1] - leverage

        gain = (amplitude * overlap - expected**2 - np.log(norm)) / 2
        self.log_evidence = level_evidence[start] + gain
        self.limit = level[start] - amplitude * lever
        self.variance = level_variance[start] + lever**2 / norm
        self.amplitude, self.size = amplitude * scale, amplitude * spread

    def _expected_sizes(self, step_sizes: Array, heights: Array) -> tuple[Array, Array]:
        """The prior of each size: its mean in units of its width, and that width.

        A tail's first step is as free as any other. A slow relaxation takes something from S.
        """
        endings = self.endings
        slow, start = endings.are(SLOW_RELAXATION), np.minimum(endings.start, len(heights) - 1)
        spread = np.where(slow, _SLOW_SPREAD * heights[start], step_sizes[start] * endings.length)
        return slow * np.sign(self.sums.values[0]) * _SLOW_SIZE / _SLOW_SPREAD, spread


def _from_each_on(terms: Array) -> Array:
    """The sums from each place to the end along the last axis, and then an empty one."""
    sums = np.zeros((*terms.shape[:-1], terms.shape[-1] + 1))
    np.cumsum(terms[..., ::-1], axis=-1, out=sums[..., -2::-1])
    return sums
