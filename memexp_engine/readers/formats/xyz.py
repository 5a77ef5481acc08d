"""XYZ: plain, extended, and with the clocks that CP2K and LAMMPS write in its comment.

ASE would index the whole file first, and refuses species that are not elements.
"""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import accumulate, islice
from pathlib import Path
from typing import IO, Any

import numpy as np

from ...errors import InputError, Notice
from ...kernels.jit import Array
from ..info import SourceInfo
from ..registry import Format, ReadContext
from ..simulations.batches import Batches, rows_of
from ..simulations.configuration import Configuration, Topology, check_whole
from ..simulations.stream import reader
from ..simulations.topology import is_cell_file

_PAIR = re.compile(
    r'\b(\w+)\s*=\s*("[^"]*"|\{[^}]*\}|\[\[.*?\]\]|\[[^]]*\]|[^\s,]+)|\b(Timestep): (\d+)'
)
_STEP = "i", "step", "timestep"
_NAMES = {
    "species": ("species", "element", "type", "z"),
    "ids": ("id",),
    "molecules": ("mol", "molecule", "mol-id"),
    "masses": ("masses", "mass"),
}


def _frames(path: Path, context: ReadContext) -> Iterator[Configuration]:
    size, atoms, (cells, info) = path.stat().st_size, None, _cp2k_cells(context)
    with path.open("rb") as file:
        batches = Batches(file, partial(_batch, file, size, cells))
        while count := file.readline():
            if not count.strip():
                continue
            began, lines = file.tell() - len(count), list(islice(file, int(count) + 1))
            check_whole(lines, int(count) + 1)
            keys = _keys(lines[0])
            columns = _columns(keys)
            positions, unwrapped = _positions(lines[1:], columns)
            atoms, order = _atoms(lines[1:], columns, atoms)
            step = _number(keys, *_STEP)
            if not info.time_unit and {"i", "time"} <= keys.keys():  # CP2K
                info = info.adding(length_unit="Å", time_unit="fs")
            if not info.length_unit and keys.keys() & {"properties", "lattice"}:
                info = info.adding(length_unit="Å")
            if cells and step not in cells:
                raise InputError(
                    Notice("The cell file lacks some of the steps.", option="topology")
                )
            cell = _lattice(keys) if "lattice" in keys else None
            flags = _words(keys.get("pbc", "T"))
            frame = Configuration(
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
            yield frame
            yield from batches.after(frame, began)


def _batch(
    file: IO[bytes],
    size: int,
    cells: dict[float | None, Array],
    last: Configuration,
    pattern: list[bytes],
    lines: list[bytes],
) -> Configuration:
    length, atoms, model = len(pattern), len(last.positions), _keys(pattern[1])
    keys, columns, rows = (
        [*map(_keys, lines[1::length])],
        _columns(model),
        rows_of(lines, 2, length),
    )
    kinds = {(*each, each.get("properties"), each.get("pbc")) for each in (model, *keys)}
    if len(kinds) > 1 or set(lines[::length]) != {pattern[0]}:
        raise ValueError("the heads differ")
    positions = _positions(rows, columns)[0].reshape(len(keys), atoms, 3)
    role, known = ("ids", last.atoms.ids) if "id" in columns else ("species", last.atoms.species)
    if (labels := _column(rows, columns, role)) is not None:
        labels = labels.reshape(len(keys), atoms)
        if role == "ids":
            order = np.argsort(labels, axis=1)
            labels = np.take_along_axis(labels, order, axis=1)
            positions = np.take_along_axis(positions, order[..., None], axis=1)
        if (labels != known).any():
            raise ValueError("the atoms differ")
    steps, times = ([_number(each, *names) for each in keys] for names in (_STEP, ["time"]))
    cell = last.cell
    if cells:
        cell = np.array([cells[step] for step in steps])
    elif any(each.get("lattice") != model.get("lattice") for each in keys):
        cell = np.array([_lattice(each) for each in keys])
    clock: Any = {"step": np.array(steps, float), "time": np.array(times, float)}
    return replace(last, positions=positions, cell=cell, done=file.tell() / size, **clock)


def _keys(comment: bytes) -> dict[str, str]:
    pairs = _PAIR.findall(comment.decode(errors="replace"))
    return {(a or c).lower(): (b or d).strip('"{}') for a, b, c, d in pairs}


def _positions(lines: list[bytes], columns: dict[str, int]) -> tuple[Array, bool]:
    """With whether they are unwrapped."""
    unwrapped = "unwrapped_position" in columns
    if (at := columns.get("unwrapped_position" if unwrapped else "pos")) is None:
        raise InputError("The XYZ file has no positions among its Properties.")
    return np.loadtxt(lines, usecols=range(at, at + 3), ndmin=2, comments=None), unwrapped


def _lattice(keys: dict[str, str]) -> Array:
    return np.array(_words(keys["lattice"]), float).reshape(3, 3)


def _words(text: str) -> list[str]:
    return re.sub(r"[][,]", " ", text).split()


def _number(keys: dict[str, str], *names: str) -> float | None:
    for name in names:
        if name in keys:
            try:
                return float(keys[name])
            except ValueError:
                break
    return None


def _columns(keys: dict[str, str]) -> dict[str, int]:
    parts = keys.get("properties", "species:S:1:pos:R:3").lower().split(":")
    return dict(zip(parts[::3], accumulate(map(int, parts[2::3]), initial=0), strict=False))


def _column(lines: list[bytes], columns: dict[str, int], role: str) -> Array | None:
    if (at := next((columns[name] for name in _NAMES[role] if name in columns), None)) is None:
        return None
    kind = {"species": str, "masses": float}.get(role, int)
    return np.array([line.split(None, at + 1)[at] for line in lines]).astype(kind)


def _atoms(
    lines: list[bytes], columns: dict[str, int], last: Topology | None
) -> tuple[Topology, Array | slice]:
    """The frame's atoms, and the order of the rows that puts their ids in order."""
    read = {role: _column(lines, columns, role) for role in _NAMES}
    found: dict[str, Any] = {role: each for role, each in read.items() if each is not None}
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
