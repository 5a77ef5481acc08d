"""Hops by attempts, most of which may fail. A Poisson number of them makes time continuous."""

from typing import NamedTuple

import numpy as np
from numba import int64, uint64

from ....kernels import random
from ....kernels.jit import Array, borrowing, inline
from .moves import SiteState, hop, rate
from .tables import Lattice

_ENTRIES = 256
_PICK = np.dtype([("first", "u4"), ("count", "u4"), ("slot", "u4"), ("scale", "f8")], align=True)
"""A group of movers, one of their slots, and the rate that is sure to succeed over 2⁵³."""


class AttemptTable(NamedTuple):
    entries: Array  # equally likely; a slot of a group has more of them, the quicker it may be
    rate: float  # of all attempts together


def picks(firsts: Array, counts: Array, bounds: Array) -> AttemptTable:
    """`bounds` (groups, slots) are rates that no mover of a group can exceed."""
    group, slot = np.nonzero(bounds)
    demand = counts[group] * bounds[group, slot]
    unit = demand.max() if np.ptp(demand) < 0.02 * demand.max() else demand.sum() / _ENTRIES
    copies = np.ceil(demand / unit).astype(int)
    entries = np.zeros(len(group), _PICK)
    entries["first"], entries["count"], entries["slot"] = firsts[group], counts[group], slot
    entries["scale"] = copies * unit / counts[group] / 2.0**53
    return AttemptTable(entries.repeat(copies), float(unit * copies.sum()))


@inline
def _draw(picks: AttemptTable, generator: int) -> tuple[int, int, int, float]:
    """The next state, a mover, a slot, and the rate that its hop must exceed."""
    generator, drawn = random.bits(generator)
    number, drawn = random.split(drawn, len(picks.entries))
    entry = picks.entries[number]
    mover, drawn = random.split(drawn, entry.count)
    return (
        generator,
        uint64(entry.first) + mover,
        entry.slot,
        entry.scale * int64(drawn >> uint64(11)),
    )


@inline
def _attempt(
    lattice: Lattice,
    state: SiteState,
    picks: AttemptTable,
    vacancy: bool,
    stream: Array,
    count: int,
    moved: Array,
) -> None:
    generator = stream[0]
    # Drawing one attempt ahead shortens the wait after a mispredicted branch.
    upcoming = _draw(picks, generator)
    while count > 0:
        while True:  # a loop of its own keeps the hop's many values out of the registers
            generator, mover, slot, least = upcoming
            upcoming, site, count = _draw(picks, generator), state.place[mover], count - 1
            accepted = least < rate(lattice, state, site, slot, vacancy, False, least)
            if accepted or count == 0:
                break
        if accepted:
            hop(lattice, state, site, slot, vacancy, moved)
    stream[0] = generator


@borrowing
def attempt(
    lattice: Lattice,
    state: SiteState,
    picks: AttemptTable,
    vacancy: bool,
    stream: Array,
    count: int,
    moved: Array,
) -> None:
    """The commonest case is compiled apart, with its constants filled in."""
    links, hops, couplings, slots, partners, mobile, dimensions, extras = lattice
    if mobile == 1 and not vacancy and len(state.disorder) == 0:
        single = Lattice(links, hops, couplings, slots, partners, 1, dimensions, extras)
        _attempt(single, state, picks, False, stream, count, moved)
    else:
        _attempt(lattice, state, picks, vacancy, stream, count, moved)
