"""XTC and TRR, through MDAnalysis's bindings, which leave no index beside the user's file."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from ..compat import bytes_read
from ..info import SourceInfo
from ..packing import head_of
from ..registry import Format, ReadContext
from ..simulations.configuration import Configuration, Topology, library
from ..simulations.stream import reader

_XTC, _LARGE_XTC, _TRR = (number.to_bytes(4, "big") for number in (1995, 2023, 1993))
_ANGSTROMS = 10.0  # in a nanometre


def _frames(path: Path, context: ReadContext) -> Iterator[Configuration]:
    bindings, size, done = library("MDAnalysis.lib.formats.libmdaxdr"), path.stat().st_size, 0
    info = SourceInfo(length_unit="Å", time_unit="ps")
    opener = bindings.TRRFile if head_of(path).startswith(_TRR) else bindings.XTCFile
    with opener(str(path)) as file:
        atoms = Topology.nameless(file.n_atoms)
        for frame in file:
            done = bytes_read(file)
            if getattr(frame, "hasx", True):
                positions, cell = (
                    _ANGSTROMS * np.array(each, float) for each in (frame.x, frame.box)
                )
                yield Configuration(
                    atoms,
                    positions,
                    done / size,
                    cell if cell.any() else None,
                    step=frame.step,
                    time=frame.time,
                    info=info,
                )
    if done < size:
        raise EOFError("the frame ends early")


def _format(key: str, *magic: bytes) -> Format:
    noun = f"a GROMACS trajectory ({key.upper()})"
    return Format(
        key, key.upper(), noun, lambda _, head: head.startswith(magic), reader(_frames), True
    )


FORMATS = [_format("xtc", _XTC, _LARGE_XTC), _format("trr", _TRR)]
