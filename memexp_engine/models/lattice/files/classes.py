"""Attempts at each particle's own pace, for traps and disorder without interactions.

A particle's quickest hop then depends on its site alone. Particles are kept in classes by that
rate, so that a trapped one is seldom tried. A hop changes the class of its own particle only.
"""

from typing import NamedTuple

import numpy as np
from numba import int64, uint64

from ....kernels import random
from ....kernels.jit import Array, borrowing, inline, kernel
from .moves import SiteState, hop, is_together, link_of, rate
from .tables import Lattice

_MOST = 24  # classes, of an octave each if that is enough
_CLASS = np.dtype([("first", "u4"), ("count", "u4"), ("bound", "f8"), ("sum", "f8")])
"""Where its members begin, how many it has now, a rate that none of their hops exceeds, and the sum
of count × bound up to this class."""


class Classes(NamedTuple):
    entries: Array  # the quickest first
    members: Array
    of_site: Array  # flat (sites, mobile species)

    @property
    def rate(self) -> float:
        """Of the attempts through one slot, at present."""
        return float(self.entries["count"] @ self.entries["bound"])


NONE = Classes(np.empty(0, _CLASS), np.empty(0, np.uint32), np.empty(0, np.uint8))


def sort(lattice: Lattice, state: SiteState, particles: int) -> Classes:
    quickest = quickest_hops(lattice, state)
    depth = np.log2(quickest.max() / np.where(quickest > 0, quickest, quickest.max()))
    _, of_site = np.unique(depth // max(depth.max() / _MOST, 1), return_inverse=True)
    room, places = np.bincount(of_site), state.place[:particles]
    own = of_site[places * lattice.mobile + state.sites["code"][places]]
    entries, members = np.zeros(len(room), _CLASS), np.empty(len(of_site), np.uint32)
    entries["first"], entries["count"] = room.cumsum() - room, np.bincount(own, minlength=len(room))
    for number, entry in enumerate(entries):
        entry["bound"] = quickest[of_site == number].max()
        members[entry["first"] :][: entry["count"]] = np.flatnonzero(own == number)
    return Classes(entries, members, of_site.astype(np.uint8))


@kernel
def quickest_hops(lattice: Lattice, state: SiteState) -> Array:
    """From each site, for each species by itself, if nothing is in the way."""
    found = np.zeros(len(state.sites) * lattice.mobile)
    for site in range(len(state.sites)):
        present = state.sites[site].code
        for species in range(lattice.mobile):
            state.sites[site].code, at = species, site * lattice.mobile + species
            for slot in range(lattice.slots):
                if not is_together(lattice.extras, link_of(lattice, state, site, slot), species):
                    found[at] = max(found[at], rate(lattice, state, site, slot, False, True))
        state.sites[site].code = present
    return found


@inline
def _find(entries: Array, mark: float) -> int:
    """The class within which the mark lies. Counting needs no branch that could be mispredicted."""
    number = at = uint64(0)
    while at + uint64(1) < len(entries) and mark >= 0:  # a loop that may exit is not vectorised
        number, at = number + uint64(entries[at].sum <= mark), at + uint64(1)
    return number


@borrowing
def evolve(
    lattice: Lattice,
    state: SiteState,
    classes: Classes,
    stream: Array,
    time: float,
    steps: int,
    moved: Array,
) -> tuple[float, int]:
    """Until the `time` or the `steps` run out. Returns what is left of each."""
    generator, (entries, members, of_site) = stream[0], classes
    time, changed, total = time * lattice.slots, True, 0.0
    while steps > 0:
        steps -= 1
        if changed:
            total, changed = 0.0, False
            for at in range(len(entries)):
                entries[at].sum = total = total + entries[at].count * entries[at].bound
        generator, wait = random.uniform(generator)
        time += np.log(1.0 - wait) / total
        if not time > 0:
            time = 0.0
            break
        generator, mark = random.uniform(generator)
        entry = entries[_find(entries, mark * total)]
        generator, drawn = random.bits(generator)
        member, drawn = random.split(drawn, entry.count)
        slot, drawn = random.split(drawn, lattice.slots)
        seat = uint64(entry.first) + member
        mover, least = members[seat], entry.bound / 2.0**53 * int64(drawn >> uint64(11))
        # Rounding can leave the mark in an empty class.
        if not (entry.count and least < rate(lattice, state, state.place[mover], slot, False)):
            continue
        hop(lattice, state, state.place[mover], slot, False, moved)
        entry.count -= 1
        members[seat] = members[uint64(entry.first) + uint64(entry.count)]
        site = uint64(state.place[mover])
        entry = entries[of_site[site * uint64(lattice.mobile) + uint64(state.sites[site].code)]]
        members[uint64(entry.first) + uint64(entry.count)] = mover
        entry.count += 1
        changed = True
    stream[0] = generator
    return time / lattice.slots, steps
