"""DCD, through MDAnalysis's bindings. Its programs disagree on the cell and on the clock."""

import struct
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from ...kernels.jit import Array
from ..compat import bytes_left_over
from ..info import SourceInfo
from ..packing import head_of
from ..registry import Format, ReadContext
from ..simulations.configuration import Configuration, Topology, cell_of, library
from ..simulations.stream import reader

_AKMA = 0.04888821  # ps
_LAST_WITHOUT_MATRIX = 25  # CHARMM version; other programs all claim to be 24
_KEEP_TIME = "namd", "openmm"
_COUNT_STEPS = *_KEEP_TIME, "lammps"


def _frames(path: Path, context: ReadContext) -> Iterator[Configuration]:
    """Programs that convert trajectories write a default clock, so only the engines' is used."""
    head = head_of(path)
    order = "<" if head[0] else ">"
    charmm = (
        struct.unpack_from(f"{order}i", head, head.index(b"CORD") + 80)[0] > _LAST_WITHOUT_MATRIX
    )
    with library("MDAnalysis.lib.formats.libdcd").DCDFile(str(path)) as file:
        header = file.header
        writer, atoms = header["remarks"].lower(), Topology.nameless(header["natoms"])
        timed = header["delta"] > 0 and (charmm or any(name in writer for name in _KEEP_TIME))
        counted = charmm or any(name in writer for name in _COUNT_STEPS)
        length = None if "lammps" in writer else "Å"
        info = SourceInfo(length_unit=length, time_unit="ps" if timed else None)
        for count, frame in enumerate(file):
            step = count * header["nsavc"]
            yield Configuration(
                atoms,
                frame.xyz.astype(float),
                (count + 1) / len(file),
                _cell(frame.unitcell, charmm) if header["is_periodic"] else None,
                step=step if counted else None,
                time=step * header["delta"] * _AKMA if timed else None,
                info=info,
            )
        if bytes_left_over(file, path.stat().st_size):
            raise EOFError("the frame ends early")


def _cell(six: Array, charmm: bool) -> Array | None:
    """CHARMM writes the symmetric matrix that its coordinates are aligned with."""
    lengths, angles = six[[0, 2, 5]], six[[4, 3, 1]]
    cosines = (np.abs(angles) <= 1).all()
    if (charmm and (angles != 90).any()) or (not cosines and (angles <= 0).any()):
        return six[np.array([[0, 1, 3], [1, 2, 4], [3, 4, 5]])].astype(float) if six.any() else None
    return cell_of(np.append(lengths, np.degrees(np.arccos(angles)) if cosines else angles))


def _recognises(path: Path, head: bytes) -> bool:
    return b"CORD" in (head[4:8], head[8:12]) and b"\0" in head[:4]


FORMATS = [Format("dcd", "DCD", "a DCD trajectory", _recognises, reader(_frames), True)]
