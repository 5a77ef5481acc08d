"""AMBER's NetCDF trajectories, through SciPy."""

import os
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from ...errors import InputError
from ...units import symbol
from ..info import SourceInfo
from ..registry import Format, ReadContext
from ..simulations.configuration import Configuration, Topology, cell_of
from ..simulations.stream import reader


def _frames(path: Path, context: ReadContext) -> Iterator[Configuration]:
    from scipy.io import netcdf_file

    with netcdf_file(os.fspath(path), mmap=True) as file:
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
        atoms, kinds = Topology.nameless(size), value("type", 0) if count else None
        atoms = atoms if kinds is None else Topology.named(kinds.astype(int))
        for frame in range(count):
            lengths, origin = value("cell_lengths", frame), value("cell_origin", frame)
            # An open side has the length zero.
            box = (
                None
                if lengths is None
                else np.append(lengths + (lengths == 0), value("cell_angles", frame))
            )
            yield Configuration(
                atoms,
                value("coordinates", frame),
                (frame + 1) / count,
                cell_of(box),
                origin=np.zeros(3) if origin is None else origin,
                periodic=lengths is not None and lengths > 0,
                time=value("time", frame),
                info=info,
            )


def _unit(variable: Any) -> str | None:
    name = getattr(variable, "units", b"").decode(errors="replace").lower()[:20]
    return symbol(name) or None


def _recognises(path: Path, head: bytes) -> bool:
    return head.startswith((b"CDF\x01", b"CDF\x02"))


FORMATS = [
    Format("amber", "AMBER NetCDF", "an AMBER trajectory", _recognises, reader(_frames), True)
]
