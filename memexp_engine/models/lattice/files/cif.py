"""The cell and the sites of a CIF, through gemmi."""

from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ....errors import InputError, quoted
from ....kernels.jit import Array
from ....text import decoded
from .cif_symmetry import Symmetry, symmetry_of
from .crystal import cell_of, check_count, check_shape, orbit, same_place

LARGEST_CIF = 2**22


@dataclass(frozen=True, eq=False)
class Atom:
    """A row of the CIF."""

    label: str
    element: str
    occupancy: float


@dataclass(frozen=True, eq=False)
class Site:
    """Places that are alike by symmetry, and the atoms that share them."""

    atom: Atom  # the one for which it was chosen
    places: Array
    occupancies: dict[str, float]  # by element


@dataclass(frozen=True, eq=False)
class Structure:
    sides_and_angles: list[float]
    symmetry: Symmetry
    atoms: list[Atom]
    positions: Array  # of each atom
    warnings: tuple[str, ...]

    @property
    def cell(self) -> Array:
        return cell_of(*self.sides_and_angles)

    @property
    def elements(self) -> list[str]:
        return list(dict.fromkeys(each.element for each in self.atoms))

    def sites(self, chosen: Iterable[Atom]) -> list[Site]:
        """Those of the chosen atoms, each once."""
        rows = {atom: at for at, atom in enumerate(self.atoms)}
        found, covered, count = [], np.zeros(len(rows), bool), 0
        for atom in chosen:
            if not covered[rows[atom]]:
                position = self.positions[[rows[atom]]]
                places = orbit(position, self.symmetry.operations)
                check_count(count := count + len(places))
                covered |= (sharing := same_place(self.positions, places))
                found.append(Site(atom, places, self._occupancies(np.flatnonzero(sharing))))
        return found

    def _occupancies(self, rows: Array) -> dict[str, float]:
        """Rows of one element add up, unless they only list the images of the first."""
        found, first = dict[str, float](), dict[str, Array]()
        for row in rows:
            element, position = self.atoms[row].element, self.positions[row]
            if np.allclose(first.setdefault(element, position), position, atol=1e-3):
                found[element] = min(found.get(element, 0) + self.atoms[row].occupancy, 1)
        return found


def read_cif(content: bytes, rank: Callable[[Collection[str]], float]) -> Structure:
    """Of several structures, the first of those whose labels and elements `rank` highest."""
    import gemmi

    if len(content) > LARGEST_CIF:
        raise InputError(f"A CIF may have up to {LARGEST_CIF >> 20} MB.")
    try:
        # The format allows other letters only in quotes, and nothing that is needed has any.
        blocks = gemmi.cif.read_string(decoded(content).encode("ascii", "replace").decode())
        phases = [(each, gemmi.make_small_structure_from_block(each)) for each in blocks]
        phases = [each for each in phases if len(each[1].sites) and each[1].cell.is_crystal()]
        if not phases:
            raise InputError("The CIF has no cell with sites that can be read.")
        block, structure = max(phases, key=lambda each: rank(_names(each[1])))
        others = [each.name for each, _ in phases if each is not block]
        return _structure(block, structure, others)
    except InputError:
        raise
    except (ValueError, RuntimeError) as error:
        raise InputError(
            f"The CIF has no cell with sites that can be read. {quoted(error, 100)}"
        ) from None


def _names(structure: Any) -> set[str]:
    return {name for each in structure.sites for name in (each.label, each.element.name)}


def _structure(block: Any, structure: Any, others: list[str]) -> Structure:
    sides_and_angles, rows = list(structure.cell.parameters), list(structure.sites)
    with np.errstate(all="ignore"):
        check_shape(cell := cell_of(*sides_and_angles))
    positions = np.array([each.fract.tolist() for each in rows])
    if len(lost := np.flatnonzero(~np.isfinite(positions).all(axis=1))):
        raise InputError(f"The CIF's site {quoted(rows[lost[0]].label)} has no position.")
    symmetry = symmetry_of(block, structure, cell)
    warnings = symmetry.warnings
    if others:
        warnings += (
            f"The CIF holds {len(others) + 1} structures. {quoted(block.name)} is used, and not "
            f"{', '.join(map(quoted, others[:3]))}. To use another, save it as a CIF of its own.",
        )
    atoms = [Atom(each.label, each.element.name, max(0.0, each.occ)) for each in rows]
    return Structure(sides_and_angles, symmetry, atoms, positions, warnings)
