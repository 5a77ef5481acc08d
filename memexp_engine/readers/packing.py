"""Files that are packed or oddly encoded, made plain within a limit."""

import bz2
import gzip
import lzma
import re
import shutil
import tempfile
import zipfile
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any

from ..errors import InputError
from ..text import marked_encoding
from .info import DataError
from .markup import ENTITIES

GB = 2**30
LARGEST_UNPACKED = 16 * GB
_LARGEST_RATIO = 200
"""Trajectories shrink some tenfold. A file that swells far more is refused at once."""
_PACKED: dict[bytes, Callable[..., Any]] = {
    b"\x1f\x8b": gzip.open,
    b"BZh": bz2.open,
    b"\xfd7zXZ": lzma.open,
}
_WORKBOOK = "The workbook"
_LARGEST_TABLE = 2 * GB  # tables are held in memory


def _check_swelling(name: str, size: int, packed: int, largest: int) -> None:
    if size > largest or size > max(2**26, _LARGEST_RATIO * packed):
        raise DataError(
            f"{name} unpacks to more than {largest / GB:g} GB, or to {_LARGEST_RATIO} times its "
            "size. Unpack it, or save it as plain text, and use the command line.",
            names_file=name != _WORKBOOK,
        )


def plain_file(path: Path, scratch: Path, largest: int) -> Path:
    """The file itself, or a copy that is unpacked and in plain text."""
    return _as_plain_text(_unpacked(path, scratch, largest), scratch)


def unreadable(path: Path, error: OSError) -> DataError:
    """The unpackers' errors have no `strerror`."""
    return DataError(f"Cannot read {path.name}: {error.strerror or error}.", names_file=True)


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
                    _check_swelling(path.name, copy.tell(), packed.tell(), largest)
        except (EOFError, zlib.error, lzma.LZMAError):
            message = f"{path.name} is damaged: it cannot be unpacked to its end."
            raise DataError(message, names_file=True) from None
    return target


def scratch_folder() -> tempfile.TemporaryDirectory[str]:
    return tempfile.TemporaryDirectory(prefix="memexp-", ignore_cleanup_errors=True)


def head_of(path: Path) -> bytes:
    with path.open("rb") as file:
        return file.read(4096)


def _as_plain_text(path: Path, scratch: Path) -> Path:
    """A copy in UTF-8 with the usual line ends, if an editor or a shell has saved it otherwise."""
    head = head_of(path)
    encoding = marked_encoding(head)
    if not encoding and (b"\n" in head or b"\r" not in head or b"\0" in head):
        return path
    target = scratch / f"plain{path.suffix.lower()}"
    with (
        path.open(encoding=encoding or "latin-1", errors="replace") as source,
        target.open("w", encoding="utf-8" if encoding else "latin-1", newline="\n") as copy,
    ):
        start = source.read(200).removeprefix("\ufeff")
        copy.write(re.sub(r"^<\?xml[^>]*>", '<?xml version="1.0"?>', start))
        shutil.copyfileobj(source, copy)
    return target


def check_archive(path: Path) -> None:
    """For a workbook, which is a zip archive. Python reads no member past its stated size."""
    with zipfile.ZipFile(path) as archive:
        size = sum(member.file_size for member in archive.infolist())
        _check_swelling(_WORKBOOK, size, path.stat().st_size, _LARGEST_TABLE)
        for member in archive.infolist():
            with archive.open(member) as part:
                if member.filename.endswith(".xml") and b"<!DOCTYPE" in part.read(4096):
                    raise InputError(ENTITIES)


def check_table_size(size: int) -> None:
    if size > _LARGEST_TABLE:
        raise InputError(f"The table is over {_LARGEST_TABLE // GB} GB: split it, or use .npy.")
