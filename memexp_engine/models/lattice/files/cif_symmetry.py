"""The symmetry of a CIF's structure, from what the CIF states and from where its atoms lie."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ....errors import InputError, quoted
from ....kernels.jit import Array
from .crystal import orbit, same_place, suits_first_origin
from .symmetry import SpaceGroup, described, fits, matrices, settings_of

_MOST_OPERATIONS, _TRIED_ATOMS = 1536, 60
_STRAIN = 0.03  # of a cell that was refined or relaxed without its symmetry
_OVERLAP = 1.0  # Å, less than any bond between atoms other than hydrogen


@dataclass(frozen=True, eq=False)
class Symmetry:
    operations: Array
    name: str
    warnings: tuple[str, ...] = ()


def symmetry_of(block: Any, structure: Any, cell: Array) -> Symmetry:
    """The listed operations count, unless they are only a part of the named group."""
    import gemmi

    if len(structure.symops) > _MOST_OPERATIONS:
        raise InputError(f"A CIF may list up to {_MOST_OPERATIONS:,} symmetry operations.")
    listed = [gemmi.Op(each).wrap() for each in structure.symops]
    groups, warnings = _named(block, structure, cell)
    choices = [
        Symmetry(matrices(each.operations()), described(each), warnings)
        for each in groups
        if {op.triplet() for op in listed} < {op.wrap().triplet() for op in each.operations()}
    ]
    choices = [each for each in choices if fits(each.operations, cell, _STRAIN)]
    if listed:
        known = gemmi.find_spacegroup_by_ops(gemmi.GroupOps(listed))
        name = described(known) if known else f"{structure.spacegroup_hm[:40]} in its own setting"
        choices.append(Symmetry(matrices(listed), f"{name.strip()}, from the listed operations"))
    if not choices:
        return _without_a_group(structure, groups)
    if len(choices) == 1:
        return choices[0]

    faults = [_faults(block, structure, cell, each.operations) for each in choices]
    best = choices[faults.index(min(faults))]
    equals = [each for each, own in zip(choices, faults, strict=True) if own == min(faults)]
    undecided = sum(each is not choices[-1] or not listed for each in equals) > 1
    places = np.array([each.fract.tolist() for each in list(structure.sites)[:_TRIED_ATOMS]])
    first = undecided and suits_first_origin(places, equals[1].operations, best.operations)
    best = equals[1] if first else best
    warnings = best.warnings
    if listed:
        warnings += (
            f"The CIF names the space group {groups[0].hm}, but lists only {len(listed)} of its "
            f"operations. It is read as {best.name}. Check the number of sites.",
        )
    if undecided:
        taken, other, mark = ("first", "second", 2) if first else ("second", "first", 1)
        warnings += (
            f"{groups[0].hm} has two origins, and the CIF does not say which. The {taken} is "
            f"assumed. For the {other}, end the CIF's symbol with :{mark}.",
        )
    return Symmetry(best.operations, f"{best.name}, which fits the atoms best", warnings)


def _named(block: Any, structure: Any, cell: Array) -> tuple[list[SpaceGroup], tuple[str, ...]]:
    """The groups that the CIF may mean, the likeliest first, and what is doubtful about them."""
    import gemmi

    structure.determine_and_set_spacegroup("H")
    if structure.spacegroup:
        return [structure.spacegroup], ()
    groups, warnings = settings_of(structure.spacegroup_hm, cell), tuple[str, ...]()
    by_number = not groups
    groups = groups or settings_of(str(structure.spacegroup_number), cell)
    if by_number and groups and 3 <= groups[0].number <= 74:  # these have several settings
        warnings = (
            "Only the number of the CIF's space group is understood, so its standard setting "
            f"{groups[0].hm} is assumed. If it has another, give the CIF that symbol.",
        )
    codes = "_space_group_IT_coordinate_system_code", "_space_group.IT_coordinate_system_code"
    origins = {gemmi.cif.as_string(block.find_value(each) or "?")[:1] for each in codes}
    return [each for each in groups if each.ext in origins] or groups[::-1], warnings


def _without_a_group(structure: Any, groups: list[SpaceGroup]) -> Symmetry:
    if groups:
        raise InputError(
            f"The CIF's cell does not have the shape of {groups[0].xhm()}: "
            "correct one of them, or list the symmetry operations."
        )
    if (
        stated := structure.spacegroup_hm
        or structure.spacegroup_hall
        or structure.spacegroup_number
    ):
        raise InputError(
            f"The CIF's space group {quoted(stated)} is not known. "
            "Write it as in 'F d -3 m :2', or list its symmetry operations."
        )
    warning = "The CIF states no space group, so its atoms are taken to be all of the cell's."
    return Symmetry(np.eye(4)[None], "P 1 (No. 1), assumed", (warning,))


def _faults(block: Any, structure: Any, cell: Array, operations: Array) -> tuple[int, int]:
    """How many atoms contradict their stated multiplicity, and how many overlap another."""
    import gemmi

    atoms = list(structure.sites)[:_TRIED_ATOMS]
    orbits = [orbit(np.array([each.fract.tolist()]), operations) for each in atoms]
    tags = "_atom_site_symmetry_multiplicity", "_atom_site_site_symmetry_multiplicity"
    miscounted = sum(
        abs(gemmi.cif.as_number(stated) - len(own)) > 0.5
        for tag in tags
        for stated, own in zip(block.find_values(tag), orbits, strict=False)
    )
    shares = [0 if each.element.is_hydrogen else each.occ for each in atoms]
    places, taken = np.concatenate(orbits), np.repeat(shares, list(map(len, orbits)))
    elements = np.repeat([each.element.name for each in atoms], list(map(len, orbits)))
    overlapping = 0
    for atom, share, own in zip(atoms, shares, orbits, strict=True):
        apart = np.linalg.norm(((places - own[0] + 0.5) % 1 - 0.5) @ cell, axis=1)
        itself = same_place(places, own[:1]) & (elements == atom.element.name)
        overlapping += bool(((apart < _OVERLAP) & ~itself & (taken + share > 1.1)).any())
    return miscounted, overlapping
