"""Intervals of hopping, by whichever scheme is quickest for the system at hand.

The movers are the particles or the vacancies, and they hop by attempts, at one pace or at each
one's own, or without rejection. All schemes follow the same master equation, so the choice
changes only the cost.
"""

from typing import Any, NamedTuple

import numpy as np
from numba import uint64

from ....kernels.jit import Array, borrowing, inline, kernel
from . import attempts, classes, events
from .extras import Extras
from .moves import SiteState, beyond, link_of, on_route, rate
from .tables import EVERY_SLOT, INITIAL, KRA, MIDPOINT, Lattice, Tables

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
    coupling, reading = efforts(tables)
    priced: list[tuple[float, Scheme]] = []
    by_tree: list[Scheme] = []  # of the particles, and of the vacancies
    for vacancy in (False,) if tables.together else (False, True):
        ends = edges[-2:] if vacancy else edges[:-1]
        picks = attempts.picks(
            ends[:-1], np.diff(ends), bounds.max(axis=0)[None] if vacancy else bounds
        )
        first, count = int(ends[0]), int(ends[-1] - ends[0])
        step = _ATTEMPT + reading + coupling * min(hop_rate / picks.rate, 1)
        idle = Scheme(vacancy, picks, events.tree(first, 1, slots, events.NO_REACH), True, step)
        event = _EVENT + count * (_UPDATE + (_RATE + reading) * slots)
        tree = events.tree(first, count, slots, events.NO_REACH)
        few = Scheme(vacancy, picks, tree, False, event + coupling)
        by_tree.append(few)
        priced += [
            ((_ATTEMPT * (1 + 0.3 * vacancy) + reading) * picks.rate / hop_rate, idle),
            (event, few),
        ]
    if not (tables.lattice.partners or tables.lattice.extras):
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
        rates = np.where(reach.entries[: tables.cell_sites, :, 1] == EVERY_SLOT, slots, 1)
        work = (_RATE + reading) * rates.mean(axis=0) + _UPDATE
        for few in by_tree:
            share = len(few.tree.rates) / len(state.sites)
            cost = 3 * _EVENT + 2 * (_LOOK * len(work) + share * work.sum())
            priced.append(
                (cost, few._replace(tree=few.tree._replace(reach=reach), step=cost + coupling))
            )
    return [scheme for _, scheme in sorted(priced, key=lambda each: each[0])]


def efforts(tables: Tables) -> tuple[float, float]:
    """Nanoseconds to tell a hop's partners of it, and for what extras add to a typical rate."""
    lattice = tables.lattice
    coupling = _RATE * lattice.partners * tables.mobile
    if not (extras := lattice.extras):
        return coupling, 0.0
    coupling += 2 * _RATE * np.diff(extras.first_terms).max()
    moves = int(np.count_nonzero(tables.entries >= 0)) or 1
    looks = (
        len(tables.extras_builder.watched[0]) + 2 * len(extras.groups) + len(extras.steps)
    ) / moves
    return coupling, _RATE + (looks + 3 * coupling * tables.together) / 2  # many are blocked


def _bounds(tables: Tables, state: SiteState, fields: Array) -> Array:
    """(mobile species, slots): rates that no arrangement of the particles can exceed."""
    hops = tables.hops[..., : tables.mobile]
    bounds = hops["rate"] * tables.by_slot(tables.extras_builder.largest("rate"))
    if len(state.disorder):
        bounds = bounds * state.disorder.reshape(-1, *bounds.shape).max(axis=0)
    ratio, gain = _largest_changes(tables, fields) if len(fields) else (1.0, 1.0)
    tilts = tables.by_slot(tables.extras_builder.tilts())[..., None]
    tilts = np.maximum(tilts, 1 / np.where(tilts, tilts, 1))  # a vacancy sees it from the other end
    rules = [hops["rule"] == each for each in (MIDPOINT, INITIAL, KRA)]
    with np.errstate(over="ignore", invalid="ignore"):
        saddle = bounds * ratio * tilts
        choices = [saddle, bounds * gain * tilts, np.minimum(saddle, hops["ceiling"])]
    bounds = np.where(bounds > 0, np.select(rules, choices, bounds).clip(0, 1e290), 0)
    return bounds.max(axis=0).T


def _largest_changes(tables: Tables, fields: Array) -> tuple[Array, Array]:
    """(basis, slots, mobile species): of exp(−ΔE/2kT), and of exp(E/kT) for the movers' own E."""
    by_basis = fields.reshape(-1, tables.cell_sites, tables.mobile)
    pairs = tables.energies[:, :, : tables.mobile]
    least, most = tables.terms.cluster_range(tables.mobile)
    least, most = (
        least + pairs.min(axis=3).clip(None, 0).sum(axis=1),
        most + pairs.max(axis=3).clip(0).sum(axis=1),
    )
    highest, lowest = (
        by_basis.max(axis=0) * np.exp(-least / 2),
        by_basis.min(axis=0) * np.exp(-most / 2),
    )
    ratio = np.maximum(
        highest[tables.others] / lowest[:, None], highest[:, None] / lowest[tables.others]
    )
    ratio *= tables.hops["unself"][..., : tables.mobile]
    gain = np.minimum(lowest[:, None], lowest[tables.others]) ** -2.0
    movers = np.array([*(each.movers for each in tables.system.hops), 1])[tables.entries]
    return (
        np.where(movers > 1, (highest.max() / lowest.min()) ** movers, ratio),
        np.where(movers > 1, lowest.min() ** (-2.0 * movers), gain),
    )


@inline
def _carry(
    extras: Extras | None, sites: Array, site: int, link: Any, value: float, drift: Array
) -> None:
    """Add the drift of a move's further particles."""
    if extras is None:
        return
    move = extras.moves[uint64(link.first) + uint64(sites[site].code)]
    for number in range(1, move.movers if value else 0):
        code = sites[on_route(extras, site, move, number)].code
        for axis in range(3):
            drift[code, axis] += value * extras.steps[move.route + number].along[axis]


@inline
def _only_hops(extras: Extras | None) -> bool:
    if extras is None:
        return True
    return len(extras.steps) == 0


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
            else:
                _carry(lattice.extras, state.sites, site, link, value, drift)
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
    if len(state.place) < 2 * particles and _only_hops(lattice.extras):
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
