"""LAMMPS dumps. The libraries that read them are slow, and know only some of the layouts."""

import io
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from itertools import islice
from pathlib import Path
from typing import IO, Any

import numpy as np

from ...errors import InputError, quoted
from ...kernels.jit import Array
from ..info import SourceInfo
from ..registry import Format, ReadContext
from ..simulations.batches import Batches, rows_of
from ..simulations.configuration import Configuration, Topology, places_among
from ..simulations.rows import read_rows
from ..simulations.stream import reader

_LARGE = 2**24
_KINDS = {"type": str, "element": str, "typelabel": str, "mol": int, "mass": float}
_VARYING = "TIMESTEP", "TIME", "BOX"  # the items that may change within a batch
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

    @property
    def columns(self) -> list[int]:
        return [self.names.index(name) for name in self.used]

    def positions(self, values: Array, cell: Array, origin: Array) -> Array:
        """From the `used` columns. A missing axis is zero."""
        vectors = np.zeros((*cell.shape[:-2], len(self.used), 3))
        along, count = list(self.coordinates), len(self.coordinates)
        vectors[..., 1 : 1 + count, :] = (cell if self.scaled else np.eye(3))[..., along, :]
        vectors[..., 1 + count :, :] = cell[..., list(self.images), :]
        positions = values @ vectors
        return positions + origin[..., None, :] if self.scaled else positions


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
    labels: dict[str, Array] = {}
    with path.open("rb") as file:
        batches, began = Batches(file, partial(_batch, file, size)), 0
        while items := _items(file):
            if "UNITS" in items:
                length_unit, time_unit = UNITS.get(items["UNITS"][1], (None, None))
                info = info.adding(length_unit=length_unit, time_unit=time_unit)
            start, count = file.tell(), int(items["NUMBER"][1])
            layout = _layout(tuple(items["ATOMS"][0].split()))
            if (values := _values(file, count, layout.columns, size)) is None:
                info = info.adding(
                    notices=["A frame within the file is cut off, and was left out."]
                )
                began = file.tell()
                continue
            order = np.argsort(values[:, 0], kind="stable")
            values = values.take(order, axis=0)
            if atoms is None or not np.array_equal(ids, values[:, 0]):
                old, ids = ids, values[:, 0].astype(np.int64)
                file.seek(start)
                labels = _labels(list(islice(file, count)), order, layout.names, ids, old, labels)
                atoms = _atoms(ids, labels)
                info = info.adding({"columns": " ".join(layout.used[1:])})
            cell, origin, periodic = _box(*items["BOX"][:4])
            if (axes := "".join("xyz"[at] for at in layout.coordinates)) != info.axes:
                info = info.adding(axes=axes)
            step, time = (
                float(items[name][1]) if name in items else None for name in ("TIMESTEP", "TIME")
            )
            frame = Configuration(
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
            yield frame
            yield from batches.after(frame, began)
            began = file.tell()


def _batch(
    file: IO[bytes], size: int, last: Configuration, pattern: list[bytes], lines: list[bytes]
) -> Configuration:
    length, atoms = len(pattern), len(last.positions)
    head, frames = length - atoms, len(lines) // length
    items, varying = _items(io.BytesIO(b"".join(pattern))), dict[str, list[list[bytes]]]()
    name = ""
    for at, line in enumerate(pattern[:head]):
        own = lines[at::length]
        if line.startswith(b"ITEM:"):
            name = line[5:].split()[0].decode()
        elif name in _VARYING:
            varying.setdefault(name, []).append(own)
            continue
        if own.count(line) < frames:
            raise ValueError("the heads differ")

    layout, rows = _layout(tuple(items["ATOMS"][0].split())), b"".join(rows_of(lines, head, length))
    if (
        b"ITEM" in rows
        or (values := _values(io.BytesIO(rows), frames * atoms, layout.columns, size)) is None
    ):
        raise ValueError("a frame is cut off")
    order = np.argsort(values[:, 0].reshape(frames, atoms), axis=1, kind="stable")
    values = values.take(order + atoms * np.arange(frames)[:, None], axis=0)
    if (values[..., 0] != last.atoms.ids).any():
        raise ValueError("the atoms differ")
    if all(side.count(side[0]) == frames for side in varying["BOX"]):
        cell, origin, _ = _box(items["BOX"][0], *(side[0].decode() for side in varying["BOX"]))
    else:
        bounds = np.stack([np.loadtxt(side, ndmin=2, comments=None) for side in varying["BOX"]], 1)
        cell, origin = _cells(items["BOX"][0], bounds.reshape(frames, 3, -1))
    step, time = (
        np.fromiter(map(float, varying[name][0]), float) if name in varying else None
        for name in ("TIMESTEP", "TIME")
    )
    moved: Any = {
        "positions": layout.positions(values, cell, origin),
        "cell": cell,
        "origin": origin,
    }
    return replace(last, **moved, step=step, time=time, done=file.tell() / size)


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


def _values(file: IO[bytes], count: int, columns: list[int], size: int) -> Array | None:
    """None if the run died within this frame and was appended to. The file is then at the next."""
    # Compiling the quick reader pays only if the `size` of the whole file is large.
    if size > _LARGE and (values := read_rows(file, count, columns)) is not None:
        return values
    start, lines = file.tell(), list(islice(file, count))
    if (resumes := b"".join(lines).find(b"ITEM: ")) >= 0:
        file.seek(start + resumes)
        return None
    if len(lines) < count or (lines and not lines[-1].endswith(b"\n")):
        raise EOFError("the frame ends early")
    return np.loadtxt(lines, usecols=columns, ndmin=2, comments=None).reshape(count, len(columns))


def _labels(
    lines: list[bytes],
    order: Array,
    names: tuple[str, ...],
    ids: Array,
    old: Array,
    known: dict[str, Array],
) -> dict[str, Array]:
    """The columns that say what the atoms are. Those of the `old` ids are `known` already."""
    present = [name for name in _KINDS if name in names]
    if present != list(known):
        old, known = old[:0], {}
    places, new = places_among(old, ids)
    rows, labels = [lines[at].split() for at in order[new].tolist()], {}
    for name in present:
        at = names.index(name)
        found: Array = np.array([row[at] for row in rows], bytes).astype(_KINDS[name])
        labels[name] = np.concatenate([known.get(name, found[:0]), found])[places]
    return labels


def _atoms(ids: Array, labels: dict[str, Array]) -> Topology:
    if (np.diff(ids) == 0).any():
        raise InputError(f"A frame of the dump has the id {ids[np.diff(ids).argmin()]} twice.")
    types, elements, molecules = map(labels.get, ("type", "element", "mol"))
    # Until dump_modify names the elements, LAMMPS calls them all C.
    unnamed = elements is None or (
        types is not None and (elements == "C").all() and (types != types[:1]).any()
    )
    species = labels.get("typelabel") if unnamed else elements
    species = types if species is None else species
    return Topology(
        species=np.full(len(ids), "") if species is None else species,
        ids=ids,
        types=types,
        molecules=None if molecules is None else np.where(molecules == 0, -ids, molecules),
        masses=labels.get("mass"),
    )


@lru_cache(1)
def _box(words: str, *lines: str) -> tuple[Array, Array, Array]:
    """The cell, its origin, and which of its vectors are periodic."""
    flags = [word == "pp" for word in words.split() if re.fullmatch("[pfsm]{2}", word)]
    bounds = np.array([line.split() for line in lines], float)
    return *_cells(words, bounds), np.array(flags or [True] * 3).reshape(3)


def _cells(words: str, bounds: Array) -> tuple[Array, Array]:
    """The cell and its origin, from the three rows of one frame, or of each of a batch."""
    if "abc" in words:
        return bounds[..., :3], bounds[..., 3]
    cell = np.zeros((*bounds.shape[:-2], 3, 3))
    if "xy" in words:
        cell[..., [1, 2, 2], [0, 0, 1]] = bounds[..., 2]
    # The bounds enclose the tilted box.
    low = bounds[..., 0] - cell.clip(max=0).sum(axis=-2)
    cell[..., range(3), range(3)] = bounds[..., 1] - cell.clip(min=0).sum(axis=-2) - low
    return cell, low


def _recognises(path: Path, head: bytes) -> bool:
    return head.startswith(b"ITEM:")


FORMATS = [Format("lammps", "LAMMPS dumps", "a LAMMPS dump", _recognises, reader(_frames), True)]
