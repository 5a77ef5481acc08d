"""What a model provides so that its paths at one state can be reweighted to others."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar, Self

import numpy as np

from ..kernels.jit import Array
from .contract import Model

PATHS_MULTIPLE = 32


@dataclass(frozen=True)
class Paths:
    """Independent paths in one dimension. Each array is shaped (targets, windows, paths)."""

    at_start: Array  # the displacement since time 0
    at_stop: Array
    log_weights: Array  # up to the stop: the log of the target's probability over the reference's


class PathSource(ABC):
    """Draws paths of a reference state. Several threads may draw at once."""

    count: int  # paths in a draw, a multiple of PATHS_MULTIPLE
    cost: float  # rough CPU seconds for a draw; not measured

    @abstractmethod
    def draw(self, rng: np.random.Generator) -> Paths: ...


class Reweightable(Model):
    """A model whose noise can stand in for a change of some of its parameters."""

    reweightable: ClassVar[tuple[str, ...]]

    @property
    def path_step(self) -> float:
        """The longest time step for paths that are to stand for this state."""
        raise NotImplementedError

    @property
    def relaxation_time(self) -> float:
        """The time in which a path forgets its start by a factor e. Err on the long side."""
        raise NotImplementedError

    @property
    def spreading_period(self) -> float | None:
        """The period of the rate at which paths spread, if a drive makes it oscillate."""
        return None

    def path_source(
        self, targets: Sequence[Self], dt: float, starts: Array, stops: Array
    ) -> PathSource:
        """`starts` and `stops`, shaped (targets, windows), bound windows in ascending order.

        They count steps of `dt`, and need not be whole.
        """
        raise NotImplementedError
