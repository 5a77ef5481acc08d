"""AMBER's NetCDF trajectories, through SciPy for NetCDF 3 and through netCDF4 for the rest."""

import os
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from ...errors import InputError
from ...units import symbol
from ..hdf5 import SIGNATURE, refuse_other_files, text_of, top_level
from ..info import SourceInfo
from ..packing import head_of
from ..registry import Format, ReadContext
from ..simulations.configuration import Configuration, Topology, cell_of, library
from ..simulations.stream import reader

_CLASSIC, _CDF5 = (b"CDF\x01", b"CDF\x02"), b"CDF\x05"
_UNWRITTEN = 9e36  # NetCDF fills with a little more


def _opened(path: Path) -> Any:
    if (head := head_of(path)).startswith(_CLASSIC):
        from scipy.io import netcdf_file

        return netcdf_file(os.fspath(path), mmap=True)
    if head.startswith(SIGNATURE):
        refuse_other_files(path)
    file = library("netCDF4").Dataset(path.resolve())
    file.set_auto_maskandscale(False)
    return file


def _frames(path: Path, context: ReadContext) -> Iterator[Configuration]:
    with _opened(path) as file:
        variables = file.variables
        if "coordinates" not in variables or len(variables["coordinates"].shape) != 3:
            raise InputError(
                "This is a NetCDF file, but no AMBER trajectory: it has no frames of coordinates."
            )

        def value(name: str, frame: int) -> Any:
            if name not in variables:
                return None
            return np.array(variables[name][frame], float) * getattr(
                variables[name], "scale_factor", 1
            )

        length, time = (_unit(variables.get(name)) for name in ("coordinates", "time"))
        info = SourceInfo(length_unit=length, time_unit=time)
        count, size, _ = variables["coordinates"].shape
        atoms, last = Topology.nameless(size), 0.0
        for frame in range(count):
            positions, ids = value("coordinates", frame), value("id", frame)
            # Past the end of a file, netCDF4 reads zeros.
            if (
                last and not positions[-1, -1] and not value("coordinates", count - 1)[-1, -1]
            ) or positions[-1, -1] > _UNWRITTEN:
                raise EOFError("the frame ends early")
            last = positions[-1, -1]
            order = slice(None) if ids is None else np.argsort(ids)  # LAMMPS does not sort them
            if not frame and (kinds := value("type", 0)) is not None:
                atoms = Topology.named(kinds[order].astype(int))
            lengths, origin = value("cell_lengths", frame), value("cell_origin", frame)
            # An open side has the length zero.
            box = (
                None
                if lengths is None
                else np.append(lengths + (lengths == 0), value("cell_angles", frame))
            )
            yield Configuration(
                atoms,
                positions[order],
                (frame + 1) / count,
                cell_of(box),
                origin=np.zeros(3) if origin is None else origin,
                periodic=lengths is not None and lengths > 0,
                time=value("time", frame),
                info=info,
            )


def _unit(variable: Any) -> str | None:
    name = text_of(getattr(variable, "units", "")).lower()[:20]
    name = name.removesuffix("s") if len(name) > 3 else name
    return symbol(name) or None


def _recognises(path: Path, head: bytes) -> bool:
    return head.startswith((*_CLASSIC, _CDF5)) or "coordinates" in top_level(path, head)


FORMATS = [
    Format("amber", "AMBER NetCDF", "an AMBER trajectory", _recognises, reader(_frames), True)
]
