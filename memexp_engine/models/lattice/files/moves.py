"""What all kernels of lattice files share: the state, a hop's rate, and moving a particle.

Unsigned indices save a test for negative ones, and flat arrays save registers. The compiler drops
the code after `if extras is None` for a file without extras, but only if they are an argument.
"""

from typing import Any, NamedTuple

import numpy as np
from numba import int64, uint64

from ....kernels.jit import Array, borrowing, inline
from .extras import Extras
from .system import VACANT
from .tables import INITIAL, KRA, METROPOLIS, MIDPOINT, Lattice

LEAVES, ARRIVES = 0, 1
SITE = np.dtype(
    [("row", "u4"), ("occupant", "u4"), ("code", "u1"), ("bit", "u1"), ("basis", "u2")], align=True
)
"""Where its links begin, and the number and the code of its particle or vacancy. With extras,
`couple` also keeps the bit of the species that the weights know to be there."""


class SiteState(NamedTuple):
    """Particles are numbered species by species, and the vacancies follow them."""

    sites: Array
    place: Array  # the site of each of those
    weights: Array  # flat (sites, mobile species); empty if there are no energies
    disorder: Array  # flat (sites, slots, mobile species), a factor on the rate; or empty
    jumps: Array  # like the lattice's hops, counted from the mover's side
    # (species, species + 1, 3): in moves of several particles, the sums of the products of two
    # movers' steps, and last those of the squared steps of all movers but the first
    together: Array


@inline
def link_of(lattice: Lattice, state: SiteState, site: int, slot: int) -> Any:
    return lattice.links[uint64(state.sites[uint64(site)].row) + uint64(slot)]


@inline
def beyond(site: int, link: Any) -> int:
    return uint64(int64(site) + link.offset)


@inline
def is_together(extras: Extras | None, link: Any, code: int) -> bool:
    """Whether this is a move of several particles."""
    if extras is None:
        return False
    return extras.moves[uint64(link.first) + uint64(code)].movers > 1


@inline
def rate(
    lattice: Lattice,
    state: SiteState,
    site: int,
    slot: int,
    vacancy: bool,
    unblocked: bool = False,
    least: float = 0.0,
) -> float:
    """Of the hop through a slot of this site: its particle's, or that into its `vacancy`.

    Barriers are the same both ways, so the site's own entries serve for either.
    `unblocked` gives the rate as if the target were empty. A rate up to `least` may be too high.
    """
    link, mobile = link_of(lattice, state, site, slot), uint64(lattice.mobile)
    other = beyond(site, link)
    source, sink = (other, uint64(site)) if vacancy else (uint64(site), other)
    code = uint64(state.sites[source].code)
    hop, species = lattice.hops[uint64(link.first) + code], min(code, mobile - uint64(1))
    free = (state.sites[sink].code > mobile) | unblocked | is_together(lattice.extras, link, code)
    value = hop.rate * free  # no branch to mispredict
    if len(state.disorder):
        value *= state.disorder[
            (uint64(site) * uint64(lattice.slots) + uint64(slot)) * mobile + species
        ]
    ends = source, sink, species
    return _with_energies(lattice.extras, lattice, state, site, link, code, ends, value, least)


@inline
def _with_energies(
    extras: Extras | None,
    lattice: Lattice,
    state: SiteState,
    site: int,
    link: Any,
    code: int,
    ends: tuple[int, int, int],
    value: float,
    least: float,
) -> float:
    """The rate of a move whose bare rate is `value`."""
    hop, mobile = lattice.hops[uint64(link.first) + code], uint64(lattice.mobile)
    source, sink, species = ends
    here, ratio = 1.0, 1.0
    if len(state.weights):
        here = state.weights[source * mobile + species]
        ratio = state.weights[sink * mobile + species] * hop.unself / here
    if extras is None:
        return _by_rule(hop.rule, value, here, ratio) if len(state.weights) else value

    move = extras.moves[uint64(link.first) + code]
    if move.movers > 1:
        if not _is_ready(extras, state.sites, site, move):
            return 0.0
        if len(state.weights):
            here, ratio = _weights_together(lattice, extras, state, site, move)
    tilt = move.tilt if source == uint64(site) else 1 / move.tilt
    value, ratio = value * (tilt if hop.rule == INITIAL else 1.0), ratio * tilt
    # Most attempts would fail whatever the spectators are, and need not look at them.
    most = _by_any_rule(hop.rule, value * move.most, hop.ceiling, here, ratio * move.most_unself)
    if most <= least or move.first == move.stop:
        return most
    factor, frequency, unself = _of_spectators(extras, state.sites, site, move)
    return _by_any_rule(hop.rule, value * factor, move.frequency * frequency, here, ratio * unself)


@inline
def _by_any_rule(rule: int, value: float, frequency: float, here: float, ratio: float) -> float:
    if rule == KRA:  # the saddle lies no lower than either end
        return min(value * ratio, frequency * min(ratio * ratio, 1.0))
    return _by_rule(rule, value, here, ratio)


@inline
def _by_rule(rule: int, value: float, here: float, ratio: float) -> float:
    """`ratio` is exp(−ΔE/2kT), and `here` the weight before the move."""
    if rule == METROPOLIS:
        return value * min(ratio * ratio, 1.0)
    if rule == MIDPOINT:
        return value * ratio
    return value / (here * here)


@inline
def around(extras: Extras, site: int, at: int) -> int:
    """A site in the surroundings of this one."""
    return uint64(int64(site) + extras.offsets[uint64(extras.rows[uint64(site)]) + uint64(at)])


@inline
def on_route(extras: Extras, site: int, move: Any, number: int) -> int:
    return around(extras, site, extras.steps[uint64(move.route) + uint64(number)].at)


@inline
def _is_ready(extras: Extras, sites: Array, site: int, move: Any) -> bool:
    """Whether the right occupants are all along the route."""
    for number in range(move.movers + 1):
        mask = extras.steps[uint64(move.route) + uint64(number)].mask
        if not sites[on_route(extras, site, move, number)].bit & mask:
            return False
    return True


@inline
def _count(extras: Extras, sites: Array, site: int, row: int, first: int, stop: int) -> int:
    """How many of a group's sets have all their occupants."""
    count, holds, at = uint64(0), uint64(1), uint64(first)
    while True:  # a loop that may exit is not vectorised
        each = extras.conditions[at]
        bit = sites[uint64(int64(site) + extras.offsets[row + uint64(each.at)])].bit
        holds &= uint64(bit & each.mask != 0)
        count += holds & uint64(each.last)
        holds |= uint64(each.last)
        at += uint64(1)
        if at == uint64(stop) or count > uint64(stop):
            return count


@inline
def _of_spectators(
    extras: Extras, sites: Array, site: int, move: Any
) -> tuple[float, float, float]:
    """Their factors on the bare rate, on the frequency, and on the target's weight."""
    rate, frequency, unself, row = 1.0, 1.0, 1.0, uint64(extras.rows[uint64(site)])
    for number in range(move.first, move.stop):
        group = extras.groups[uint64(number)]
        count = _count(extras, sites, site, row, group.first, group.stop)
        factors = extras.factors[uint64(group.factors) + count]
        rate, frequency = rate * factors.rate, frequency * factors.frequency
        unself *= factors.unself
    return rate, frequency, unself


@borrowing
def _weights_together(
    lattice: Lattice, extras: Extras, state: SiteState, site: int, move: Any
) -> tuple[float, float]:
    """The joint weight of several movers, and the factor by which the move changes it.

    They are lifted off and put on their next sites one by one, and then all is undone.
    """
    sites, weights, before, after = state.sites, state.weights, 1.0, 1.0
    for stage in range(4):
        onward = stage in (1, 2)
        for number in range(move.movers):
            code = sites[on_route(extras, site, move, number)].code
            place = on_route(extras, site, move, number + onward)
            if stage == 0:
                before *= weights[place * uint64(lattice.mobile) + uint64(code)]
            if stage == 1:
                after *= weights[place * uint64(lattice.mobile) + uint64(code)]
            if not (onward and number + 1 == move.movers):  # no later mover would feel it
                couple(lattice, sites, weights, place, code, ARRIVES if stage % 2 else LEAVES)
    return before, after / before


@inline
def couple(
    lattice: Lattice, sites: Array, weights: Array, site: int, species: int, event: int
) -> None:
    """Tell a site's partners that a particle `LEAVES` it, or `ARRIVES`."""
    mobile, row = uint64(lattice.mobile), uint64(sites[uint64(site)].row + lattice.slots)
    entry = uint64(2 * int64(species) + event) * mobile
    for at in range(lattice.partners):
        link = lattice.links[row + uint64(at)]
        partner, first = beyond(site, link) * mobile, uint64(link.first) + entry
        weights[partner] *= lattice.couplings[first]
        other = uint64(1)
        while other < mobile and weights[partner] >= 0:  # a loop that may exit is not vectorised
            weights[partner + other] *= lattice.couplings[first + other]
            other += uint64(1)
    _couple_clusters(lattice.extras, mobile, sites, weights, site, species, event)


@inline
def _couple_clusters(
    extras: Extras | None,
    mobile: int,
    sites: Array,
    weights: Array,
    site: int,
    species: int,
    event: int,
) -> None:
    if extras is None:
        return
    own, row = sites[uint64(site)], uint64(extras.rows[uint64(site)])
    own.bit = 1 << int64(species) if event == ARRIVES else VACANT
    first = uint64(own.basis) * uint64(extras.species) + uint64(species)
    for at in range(extras.first_terms[first], extras.first_terms[first + uint64(1)]):
        term = extras.terms[uint64(at)]
        count = _count(extras, sites, site, row, term.first, term.stop)
        member = uint64(int64(site) + extras.offsets[row + uint64(term.at)])
        change = extras.changes[uint64(term.factors) + count + count + uint64(event)]
        weights[member * mobile + uint64(term.species)] *= change


@inline
def exchange(state: SiteState, first: int, second: int) -> None:
    """The occupants of two sites, but not the weights."""
    a, b = state.sites[uint64(first)], state.sites[uint64(second)]
    state.place[uint64(a.occupant)], state.place[uint64(b.occupant)] = second, first
    a.occupant, b.occupant = b.occupant, a.occupant
    a.code, b.code = b.code, a.code


@inline
def hop(
    lattice: Lattice, state: SiteState, site: int, slot: int, vacancy: bool, moved: Array
) -> None:
    link = link_of(lattice, state, site, slot)
    other = beyond(site, link)
    source, sink = (other, uint64(site)) if vacancy else (uint64(site), other)
    species, particle = uint64(state.sites[source].code), uint64(state.sites[source].occupant)
    state.jumps[uint64(link.first) + species] += 1
    if _hop_together(lattice.extras, lattice, state, site, link, species, moved):
        return
    exchange(state, source, sink)
    couple(lattice, state.sites, state.weights, source, species, LEAVES)
    couple(lattice, state.sites, state.weights, sink, species, ARRIVES)
    sign = np.float32(-1 if vacancy else 1)
    moved[0, particle] += sign * link.x
    if lattice.dimensions > 1:
        moved[1, particle] += sign * link.y
    if lattice.dimensions > 2:
        moved[2, particle] += sign * link.z


@inline
def _hop_together(
    extras: Extras | None,
    lattice: Lattice,
    state: SiteState,
    site: int,
    link: Any,
    code: int,
    moved: Array,
) -> bool:
    """Make the move if it is of several particles, and say whether it was."""
    if extras is None:
        return False
    move = extras.moves[uint64(link.first) + code]
    if move.movers > 1:
        _move_on(lattice, extras, state, uint64(site), move, moved)
    return move.movers > 1


@borrowing
def _move_on(
    lattice: Lattice, extras: Extras, state: SiteState, site: int, move: Any, moved: Array
) -> None:
    sites, steps, movers = state.sites, extras.steps[move.route :], int64(move.movers)
    for one in range(movers):
        place = on_route(extras, site, move, one)
        code, step = sites[place].code, steps[one].along
        couple(lattice, sites, state.weights, place, code, LEAVES)
        for axis in range(lattice.dimensions):
            moved[axis, sites[place].occupant] += step[axis]
            for other in range(int(one == 0), movers):
                partner = sites[on_route(extras, site, move, other)].code
                column = lattice.mobile if one == other else int64(partner)
                state.together[code, column, axis] += step[axis] * steps[other].along[axis]
    swap = on_route(extras, site, move, movers) == site
    for one in range(movers - 1, int(swap) - 1, -1):
        exchange(state, on_route(extras, site, move, one), on_route(extras, site, move, one + 1))
    for one in range(1, movers + 1):
        place = on_route(extras, site, move, one)
        couple(lattice, sites, state.weights, place, sites[place].code, ARRIVES)


@inline
def changed_sites(extras: Extras | None, link: Any, code: int) -> int:
    """How many a move changes. For a swap, one of them is counted twice."""
    if extras is None:
        return 2
    return int64(extras.moves[uint64(link.first) + uint64(code)].movers) + 1


@inline
def changed_site(extras: Extras | None, site: int, link: Any, code: int, number: int) -> int:
    if extras is None:
        return beyond(site, link) if number else uint64(site)
    move = extras.moves[uint64(link.first) + uint64(code)]
    if move.movers > 1:
        return on_route(extras, site, move, number)
    return beyond(site, link) if number else uint64(site)
