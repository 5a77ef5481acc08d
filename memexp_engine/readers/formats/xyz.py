"""XYZ: plain, extended, and with the clocks that CP2K and LAMMPS write in its comment.

ASE would index the whole file first, and refuses species that are not elements.
"""

import re
from collections.abc import Iterator
from itertools import accumulate, islice
from pathlib import Path
from typing import Any

import numpy as np

from ...errors import InputError, Notice
from ...kernels.jit import Array
from ..info import SourceInfo
from ..registry import Format, ReadContext
from ..simulations.configuration import Configuration, Topology, check_whole
from ..simulations.stream import reader
from ..simulations.topology import is_cell_file

_PAIR = re.compile(
    r'\b(\w+)\s*=\s*("[^"]*"|\{[^}]*\}|\[\[.*?\]\]|\[[^]]*\]|[^\s,]+)|\b(Timestep): (\d+)'
)
_NAMES = {
    "species": ("species", "element", "type", "z"),
    "ids": ("id",),
    "molecules": ("mol", "molecule", "mol-id"),
    "masses": ("masses", "mass"),
}


def _frames(path: Path, context: ReadContext) -> Iterator[Configuration]:
    size, atoms, (cells, info) = path.stat().st_size, None, _cp2k_cells(context)
    with path.open("rb") as file:
        while count := file.readline():
            if not count.strip():
                continue
            lines = list(islice(file, int(count) + 1))
            check_whole(lines, int(count) + 1)
            pairs = _PAIR.findall(lines[0].decode(errors="replace"))
            keys = {(a or c).lower(): (b or d).strip('"{}') for a, b, c, d in pairs}
            columns = _columns(keys.get("properties", "species:S:1:pos:R:3"))
            unwrapped = "unwrapped_position" in columns
            if (at := columns.get("unwrapped_position" if unwrapped else "pos")) is None:
                raise InputError("The XYZ file has no positions among its Properties.")
            positions = np.loadtxt(lines[1:], usecols=range(at, at + 3), ndmin=2, comments=None)
            atoms, order = _atoms(lines[1:], columns, atoms)
            step = _number(keys, "i", "step", "timestep")
            if not info.time_unit and {"i", "time"} <= keys.keys():  # CP2K
                info = info.adding(length_unit="Å", time_unit="fs")
            if not info.length_unit and keys.keys() & {"properties", "lattice"}:
                info = info.adding(length_unit="Å")
            if cells and step not in cells:
                raise InputError(
                    Notice("The cell file lacks some of the steps.", option="topology")
                )
            cell = (
                _words(keys["lattice"]).astype(float).reshape(3, 3) if "lattice" in keys else None
            )
            flags = _words(keys.get("pbc", "T"))
            yield Configuration(
                atoms,
                positions[order],
                file.tell() / size,
                cells[step] if cells else cell,
                periodic=np.isin(np.char.lower(flags), ["t", "true", "1"]),
                unwrapped=unwrapped,
                step=step,
                time=_number(keys, "time"),
                info=info,
            )


def _words(text: str) -> Array:
    return np.array(re.sub(r"[][,]", " ", text).split())


def _number(keys: dict[str, str], *names: str) -> float | None:
    try:
        return float(next(keys[name] for name in names if name in keys))
    except (StopIteration, ValueError):
        return None


def _columns(properties: str) -> dict[str, int]:
    parts = properties.lower().split(":")
    return dict(zip(parts[::3], accumulate(map(int, parts[2::3]), initial=0), strict=False))


def _atoms(
    lines: list[bytes], columns: dict[str, int], last: Topology | None
) -> tuple[Topology, Array | slice]:
    """The frame's atoms, and the order of the rows that puts their ids in order."""
    found: dict[str, Any] = {}
    for role, names in _NAMES.items():
        if (at := next((columns[name] for name in names if name in columns), None)) is not None:
            kind = {"species": str, "masses": float}.get(role, int)
            found[role] = np.array([line.split(None, at + 1)[at] for line in lines]).astype(kind)
    order = np.argsort(found["ids"]) if "ids" in found else slice(None)
    atoms = Topology(
        **{"species": np.full(len(lines), "")} | {role: each[order] for role, each in found.items()}
    )
    key = "ids" if "ids" in found else "species"
    return last if last and np.array_equal(
        getattr(last, key), getattr(atoms, key)
    ) else atoms, order


def _cp2k_cells(context: ReadContext) -> tuple[dict[float | None, Array], SourceInfo]:
    """By step, from the file that is given, or else from NAME-1.cell beside NAME-pos-1.xyz."""
    path, original = context.options.topology, context.original
    if original and not is_cell_file(path):
        run = re.fullmatch(r"(.*)-pos(-\d+)\.xyz.*", original.name)
        path = (
            str(original.with_name(f"{run[1]}{run[2]}.cell"))
            if run and not context.options.box
            else None
        )
    if path is None or not Path(path).is_file():
        return {}, SourceInfo()
    try:
        rows = np.loadtxt(path, usecols=range(11), ndmin=2)
    except ValueError:
        raise InputError(
            f"{Path(path).name} is no CP2K cell file: its rows need a step, a time and a cell."
        ) from None
    cells = {row[0]: row[2:].reshape(3, 3) for row in rows}
    return cells, SourceInfo({"cell file": Path(path).name})


def _recognises(path: Path, head: bytes) -> bool:
    lines = head.splitlines()
    return len(lines) > 2 and lines[0].strip().isdigit() and len(lines[2].split()) >= 4


FORMATS = [Format("xyz", "XYZ", "an XYZ file", _recognises, reader(_frames), True)]
