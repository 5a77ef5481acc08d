"""What to expect of S from each bin on, given the course that it has taken up to there.

A falling S belongs to a particle that is held back, and such memory tends to have a long tail or a
second cage. A rising S belongs to inertia, which tends to end sooner, and an S that swings to and
fro seldom has a tail. docs/method.md gives the reason for each constant.
"""

from typing import NamedTuple

import numpy as np

from ...kernels.jit import Array
from . import tails
from .partial_sums import PartialSums

_STEP_ERRORS, _STEP_SHARE = 7.0, 0.12  # a free step is expected to be some errors, or this of S
_LEVEL_WEIGHT, _NO_MEMORY_WEIGHT = 100.0, 2500.0
_ONE_STEP_WEIGHTS = 250.0, 20_000.0  # localisation noise makes S fall once, and blur makes it rise
_AFTER_A_TURN = 0.01  # what remains of the weight of tails and echoes
_ECHO_WITHOUT_MEMORY = 1 / 3000
_ECHO_SIZE, _ECHO_SPREAD = 0.43, 0.18  # of S


class Course(NamedTuple):
    """By bin, from the steps before it that stand clear of the noise."""

    heading: Array  # of the last such step: +1 down, −1 up, 0 if there is none
    turns: Array  # changes of heading; the first step may be the camera's, and does not count
    remembers: Array  # whether there is such a step beyond the first

    @classmethod
    def of(cls, sums: PartialSums) -> "Course":
        signs = np.append(0, np.sign(sums.steps * sums.values[0]) * sums.is_clear)
        latest = np.maximum.accumulate(np.arange(len(signs)) * (signs != 0))
        heading, remembers = signs[latest], latest > 1
        turned = (heading[1:] != heading[:-1]) & remembers[:-1]
        return cls(heading, np.append(0, turned.cumsum()), remembers)


class Prior:
    """The weights of a level S from each bin on and of the `endings`, and their amplitudes."""

    def __init__(self, sums: PartialSums, longest_tail: float = np.inf) -> None:
        self.endings = endings = tails.ending_by(len(sums.values), longest_tail)
        course, start = Course.of(sums), endings.start
        rising = (course.heading < 0).astype(int)
        self.level_weights = np.full(len(rising), _LEVEL_WEIGHT)
        self.level_weights[:2] = _NO_MEMORY_WEIGHT, _ONE_STEP_WEIGHTS[rising[1]]
        self.weights = np.choose(rising[start], endings.weights)
        self.weights *= _AFTER_A_TURN ** course.turns[start]
        self.weights[endings.is_echo & ~course.remembers[start]] *= _ECHO_WITHOUT_MEMORY

        smallest = np.minimum.accumulate(np.abs(sums.values))[1:]
        spreads = sums.steps, _STEP_ERRORS * sums.step_errors, _STEP_SHARE * smallest
        self.step_sizes = np.sqrt(np.square(spreads).sum(axis=0))

        # A tail's first step is as free as any other. An echo always takes something away.
        left, after = (endings.remainders[endings.shape, at] for at in (start, start + 1))
        echo = np.maximum(smallest, sums.errors[:-1])[start] / left
        self.amplitudes = endings.is_echo * np.sign(sums.values[0]) * _ECHO_SIZE * echo
        self.spreads = np.where(
            endings.is_echo, _ECHO_SPREAD * echo, self.step_sizes[start] / (left - after)
        )
