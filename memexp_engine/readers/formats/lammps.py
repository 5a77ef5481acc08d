"""LAMMPS dumps. The libraries that read them are slow, and know only some of the layouts."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import islice
from pathlib import Path
from typing import IO

import numpy as np

from ...errors import InputError, quoted
from ...kernels.jit import Array
from ..info import SourceInfo
from ..registry import Format, ReadContext
from ..simulations.configuration import Configuration, Topology
from ..simulations.rows import read_rows
from ..simulations.stream import reader

_LARGE = 2**24
UNITS = {
    "lj": ("σ", "τ"),
    "real": ("Å", "fs"),
    "metal": ("Å", "ps"),
    "si": ("m", "s"),
    "cgs": ("cm", "s"),
    "electron": ("bohr", "fs"),
    "micro": ("µm", "µs"),
    "nano": ("nm", "ns"),
}


@dataclass(frozen=True)
class _Layout:
    """The columns that positions are taken from, by axis."""

    names: tuple[str, ...]
    coordinates: dict[int, str]
    images: dict[int, str]
    scaled: bool

    @property
    def unwrapped(self) -> Array:
        return np.array(
            [at in self.images or "u" in self.coordinates.get(at, "") for at in range(3)]
        )

    @property
    def used(self) -> list[str]:
        return ["id", *self.coordinates.values(), *self.images.values()]

    def positions(self, values: Array, cell: Array, origin: Array) -> Array:
        """From the `used` columns. A missing axis is zero."""
        vectors = (cell if self.scaled else np.eye(3))[list(self.coordinates)]
        positions = values @ np.vstack([np.zeros(3), vectors, cell[list(self.images)]])
        return positions + origin if self.scaled else positions


@lru_cache(16)
def _layout(names: tuple[str, ...]) -> _Layout:
    if "id" not in names:
        raise InputError("The dump has no id column, so atoms cannot be followed: add id to it.")
    layouts = []
    for style in "", "s":
        spellings = ((at, axis + style + end) for end in ("", "u") for at, axis in enumerate("xyz"))
        found = dict(sorted({at: name for at, name in spellings if name in names}.items()))
        flags = {at: f"i{name[0]}" for at, name in found.items() if "u" not in name}
        layouts.append(
            _Layout(
                names, found, {at: name for at, name in flags.items() if name in names}, bool(style)
            )
        )
    best = max(layouts, key=lambda each: (len(each.coordinates), each.unwrapped.sum()))
    if not best.coordinates:
        raise InputError(
            f"The dump has no coordinates among its columns {quoted(' '.join(names), 80)}."
        )
    return best


def _frames(path: Path, context: ReadContext) -> Iterator[Configuration]:
    size, atoms, ids, info = path.stat().st_size, None, np.empty(0), SourceInfo()
    with path.open("rb") as file:
        while items := _items(file):
            if "UNITS" in items:
                length_unit, time_unit = UNITS.get(items["UNITS"][1], (None, None))
                info = info.adding(length_unit=length_unit, time_unit=time_unit)
            start, count = file.tell(), int(items["NUMBER"][1])
            layout = _layout(tuple(items["ATOMS"][0].split()))
            columns = [layout.names.index(name) for name in layout.used]
            # Compiling the quick reader pays only for a large file.
            values = read_rows(file, count, columns) if size > _LARGE else None
            if values is None and (values := _values(file, count, columns)) is None:
                info = info.adding(
                    notices=["A frame within the file is cut off, and was left out."]
                )
                continue
            order = np.argsort(values[:, 0], kind="stable")
            values = values.take(order, axis=0)
            if atoms is None or not np.array_equal(ids, values[:, 0]):
                ids = values[:, 0].astype(np.int64)
                file.seek(start)
                atoms = _atoms(list(islice(file, count)), order, ids, layout.names)
                info = info.adding({"columns": " ".join(layout.used[1:])})
            cell, origin, periodic = _box(items["BOX"])
            if (axes := "".join("xyz"[at] for at in layout.coordinates)) != info.axes:
                info = info.adding(axes=axes)
            step, time = (
                float(items[name][1]) if name in items else None for name in ("TIMESTEP", "TIME")
            )
            yield Configuration(
                atoms,
                layout.positions(values, cell, origin),
                file.tell() / size,
                cell,
                origin,
                periodic,
                layout.unwrapped,
                step,
                time,
                info=info,
            )


def _items(file: IO[bytes]) -> dict[str, list[str]]:
    """A frame's head: by each item's first word, the rest of its line and the lines below it."""
    items: dict[str, list[str]] = {}
    lines: list[str] = []
    for line in islice(file, 100):
        text = line.decode(errors="replace").strip()
        if not text.startswith("ITEM:"):
            lines.append(text)
            continue
        name, _, rest = text.removeprefix("ITEM:").strip().partition(" ")
        lines = items[name] = [rest]
        if name == "ATOMS" and line.endswith(b"\n"):
            return items
        if name in ("ENTRIES", "GRID"):
            raise InputError("This LAMMPS dump holds local or grid values, and no atoms.")
    if (items or any(lines)) and file.read(1):
        raise ValueError("no ITEM: ATOMS follows")
    if items or any(lines):
        raise EOFError("the frame ends early")
    return {}


def _values(file: IO[bytes], count: int, columns: list[int]) -> Array | None:
    """None if the run died within this frame and was appended to. The file is then at the next."""
    start, lines = file.tell(), list(islice(file, count))
    if (resumes := b"".join(lines).find(b"ITEM: ")) >= 0:
        file.seek(start + resumes)
        return None
    if len(lines) < count or (lines and not lines[-1].endswith(b"\n")):
        raise EOFError("the frame ends early")
    return np.loadtxt(lines, usecols=columns, ndmin=2, comments=None).reshape(count, len(columns))


def _atoms(lines: list[bytes], order: Array, ids: Array, names: tuple[str, ...]) -> Topology:
    if (np.diff(ids) == 0).any():
        raise InputError(f"A frame of the dump has the id {ids[np.diff(ids).argmin()]} twice.")

    def column(name: str, kind: type) -> Array | None:
        if name not in names:
            return None
        at = names.index(name)
        return np.array([line.split()[at] for line in lines], bytes).astype(kind)[order]

    types, elements, molecules = column("type", str), column("element", str), column("mol", int)
    # Until dump_modify names the elements, LAMMPS calls them all C.
    unnamed = elements is None or (
        types is not None and set(elements) == {"C"} and len(set(types)) > 1
    )
    species = column("typelabel", str) if unnamed else elements
    species = types if species is None else species
    return Topology(
        species=np.full(len(ids), "") if species is None else species,
        ids=ids,
        types=types,
        molecules=None if molecules is None else np.where(molecules == 0, -ids, molecules),
        masses=column("mass", float),
    )


def _box(item: list[str]) -> tuple[Array, Array, Array]:
    """The cell, its origin, and which of its vectors are periodic."""
    words, rows = item[0].split(), np.array([line.split() for line in item[1:4]], float)
    flags = [word == "pp" for word in words if re.fullmatch("[pfsm]{2}", word)]
    periodic = np.array(flags or [True] * 3).reshape(3)
    if "abc" in words:
        return rows[:, :3], rows[:, 3], periodic
    xy, xz, yz = rows[:, 2] if "xy" in words else (0, 0, 0)
    # The bounds enclose the tilted box.
    low = rows[:, 0] - [min(0, xy, xz, xy + xz), min(0, yz), 0]
    x, y, z = rows[:, 1] - [max(0, xy, xz, xy + xz), max(0, yz), 0] - low
    return np.array([[x, 0, 0], [xy, y, 0], [xz, yz, z]]), low, periodic


def _recognises(path: Path, head: bytes) -> bool:
    return head.startswith(b"ITEM:")


FORMATS = [Format("lammps", "LAMMPS dumps", "a LAMMPS dump", _recognises, reader(_frames), True)]
