"""The tables for spectators, clusters, moves of several particles, the kra rule and a field.

A file without these has none, and its kernels are compiled without the code that reads them.
Each site has a row of offsets to its surroundings, and `at` is a place in that row.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ....kernels.jit import Array
from .bonds import Bonds, distinct, join, places_in, slots_of, vectors
from .energies import Energies
from .site_sets import SiteSets, between, coincide, of_bonds
from .slots import Slots
from .system import VACANT, Hop, System

ANYTHING = 255
_SPAN = [("first", "u4"), ("stop", "u4")]
_NUMBERS = [(name, "f8") for name in ("frequency", "tilt", "most", "most_unself")]
MOVE = np.dtype([*_SPAN, ("route", "u4"), ("movers", "u4"), *_NUMBERS])
"""Its groups; where its steps begin, if it has several movers; its frequency; exp(qE·ℓ/2kT); and
the most that its groups multiply its rate and its target's weight by."""
GROUP = np.dtype([*_SPAN, ("factors", "u4")])
"""Its conditions, and where the factors begin that their count chooses from."""
CONDITION = np.dtype([("at", "u2"), ("mask", "u1"), ("last", "u1")])
"""On one site. A set of sites ends with a `last`, and counts if all its conditions hold."""
FACTOR = np.dtype([("rate", "f8"), ("frequency", "f8"), ("unself", "f8")])
STEP = np.dtype([("at", "u2"), ("mask", "u2"), ("along", "f4", (3,))])
"""A site of a route, what must be on it, and how far that goes."""
TERM = np.dtype([*_SPAN, ("factors", "u4"), ("at", "u2"), ("species", "u2")])
"""A group of clusters that a particle shares with one site, whose weight for a species they change.
Each count has two factors, for the particle's leaving and for its arriving."""


class Extras(NamedTuple):
    rows: Array  # where each site's offsets begin
    offsets: Array
    moves: Array  # like the lattice's hops
    groups: Array
    conditions: Array
    factors: Array
    steps: Array
    first_terms: Array  # by basis and species, and one more
    terms: Array
    changes: Array  # the factors of the terms
    species: int


class _Counted(NamedTuple):
    """Sets of sites whose number sets a factor on some moves' rates."""

    moves: Array  # of each set, as (row of the slot, code)
    sites: SiteSets  # with the move's own site first
    masks: Array
    factors: Array


class ExtrasBuilder:
    """What a system's moves and clusters look at."""

    def __init__(self, system: System, slots: Slots, energies: Energies) -> None:
        self._system, self._slots, self._energies = system, slots, energies
        self._counted = [each for each in (*self._spectators(), *self._unself()) if len(each.moves)]
        seen = [(each.moves[:, 0], each.sites) for each in self._counted]
        self.watched = _from_first(seen, slots.bonds)
        """The slots' rows, and bonds to spectators that their rates depend on."""
        routes = [(at, hop.routes) for at, hop in zip(slots.rows, system.hops, strict=True)]
        self.visited = _from_first(routes, slots.bonds)
        """Likewise, to the further sites of their routes."""
        self.itself = np.zeros((len(system.crystal.places), slots.bonds.shape[1]), int)
        self.itself[:, :2] = np.arange(len(self.itself))[:, None]
        self.bonds = distinct(self.itself, self.watched[1], self.visited[1], energies.felt)

    @property
    def needed(self) -> bool:
        hops = self._system.hops
        special = any(each.near or each.movers > 1 or each.rule == "kra" for each in hops)
        return special or bool(self._energies.clusters) or self._system.driven

    def largest(self, factor: str) -> Array:
        """(rows, mobile species): the most that a move's groups make of a field of FACTOR."""
        found = np.ones(self._slots.entries.shape)
        for each in self._counted:
            rows, codes = np.unique(each.moves, axis=0).T
            found[rows, codes] *= each.factors[factor].max()
        return found

    def tilts(self) -> Array:
        """For each row."""
        tilts, system = np.ones(len(self._slots.bonds)), self._system
        for rows, hop in zip(self._slots.rows, system.hops, strict=True):
            shifts = vectors(system.crystal, between(hop.routes, 0, -1))
            tilts[rows] = np.exp(shifts @ system.force / 2)
        return tilts

    def tables(self) -> tuple[Array, ...]:
        """The fields of Extras from `moves` to `changes`. The moves are by row and species."""
        moves = np.zeros(self._slots.entries.shape, MOVE)
        moves["tilt"], moves["movers"] = self.tilts()[:, None], 1
        moves["most"], moves["most_unself"] = map(self.largest, ("rate", "unself"))
        frequencies = np.array([each.share * each.frequency for each in self._system.hops])
        moves["frequency"] = frequencies[self._slots.entries]
        conditions = [np.empty(0, CONDITION)]
        (groups, factors), terms = self._groups(moves, conditions), self._terms(conditions)
        return moves, groups, np.concatenate(conditions), factors, self._steps(moves), *terms

    def _at(self, sites: SiteSets) -> Array:
        """(sets, members): their places in the first member's row."""
        members = [places_in(self.bonds, between(sites, 0, at)) for at in range(sites.shape[1])]
        return slots_of(self.bonds)[np.transpose(members)]

    def _spectators(self) -> Iterator[_Counted]:
        slots, system = self._slots, self._system
        for number, hop in enumerate(system.hops):
            for each in hop.near:
                # A route without such sites has the factor for none, by a set that never counts.
                bare = np.setdiff1d(np.arange(len(hop.routes)), each.owners)
                owners, members = np.concatenate([each.owners, bare]), each.sites.shape[1]
                beside = np.concatenate([each.sites, hop.routes[bare, :1].repeat(members, axis=1)])
                sites = np.concatenate([hop.routes[owners, :1], beside], axis=1)
                masks = system.masks(each.sites, each.labels, each.species)
                masks, rows = np.pad(masks, ((0, len(bare)), (0, 0))), slots.rows[number][owners]
                own, codes = np.nonzero(slots.entries[rows] == number)
                factors = np.ones(len(each.barriers), FACTOR)
                factors["frequency"] = each.frequencies
                factors["rate"] = each.frequencies * np.exp(-each.barriers)
                yield _Counted(np.column_stack([rows[own], codes]), sites[own], masks[own], factors)

    def _unself(self) -> Iterator[_Counted]:
        """A cluster that holds both ends of a hop is in the target's weight, but must not count."""
        slots, system = self._slots, self._system
        movers = np.array([*(each.movers for each in system.hops), 0])
        plain, targets = movers[slots.entries] == 1, of_bonds(slots.bonds)[:, 1]
        alike: dict[tuple[int, float], list[tuple[Array, ...]]] = {}
        for sites, masks, energy in self._energies.clusters:
            sets, rows = join(sites[:, 0, 0], slots.bonds[:, 0])
            for end in range(1, order := sites.shape[1]):
                both = (masks[sets, :1] & masks[sets, end, None]) >> np.arange(plain.shape[1]) & 1
                same = coincide(sites[sets, end], targets[rows], system.size)
                own, codes = np.nonzero(same[:, None] & plain[rows] & (both > 0))
                rest = [at for at in range(order) if at != end]
                alike.setdefault((order, energy), []).append(
                    (
                        np.column_stack([rows[own], codes]),
                        sites[sets[own]][:, rest],
                        masks[sets[own]][:, rest[1:]],
                    )
                )
        for (_, energy), parts in alike.items():
            moves, sites, masks = map(np.concatenate, zip(*parts, strict=True))
            most = np.unique(moves, axis=0, return_counts=True)[1].max(initial=0)
            factors = np.ones(most + 1, FACTOR)
            factors["unself"] = np.exp(np.arange(most + 1) * energy / 2)
            yield _Counted(moves, sites, masks, factors)

    def _spans(
        self, owners: Array, sites: SiteSets, masks: Array, conditions: list[Array]
    ) -> tuple[Array, Array]:
        """The distinct owners, and a group of its sets for each. It adds to the `conditions`."""
        own, members = np.zeros(masks.shape, CONDITION), masks.shape[1]
        own["at"], own["mask"], own["last"][:, -1] = self._at(sites)[:, -members:], masks, 1
        whose, counts = np.unique(owners, return_counts=True)
        groups = np.zeros(len(whose), GROUP)
        groups["stop"] = sum(map(len, conditions)) + counts.cumsum() * members
        groups["first"] = groups["stop"] - counts * members
        conditions.append(own[np.argsort(owners, kind="stable")].ravel())
        return whose, groups

    def _groups(self, moves: Array, conditions: list[Array]) -> tuple[Array, Array]:
        """Of the moves, and their factors. It fills in the moves' spans."""
        owners, groups, factors = [np.empty(0, int)], [np.empty(0, GROUP)], [np.empty(0, FACTOR)]
        for each in self._counted:
            flat = np.ravel_multi_index(tuple(each.moves.T), moves.shape)
            whose, own = self._spans(flat, each.sites, each.masks, conditions)
            own["factors"] = sum(map(len, factors))
            owners.append(whose)
            groups.append(own)
            factors.append(each.factors)
        edges, ordered = _by_owner(owners, groups, moves.size)
        moves["first"], moves["stop"] = (
            each.reshape(moves.shape) for each in (edges[:-1], edges[1:])
        )
        return ordered, np.concatenate(factors)

    def _steps(self, moves: Array) -> Array:
        """It fills in the moves' routes."""
        system, found = self._system, [np.empty(0, STEP)]
        for rows, hop in zip(self._slots.rows, system.hops, strict=True):
            if hop.movers == 1:
                continue
            steps = np.zeros(hop.routes.shape[:2], STEP)
            steps["at"], steps["mask"] = self._at(hop.routes), _route_masks(system, hop)
            for at in range(hop.movers):
                along = vectors(system.crystal, between(hop.routes, at, at + 1))
                steps["along"][:, at, : along.shape[1]] = along
            firsts = sum(map(len, found)) + np.arange(len(rows)) * (hop.movers + 1)
            moves["route"][rows], moves["movers"][rows] = firsts[:, None], hop.movers
            found.append(steps.ravel())
        return np.concatenate(found)

    def _terms(self, conditions: list[Array]) -> tuple[Array, Array, Array]:
        """Where each site's and species' terms begin, the terms, and their changes."""
        species, mobile = np.arange(len(self._system.species)), np.arange(len(self._system.mobile))
        shape = len(self.itself) * len(species), len(self.bonds), len(mobile)
        alike: dict[tuple[int, float], list[tuple[Array, ...]]] = {}
        for sites, masks, energy in self._energies.clusters:
            for target in range(1, order := sites.shape[1]):
                kept, moving, felt = np.nonzero(
                    (masks[:, 0, None, None] >> species[:, None] & 1)
                    & (masks[:, target, None, None] >> mobile & 1)
                )
                where = (
                    sites[kept, 0, 0] * len(species) + moving,
                    self._at(sites)[kept, target],
                    felt,
                )
                rest = [at for at in range(order) if at != target]
                alike.setdefault((order, energy), []).append(
                    (
                        np.ravel_multi_index(where, shape),
                        sites[kept][:, rest],
                        masks[kept][:, rest[1:]],
                    )
                )
        owners, terms, changes = [np.empty(0, int)], [np.empty(0, TERM)], [np.empty(0)]
        for (_, energy), parts in alike.items():
            flat, sites, masks = map(np.concatenate, zip(*parts, strict=True))
            whose, groups = self._spans(flat, sites, masks, conditions)
            own = np.zeros(len(groups), TERM)
            owner, own["at"], own["species"] = np.unravel_index(whose, shape)
            own["first"], own["stop"] = groups["first"], groups["stop"]
            own["factors"] = sum(map(len, changes))
            counts = np.arange(np.unique(flat, return_counts=True)[1].max(initial=0) + 1)
            owners.append(owner)
            terms.append(own)
            changes.append(np.exp(np.outer(counts, [energy / 2, -energy / 2])).ravel())
        return *_by_owner(owners, terms, shape[0]), np.concatenate(changes)


def _by_owner(owners: list[Array], parts: list[Array], count: int) -> tuple[Array, Array]:
    """Where the entries of each of so many owners begin, and one more; and the sorted entries."""
    whose = np.concatenate(owners)
    edges = np.bincount(whose + 1, minlength=count + 1).cumsum().astype(np.uint32)
    return edges, np.concatenate(parts)[np.argsort(whose, kind="stable")]


def _route_masks(system: System, hop: Hop) -> Array:
    """(routes, sites): a particle must be able to take its next site."""
    sites = hop.routes[..., 0]
    masks = np.full(sites.shape, ANYTHING if hop.swap else VACANT)
    for at in range(hop.movers):
        mask = system.mask([hop.species[at]] if hop.swap else hop.species)
        masks[:, at] = mask[sites[:, at]] & mask[sites[:, at + 1]] & 2 ** len(system.mobile) - 1
    return masks


def _from_first(parts: list[tuple[Array, SiteSets]], like: Bonds) -> tuple[Array, Bonds]:
    """The bonds from each set's first member to its others, each with its set's number."""
    rows = [
        np.column_stack([numbers, between(sites, 0, at)])
        for numbers, sites in parts
        for at in range(1, sites.shape[1])
    ]
    found = np.concatenate([np.empty((0, 1 + like.shape[1]), int), *rows])
    return found[:, 0], found[:, 1:]
