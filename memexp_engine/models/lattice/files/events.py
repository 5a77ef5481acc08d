"""Hops without rejection (Bortz, Kalos and Lebowitz, 1975), from a tree of the movers' rates."""

from typing import NamedTuple

import numpy as np
from numba import int64, uint64

from ....kernels import random
from ....kernels.jit import Array, borrowing, inline
from .moves import SiteState, beyond, changed_site, changed_sites, hop, link_of, rate
from .tables import EVERY_SLOT, Lattice, Reach

_BITS = 4
_FAN = 1 << _BITS
_CANCELLED = 1e-6  # a total this far below its peak has lost too many digits
NO_REACH = Reach(np.empty(0, np.uint32), np.empty((0, 0, 2), np.int32))
"""Then every mover is brought up to date after each hop, which suits a few."""


class Tree(NamedTuple):
    sums: Array  # (levels, movers): each level adds up _FAN of the one below, the last all
    rates: Array  # (movers, slots)
    reach: Reach
    first: int  # the number of the first mover
    # Without interactions, a particle's rates may ignore the others. Its hops then fail where
    # they are blocked, but no hop changes another particle's rates.
    unblocked: bool = False


def tree(first: int, count: int, slots: int, reach: Reach) -> Tree:
    levels = 1 + max(-(-(count - 1).bit_length() // _BITS), 1)
    return Tree(np.zeros((levels, count + _FAN)), np.zeros((count, slots)), reach, first)


@inline
def _update(
    lattice: Lattice, state: SiteState, tree: Tree, vacancy: bool, mover: int, slot: int
) -> None:
    mover = uint64(mover)
    site, before = state.place[uint64(tree.first) + mover], tree.sums[0, mover]
    every = slot == EVERY_SLOT
    total = 0.0 if every else before - tree.rates[mover, uint64(slot)]
    # What is left of a sum that has cancelled is mostly rounding.
    if total < _CANCELLED * before:
        every, total = True, 0.0
    at, stop = (0, lattice.slots) if every else (int64(slot), int64(slot) + 1)
    while at < stop:
        tree.rates[mover, uint64(at)] = value = rate(
            lattice, state, site, at, vacancy, tree.unblocked
        )
        total, at = total + value, at + 1
    tree.sums[0, mover] = total
    for level in range(1, len(tree.sums)):
        tree.sums[uint64(level), mover >> uint64(_BITS * level)] += total - before


@borrowing
def _add_up(sums: Array) -> None:
    count = sums.shape[1] - _FAN
    for level in range(1, len(sums)):
        count = (count + _FAN - 1) // _FAN
        for node in range(count):
            total = 0.0
            for child in range(_FAN * node, _FAN * node + _FAN):
                total += sums[level - 1, child]
            sums[level, node] = total


@borrowing
def fill(lattice: Lattice, state: SiteState, tree: Tree, vacancy: bool) -> None:
    for mover in range(len(tree.rates)):
        _update(lattice, state, tree, vacancy, mover, EVERY_SLOT)


@inline
def _find(values: Array, start: int, count: int, mark: float) -> tuple[int, float]:
    """The value within which the mark lies, and how far. Rounding may leave it beyond the last."""
    at, last = uint64(start), uint64(start + count - 1)
    while at < last and mark >= values[at]:
        mark -= values[at]
        at += uint64(1)
    return int64(at), mark


@borrowing
def evolve(
    lattice: Lattice,
    state: SiteState,
    tree: Tree,
    vacancy: bool,
    stream: Array,
    time: float,
    steps: int,
    moved: Array,
) -> tuple[float, int]:
    """Until the `time` or the `steps` run out. Returns what is left of each."""
    generator, top, movers, peak = stream[0], len(tree.sums) - 1, len(tree.rates), 0.0
    _add_up(tree.sums)
    while steps > 0:
        steps -= 1
        if tree.sums[top, 0] < _CANCELLED * peak:
            _add_up(tree.sums)
            peak = 0.0
        total = tree.sums[top, 0]
        generator, wait = random.uniform(generator)
        time += np.log(1.0 - wait) / total
        if not (total > 0 and time > 0):
            time = 0.0
            break
        generator, mark = random.uniform(generator)
        mover, mark, peak = 0, mark * total, max(peak, total)
        for level in range(top - 1, -1, -1):
            mover, mark = _find(tree.sums[level], _FAN * mover, _FAN, mark)
            mover = min(mover, (movers - 1) >> _BITS * level)
        slot, mark = _find(tree.rates[mover], 0, tree.rates.shape[1], mark)
        site = uint64(state.place[tree.first + mover])
        link = link_of(lattice, state, site, slot)
        target = beyond(site, link)
        code = state.sites[target if vacancy else site].code
        blocked = tree.unblocked and state.sites[target].code <= lattice.mobile
        if blocked or tree.rates[mover, slot] == 0:
            continue
        hop(lattice, state, site, slot, vacancy, moved)
        if len(tree.reach.rows) == 0:
            for each in range(mover, mover + 1) if tree.unblocked else range(movers):
                _update(lattice, state, tree, vacancy, each, EVERY_SLOT)
            continue
        for number in range(changed_sites(lattice.extras, link, code)):
            end = changed_site(lattice.extras, site, link, code, number)
            entries = tree.reach.entries[tree.reach.rows[end]]
            for at in range(len(entries)):
                near = state.sites[uint64(int64(end) + entries[uint64(at), 0])].occupant
                other = uint64(near) - uint64(tree.first)
                if other < uint64(movers):
                    _update(lattice, state, tree, vacancy, other, entries[uint64(at), 1])
    stream[0] = generator
    return time, steps
