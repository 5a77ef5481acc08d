"""Files that memexp writes, and the one rule for what they may replace."""

import os
import re
import shutil
import uuid
from collections.abc import Iterable
from os import PathLike
from pathlib import Path
from typing import Any, Literal

from ..errors import InputError, Notice

Kind = Literal["result", "sweep", "spreading", "figure", "table of tracks", "table", "gallery"]
FileName = str | PathLike[str]

_SAVED = rb'\A\W*format": *\d+,\s*"version":'
_SIGNS: dict[Kind, bytes] = {
    "sweep": _SAVED + rb'[^{]*"axes":',
    "spreading": _SAVED + rb'[^}]*\},\s*"start":',
    "result": _SAVED,
    "figure": rb"\A\x89PNG.{,200}Software\0memexp|\A<\?xml.{,2000}<dc:title>memexp<"
    rb"|\A%PDF.*/Creator \(memexp\)",
    "table of tracks": rb"\A[^\n]*\bsteps,D,D_error,unit\r?\n",
    "table": rb"\Ax_axis,y_axis,series,x,y,error\r?\n",
    "gallery": rb"\A<!doctype html>.*Recomputed by memexp",
}
"""How each kind of output begins. The first that fits counts."""


def kind_of(path: FileName) -> Kind | None:
    """What memexp wrote this file as, or None for any other file."""
    try:
        with Path(path).open("rb") as file:
            head = file.read(2**17)
            if head.startswith(b"%PDF"):  # it names its creator at the end
                file.seek(max(file.seek(0, os.SEEK_END) - 2**17, 0))
                head += file.read()
    except OSError:
        return None
    return next((kind for kind, sign in _SIGNS.items() if re.match(sign, head, re.DOTALL)), None)


def check_outputs(
    outputs: Iterable[tuple[FileName | None, Kind]], inputs: Iterable[object], *, force: bool
) -> None:
    """Raise InputError, before any work starts, for an output that would destroy something.

    An output never replaces an input. It replaces an earlier output of its kind freely, and any
    other file only with `force`. Those of `inputs` that are no paths are passed over.
    """
    read = [Path(each) for each in inputs if isinstance(each, str | PathLike)]
    written: list[Path] = []
    for path, kind in ((Path(path), kind) for path, kind in outputs if path is not None):
        check_writable(path)
        if any(_same(path, each) for each in read):
            raise InputError(f"Cannot write {path}: it is an input. Choose another file.")
        if any(_same(path, each) for each in written):
            raise InputError(f"Cannot write two outputs to {path}: give each its own file.")
        written.append(path)
        if not force and path.is_file() and path.stat().st_size and kind_of(path) != kind:
            cause = f"{path} exists, and is no {kind} that memexp wrote."
            raise InputError(
                Notice(cause, "Choose another name, or force its replacement.", "force")
            )


def _same(first: Path, second: Path) -> bool:
    try:
        return first.samefile(second) and first.is_file()
    except (OSError, ValueError):
        return os.path.abspath(first) == os.path.abspath(second)  # noqa: PTH100


def check_writable(path: FileName) -> None:
    target = Path(path)
    if len(os.fsencode(target.name)) > 255:
        raise InputError("Cannot write the file: its name is too long.")
    if target.is_dir():
        raise InputError(f"Cannot write {path}: it is a folder. Give a file name.")
    if not target.parent.is_dir():
        raise InputError(f"Cannot write {path}: the folder {target.parent} does not exist.")
    needed = [target] * target.exists() + [target.parent] * (not _is_device(target))
    if not all(os.access(each, os.W_OK) for each in needed):
        raise InputError(f"Cannot write {path}: no permission. Choose another place.")


def _is_device(path: Path) -> bool:
    return path.exists() and not path.is_file()


def write(path: FileName, content: str | bytes) -> None:
    """Replace a file in one step, so that a crash never leaves half of it. It keeps its mode."""
    check_writable(path)
    data = content.encode() if isinstance(content, str) else content
    try:
        if _is_device(Path(path)):
            Path(path).write_bytes(data)
        else:
            _replace(Path(path).resolve(), data)
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}.") from None


def _replace(target: Path, data: bytes) -> None:
    draft = target.with_name(f".{uuid.uuid4().hex}.part")
    try:
        if target.exists():
            draft.touch()
            shutil.copymode(target, draft)
        draft.write_bytes(data)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


def inert(cell: Any) -> Any:
    """A cell of a CSV file. A spreadsheet would run text that starts like a formula."""
    risky = isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@"))
    return f"'{cell}" if risky else cell
