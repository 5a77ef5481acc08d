"""H5MD, through h5py."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from ...errors import InputError
from ...kernels.jit import Array
from ...units import symbol
from ..hdf5 import SIGNATURE, refuse_other_files, text_of, top_level
from ..info import SourceInfo
from ..registry import Format, ReadContext
from ..simulations.configuration import Configuration, Topology, library
from ..simulations.stream import reader


def _frames(path: Path, context: ReadContext) -> Iterator[Configuration]:
    refuse_other_files(path)
    with library("h5py").File(path, "r") as file:
        groups = {
            name: each
            for name, each in file.get("particles", {}).items()
            if "position/value" in each
        }
        if not groups:
            raise InputError(
                "This is an HDF5 file, but no H5MD trajectory: it has no particles with "
                "positions. Save its tracks as CSV."
            )
        name = max(groups, key=lambda each: groups[each]["position/value"].shape[1])
        group = groups[name]
        values = group["position/value"]
        (count, _, dimensions), clock = values.shape, group["position"]
        time = _unit(clock["time"]) if "time" in clock else None
        info = SourceInfo(
            {"group": name}, axes="xyz"[:dimensions], length_unit=_unit(values), time_unit=time
        )
        steps, times = (_ticks(clock.get(each), count) for each in ("step", "time"))
        periodic = _periodic(group)
        atoms, last = None, np.empty(0)
        for frame in range(count):
            ids, edges, images = (
                _value(group, each, frame, count) for each in ("id", "box/edges", "image")
            )
            positions = np.pad(values[frame].astype(float), ((0, 0), (0, 3 - dimensions)))
            if atoms is None or not np.array_equal(ids, last):
                rows = (
                    np.arange(len(positions)) if ids is None else np.argsort(ids)[np.sum(ids < 0) :]
                )
                kinds, last = _value(group, "species", 0 if ids is None else frame, 0), ids
                species = [""] * len(rows) if kinds is None else kinds[rows].astype(int)
                atoms = Topology.named(species, ids=None if ids is None else ids[rows])
            cell = None
            if edges is not None and periodic.any():
                cell = np.pad(
                    np.diag(edges) if edges.ndim == 1 else edges, (0, 3 - dimensions)
                ).astype(float)
                positions += 0 if images is None else images @ cell[:dimensions]
            yield Configuration(
                atoms,
                positions[rows],
                (frame + 1) / count,
                cell,
                periodic=periodic,
                unwrapped=images is not None,
                step=steps[frame],
                time=times[frame],
                info=info,
            )


def _periodic(group: Any) -> Array:
    """ESPResSo writes one word for all sides, and MDMC writes no words at all."""
    sides = np.atleast_1d(group["box"].attrs.get("boundary", []) if "box" in group else [])
    flags = [text_of(each).lower() in ("periodic", "nan") for each in sides]
    flags = flags * group["position/value"].shape[2] if len(flags) == 1 else flags
    return np.array([*flags, False, False, False][:3])


def _value(group: Any, name: str, frame: int, count: int) -> Any:
    """An element that may change in time. Given a `count`, it must have so many frames."""
    if name not in group:
        return None
    if f"{name}/value" not in group:
        return group[name][()]
    values = group[f"{name}/value"]
    if name == "box/edges" and values.ndim == 1:  # a fixed box, stored as if it changed
        return values[()]
    if count and len(values) not in (1, count):
        raise InputError(f"The file saves {name} at other times than the positions.")
    return values[min(frame, len(values) - 1)]


def _ticks(dataset: Any, count: int) -> Any:
    """A single number is the interval."""
    if dataset is None:
        return [None] * count
    return dataset[()] * np.arange(count) if dataset.ndim == 0 else dataset[()]


def _unit(dataset: Any) -> str | None:
    name = text_of(dataset.attrs.get("unit", ""))[:20]
    return "Å" if name == "Ang" else symbol(name) or None


def _recognises(path: Path, head: bytes) -> bool:
    return head.startswith(SIGNATURE) and not top_level(path, head) & {"coordinates", "node_names"}


FORMATS = [Format("h5md", "H5MD", "an H5MD trajectory", _recognises, reader(_frames), True)]
