"""The .pos file of Quantum ESPRESSO's cp.x, which has neither names nor a cell."""

import re
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from ..info import SourceInfo
from ..registry import Format, ReadContext
from ..simulations.configuration import Configuration, Topology, blocks, check_whole
from ..simulations.stream import reader
from ..unsupported import CP_OUTPUT


def _frames(path: Path, context: ReadContext) -> Iterator[Configuration]:
    info, atoms = SourceInfo(length_unit="bohr", time_unit="ps"), None
    for (title, *rows), done in blocks(
        path, lambda line: len(line.split()) == 2 and b"." not in line.split()[0]
    ):
        check_whole(rows, len(atoms.species) if atoms else 1)
        if atoms is None or len(atoms.species) != len(rows):
            atoms = Topology.nameless(len(rows))
        step, time = map(float, title.split())
        yield Configuration(atoms, np.loadtxt(rows, ndmin=2), done, step=step, time=time, info=info)


def _recognises(path: Path, head: bytes) -> bool:
    """Only the name tells positions from the velocities and the forces."""
    return path.suffix.lower() == ".pos" and bool(re.match(CP_OUTPUT, head))


FORMATS = [
    Format(
        "espresso",
        "Quantum ESPRESSO's .pos",
        "a Quantum ESPRESSO trajectory",
        _recognises,
        reader(_frames),
        True,
    )
]
