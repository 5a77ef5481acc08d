"""DL_POLY's HISTORY. The libraries that read it drop its clock."""

import re
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

import numpy as np

from ...errors import InputError
from ..info import SourceInfo
from ..registry import Format, ReadContext
from ..simulations.configuration import Configuration, Topology, check_whole
from ..simulations.stream import reader

_SLAB = 6
_PERIODIC = 1, 2, 3


def _frames(path: Path, context: ReadContext) -> Iterator[Configuration]:
    info, size, atoms = SourceInfo(length_unit="Å", time_unit="ps"), path.stat().st_size, None
    with path.open("rb") as file:
        for line in file:
            if not line.startswith(b"timestep"):
                continue
            step, count, detail, boundary, step_time, *elapsed = map(float, line.split()[1:])
            if boundary not in (0, _SLAB, *_PERIODIC):
                raise InputError(f"The box of DL_POLY's key {boundary:g} cannot be unwrapped.")
            # Later versions write a cell even for an open system.
            box, each = 3 * bool(boundary or elapsed), int(detail) + 2
            lines = list(islice(file, box + each * int(count)))
            check_whole(lines, box + each * int(count))
            labels = [row.split() for row in lines[box::each]]
            order = np.argsort([int(row[1]) for row in labels])
            if atoms is None or len(atoms.species) != count:
                names, _, masses = np.array([labels[at][:3] for at in order], str).T
                atoms = Topology.named(names, masses=masses.astype(float))
            yield Configuration(
                atoms,
                np.loadtxt(lines[box + 1 :: each], ndmin=2)[order],
                file.tell() / size,
                np.loadtxt(lines[:3]) if boundary else None,
                periodic=np.array([True, True, boundary != _SLAB]),
                step=step,
                time=elapsed[0] if elapsed else step * step_time,
                info=info,
            )


def _recognises(path: Path, head: bytes) -> bool:
    return bool(re.match(rb"(.*\n.*\n)?timestep( +\d+){4} +\d*\.\d", head))


FORMATS = [
    Format("dlpoly", "DL_POLY HISTORY", "a DL_POLY history", _recognises, reader(_frames), True)
]
