"""Simulations that are already open in Python: MDAnalysis's and ASE's."""

from collections.abc import Iterator, Sized
from typing import Any

import numpy as np

from ...errors import InputError
from ..info import SourceInfo
from ..registry import Loaded, ReadContext
from .configuration import Configuration, Topology, cell_of
from .stream import read_frames
from .topology import atoms_of

_ASE_TIME = 10.180505710759414  # fs
_WITH_CLOCK = {"XTCReader", "TRRReader", "NCDFReader", "H5MDReader", "TNGReader"}
_WITH_STEPS = _WITH_CLOCK | {"DumpReader", "GSDReader"}


def _comes_from(thing: Any, package: str) -> bool:
    return any(each.__module__.partition(".")[0] == package for each in type(thing).__mro__)


def is_simulation(data: Any) -> bool:
    first = data[0] if isinstance(data, list | tuple) and data else data
    return _comes_from(data, "MDAnalysis") or _comes_from(first, "ase")


def read_object(data: Any, context: ReadContext) -> Loaded:
    if not _comes_from(data, "MDAnalysis"):
        images = [data] if hasattr(data, "positions") else data
        return read_frames(frames_of_ase(images), context)
    if not hasattr(getattr(data, "universe", None), "trajectory"):
        raise InputError("Give an MDAnalysis Universe or AtomGroup that has a trajectory.")
    universe = data.universe
    within = np.isin(universe.atoms.indices, data.atoms.indices)
    place = universe.trajectory.frame
    try:
        return read_frames(frames_of_universe(universe), context, within)
    finally:
        universe.trajectory[place]  # leaves the user's Universe where it was


def frames_of_universe(universe: Any) -> Iterator[Configuration]:
    """MDAnalysis gives every format a time, which is a default unless the format has a clock."""
    frames, atoms = universe.trajectory, atoms_of(universe)
    kind = type(getattr(frames, "readers", [frames])[0]).__name__
    timed = kind in _WITH_CLOCK or (kind == "MemoryReader" and frames.dt != 1)
    length = None if kind in ("DumpReader", "GSDReader") else "Å"
    info = SourceInfo(length_unit=length, time_unit="ps" if timed else None)
    for frame in frames:
        if frame.has_positions:
            yield Configuration(
                atoms,
                frame.positions.astype(float),
                (frame.frame + 1) / len(frames),
                cell_of(frame.dimensions),
                step=frame.data.get("step") if kind in _WITH_STEPS else None,
                time=float(frame.data.get("time", frame.time)) if timed else None,
                info=info,
            )


def frames_of_ase(images: Any) -> Iterator[Configuration]:
    """A Trajectory that ASE's dynamics wrote describes its own clock."""
    run = getattr(images, "description", None) or {}
    every, step_time = run.get("interval", 0), run.get("timestep", 0)
    info = SourceInfo(length_unit="Å", time_unit="fs" if every and step_time else None)
    atoms, numbers = None, np.empty(0)
    for count, image in enumerate(images):
        if atoms is None or not np.array_equal(numbers, image.numbers):
            numbers, molecules = image.numbers, image.arrays.get("mol-id")
            atoms = Topology.named(
                list(image.symbols), masses=image.get_masses(), molecules=molecules
            )
        yield Configuration(
            atoms,
            image.positions,
            (count + 1) / len(images) if isinstance(images, Sized) else 0.0,
            image.cell.array if image.pbc.any() else None,
            periodic=image.pbc,
            step=count * every if every else None,
            time=count * every * step_time * _ASE_TIME if info.time_unit else None,
            info=info,
        )
