"""Every account of how S ends, fitted to the data.

S takes any steps up to some bin, and from there on it has one of the shapes of `tails`. Only the
shape's amplitude and the limit are unknown, so each hypothesis is a linear fit, with an evidence
and a Gaussian for the limit. They are found for all bins at once.
"""

import numpy as np

from ...kernels.jit import Array
from . import tails
from .partial_sums import PartialSums

EXACTNESS = 135.0  # of a shape that is to be extrapolated
_STEP_ERRORS, _STEP_SHARE = 7.0, 0.12  # a free step is expected to be some errors, or this of S
_ECHO_SIZE, _ECHO_SPREAD = 0.43, 0.18  # of S


class Fits:
    """One value for each of the `endings`. A `size` is how far S still has to fall at the start."""

    def __init__(self, sums: PartialSums, longest_tail: float = np.inf) -> None:
        self.sums, self.longest_tail = sums, longest_tail
        self.endings = tails.ending_by(len(sums.values), longest_tail)
        remainders, shape, start = self.endings.remainders, self.endings.shape, self.endings.start
        whiten = sums.whitening(EXACTNESS)
        steps, last = whiten @ sums.steps, whiten @ sums.with_last
        level = sums.values[-1] - _from_each_on(last * steps)
        level_variance = sums.errors[-1] ** 2 - _from_each_on(last**2)

        smallest = np.minimum.accumulate(np.abs(sums.values))[1:]
        spreads = sums.steps, _STEP_ERRORS * sums.step_errors, _STEP_SHARE * smallest
        step_sizes = np.sqrt(np.square(spreads).sum(axis=0))
        free_steps = np.append(0, -np.log(step_sizes * whiten.diagonal()).cumsum())
        level_evidence = free_steps - _from_each_on(steps**2) / 2

        # In units of each hypothesis's own spread, so that no change of unit can overflow.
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
        self.clarity = np.abs(amplitude) * np.sqrt(norm)  # the size over its error

    def _expected_sizes(self, step_sizes: Array, heights: Array) -> tuple[Array, Array]:
        """The mean over the spread, and the spread, of each size before the data are seen.

        A tail's first step is as free as any other. An echo always takes something away.
        """
        endings = self.endings
        is_echo, start = endings.family == tails.ECHO, np.minimum(endings.start, len(heights) - 1)
        spread = np.where(
            is_echo, _ECHO_SPREAD * heights[start], step_sizes[start] * endings.length
        )
        return is_echo * np.sign(self.sums.values[0]) * _ECHO_SIZE / _ECHO_SPREAD, spread


def _from_each_on(terms: Array) -> Array:
    """The sums from each place to the end along the last axis, and then an empty one."""
    sums = np.zeros((*terms.shape[:-1], terms.shape[-1] + 1))
    np.cumsum(terms[..., ::-1], axis=-1, out=sums[..., -2::-1])
    return sums
