"""The held-out walks, written without sight of the estimator. Set no constant on these."""

from ..walks import Hopping, Walk
from .gaussian import GAUSSIAN
from .hopping import HOPPING

HELD_OUT: list[Walk | Hopping] = [*GAUSSIAN, *HOPPING]
