"""What was understood of a lattice file, in words that its author can check."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from ....errors import listed_briefly
from ....kernels.jit import Array
from .bonds import (
    HARDLY_FURTHER,
    SAME_DISTANCE,
    Bonds,
    Shells,
    distinct,
    extents,
    keys,
    lengths_of,
    networks,
    shell_numbers,
)
from .document import Entry
from .hop_entries import hop_entries
from .neighbours import read_ends
from .reading import read_clusters, read_pairs
from .scales import read_units
from .setting import Setting
from .site_sets import every_bond
from .system import Hop, Pair, SpeciesSpec, Spectators, System

_NEXT_SHELL = 1.08  # times a distance; neighbours that end before it were one group


@dataclass(frozen=True)
class Account:
    lines: dict[str, str]  # by their headings; the warnings are the last
    warnings: tuple[str, ...]
    doubts: tuple[str, ...]  # those by which the system is likely not the one that was meant
    traps: tuple[str, ...]  # those by which some particles cannot diffuse


def account_of(document: Entry, system: System) -> Account:
    crystal = system.crystal
    lines = {"Space group": crystal.spacegroup} if crystal.spacegroup else {}
    lines["Box"] = f"{' × '.join(map(str, system.size))} cells, {system.sites:,} sites"
    lines["Sites in a cell"] = _by_kind(system, np.ones(len(crystal.places), bool), most=32)
    if (unused := ~np.any([each.allowed for each in system.species], axis=0)).any():
        lines["Unused sites"] = _by_kind(system, unused, most=32)
    warnings, doubts, traps = list(crystal.warnings), list(crystal.doubts), []
    for each in system.species:
        lines[f"Species {each.name}"] = _population(system, each)
        warnings += _crowding(document["species"][each.name], system, each)
    pairs = read_pairs(document, _setting(document, system))
    for heading, entry, bonds, line in _entries(document, system, pairs):
        lines[heading] = f"{line}; {_shells(system, bonds)}"
        if not (entry["path"] or entry["along"]):
            parts = pairs if entry.place[0] == "pairs" else system.hops
            named = distinct(*(each.bonds for each in parts))
            missed, splits_a_shell = _missed_neighbours(heading, entry, system, bonds, named)
            warnings += [*_merged_shells(heading, entry, system, bonds), *missed]
            doubts += missed * splits_a_shell
    lines |= _spectators(system) | _clusters(document, system)
    if document["field"]:
        drop = system.largest_drop
        lines["Field"] = f"up to {drop:.4g} kT over one hop of {system.mobile[0].name}"
    for each in system.mobile:
        lines[f"Network of {each.name}"], trapped = _network(system, each)
        traps += trapped
    warnings += traps
    lines |= {f"Warning {number}": each for number, each in enumerate(warnings, 1)}
    return Account(lines, tuple(warnings), tuple(doubts), tuple(traps))


def _by_kind(system: System, sites: Array, most: int = 6) -> str:
    kinds = system.crystal.kinds[sites].tolist()
    if system.crystal.names == ["site"]:
        return str(len(kinds))
    return listed_briefly((f"{kinds.count(name)} {name}" for name in dict.fromkeys(kinds)), most)


def _room(system: System, species: SpeciesSpec) -> int:
    return system.cells * int(species.allowed.sum())


def _share(system: System, species: SpeciesSpec) -> str:
    return f"{100 * species.count / _room(system, species):.4g}%"


def _population(system: System, species: SpeciesSpec) -> str:
    line = f"{species.count:,} on {_room(system, species):,} sites ({_share(system, species)})"
    if not species.allowed.all():
        line += f" of {listed_briefly(dict.fromkeys(system.crystal.kinds[species.allowed]))}"
    return (
        line
        + f", charge {species.charge:+g}" * bool(species.charge)
        + ", fixed" * (not species.mobile)
    )


def _crowding(entry: Entry, system: System, species: SpeciesSpec) -> Iterator[str]:
    name, share = species.name, _share(system, species)
    if (dropped := system.crystal.of_kinds(entry["sites"]) & ~species.allowed).any():
        yield (
            f"No hop of {name} reaches {dropped.sum()} of the cell's {len(dropped)} sites "
            f"({_by_kind(system, dropped)}), so they are left out, and {name} fills {share} of the "
            f"rest. Add hops to them, or give {name} its sites and an occupancy."
        )
    elif entry["coverage"] and not species.allowed.all():
        yield (
            f"A coverage is a share of all sites, so {name} fills {share} of its own. "
            "For a share of its own sites, write occupancy instead."
        )


def _entries(
    document: Entry, system: System, pairs: list[Pair]
) -> Iterator[tuple[str, Entry, Bonds, str]]:
    """Each entry of hops and of pairs: its heading, itself, its bonds, and what it does."""
    units, energy = read_units(document)
    for at, (entry, hop) in enumerate(zip(hop_entries(document), system.hops, strict=True)):
        line = (
            f"{_movers(hop)} at {hop.frequency * np.exp(-hop.barrier):.4g}/{units.time} "
            f"over a barrier of {hop.barrier * system.scales.kT:.4g} {energy}, {hop.rule}"
        )
        yield system.heading(at), entry, hop.bonds, line
    for at, (entry, pair) in enumerate(zip(document["pairs"].listed(), pairs, strict=True), 1):
        line = f"{_joined(pair.species)}, {pair.energy * system.scales.kT:.4g} {energy}"
        yield f"Pair {at}", entry, pair.bonds, line


def _setting(document: Entry, system: System) -> Setting:
    """To read again those entries that the system has dropped, as their energy is now zero."""
    names = [name for name, _ in document["species"].items()]
    return Setting(system.scales, system.crystal, system.size, names)


def _joined(species: Iterable[str], by: str = "–") -> str:
    return by.join(name.removeprefix("a ") for name in species)


def _from_to(owners: Array, least: int = 0) -> str:
    """How often each owner is listed."""
    counts = np.bincount(owners, minlength=least)
    counts = counts if least else counts[counts > 0]
    return " to ".join(map(str, sorted({counts.min(), counts.max()})))


def _movers(hop: Hop) -> str:
    if hop.swap:
        return " with ".join(hop.species)
    paths = f" on {_from_to(hop.routes[:, 0, 0])} paths from a site, {hop.movers} at once,"
    return ", ".join(hop.species) + paths * (hop.movers > 1)


def _spectators(system: System) -> dict[str, str]:
    return {
        f"{system.heading(at)}, near {number}": _beside(system, hop, each)
        for at, hop in enumerate(system.hops)
        for number, each in enumerate(hop.near, 1)
    }


def _beside(system: System, hop: Hop, near: Spectators) -> str:
    members = near.sites.shape[1]
    what = "sites" if members == 1 else f"clusters of {members} sites"
    line = f"{_joined(_joined(each, ' or ') for each in near.species)} on "
    line += f"{_from_to(near.owners, len(hop.routes))} {what}"
    if near.barriers.any():
        added = listed_briefly(f"{each * system.scales.kT:z.4g}" for each in near.barriers)
        line += f"; by their number, the barrier gains {added}"
    if (near.frequencies != 1).any():
        factors = listed_briefly(f"{each:.4g}" for each in near.frequencies)
        line += f"; by their number, the frequency is multiplied by {factors}"
    return line


def _clusters(document: Entry, system: System) -> dict[str, str]:
    lines, unit = {}, read_units(document)[1]
    for at, each in enumerate(read_clusters(document, _setting(document, system)), 1):
        sides = np.sort(lengths_of(system.crystal, every_bond(each.sites[:1])))[::2]
        lines[f"Cluster {at}"] = (
            f"{_joined(_joined(own, ' or ') for own in each.species)}, "
            f"{each.energy * system.scales.kT:.4g} {unit}; {len(each.sites)} in a cell, with sides "
            f"of {', '.join(f'{side:.4g}' for side in sides)} {system.scales.units.length}"
        )
    return lines


def _span(system: System, lengths: Array) -> str:
    ends = dict.fromkeys(f"{each:.4g}" for each in (lengths.min(), lengths.max()))
    return f"{' to '.join(ends)} {system.scales.units.length}"


def _by_shell(system: System, bonds: Bonds) -> list[tuple[Bonds, Array]]:
    """The bonds of each shell, and their lengths."""
    numbers = shell_numbers(lengths := lengths_of(system.crystal, bonds))
    return [(bonds[numbers == each], lengths[numbers == each]) for each in np.unique(numbers)]


def _shells(system: System, bonds: Bonds) -> str:
    parts = []
    for own, lengths in _by_shell(system, bonds):
        parts.append(f"{_from_to(own[:, 0])} at {_span(system, lengths)}")
    return f"neighbours: {listed_briefly(parts, 12)}"


def _merged_shells(heading: str, entry: Entry, system: System, bonds: Bonds) -> Iterator[str]:
    merged = [
        _span(system, lengths)
        for _, lengths in _by_shell(system, bonds)
        if np.ptp(lengths) > SAME_DISTANCE * lengths.min()
    ]
    if merged and not entry["distance"]:
        yield (
            f"{heading}: distances of {listed_briefly(merged)} count as one shell. "
            "To tell them apart, give a distance instead."
        )


def _missed_neighbours(
    heading: str, entry: Entry, system: System, bonds: Bonds, named: Bonds
) -> tuple[list[str], bool]:
    """A warning if the `named` bonds only just leave some out, and whether a wide gap follows.

    Without that gap the distances lie so densely that any end would leave some out.
    """
    crystal = system.crystal
    longest = lengths_of(crystal, bonds).max()

    def left_out(factor: float) -> Array:
        near = Shells(crystal).within(factor * longest, *read_ends(entry, crystal))
        lengths = lengths_of(crystal, near[~np.isin(keys(near), keys(named))])
        return lengths[lengths > longest]

    if not len(missed := left_out(HARDLY_FURTHER)):
        return [], False
    none = "energy" if entry.place[0] == "pairs" else "frequency"
    warning = (
        f"{heading} ends at {longest:.4g}, and leaves out neighbours at {_span(system, missed)}, "
        "which are hardly further. To include them, give a distance. If they are not meant, put "
        f"an entry with their distance and {none} = 0 before it."
    )
    return [warning], len(left_out(_NEXT_SHELL)) == len(missed)


def _network(system: System, species: SpeciesSpec) -> tuple[str, list[str]]:
    """How its hops connect, and a warning if some of them lead nowhere."""
    bonds = distinct(
        *(each.bonds for each in system.hops if species.name in each.species and each.frequency)
    )
    bonds = bonds[species.allowed[bonds[:, :2]].all(axis=1)]
    reach = extents(bonds, len(species.allowed))
    line = f"connects in {reach.max()} of {len(system.size)} dimensions"
    if (parts := len(networks(bonds))) > 1:
        line += f", as {parts} separate parts of the cell"
    if not (closed := species.allowed & (reach == 0)).any():
        return line, []
    return line, [
        f"The hops of {species.name} join {closed.sum()} of the cell's sites "
        f"({_by_kind(system, closed)}) only into small clusters. Particles that start there never "
        "leave, and lower D. Add a longer hop, or leave those sites out."
    ]
