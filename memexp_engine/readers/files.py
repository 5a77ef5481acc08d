"""Opens a user's file: unpacks it within a limit, and hands it to the reader of its format."""

import bz2
import gzip
import lzma
import shutil
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any

from ..errors import InputError
from . import md_formats
from .arrays import read_npy
from .simulations import read_simulation
from .trajectory import Frames, Hints, Notes, Tracks

GB = 2**30
LARGEST_UNPACKED = 16 * GB
LARGEST_TABLE = 2 * GB
"""Tables are held in memory."""
_LARGEST_RATIO = 200
"""Trajectories shrink some tenfold. A file that swells far more is refused at once."""
_PACKED: dict[bytes, Callable[..., Any]] = {
    b"\x1f\x8b": gzip.open,
    b"BZh": bz2.open,
    b"\xfd7zXZ": lzma.open,
}
_BINARY = ".xtc", ".trr", ".dcd"


def read_file(
    path: Path, scratch: Path, hints: Hints, notes: Notes, largest: int = LARGEST_UNPACKED
) -> Frames | Tracks:
    """`scratch` must outlive the trajectory."""
    try:
        for each in path, hints.topology:
            if each is not None and not Path(each).is_file():
                raise InputError(f"Cannot read {each}: there is no such file.")
        plain = _unpacked(path, scratch, largest)
        with plain.open("rb") as file:
            head = file.read(4096)
        if not head.strip():
            raise InputError(f"{path.name} is empty.")
        if source := _simulation_format(plain, head):
            notes.understood["format"] = (
                plain.suffix[1:] if source is md_formats.binary else source.__name__
            )
            return read_simulation(source, _beside_scratch(plain, scratch), scratch, hints, notes)
        if hints.select or hints.topology:
            raise InputError("A selection and a topology apply to simulation files only.")
        if head.startswith(b"\x93NUMPY"):
            notes.understood["format"] = "npy"
            return read_npy(plain, hints, notes)
        if plain.stat().st_size > LARGEST_TABLE:
            raise InputError(f"The table is over {LARGEST_TABLE // GB} GB: split it, or use .npy.")
        from .delimited import read_delimited  # pandas takes a while to import

        notes.understood["format"] = "table"
        return read_delimited(plain, hints, notes)
    except OSError as error:
        raise InputError(f"Cannot read {path.name}: {error.strerror or error}.") from None


def _unpacked(path: Path, scratch: Path, largest: int) -> Path:
    with path.open("rb") as packed:
        start = packed.read(8)
        opener = next((each for magic, each in _PACKED.items() if start.startswith(magic)), None)
        if opener is None:
            return path
        packed.seek(0)
        target = scratch / f"unpacked{Path(path.stem).suffix.lower()}"
        try:
            with opener(packed) as source, target.open("wb") as copy:
                while chunk := source.read(2**22):
                    copy.write(chunk)
                    size = copy.tell()
                    if size > largest or size > max(2**26, _LARGEST_RATIO * packed.tell()):
                        raise InputError(
                            f"{path.name} unpacks to more than {largest / GB:g} GB, or to "
                            f"{_LARGEST_RATIO} times its size. Unpack it and use the command line."
                        )
        except (EOFError, zlib.error, lzma.LZMAError):
            raise InputError(f"{path.name} is damaged: it cannot be unpacked to its end.") from None
    return target


def _simulation_format(path: Path, head: bytes) -> md_formats.Source | None:
    lines = head.splitlines()
    if path.suffix.lower() in _BINARY:
        return md_formats.binary
    if head.startswith(b"ITEM:"):
        return md_formats.lammps
    if any(line.strip().lower().startswith(b"direct configuration") for line in lines[:9]):
        return md_formats.xdatcar
    if len(lines) > 2 and lines[0].strip().isdigit() and len(lines[2].split()) >= 4:
        return md_formats.xyz
    return None


def _beside_scratch(path: Path, scratch: Path) -> Path:
    """MDAnalysis writes an index beside the file that it opens. The user's folder stays clean."""
    if path.parent == scratch:
        return path
    link = scratch / f"linked{path.suffix.lower()}"
    try:
        link.symlink_to(path.resolve())
    except OSError:
        shutil.copyfile(path, link)
    return link
