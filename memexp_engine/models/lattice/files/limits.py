"""How much a lattice file may ask for, and whether its particles have room."""

import numpy as np

from ....kernels.jit import Array
from .document import Entry
from .energies import Energies
from .slots import Slots
from .system import SpeciesSpec, System

MOST_SITES, MOST_SPECIES, MOST_ENTRIES = 2**18, 6, 64
MOST_HOPS, MOST_PARTNERS, MOST_LINKS = 64, 200, 2**22
LONGEST_PATH, MOST_SPECTATORS, MOST_CLUSTERS, MOST_WATCHED = 4, 128, 1024, 1024
MOST_DRIVEN, STEEPEST = 8192, 40.0  # particles, and kT over one hop
HIGHEST, DEEPEST = 250.0, 640.0
"""In kT, so that no Boltzmann factor overflows: of a difference, and of a whole site's energy."""


def check_room(entry: Entry, system: System) -> None:
    if not system.mobile:
        raise entry.mistake("No particle can move: raise a coverage or a frequency, or the size.")
    # The species with the least room are placed first, and may take the others' sites.
    placed: list[SpeciesSpec] = []
    for each in sorted(system.species, key=lambda each: each.allowed.sum()):
        room = system.cells * int(each.allowed.sum())
        needed = each.count + sum(
            other.count for other in placed if (other.allowed & each.allowed).any()
        )
        if needed > room:
            raise entry[each.name].mistake(
                f"That makes {needed:,} particles for {room:,} sites: take fewer."
            )
        placed.append(each)
    usable = system.usable
    confined = sum(each.count for each in placed if usable[each.allowed].all())
    full = system.sites == sum(each.count for each in placed)
    if (full or confined == system.cells * usable.sum()) and not system.hops[0].swap:
        instead = ", or keep only the swaps" * system.hops[-1].swap
        raise entry[placed[-1].name].mistake(
            f"Every site is taken, so nothing can hop: leave a vacancy{instead}."
        )


def check_tables(document: Entry, hop_entries: list[Entry], system: System) -> None:
    hops, terms = "hops" if document["hops"] else "swaps", "pairs" if system.pairs else "clusters"
    in_clusters = [each.sites[..., 0].ravel() for each in system.clusters]
    _at_most(document["clusters"], in_clusters, MOST_CLUSTERS, "a site {} clusters")
    for entry, hop in zip(hop_entries, system.hops, strict=True):
        _at_most(entry, [hop.routes[:, 0, 0]], MOST_HOPS, "a site {} neighbours")
        watched = [each.owners.repeat(each.sites.shape[1]) for each in hop.near]
        _at_most(entry["near"], watched, MOST_WATCHED, "a hop {} sites to look at")
    energies, slots = Energies(system), Slots(system)
    count = _at_most(document[hops], [slots.bonds[:, 0]], MOST_HOPS, "a site {} neighbours")
    count += _at_most(document[terms], [energies.felt[:, 0]], MOST_PARTNERS, "a site {} neighbours")
    looks = sum(each.labels.size for hop in system.hops for each in hop.near)
    if (links := max(count * system.sites, looks * len(system.mobile))) > MOST_LINKS:
        raise document["lattice"]["size"].mistake(
            f"Sites times neighbours make {links:,}, and the limit is {MOST_LINKS:,}."
        )

    crowded = sum(abs(each.energy) * np.bincount(each.bonds[:, 0]).max() for each in system.pairs)
    crowded += np.ptp(energies.cluster_range(len(system.mobile)), axis=0).max()
    deepest = crowded + max(np.abs(each.energies).max() for each in system.species)
    if deepest > (limit := DEEPEST / max(each.movers for each in system.hops)):
        raise document[terms if crowded else "lattice"].mistake(
            f"A site's energy could reach {deepest:.0f} kT, and the limit is {limit:.3g}."
        )
    for entry, hop in zip(hop_entries, system.hops, strict=True):
        # Under this rule the barrier counts from the particles' own energy.
        if abs(hop.barrier) > HIGHEST + deepest * (hop.rule == "initial"):
            raise entry["barrier"].mistake(
                f"This is {hop.barrier:.3g} kT, and must be from -{HIGHEST:g} to {HIGHEST:g} kT."
            )
        gains = [np.log(max(each.frequencies.max(), 1)) - each.barriers.min() for each in hop.near]
        if sum(gains) > HIGHEST:
            raise entry["near"].mistake(
                f"These could lower the barrier by {sum(gains):.0f} kT. The limit is {HIGHEST:g}."
            )


def check_field(document: Entry, system: System) -> None:
    if not (entry := document["field"]):
        return
    first, *others = system.mobile
    if others:
        raise entry.mistake("A field drives one mobile species: give the others no hops.")
    if not document["species"][first.name]["charge"]:
        raise entry.mistake(f"A field acts on charges: give {first.name} one, as in charge = 1.")
    if system.driven and first.count > MOST_DRIVEN:
        raise entry.mistake(f"A field drives up to {MOST_DRIVEN:,} particles: take a smaller size.")
    if (drop := system.largest_drop) > STEEPEST:
        raise entry.mistake(
            f"This is {drop:.3g} kT over one hop, and may be up to {STEEPEST:g}. A field is an "
            "energy for each charge and length, in the file's units."
        )


def _at_most(entry: Entry, owners: list[Array], most: int, what: str) -> int:
    """How often the commonest of the owners is listed."""
    count = int(np.bincount(np.concatenate([np.zeros(0, int), *owners])).max(initial=0))
    if count > most:
        raise entry.mistake(f"These give {what.format(count)}, and the limit is {most}.")
    return count
