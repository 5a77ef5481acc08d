"""VASP's XDATCAR. ASE's reader holds all frames in memory, and knows only one of the layouts."""

import re
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import IO

import numpy as np

from ...errors import InputError
from ...kernels.jit import Array
from ..info import SourceInfo
from ..packing import head_of
from ..registry import Format, ReadContext
from ..simulations.configuration import Configuration, Topology, check_whole
from ..simulations.stream import reader

_TRIPLE = rb"(?:[ \t]*-?\d*\.\d+(?:[eE][-+]?\d+)?){3}"
_MARKER = re.compile(rb"(?i)\s*(direct|cartesian|konfig)\D*(\d*)")
_OLD_HEADER = re.compile(rb"(?: +\d+){3}\s*\n(?: +[-+.\dE]+){5}\s*\n.*\n *CAR\b")
_JOINED = re.compile(rb"(?<=\d)-")


def _frames(path: Path, context: ReadContext) -> Iterator[Configuration]:
    """The header comes once, or before each frame. A frame follows a marker, or a blank line."""
    info, size, marker = SourceInfo(length_unit="Å"), path.stat().st_size, None
    if _OLD_HEADER.match(head_of(path)):
        raise InputError(
            "This XDATCAR is from VASP 4, which writes no cell. Convert it with its POSCAR, "
            "to extended XYZ for instance."
        )
    with path.open("rb") as file:
        file.readline()
        cell, atoms = _header(file, None)
        while line := file.readline():
            if re.match(_TRIPLE, line):
                lines = [line, *islice(file, len(atoms.species) - 1)]
                check_whole(lines, len(atoms.species))
                values = _numbers(lines)
                positions = values if marker and marker[1][:1] in b"Cc" else values @ cell
                step = int(marker[2]) if marker and marker[2] else None
                yield Configuration(
                    atoms, positions, file.tell() / size, cell, step=step, info=info
                )
                marker = None
            elif found := _MARKER.match(line):
                marker = found
            elif line.strip():
                place = file.tell()
                # Where the title is blank, this line is the scale already.
                is_scale = _is_vector(file.readline())
                file.seek(place - len(line) * is_scale)
                cell, atoms = _header(file, atoms)


def _is_vector(line: bytes) -> bool:
    words = _JOINED.sub(b" -", line).split()
    return len(words) == 3 and all(re.fullmatch(rb"[-+.\deE]+", word) for word in words)


def _header(file: IO[bytes], known: Topology | None) -> tuple[Array, Topology]:
    scale, cell = np.array(file.readline().split(), float), _numbers(list(islice(file, 3)))
    cell *= scale if scale[0] > 0 else (-scale / abs(np.linalg.det(cell))) ** (1 / 3)
    names: list[str] = []
    counts: list[int] = []
    while not counts or len(counts) < len(names):  # many species take several lines each
        if not (words := file.readline().decode().split()):
            raise EOFError("the header ends early")
        if words[0].isdigit():
            counts += map(int, words)
        else:
            names += [re.split("[_/]", word)[0] for word in words]
    if sum(counts) > 10**7:
        raise ValueError(f"it claims {sum(counts):,} atoms")
    atoms = Topology.named(np.repeat(names or np.arange(len(counts)) + 1, counts))
    return cell, known if known and np.array_equal(known.species, atoms.species) else atoms


def _numbers(lines: list[bytes]) -> Array:
    try:
        return np.loadtxt(lines, usecols=(0, 1, 2), ndmin=2)
    except ValueError:  # Fortran leaves no space before a number that fills its field
        return np.loadtxt([_JOINED.sub(b" -", each) for each in lines], usecols=(0, 1, 2), ndmin=2)


def _recognises(path: Path, head: bytes) -> bool:
    lines = head.splitlines()[1:12]
    if len(lines) < 8 or not re.fullmatch(rb"[-+.\deE \t]+", lines[0]) or len(lines[0].split()) > 1:
        return bool(_OLD_HEADER.match(head))
    counted = any(line.replace(b" ", b"").isdigit() for line in lines[4:8])
    return all(map(_is_vector, lines[1:4])) and counted and not all(map(_is_vector, lines[1:]))


FORMATS = [
    Format("xdatcar", "XDATCAR", "a VASP structure or XDATCAR", _recognises, reader(_frames), True)
]
