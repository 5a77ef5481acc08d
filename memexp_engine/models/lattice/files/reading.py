"""From the entries of a lattice file to its System."""

import re

import numpy as np

from ....kernels.jit import Array
from .bonds import Bonds, Shells, distinct, extent
from .counts import AMOUNTS, read_counts
from .crystal import Crystal, read_crystal
from .document import POSITIVE, Entry
from .limits import (
    DEEPEST,
    HIGHEST,
    MOST_ENTRIES,
    MOST_SITES,
    MOST_SPECIES,
    check_room,
    check_tables,
)
from .neighbours import BOND_KEYS, read_bonds
from .scales import read_scales
from .system import RULES, Hop, Pair, SpeciesSpec, System

_USUAL_SITES = 1000


def read_system(document: Entry) -> System:
    lattice = document["lattice"].required('[lattice] and type = "square"')
    lattice.only(
        "type",
        "spacing",
        "cell",
        "sites",
        "spacegroup",
        "cif",
        "size",
        "energies",
        "disorder",
        "source",
    )
    scales, crystal = read_scales(document), read_crystal(lattice)
    size, shells = _size(lattice["size"], crystal, bool(document["pairs"])), Shells(crystal)
    names = _names(document["species"].required("[species] and A = { coverage = 0.5 }"))

    def energy(entry: Entry, low: float | None = None, high: float = HIGHEST) -> float:
        low = -high if low is None else low
        if not low <= (value := entry.number() / scales.kT) <= high:
            raise entry.mistake(f"This is {value:.3g} kT, and must be from {low:g} to {high:g} kT.")
        return value

    def bonds(entry: Entry) -> Bonds:
        return read_bonds(entry, crystal, shells, size)

    pairs = [
        Pair(
            _two_species(each["species"], names),
            bonds(each),
            energy(each["energy"].required("energy = 0.5")),
        )
        for each in _entries(document["pairs"], "species", *BOND_KEYS, "energy")
    ]
    hops = [
        Hop(
            species=[name.choice("species", names) for name in each["species"].listed()] or names,
            bonds=bonds(each),
            frequency=each["frequency"].number(1, (0, POSITIVE[1])),
            barrier=energy(each["barrier"], high=DEEPEST),
            rule=each["rule"].choice("rule", RULES, RULES[0]),
            disorder=_disorder(each["disorder"], energy(each["disorder"], 0)),
        )
        for each in _entries(
            document["hops"].required("[[hops]] and shell = 1"),
            "species",
            *BOND_KEYS,
            "frequency",
            "barrier",
            "rule",
            "disorder",
        )
    ]

    species = []
    rooms = {name: _room(document["species"][name], name, crystal, hops) for name in names}
    own_sites = {name: allowed for name, (allowed, _) in rooms.items()}
    for name, count in read_counts(document["species"], own_sites, int(size.prod())).items():
        entry, energies = document["species"][name], np.zeros(len(crystal.places))
        for kind, value in (
            *lattice["energies"].only(*crystal.names).items(),
            *entry["energies"].only(*crystal.names).items(),
        ):
            energies[crystal.kinds == kind] = energy(value, high=DEEPEST)
        allowed, mobile = rooms[name]
        if count:
            species.append(
                SpeciesSpec(
                    name, count, entry["charge"].number(0, (-100, 100)), allowed, energies, mobile
                )
            )
    species.sort(key=lambda each: not each.mobile)
    disorder = _disorder(lattice["disorder"], energy(lattice["disorder"], 0))
    system = System(
        scales, crystal, size, species, [each for each in pairs if each.energy], hops, disorder
    )
    check_room(document["species"], system)
    check_tables(document, system)
    return system


def _disorder(entry: Entry, width: float) -> float:
    if width > 10:
        raise entry.mistake(f"This is {width:.3g} kT, and may be up to 10 kT.")
    return width


def _entries(entry: Entry, *keys: str) -> list[Entry]:
    if len(entries := entry.listed()) > MOST_ENTRIES:
        raise entry.mistake(f"There may be up to {MOST_ENTRIES} of these.")
    return [each.only(*keys) for each in entries]


def _size(entry: Entry, crystal: Crystal, interacting: bool) -> Array:
    dimensions, basis = len(crystal.cell), len(crystal.places)
    usual = max(3, round((_USUAL_SITES / basis) ** (1 / dimensions)))
    if interacting and usual > 4:  # so that an order with a period of two or three cells fits
        usual = 6 * round(usual / 6)
    sides = [each.whole(usual, (1, MOST_SITES)) for each in entry.listed()] or [usual]
    if len(sides) not in (1, dimensions):
        raise entry.mistake(f"Give one number, or one for each of the {dimensions} dimensions.")
    size = np.broadcast_to(sides, dimensions).astype(np.int64)
    if (sites := int(size.prod(dtype=float)) * basis) > MOST_SITES:
        raise entry.mistake(f"That makes {sites:,} sites, and the limit is {MOST_SITES:,}.")
    return size


def _names(entry: Entry) -> list[str]:
    if len(named := entry.items()) > MOST_SPECIES:
        raise entry.mistake(f"There may be up to {MOST_SPECIES} species.")
    for name, each in named:
        each.only(*AMOUNTS, "charge", "sites", "energies")
        if not re.fullmatch(r"\w[\w+-]{0,19}", name):
            raise each.mistake("Name a species with up to 20 letters and digits.")
    return [name for name, _ in named]


def _two_species(entry: Entry, names: list[str]) -> tuple[str, str]:
    chosen = [each.choice("species", names) for each in entry.listed()] or names[: len(names) == 1]
    if len(chosen) not in (1, 2):
        raise entry.mistake(f'Name two species, as in species = ["{names[0]}", "{names[-1]}"].')
    return chosen[0], chosen[-1]


def _room(entry: Entry, name: str, crystal: Crystal, hops: list[Hop]) -> tuple[Array, bool]:
    """The sites that a species may take, and whether it moves. One that does can leave each."""
    allowed = crystal.of_kinds(entry["sites"])
    if not (own := [each.bonds for each in hops if name in each.species and each.frequency]):
        return allowed, False
    bonds = distinct(*own)
    bonds = bonds[allowed[bonds[:, :2]].all(axis=1)]
    if not extent(bonds):
        what = "only small clusters of sites" if len(bonds) else "none of its sites"
        raise entry.mistake(
            f"The hops of {name} connect {what}, so it cannot diffuse. "
            "Add a longer hop, or one between other kinds of site."
        )
    return np.isin(np.arange(len(allowed)), bonds[:, 0]), True
