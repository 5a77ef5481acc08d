"""The Lennard-Jones potential, cut off and shifted to zero there, in single precision.

`energy` and `strength` take one squared distance, or lanes of them.
"""

from typing import NamedTuple

import numpy as np
from numba import float32

from .jit import Array, borrowing, inline
from .lanes import if_below, larger
from .neighbours import TILE, Neighbours, follow
from .pairs import STRENGTH, collect, push_apart, separations, squared_distance


class Potential(NamedTuple):
    """u = repulsion / r¹² − attraction / r⁶ − shift. Inside the core it is a parabola."""

    repulsion: np.float32
    attraction: np.float32
    shift: np.float32
    core_squared: np.float32
    core_strength: np.float32
    cutoff_squared: np.float32


def potential(epsilon: float, sigma: float, cutoff: float, core: float) -> Potential:
    repulsion, attraction = 4 * epsilon * sigma**12, 4 * epsilon * sigma**6
    shift = repulsion / cutoff**12 - attraction / cutoff**6
    at_core = 12 * repulsion / core**14 - 6 * attraction / core**8
    constants = repulsion, attraction, shift, core**2, at_core, cutoff**2
    return Potential(*np.array(constants, np.float32))


@inline
def energy(law: Potential, squared: float) -> float:
    inverse = float32(1) / larger(squared, law.core_squared)
    sixth = inverse * inverse * inverse
    value = sixth * (law.repulsion * sixth - law.attraction) - law.shift
    value = value + float32(0.5) * law.core_strength * larger(law.core_squared - squared, 0)
    return if_below(squared, law.cutoff_squared, value)


@inline
def strength(law: Potential, squared: float) -> float:
    """Force / distance."""
    inverse = float32(1) / larger(squared, law.core_squared)
    sixth = inverse * inverse * inverse
    value = inverse * sixth * (float32(12) * law.repulsion * sixth - float32(6) * law.attraction)
    return if_below(squared, law.cutoff_squared, value)


@borrowing
def pair_forces(law: Potential, near: Neighbours, positions: Array, forces: Array) -> None:
    follow(near, positions)
    tile = near.tile
    for start in range(0, near.length[0], TILE):
        count = separations(near, start)
        for pair in range(count):
            tile[STRENGTH, pair] = strength(law, squared_distance(tile, pair))
        push_apart(near, start, count)
    collect(near, forces)
