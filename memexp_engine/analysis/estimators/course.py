"""What S has done before each bin, which hints at how it goes on from there."""

from typing import NamedTuple

import numpy as np

from ...kernels.jit import Array
from .partial_sums import PartialSums

PASTS = "without memory", "after memory", "after a turn"
_OCTAVE = 2  # bins


class Course(NamedTuple):
    """By bin. The first three count only clear steps, and the others are NaN without one."""

    heading: Array  # of the last step: +1 down, −1 up, 0 if there is none
    turns: Array  # changes of heading; the first step may be the camera's, and does not count
    remembers: Array  # whether there is a step beyond the first
    step: Array  # the size of the last one, in errors
    slowing: Array  # the last step, over a clear one an octave before it

    @classmethod
    def of(cls, sums: PartialSums) -> "Course":
        steps = sums.steps
        signs = np.append(0, np.sign(steps * sums.values[0]) * sums.is_clear)
        latest = np.maximum.accumulate(np.arange(len(signs)) * (signs != 0))
        heading, remembers = signs[latest], latest > 1
        turned = (heading[1:] != heading[:-1]) & remembers[:-1]
        slowing = steps[_OCTAVE:] / np.where(sums.is_clear, steps, np.nan)[:-_OCTAVE]
        return cls(
            heading,
            np.append(0, turned.cumsum()),
            remembers,
            np.append(np.nan, np.abs(steps) / sums.step_errors),
            np.append([np.nan] * (_OCTAVE + 1), slowing),
        )

    @property
    def past(self) -> Array:
        """The place of each bin in `PASTS`."""
        return 1 * self.remembers + (self.turns > 0)
