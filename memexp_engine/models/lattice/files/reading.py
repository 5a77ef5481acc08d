"""From the entries of a lattice file to its System."""

import re

import numpy as np

from ....kernels.jit import Array
from .bonds import distinct, extent
from .counts import AMOUNTS, read_counts
from .crystal import Crystal, read_crystal
from .document import Entry
from .hop_entries import hop_entries, read_hop
from .limits import DEEPEST, MOST_SITES, MOST_SPECIES, check_field, check_room, check_tables
from .neighbours import BOND_KEYS, check_reach, read_bonds
from .scales import read_scales
from .setting import Setting, entries
from .site_sets import congruent, each_once, every_bond
from .system import Cluster, Hop, Pair, SpeciesSpec, System

_USUAL_SITES = 1000
USUAL_PERIODS = 6
"""A side of so many cells fits an order with a period of two or three."""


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
    size = _size(lattice["size"], crystal, bool(document["pairs"] or document["clusters"]))
    names = _names(document["species"].required("[species] and A = { coverage = 0.5 }"))
    setting = Setting(scales, crystal, size, names)
    pairs, clusters = read_pairs(document, setting), read_clusters(document, setting)
    written_hops = hop_entries(document)
    hops = [read_hop(each, setting) for each in written_hops]

    species = []
    rooms = {name: _room(document["species"][name], name, crystal, hops) for name in names}
    own_sites = {name: allowed for name, (allowed, _) in rooms.items()}
    for name, count in read_counts(document["species"], own_sites, int(size.prod())).items():
        entry, energies = document["species"][name], np.zeros(len(crystal.places))
        for kind, value in (
            *lattice["energies"].only(*crystal.names).items(),
            *entry["energies"].only(*crystal.names).items(),
        ):
            energies[crystal.kinds == kind] = setting.energy(value, high=DEEPEST)
        allowed, mobile = rooms[name]
        if count:
            species.append(
                SpeciesSpec(
                    name, count, entry["charge"].number(0, (-100, 100)), allowed, energies, mobile
                )
            )
    species.sort(key=lambda each: not each.mobile)
    system = System(
        scales,
        crystal,
        size,
        species,
        [each for each in pairs if each.energy],
        [each for each in clusters if each.energy],
        hops,
        setting.disorder(lattice["disorder"]),
        _force(document["field"], setting, species),
    )
    check_room(document["species"], system)
    check_tables(document, written_hops, system)
    check_field(document, system)
    return system


def read_pairs(document: Entry, setting: Setting) -> list[Pair]:
    return [
        Pair(
            _two_species(each["species"], setting),
            read_bonds(each, setting),
            setting.energy(each["energy"].required("energy = 0.5")),
        )
        for each in entries(document["pairs"], "species", *BOND_KEYS, "energy")
    ]


def read_clusters(document: Entry, setting: Setting) -> list[Cluster]:
    found = []
    for each in entries(document["clusters"], "species", "at", "energy"):
        places = each["at"].required("at = [[0, 0], [1, 0], [0, 1]]").rows(len(setting.size))
        if len(places) not in (3, 4):
            raise each["at"].mistake("Give three or four sites. Two belong in [[pairs]].")
        species = setting.occupants(each["species"], len(places))
        with each["at"].blamed():
            sets = congruent(setting.crystal, places)
        check_reach(each["at"], every_bond(sets), setting)
        sites, labels = each_once(sets, np.array([species.index(own) for own in species]))
        energy = setting.energy(each["energy"].required("energy = 0.5"))
        found.append(Cluster(sites, labels, species, energy))
    return found


def _force(entry: Entry, setting: Setting, species: list[SpeciesSpec]) -> Array:
    """On the first mobile species, in kT for each length."""
    if not entry or not species:
        return np.zeros(len(setting.size))
    if len(rows := entry.required("field = [0.1, 0]").rows(len(setting.size))) != 1:
        raise entry.mistake("Give one vector, with a number for each dimension.")
    return rows[0] * species[0].charge / setting.scales.kT


def _size(entry: Entry, crystal: Crystal, interacting: bool) -> Array:
    dimensions, basis = len(crystal.cell), len(crystal.places)
    usual = max(3, round((_USUAL_SITES / basis) ** (1 / dimensions)))
    if interacting and usual > 4:
        usual = USUAL_PERIODS * round(usual / USUAL_PERIODS)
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


def _two_species(entry: Entry, setting: Setting) -> tuple[str, str]:
    names = setting.names
    chosen = [setting.occupant(each) for each in entry.listed()] or names[: len(names) == 1]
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
