"""H5MD, through h5py."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from ...errors import InputError
from ...units import symbol
from ..info import SourceInfo
from ..registry import Format, ReadContext
from ..simulations.configuration import Configuration, Topology, library
from ..simulations.stream import reader


def _frames(path: Path, context: ReadContext) -> Iterator[Configuration]:
    h5py = library("h5py")
    with h5py.File(path, "r") as file:
        _refuse_other_files(file, h5py)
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
        sides = group["box"].attrs.get("boundary", []) if "box" in group else []
        periodic = np.array([_text(each) == "periodic" for each in (*sides, "", "", "")][:3])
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


def _refuse_other_files(file: Any, h5py: Any) -> None:
    """An upload must not be able to read a path on the server."""

    def reaches_out(name: str, link: Any) -> bool | None:
        if isinstance(link, h5py.ExternalLink):
            return True
        item = file[name] if isinstance(link, h5py.HardLink) else None
        return (isinstance(item, h5py.Dataset) and bool(item.external or item.is_virtual)) or None

    if file.visititems_links(reaches_out):
        raise InputError("The HDF5 file keeps data in other files, which memexp never opens.")


def _value(group: Any, name: str, frame: int, count: int) -> Any:
    """An element that may change in time. Given a `count`, it must have so many frames."""
    if name not in group:
        return None
    if f"{name}/value" not in group:
        return group[name][()]
    values = group[f"{name}/value"]
    if count and len(values) not in (1, count):
        raise InputError(f"The file saves {name} at other times than the positions.")
    return values[min(frame, len(values) - 1)]


def _ticks(dataset: Any, count: int) -> Any:
    """A single number is the interval."""
    if dataset is None:
        return [None] * count
    return dataset[()] * np.arange(count) if dataset.ndim == 0 else dataset[()]


def _text(value: Any) -> str:
    return value.decode(errors="replace") if isinstance(value, bytes) else str(value)


def _unit(dataset: Any) -> str | None:
    return symbol(_text(dataset.attrs.get("unit", ""))[:20]) or None


def _recognises(path: Path, head: bytes) -> bool:
    return head.startswith(b"\x89HDF")


FORMATS = [Format("h5md", "H5MD", "an H5MD trajectory", _recognises, reader(_frames), True)]
