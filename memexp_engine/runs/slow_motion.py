"""A replica in slow motion, for people to watch. It takes no part in the statistics."""

import copy
from collections import deque
from dataclasses import dataclass

import numpy as np

from ..kernels.jit import Array
from ..models.contract import Picture, Replica
from .setup import Setup

_TRAIL_FRAMES = 150
_STRIDE = 1.2
"""Root mean square displacement between frames, in particle radii, if memory were absent."""


@dataclass(frozen=True)
class Frame:
    picture: Picture
    trail: Array  # (points, 2), with a row of NaN where it leaves the box

    @classmethod
    def still(cls, picture: Picture) -> "Frame":
        return cls(picture, picture.particles[:1])


class SlowMotion:
    def __init__(self, setup: Setup, replica: Replica) -> None:
        self._setup = setup
        self._replica = copy.deepcopy(replica, memo={id(setup.model): setup.model})
        self._visited: deque[Array] = deque(maxlen=_TRAIL_FRAMES)
        self._intervals, self._squared_distance = 0, 0.0
        self._step = 1

    def next_frame(self) -> Frame:
        moved = self._replica.advance(self._step).displacements
        picture = self._replica.picture()
        self._intervals += self._step
        self._squared_distance += float(np.square(moved).sum()) / moved.shape[2]
        wanted = (_STRIDE * picture.radius) ** 2 * self._intervals / (self._squared_distance + 1e-9)
        self._step = int(np.clip(wanted, 1, self._setup.block_length))

        self._visited.append(picture.particles[0].copy())
        trail = np.array(self._visited)
        wraps = (np.abs(np.diff(trail, axis=0)) > np.array(picture.box) / 2).any(axis=1)
        trail = np.insert(trail, np.flatnonzero(wraps) + 1, np.nan, axis=0)
        return Frame(picture, trail)
