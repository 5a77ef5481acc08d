"""The geometry and the energies of the fluctuating-bond model, as tables for its kernel.

A monomer is stored at one of its 2×2 sites. The lattice has a margin that repeats its far side,
so that the surroundings of any site can be read without wrapping.
"""

from typing import NamedTuple

import numpy as np

from ...kernels import random
from ...kernels.jit import Array

MARGIN, WINDOW = 4, 8
STEPS = np.array([(1, 0), (-1, 0), (0, 1), (0, -1)])
STAY = len(STEPS)
"""The row of `corner` and `weights` that gives a monomer's energy, not the change in a move."""

_SPAN = range(-3, 4)
BONDS = np.array([(0, 0), *((x, y) for x in _SPAN for y in _SPAN if 4 <= x * x + y * y <= 13)])
"""The vector of each bond code. Code 0 stands between two molecules, and never breaks."""
BROKEN = 128

# The r² that interact, and how many monomers fit at each. At r² = 4 the energy is zero.
_SHELLS, _CAPACITIES = np.array([10, 9, 8, 5]), np.array([8, 4, 4, 4])
_RADICES = 2 * _CAPACITIES + 1
NO_CHANGE = int(_RADICES.prod()) // 2
"""Changes in the shells' counts are the digits of one number; this one has them all zero."""


class BondRules(NamedTuple):
    shift: int  # a site is (x + MARGIN) << shift | (y + MARGIN)
    home: Array  # for a coordinate in the margin, the one inside that it repeats
    twin: Array  # for a coordinate inside, its copy in the margin, or else itself
    pulled: Array  # (4 × codes): a bond's code after its head has made each step, or BROKEN
    ahead: Array  # (4 × 4): for each step, the three sites that would block it, and its target
    corner: Array  # where the window round each step begins
    weights: Array  # (5, WINDOW²): what another molecule's monomer there adds to the digits
    energy: Array  # of each number, at J = −1
    rates: Array  # the Metropolis threshold of each number
    interacting: bool


def bond_codes(vectors: Array) -> Array:
    """The code of each vector, or BROKEN. (0, 0) has code 0."""
    matches = (vectors[..., None, :] == BONDS).all(axis=-1)
    return np.where(matches.any(axis=-1), matches.argmax(axis=-1), BROKEN).astype(np.uint8)


def tabulate(size: int, coupling: float) -> BondRules:
    """`size` must be at least 2 × MARGIN, so that a coordinate has one copy at most."""
    shift = (size + 2 * MARGIN - 1).bit_length()
    strides = np.array([1 << shift, 1])
    padded = np.arange(size + 2 * MARGIN)
    home = (padded - MARGIN) % size + MARGIN
    twin = padded.copy()
    twin[home[home != padded]] = padded[home != padded]

    pulled = bond_codes(BONDS[:, None] + STEPS)
    pulled[0] = 0
    sideways = STEPS[:, ::-1]
    ahead = np.stack([2 * STEPS - sideways, 2 * STEPS, 2 * STEPS + sideways, STEPS], axis=1)

    corners = np.minimum([*STEPS, (0, 0)], 0) - 3
    window = corners[:, None] + np.indices((WINDOW, WINDOW)).reshape(2, -1).T
    weights = _digits(window)
    weights[:STAY] = _digits(window[:STAY] - STEPS[:, None]) - weights[:STAY]

    changes = np.indices(tuple(_RADICES)).reshape(len(_SHELLS), -1).T - _CAPACITIES
    energy = changes @ (4 * ((4 / _SHELLS) ** 6 - (4 / _SHELLS) ** 3))
    return BondRules(
        shift=shift,
        home=home.astype(np.uint32),
        twin=twin.astype(np.uint32),
        pulled=pulled.reshape(-1),
        ahead=(ahead @ strides).reshape(-1),
        corner=corners @ strides,
        weights=weights.astype(np.int16),
        energy=energy,
        rates=random.thresholds(np.exp(coupling * energy)),
        interacting=coupling != 0,
    )


def _digits(separations: Array) -> Array:
    places = _RADICES.prod() // _RADICES.cumprod()
    return (np.square(separations).sum(axis=-1)[..., None] == _SHELLS) @ places
