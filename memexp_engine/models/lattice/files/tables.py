"""A system as the arrays that the kernels read. Site number = cell × sites in a cell + basis.

Sites that lie alike to the box's faces have their neighbours at the same offsets. They share one
row of links, so that the tables stay in the cache however large the box is.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from ....kernels.jit import Array
from .bonds import Bonds, backwards, distinct, keys, slots_of, then
from .energies import Energies
from .extras import Extras, ExtrasBuilder
from .limits import MOST_LINKS
from .slots import Slots
from .system import RULES, System

METROPOLIS, MIDPOINT, INITIAL, KRA = range(len(RULES))
LINK = np.dtype(
    [("offset", "i4"), ("first", "u4"), ("x", "f4"), ("y", "f4"), ("z", "f4")], align=True
)
"""To another site. `first` is where its entries begin, among the hops or the couplings."""
HOP = np.dtype([("rate", "f8"), ("unself", "f8"), ("ceiling", "f8"), ("rule", "i8")], align=True)
"""The rate without energies; the factor that takes the mover out of its target's weight; and the
attempt frequency, which it exceeds where the barrier is negative."""
EVERY_SLOT = -1


class Lattice(NamedTuple):
    """A site's code is its mobile species. Two more codes follow, for blocked and for empty.

    The weight of a species on a site is exp(−E/2kT), for its energy E there.
    """

    links: (
        Array  # in rows of `slots` hops and then `partners` interactions; spare ones lead nowhere
    )
    hops: Array  # flat (basis, slots, codes)
    couplings: Array  # flat (basis, partners, species, leaves or arrives, mobile species)
    slots: int
    partners: int
    mobile: int
    dimensions: int
    extras: Extras | None


class Reach(NamedTuple):
    """The hops whose rates change with a site's occupant."""

    rows: Array  # of each site
    entries: Array  # (rows, …, 2): the offset to their site, and their slot or EVERY_SLOT


class Tables:
    def __init__(self, system: System) -> None:
        self.system, self.cell_sites = system, len(system.crystal.places)
        self.mobile = len(system.mobile)
        self.slots, self.terms = Slots(system), Energies(system)
        self.bonds, self._pair_bonds = self.slots.bonds, self.terms.bonds
        self.extras_builder = ExtrasBuilder(system, self.slots, self.terms)
        self.steps = self.by_slot(self.slots.steps)
        """(basis, slots, dimensions)"""
        self.together = any(each.movers > 1 for each in system.hops)
        """Whether any move is of several particles."""
        self.basis = (np.arange(system.sites) % self.cell_sites).astype(np.uint16)
        self.pattern, (self._targets, self._partners) = self._offsets(self.bonds, self._pair_bonds)

    @cached_property
    def lattice(self) -> Lattice:
        (slots, dimensions), partners = self.steps.shape[1:], self._partners.shape[1]
        couplings = np.exp(self.energies[..., None, :] * np.array([[0.5], [-0.5]]))
        links = np.zeros(
            (len(self._targets) // self.cell_sites, self.cell_sites, slots + partners), LINK
        )
        links["offset"] = np.hstack([self._targets, self._partners]).reshape(links.shape)
        links["first"] = np.hstack([_firsts(self.hops), _firsts(couplings)])
        for axis, along in zip("xyz", np.moveaxis(self.steps, 2, 0), strict=False):
            links[axis][..., :slots] = along
        return Lattice(
            links.ravel(),
            self.hops.ravel(),
            couplings.ravel(),
            slots,
            partners,
            self.mobile,
            dimensions,
            self._extras() if self.extras_builder.needed else None,
        )

    def _extras(self) -> Extras:
        moves, *others = self.extras_builder.tables()
        moves = np.pad(self.by_slot(moves), ((0, 0), (0, 0), (0, 2)))
        moves["tilt"][moves["tilt"] == 0] = 1
        rows, (offsets,) = self._offsets(self.extras_builder.bonds)
        flat = rows * np.uint32(offsets.shape[1]), offsets.astype(np.int32).ravel(), moves.ravel()
        return Extras._make([*flat, *others, len(self.system.species)])

    @property
    def targets(self) -> Array:
        """(sites, slots)"""
        return np.arange(self.system.sites)[:, None] + self._targets[self.pattern]

    @cached_property
    def energies(self) -> Array:
        """(basis, partners, species, mobile species): of a pair."""
        return self._by_slot(self._pair_bonds, self.terms.of_pairs[..., : self.mobile])

    @cached_property
    def strongest(self) -> float:
        """The largest interaction between mobile particles, in kT."""
        clusters = [
            abs(each.energy)
            for each in self.terms.clusters
            if (each.masks[:, :2] % 2**self.mobile).all(axis=1).any()
        ]
        return float(max([np.abs(self.energies[:, :, : self.mobile]).max(initial=0), *clusters]))

    @cached_property
    def allowed(self) -> Array:
        """(basis, codes): whether such an occupant may be there."""
        allowed = np.ones((self.cell_sites, self.mobile + 2), bool)
        allowed[:, : self.mobile] = np.transpose([each.allowed for each in self.system.mobile])
        return allowed

    @cached_property
    def entries(self) -> Array:
        """(basis, slots, mobile species): which of the file's hops counts, or −1."""
        return self.by_slot(self.slots.entries + 1) - 1

    @cached_property
    def hops(self) -> Array:
        """(basis, slots, codes)"""
        rows = []
        for hop in self.system.hops:
            frequency = hop.share * hop.frequency
            rows.append((frequency * np.exp(-hop.barrier), 1, frequency, RULES.index(hop.rule)))
        # Missing hops borrow a rule, so that the kernel's branch on it is predicted.
        entries = np.pad(self.entries, ((0, 0), (0, 0), (0, 2)), constant_values=-1)
        hops = np.array([*rows, (0, 1, np.inf, rows[0][-1])], HOP)[entries]
        if self.extras_builder.needed:
            factors = self.extras_builder.largest("frequency")
            hops["ceiling"][..., : self.mobile] *= self.by_slot(factors - 1) + 1
        # In a small box, a target may be the partner of its source in several ways.
        own = np.einsum("bpss->bps", self.energies[:, :, : self.mobile])
        same = self._targets[: self.cell_sites, :, None] == self._partners[: self.cell_sites, None]
        hops["unself"][..., : self.mobile] = np.exp(same @ own / 2)
        return hops

    @cached_property
    def others(self) -> Array:
        """(basis, slots): the basis at each hop's other end."""
        return self.basis[np.arange(self.cell_sites)[:, None] + self._targets[: self.cell_sites]]

    @cached_property
    def reverse(self) -> Array:
        """(basis, slots): the slot by which each hop's target leads back."""
        return self.by_slot(self.slots.back)

    @cached_property
    def reach(self) -> Reach | None:
        """None if its table would be too large to be of use."""
        near = distinct(self.extras_builder.itself, self.terms.felt)
        (rows, visited), (watching, watched) = (
            self.extras_builder.visited,
            self.extras_builder.watched,
        )
        patterns = min(self.system.cells, 5**3)
        if (len(near) * len(visited) / self.cell_sites + len(watched)) * patterns > MOST_LINKS:
            return None
        felt, by = then(visited, near)
        back = backwards(np.concatenate([felt, watched]))
        slots = self.slots.numbers[np.concatenate([rows[by], watching])]
        outside = np.column_stack([back, slots])[~np.isin(keys(back), keys(near))]
        inside = np.column_stack([near, np.full(len(near), EVERY_SLOT)])
        entries = np.unique(np.concatenate([inside, outside]), axis=0)
        bonds, slots = entries[:, :-1], entries[:, -1]
        rows, (offsets,) = self._offsets(bonds)
        slots = np.tile(self._by_slot(bonds, slots), (len(offsets) // self.cell_sites, 1))
        return Reach(rows, np.stack([offsets, slots], axis=2).astype(np.int32))

    def by_slot(self, values: Array) -> Array:
        """A value for each row of the `slots`, as (basis, slots, …)."""
        return self._by_slot(self.bonds, values)

    def _offsets(self, *lists: Bonds) -> tuple[Array, list[Array]]:
        """Each site's pattern, and each list's offsets (patterns, slots). Cell 0 comes first."""
        size, furthest = self.system.size, np.abs(np.concatenate(lists)[:, 2:]).max(axis=0)
        typical, numbers = [], []
        for side, reach in zip(size, furthest, strict=True):
            every = np.arange(side)
            own, number = np.unique(
                np.where((reach < every) & (every < side - reach), reach, every),
                return_inverse=True,
            )
            typical.append(own)
            numbers.append(number)
        pattern = np.ravel_multi_index(np.ix_(*numbers), list(map(len, typical))).reshape(-1, 1)
        cells = np.stack(np.meshgrid(*typical, indexing="ij"), axis=-1).reshape(-1, 1, 1, len(size))
        strides = self.cell_sites * np.append(size[:0:-1].cumprod()[::-1], 1)
        tables = [
            ((cells + self._by_slot(bonds, bonds[:, 2:])) % size - cells) @ strides
            + self._by_slot(bonds, bonds[:, 1] - bonds[:, 0])
            for bonds in lists
        ]
        rows = (pattern * self.cell_sites + np.arange(self.cell_sites)).ravel().astype(np.uint32)
        return rows, [each.reshape(len(cells) * self.cell_sites, each.shape[2]) for each in tables]

    def _by_slot(self, bonds: Bonds, values: Array) -> Array:
        """A value for each bond, as (basis, slots, …) with zeros where a site has fewer."""
        slots = slots_of(bonds)
        table = np.zeros(
            (self.cell_sites, slots.max(initial=-1) + 1, *values.shape[1:]), values.dtype
        )
        table[bonds[:, 0], slots] = values
        return table


def _firsts(table: Array) -> Array:
    """Where each (basis, slot) begins, once the table is flat."""
    return np.arange(np.prod(table.shape[:2])).reshape(table.shape[:2]) * np.prod(table.shape[2:])
