"""Cells and sites from a CIF, through gemmi, written out as the text of a lattice file."""

import json
import re
from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ....errors import InputError, quoted
from ....kernels.jit import Array
from ....parameters import unknown
from ....text import decoded
from .bonds import Shells, extent
from .crystal import MOST_KINDS, cell_of, crystal_of, orbit
from .document import parse

LARGEST_CIF = 2**22
_MOBILE = "Li", "Na", "H", "Ag", "Cu", "K", "Mg", "F", "O"  # the likeliest first


@dataclass(frozen=True)
class _Site:
    element: str
    places: Array
    occupancy: float


def _read(content: bytes) -> tuple[list[float], dict[str, _Site]]:
    """The six numbers of the cell, and the sites by their labels."""
    import gemmi

    if len(content) > LARGEST_CIF:
        raise InputError(f"A CIF may have up to {LARGEST_CIF >> 20} MB.")
    try:
        blocks = gemmi.cif.read_string(decoded(content))
        structures = map(gemmi.make_small_structure_from_block, blocks)
        structure = next(each for each in structures if len(each.sites) and each.cell.is_crystal())
        named = structure.spacegroup.operations() if structure.spacegroup else [gemmi.Op("x,y,z")]
        operations = [gemmi.Op(each) for each in structure.symops] or named
    except (ValueError, RuntimeError, StopIteration) as error:
        raise InputError(
            f"The CIF has no cell with sites that can be read. {quoted(error, 100)}".strip()
        ) from None
    matrices = np.array([each.float_seitz() for each in operations][:192])
    sites: dict[str, _Site] = {}
    for site in list(structure.sites)[:2000]:
        label = site.label if len(structure.sites) <= MOST_KINDS else site.element.name
        earlier = [sites[label].places] if label in sites else []
        places = np.concatenate([*earlier, orbit(np.array([site.fract.tolist()]), matrices)])
        if not np.isfinite(places).all():
            raise InputError(f"The CIF's site {quoted(site.label)} has no position.")
        sites[label] = _Site(site.element.name, places, site.occ)
    return list(structure.cell.parameters), sites


def _cell_line(cell: list[float]) -> str:
    return f"cell = [{', '.join(f'{each:.7g}' for each in cell)}]"


def _sites_table(sites: dict[str, _Site]) -> str:
    lines = ["[lattice.sites]"]
    for label, site in sites.items():
        rows = [str((place.round(6) + 0.0).tolist()) for place in site.places]
        lines += [f"{json.dumps(label)} = [", *(f"  {each}," for each in rows), "]"]
    return "\n".join(lines) + "\n"


def _of_elements(sites: dict[str, _Site], elements: Collection[str]) -> dict[str, _Site]:
    return {label: each for label, each in sites.items() if each.element in elements}


def with_cif_written_out(text: str, folder: Path) -> str:
    """The same file with the same line numbers, but needing no other. `folder` is where it lies."""
    document = parse(text)
    entry, chosen = document["lattice"]["cif"], document["lattice"]["sites"]
    if not entry:
        return text
    with entry.blamed():
        try:
            with (folder / entry.words(longest=1000)).open("rb") as file:
                cell, sites = _read(file.read(LARGEST_CIF + 1))
        except (OSError, ValueError) as error:
            raise InputError(getattr(error, "strerror", None) or str(error)) from None
    labels = [each.words() for each in chosen.listed()]
    for label in labels:
        if label not in sites and not _of_elements(sites, [label]):
            raise chosen.mistake(str(unknown("site of the CIF", label, sites)))
    named = {label: each for label, each in sites.items() if label in labels} | _of_elements(
        sites, labels
    )
    sites = named or _of_elements(sites, dict(document["species"].items())) or sites

    lines = text.split("\n")
    for each, new in (entry, _cell_line(cell) + "  "), (chosen, ""):
        if each and not re.match(r"\s*(cif\s*=|sites\s*=\s*(\[.*\]|[\"']))", lines[each.line - 1]):
            raise each.mistake("Write this on one line of its own, under [lattice].")
        if each:
            lines[each.line - 1] = f"{new}# {lines[each.line - 1]}"
    return "\n".join(lines) + "\n" + _sites_table(sites)


def file_for(content: bytes, name: str) -> str:
    """A first lattice file for a CIF: its likeliest mobile element, hopping just far enough."""
    cell, sites = _read(content)
    elements = [each.element for each in sites.values()]
    element = next((each for each in _MOBILE if each in elements), elements[0])
    sites = _of_elements(sites, [element])
    crystal = crystal_of(cell_of(*cell), {label: each.places for label, each in sites.items()})
    shells, everywhere = Shells(crystal), np.ones(len(crystal.places), bool)
    reach = 1
    while not extent(shells.bonds(range(1, reach + 1), everywhere, everywhere)):
        reach += 1
    filled = sum(len(each.places) * each.occupancy for each in sites.values()) / len(crystal.places)
    filled = filled if 0.01 < filled < 0.95 else 0.5
    size = [max(2, round(25 / side)) for side in cell[:3]]
    return f"""title = {json.dumps(f"{element} in {Path(name).stem[:40]}", ensure_ascii=False)}
units = {{ length = "Å", time = "s", energy = "eV" }}
temperature = "T"

[parameters]
T = {{ value = 600, bounds = [200, 1500], unit = "K", doc = "Temperature" }}
x = {{ value = {filled:.3g}, bounds = [0.01, 0.99], doc = "{element} per site" }}

[species]
{element} = {{ coverage = "x" }}

[[hops]]  # the frequency and the barrier are only placeholders
shell = {list(range(1, reach + 1))}
frequency = 1e13
barrier = 0.3

[lattice]
{_cell_line(cell)}
size = {size}

{_sites_table(sites)}"""
