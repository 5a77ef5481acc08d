"""A CIF's cell and sites, written out as the text of a lattice file."""

import json
import re
from collections.abc import Iterable, Mapping
from pathlib import Path

from ....errors import InputError, listed_briefly, quoted
from ....parameters import unknown
from .cif import LARGEST_CIF, Atom, Site, Structure, read_cif
from .crystal import MOST_KINDS, MOST_WARNINGS
from .document import Entry, parse

Kinds = Mapping[str, list[Site]]


def in_quotes(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)


def cell_line(structure: Structure) -> str:
    return f"cell = [{', '.join(f'{each:.7g}' for each in structure.sides_and_angles)}]"


def lattice_tables(structure: Structure, kinds: Kinds, warnings: Iterable[str]) -> str:
    """[lattice.source] and [lattice.sites]."""
    lines = ["[lattice.source]", f"spacegroup = {in_quotes(structure.symmetry.name)}"]
    if every := [*structure.warnings, *warnings][:MOST_WARNINGS]:
        lines += ["warnings = [", *(f"  {in_quotes(each)}," for each in every), "]"]
    lines += ["", "[lattice.sites]"]
    for name, sites in kinds.items():
        rows = [(place.round(6) + 0.0).tolist() for each in sites for place in each.places]
        lines += [f"{in_quotes(name)} = [", *(f"  {each}," for each in rows), "]"]
    return "\n".join(lines) + "\n"


def with_cif_written_out(text: str, folder: Path) -> str:
    """The same file with the same line numbers, but needing no other. `folder` is where it lies."""
    document = parse(text)
    entry, chosen = document["lattice"]["cif"], document["lattice"]["sites"]
    if not entry:
        return text
    labels = [each.words() for each in chosen.listed()]
    elements = {name: _element(name) for name, _ in document["species"].items()}
    wanted = {*labels} or {*elements, *filter(None, elements.values())}
    with entry.blamed():
        try:
            with (folder / entry.words(longest=1000)).open("rb") as file:
                content = file.read(LARGEST_CIF + 1)
        except (OSError, ValueError) as error:
            raise InputError(getattr(error, "strerror", None) or str(error)) from None
        structure = read_cif(content, lambda names: len(wanted.intersection(names)))
        if labels:
            atoms, warnings = _named_atoms(chosen, structure), list[str]()
        else:
            atoms, warnings = _atoms_of_species(document, structure, elements)
        sites = structure.sites(atoms)
    warnings += _left_out(sites, {*elements.values()})
    warnings += [] if labels else _trespassing(document, sites, elements)

    lines = text.split("\n")
    for each, new in (entry, cell_line(structure) + "  "), (chosen, ""):
        if each and not re.match(r"\s*(cif\s*=|sites\s*=\s*(\[.*\]|[\"']))", lines[each.line - 1]):
            raise each.mistake("Write this on one line of its own, under [lattice].")
        if each:
            lines[each.line - 1] = f"{new}# {lines[each.line - 1]}"
    kinds = _kinds(sites, labels, by_element=len(structure.atoms) > MOST_KINDS)
    return "\n".join(lines) + "\n" + lattice_tables(structure, kinds, warnings)


def _element(species: str) -> str | None:
    """Li for Li, Li+, Li1 and 7Li."""
    import gemmi

    symbol = re.match(r"\d*([A-Za-z]{1,2})(?![A-Za-z])", species)
    element = gemmi.Element(symbol[1] if symbol else "X")
    return element.name if element.atomic_number else None


def _named_atoms(entry: Entry, structure: Structure) -> list[Atom]:
    names = [each.words() for each in entry.listed()]
    known = dict.fromkeys([*structure.elements, *(each.label for each in structure.atoms)])
    for name in names:
        if name not in known:
            raise entry.mistake(str(unknown("site of the CIF", name, list(known)[:100])))
    by_label = [each for each in structure.atoms if each.label in names]
    return by_label + [each for each in structure.atoms if each.element in names]


def _atoms_of_species(
    document: Entry, structure: Structure, elements: dict[str, str | None]
) -> tuple[list[Atom], list[str]]:
    """The atoms of the species' elements, or else all; and a warning if a species has none."""
    present = structure.elements
    atoms = [each for each in structure.atoms if each.element in elements.values()]
    if not (strangers := [name for name, each in elements.items() if each not in present]):
        return atoms, []
    remedy = f'Choose sites under [lattice], as in sites = ["{structure.atoms[0].label[:20]}"].'
    absent = f"The CIF has {listed_briefly(present)}, but no {quoted(strangers[0])}"
    parts = [*document["hops"].listed(), *(each for _, each in document["species"].items())]
    if any(each["sites"] for each in parts) and not atoms:
        return structure.atoms, []  # the file itself says which of them it means
    if not atoms and len(present) > 1 and all(elements.values()):
        raise InputError(f"{absent}, which would hop over the framework. {remedy}")
    atoms = atoms or structure.atoms
    taken = listed_briefly(dict.fromkeys(each.element for each in atoms))
    unsure = len(present) > 1 and not all(document["species"][each]["sites"] for each in strangers)
    return atoms, [f"{absent}, so that takes the sites of {taken}. {remedy}"] * unsure


def _left_out(sites: list[Site], elements: set[str | None]) -> list[str]:
    sharing = {
        f"{element} on {share:.0%} of {each.atom.label[:20]}": None
        for each in sites
        for element, share in each.occupancies.items()
        if element not in {*elements, each.atom.element}
    }
    warning = (
        f"The CIF also has {listed_briefly(sharing)}, which this file leaves out. "
        "To block those sites, add a species without hops."
    )
    return [warning] if sharing else []


def _trespassing(document: Entry, sites: list[Site], elements: dict[str, str | None]) -> list[str]:
    """A warning for each species that the file lets onto the sites of another."""
    if any(each["sites"] for each in document["hops"].listed()):
        return []
    warnings = []
    for name, element in elements.items():
        foreign = [each.atom.label[:20] for each in sites if element not in each.occupancies]
        if 0 < len(foreign) < len(sites) and not document["species"][name]["sites"]:
            warnings.append(
                f"{quoted(name)} may also take {listed_briefly(foreign)}, where the CIF has no "
                f"{element}. To keep it off, give the species its sites."
            )
    return warnings


def _kinds(sites: list[Site], labels: list[str], *, by_element: bool) -> Kinds:
    """Named by their labels. With `by_element`, only those that were chosen by label are."""
    kinds: dict[str, list[Site]] = {}
    for site in sites:
        label, element = site.atom.label, site.atom.element
        name = element if by_element and label not in labels else label
        if name in kinds and kinds[name][0].atom.element != element:
            name = f"{name}_{element}"
        kinds.setdefault(name, []).append(site)
    return kinds
