"""The tables behind the lattice gas kernels.

Every site keeps a bit mask of the particles around it. The mask gives the site a "port"
towards each neighbour: its energy if that neighbour were empty. A hop's energy change is the
difference of two facing ports, and its rate is one more look-up.

Site (x, y) is x × size + y, and its ports are 4 × site + direction.
"""

from typing import NamedTuple

import numpy as np

from ...kernels import random
from ...kernels.jit import Array

OFFSETS = (
    *((1, 0), (-1, 0), (0, 1), (0, -1)),
    *((1, 1), (-1, -1), (1, -1), (-1, 1)),
    *((2, 0), (-2, 0), (0, 2), (0, -2)),
)
"""The site behind each bit of a mask. The first four are the hops; i ^ 1 is the opposite of i."""

TAKEN = 1 << len(OFFSETS)
"""The bit of a site that itself holds a particle or an impurity."""

OWN, FACING, ROW, COUNTER = range(4)
"""What a link holds about a hop: two ports, where its rates start, and where it is counted."""


class Rules(NamedTuple):
    """The geometry and energetics that all replicas of a model share."""

    around: Array  # (sites, 4 or 12): the sites at the first OFFSETS
    links: Array  # (sites, 16): the links of the four hops
    ports: Array  # by mask: a site's four 16-bit ports as one word
    port_steps: Array  # what a particle adds to the words of its neighbours and its site, if fixed
    rates: Array  # thresholds by energy change, one row for each kind of hop
    energy: Array  # by mask, in kT
    weight: Array  # by mask: the Boltzmann factor, 0 where the site is taken
    site_energy: Array  # in kT
    site_weight: Array


def tabulate(
    size: int, units: Array, unit: float, rates: Array, kinds: Array, site_energy: Array
) -> Rules:
    """`units` is the energy of a site for each mask of 4 or 12 bits, in multiples of `unit` kT.

    `rates` covers the changes from −ptp(units) to ptp(units), in one row for each kind of hop,
    and `kinds` gives the row for each site and direction.
    """
    offsets = OFFSETS[: len(units).bit_length() - 1]
    grid = np.arange(size**2).reshape(size, size)
    around = np.column_stack([np.roll(grid, (-dx, -dy), (0, 1)).ravel() for dx, dy in offsets])
    masks, directions, width = np.arange(2 * TAKEN), np.arange(4), rates.shape[1]
    units = units[masks % len(units)]

    # A taken site's ports are raised, so that a hop onto one lands in zeros after the rates.
    ports = units[masks[:, None] & ~(1 << directions)] - units.min()
    ports += width * (masks >= TAKEN)[:, None]
    own, facing = 4 * grid.reshape(-1, 1) + directions, 4 * around[:, :4] + (directions ^ 1)
    counters = 4 * (grid.reshape(-1, 1) // size) + directions
    links = np.dstack([own, facing, (2 * kinds + 1) * width + width // 2, counters])
    words = ports.astype(np.uint16).view(np.uint64).ravel()
    index = np.uint16 if links.max() < 2**16 else np.uint32  # the tables should fit the cache
    return Rules(
        around=around.astype(index),
        links=links.reshape(-1, 16).astype(index),
        ports=words,
        port_steps=_fixed_steps(words),
        rates=random.thresholds(np.pad(rates, [(0, 0), (0, width)])).ravel(),
        energy=units * unit,
        weight=np.where(masks >= TAKEN, 0, np.exp(-units * unit)),
        site_energy=site_energy,
        site_weight=np.exp(-site_energy),
    )


def _fixed_steps(words: Array) -> Array:
    """For pairs of nearest neighbours alone, ports simply add up. Otherwise this is empty."""
    bits = np.array([2, 1, 8, 4, TAKEN])  # a particle as each neighbour sees it, and on its site
    steps, is_set = words[bits] - words[0], (np.arange(len(words))[:, None] & bits) > 0
    return steps if np.array_equal(words[0] + is_set @ steps, words) else steps[:0]
