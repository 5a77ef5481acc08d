"""Intervals of hopping, by whichever scheme is quickest for the system at hand.

The movers are the particles or the vacancies, and they hop by attempts, at one pace or at each
one's own, or without rejection. All schemes follow the same master equation, so the choice
changes only the cost.
"""

from typing import NamedTuple

import numpy as np
from numba import uint64

from ....kernels.jit import Array, borrowing, inline, kernel
from . import attempts, classes, events
from .moves import SiteState, beyond, link_of, rate
from .tables import EVERY_SLOT, INITIAL, MIDPOINT, Lattice, Tables

# Nanoseconds, as measured on one machine. Only their ratios matter.
_ATTEMPT, _EVENT, _RATE, _UPDATE, _LOOK = 9.0, 25.0, 3.0, 10.0, 3.0


class Scheme(NamedTuple):
    vacancy: bool
    picks: attempts.AttemptTable
    tree: events.Tree
    rejects: bool
    step: float  # nanoseconds for one attempt or event
    by_class: classes.Classes = classes.NONE


def schemes(
    tables: Tables, state: SiteState, edges: Array, fields: Array, hop_rate: float
) -> list[Scheme]:
    """The quickest first.

    `fields` are the weights without mobile particles, and `hop_rate` is that of all particles.
    """
    bounds, slots = _bounds(tables, state, fields), tables.lattice.slots
    coupling = _RATE * tables.lattice.partners * tables.mobile  # of a hop, in any scheme
    priced: list[tuple[float, Scheme]] = []
    by_tree: list[Scheme] = []  # of the particles, and of the vacancies
    for vacancy in False, True:
        ends = edges[-2:] if vacancy else edges[:-1]
        picks = attempts.picks(
            ends[:-1], np.diff(ends), bounds.max(axis=0)[None] if vacancy else bounds
        )
        first, count = int(ends[0]), int(ends[-1] - ends[0])
        step = _ATTEMPT + coupling * min(hop_rate / picks.rate, 1)
        idle = Scheme(vacancy, picks, events.tree(first, 1, slots, events.NO_REACH), True, step)
        event = _EVENT + count * (_UPDATE + _RATE * slots)
        tree = events.tree(first, count, slots, events.NO_REACH)
        few = Scheme(vacancy, picks, tree, False, event + coupling)
        by_tree.append(few)
        priced += [
            (_ATTEMPT * (1 + 0.3 * vacancy) * picks.rate / hop_rate, idle),
            (event, few),
        ]
    if not tables.lattice.partners:
        free = by_tree[0]._replace(tree=by_tree[0].tree._replace(unblocked=True), step=2 * _EVENT)
        events.fill(tables.lattice, state, free.tree, False)
        tries = max(free.tree.rates.sum() / hop_rate, 1)
        priced.append((2 * _EVENT * tries + _UPDATE + _RATE * slots, free))

        own = classes.sort(tables.lattice, state, int(edges[-2]))
        waste = slots * own.rate / max(free.tree.rates.sum(), 1e-300)  # on the slower slots
        cost = tries * waste * (_EVENT + len(own.entries)) + _UPDATE
        priced.append((cost, by_tree[0]._replace(by_class=own, step=_EVENT + len(own.entries))))
    # The table of reach is built only if a scheme that needs it stands a chance.
    if min(cost for cost, _ in priced) > 3 * _EVENT and (reach := tables.reach):
        work = np.where(reach.entries[0, :, 1] == EVERY_SLOT, _RATE * slots, _RATE) + _UPDATE
        for few in by_tree:
            share = len(few.tree.rates) / len(state.sites)
            cost = 3 * _EVENT + 2 * (_LOOK * len(work) + share * work.sum())
            priced.append(
                (cost, few._replace(tree=few.tree._replace(reach=reach), step=cost + coupling))
            )
    return [scheme for _, scheme in sorted(priced, key=lambda each: each[0])]


def _bounds(tables: Tables, state: SiteState, fields: Array) -> Array:
    """(mobile species, slots): rates that no arrangement of the particles can exceed."""
    hops = tables.hops[..., : tables.mobile]
    bounds = hops["rate"]
    if len(state.disorder):
        bounds = bounds * state.disorder.reshape(-1, *bounds.shape).max(axis=0)
    if len(fields):
        by_basis = fields.reshape(-1, tables.cell_sites, tables.mobile)
        # A pair's energy is symmetric, so what a site gives its partners is also what it can get.
        energies = tables.energies[:, :, : tables.mobile]
        highest = by_basis.max(axis=0) * np.exp(-energies.min(axis=2).clip(None, 0).sum(axis=1) / 2)
        lowest = by_basis.min(axis=0) * np.exp(-energies.max(axis=2).clip(0).sum(axis=1) / 2)
        ratio = np.maximum(
            highest[tables.others] / lowest[:, None], highest[:, None] / lowest[tables.others]
        )
        least = np.minimum(lowest[:, None], lowest[tables.others])
        rules = hops["rule"] == MIDPOINT, hops["rule"] == INITIAL
        bounds = bounds * np.select(rules, [ratio * hops["unself"], least**-2.0], 1)
    return bounds.max(axis=0).T


@inline
def _read(
    lattice: Lattice, state: SiteState, first: int, stop: int, vacancy: bool, drift: Array
) -> tuple[float, float]:
    total = barrierless = 0.0
    for mover in range(first, stop):
        site, x, y, z = uint64(state.place[uint64(mover)]), 0.0, 0.0, 0.0
        for slot in range(lattice.slots):
            link, value = (
                link_of(lattice, state, site, slot),
                rate(lattice, state, site, slot, vacancy),
            )
            code = uint64(state.sites[beyond(site, link) if vacancy else site].code)
            if value > 1.000001 * lattice.hops[uint64(link.first) + code].ceiling:
                barrierless += value
            total += value
            if vacancy:
                drift[code, 0] -= value * link.x
                drift[code, 1] -= value * link.y
                drift[code, 2] -= value * link.z
            x, y, z = x + value * link.x, y + value * link.y, z + value * link.z
            if value < 0:  # never: but a loop that can exit is not turned into slow gathers
                break
        if not vacancy:
            for axis, along in enumerate((x, y, z)):
                drift[uint64(state.sites[site].code), axis] += along
    return total, barrierless


@borrowing
def read_drift(
    lattice: Lattice, state: SiteState, particles: int, drift: Array
) -> tuple[float, float]:
    """Adds Σ rate × step to `drift` (codes, 3), from the particles' side or the vacancies'.

    Returns the sum of all rates, and that of those whose barrier is negative.
    """
    if len(state.place) < 2 * particles:
        return _read(lattice, state, particles, len(state.place), True, drift)
    return _read(lattice, state, 0, particles, False, drift)


class Record(NamedTuple):
    """What `advance` fills in."""

    moved: Array  # (intervals, axes, particles)
    velocity: Array  # (intervals, codes, 3): the drift, read once in each interval
    rates: Array  # the sums of what `read_drift` returns


@kernel
def advance(
    lattice: Lattice,
    state: SiteState,
    scheme: Scheme,
    stream: Array,
    parts: Array,
    done: int,
    most: int,
    record: Record,
) -> tuple[int, int]:
    """Go on after the parts that are `done`, for fewer than twice `most` attempts or events.

    `parts` (intervals, 2) are the times before and after the drift is read, or else their attempts.
    One that is cut short keeps its remainder. Returns how many are now done, and the steps taken.
    """
    taken = 0
    while done < parts.size and taken < most:
        interval, part = done // 2, done % 2
        amount, row = parts[interval, part], record.moved[interval]
        if scheme.rejects:
            count = int(min(amount, most))
            attempts.attempt(lattice, state, scheme.picks, scheme.vacancy, stream, count, row)
            amount, spare = amount - count, most - count
        elif len(scheme.by_class.entries):
            amount, spare = classes.evolve(
                lattice, state, scheme.by_class, stream, amount, most, row
            )
        else:
            amount, spare = events.evolve(
                lattice, state, scheme.tree, scheme.vacancy, stream, amount, most, row
            )
        parts[interval, part], taken = amount, taken + most - spare
        if amount > 0:
            break
        if part == 0:
            total, barrierless = read_drift(lattice, state, row.shape[1], record.velocity[interval])
            record.rates[0] += total
            record.rates[1] += barrierless
        done += 1
    return done, taken
