"""ABACUS's MD_dump."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from ...errors import InputError
from ..info import SourceInfo
from ..registry import Format, ReadContext
from ..simulations.configuration import Configuration, Topology, blocks, check_whole
from ..simulations.stream import reader


def _frames(path: Path, context: ReadContext) -> Iterator[Configuration]:
    info, atoms = SourceInfo(length_unit="Å", time_unit="fs"), None
    for lines, done in blocks(path, lambda line: line.startswith(b"MDSTEP")):
        first = 1 + next((at for at, line in enumerate(lines) if b"INDEX" in line), len(lines))
        rows = lines[first:]
        check_whole(rows, len(atoms.species) if atoms else 1)
        if b"POSITION (Angstrom)" not in lines[first - 1]:
            raise InputError(
                "This ABACUS dump does not state its units: convert it to extended XYZ."
            )
        if atoms is None or len(atoms.species) != len(rows):
            atoms = Topology.named([row.split()[1] for row in rows])
        cell = float(lines[1].split()[1]) * np.loadtxt(lines[3:6])
        positions, step = np.loadtxt(rows, usecols=(2, 3, 4), ndmin=2), int(lines[0].split(b":")[1])
        yield Configuration(atoms, positions, done, cell, step=step, info=info)


def _recognises(path: Path, head: bytes) -> bool:
    return head.lstrip().startswith(b"MDSTEP:")


FORMATS = [Format("abacus", "ABACUS", "an ABACUS dump", _recognises, reader(_frames), True)]
