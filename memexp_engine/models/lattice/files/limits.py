"""How much a lattice file may ask for, and whether its particles have room."""

import numpy as np

from .bonds import distinct
from .document import Entry
from .system import SpeciesSpec, System

MOST_SITES, MOST_SPECIES, MOST_ENTRIES = 2**18, 6, 32
MOST_HOPS, MOST_PARTNERS, MOST_LINKS = 64, 200, 2**22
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
    usable = np.any([each.allowed for each in system.mobile], axis=0)
    confined = sum(each.count for each in placed if usable[each.allowed].all())
    if (
        system.sites == sum(each.count for each in placed)
        or confined == system.cells * usable.sum()
    ):
        raise entry[placed[-1].name].mistake(
            "Every site is taken, so nothing can hop: leave a vacancy."
        )


def check_tables(document: Entry, system: System) -> None:
    links = 0
    for key, parts, most in (
        ("hops", system.hops, MOST_HOPS),
        ("pairs", system.pairs, MOST_PARTNERS),
    ):
        count = np.bincount(distinct(*(each.bonds for each in parts))[:, 0]).max() if parts else 0
        if count > most:
            raise document[key].mistake(
                f"These give a site {count} neighbours, and the limit is {most}."
            )
        links += count * system.sites
    if links > MOST_LINKS:
        raise document["lattice"]["size"].mistake(
            f"Sites times neighbours make {links:,}, and the limit is {MOST_LINKS:,}."
        )
    crowded = sum(abs(each.energy) * np.bincount(each.bonds[:, 0]).max() for each in system.pairs)
    deepest = crowded + max(np.abs(each.energies).max() for each in system.species)
    if deepest > DEEPEST:
        raise document["pairs" if crowded else "lattice"].mistake(
            f"A site's energy could reach {deepest:.0f} kT, and the limit is {DEEPEST:g}."
        )
    for entry, hop in zip(document["hops"].listed(), system.hops, strict=False):
        # Under this rule the barrier counts from the particle's own energy.
        if abs(hop.barrier) > HIGHEST + deepest * (hop.rule == "initial"):
            raise entry["barrier"].mistake(
                f"This is {hop.barrier:.3g} kT, and must be from -{HIGHEST:g} to {HIGHEST:g} kT."
            )
