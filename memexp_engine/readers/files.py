"""Opens a user's data. A file is unpacked within a limit, and goes to its format's reader."""

import bz2
import gzip
import lzma
import sys
import zlib
from collections.abc import Callable
from os import PathLike
from pathlib import Path
from typing import Any

from ..errors import InputError
from .arrays import read_array
from .registry import format_of
from .trajectory import Hints, Notes, Trajectory

GB = 2**30
LARGEST_UNPACKED = 16 * GB
_LARGEST_RATIO = 200
"""Trajectories shrink some tenfold. A file that swells far more is refused at once."""
_PACKED: dict[bytes, Callable[..., Any]] = {
    b"\x1f\x8b": gzip.open,
    b"BZh": bz2.open,
    b"\xfd7zXZ": lzma.open,
}


def read(data: Any, scratch: Path, hints: Hints, notes: Notes, largest: int) -> Trajectory:
    """A file, a DataFrame or an array. The folder `scratch` must outlive the trajectory."""
    if isinstance(data, str | PathLike):
        notes.understood["file"] = Path(data).name
        return _read_file(Path(data), scratch, hints, notes, largest)
    _refuse_selection(hints)
    if "pandas" in sys.modules and isinstance(data, sys.modules["pandas"].DataFrame):
        from .tables.frame import read_table  # spares everyone else the import of pandas

        return read_table(data, hints, notes)
    return read_array(data, hints, notes)


def _refuse_selection(hints: Hints) -> None:
    if hints.select or hints.topology:
        raise InputError("A selection and a topology apply to simulation files only.")


def _read_file(path: Path, scratch: Path, hints: Hints, notes: Notes, largest: int) -> Trajectory:
    try:
        for each in path, hints.topology:
            if each is not None and not Path(each).is_file():
                raise InputError(f"Cannot read {each}: there is no such file.")
        plain = _unpacked(path, scratch, largest)
        with plain.open("rb") as file:
            head = file.read(4096)
        if not head.strip():
            raise InputError(f"{path.name} is empty.")
        kind = format_of(plain, head)
        if "species" not in kind.supplies:
            _refuse_selection(hints)
        notes.understood["format"] = kind.key
        return kind.read(plain, scratch, hints, notes)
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
