"""GRO files of several frames. MDAnalysis reads only the first."""

import re
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

import numpy as np

from ..info import SourceInfo
from ..registry import Format, ReadContext
from ..simulations.configuration import Configuration, Topology
from ..simulations.stream import reader

_ANGSTROMS = 10.0  # in a nanometre, as for XTC
_START = re.compile(rb"[^\n]*\n *(\d+)\s*\n[ \d]{4}\d.{10}[ \d]{4}\d( *-?\d+\.\d+){3}")
_CELL = [[0, 3, 4], [5, 1, 6], [7, 8, 2]]  # the places in the line of the box


def _frames(path: Path, context: ReadContext) -> Iterator[Configuration]:
    info, size, atoms = SourceInfo(length_unit="Å", time_unit="ps"), path.stat().st_size, None
    with path.open("rb") as file:
        for title in file:
            if not (count := file.readline()).strip() and not title.strip():
                continue
            *rows, box = lines = list(islice(file, int(count) + 1))
            if len(lines) <= int(count) or (
                not box.endswith(b"\n") and len(box.split()) not in (3, 9)
            ):
                raise EOFError("the frame ends early")
            if atoms is None or len(atoms.species) != len(rows):
                atoms = _atoms(rows)
            # The fields may touch. They are as wide as their decimal points are apart.
            point = rows[0].index(b".", 20)
            width = rows[0].index(b".", point + 1) - point
            fields = np.array([row[20 : 20 + 3 * width] for row in rows], f"S{3 * width}")
            cell = np.append(np.array(box.split(), float), np.zeros(6))[_CELL]
            yield Configuration(
                atoms,
                _ANGSTROMS * fields.view(f"S{width}").astype(float).reshape(-1, 3),
                file.tell() / size,
                _ANGSTROMS * cell if cell.any() else None,
                step=_stated(rb"step", title),
                time=_stated(rb"t", title),
                info=info,
            )


def _stated(name: bytes, title: bytes) -> float | None:
    found = re.search(rb"\b%b= *(-?\d+\.?\d*(e[-+]?\d+)?)" % name, title)
    return float(found[1]) if found else None


def _atoms(rows: list[bytes]) -> Topology:
    """Residues are counted afresh, since their numbers start again after 99,999."""
    numbers, residues, names = (
        np.array([row[at : at + 5].decode(errors="replace").strip() for row in rows])
        for at in (0, 5, 10)
    )
    molecules = np.append(0, np.cumsum(numbers[1:] != numbers[:-1]))
    return Topology(names, molecules=molecules if molecules[-1] else None, residues=residues)


def _recognises(path: Path, head: bytes) -> bool:
    """A single structure is no trajectory."""
    if not (start := _START.match(head)):
        return False
    with path.open("rb") as file:
        return any(line.strip() for line in islice(file, int(start[1]) + 3, int(start[1]) + 5))


FORMATS = [Format("gro", "GRO", "a GRO trajectory", _recognises, reader(_frames), True)]
