"""Results as strict JSON, and back. Loading builds plain data only: nothing is executed."""

import dataclasses
import json
import math
import os
from collections.abc import Mapping
from functools import singledispatch
from os import PathLike
from pathlib import Path
from typing import Any, TypeVar

import msgspec
import numpy as np

from ..errors import InputError
from ..version import __version__
from .outputs import write

FORMAT = 1
LARGEST_FILE = 200 * 2**20
Stored = TypeVar("Stored")


def plain(value: Any) -> Any:
    """Nested dicts, lists, numbers and text, with None for a number that is not finite."""
    if dataclasses.is_dataclass(value):
        return {each.name: plain(getattr(value, each.name)) for each in dataclasses.fields(value)}
    if isinstance(value, Mapping):
        return {name: plain(each) for name, each in value.items()}
    if isinstance(value, np.ndarray) and np.isfinite(value).all():
        return value.tolist()
    if isinstance(value, np.ndarray | np.generic):
        return plain(value.tolist())
    if isinstance(value, list | tuple):
        return [plain(each) for each in value]
    if isinstance(value, str):
        return str(value)
    return None if isinstance(value, float) and not math.isfinite(value) else value


@singledispatch
def as_html(result: object) -> str | None:
    """`figures.notebook` registers how each kind of result looks."""
    return None


@dataclasses.dataclass(frozen=True, kw_only=True)
class Saveable:
    """A frozen dataclass that is its own file format."""

    format: int = FORMAT
    version: str = __version__

    def to_dict(self) -> dict[str, Any]:
        """As plain dicts, lists, numbers and text."""
        return plain(self)

    def to_json(self) -> str:
        """The text that `save` writes."""
        return json.dumps(self.to_dict(), allow_nan=False)

    def save(self, path: str | PathLike[str]) -> None:
        """Write strict JSON. An existing file is replaced only by a complete one."""
        write(path, self.to_json())

    def _repr_html_(self) -> str | None:
        return as_html(self)


def parse(content: bytes, name: str) -> dict[str, Any]:
    """The JSON object in a saved file, once its format is known to be readable."""
    try:
        saved = msgspec.json.decode(content.removeprefix(b"\xef\xbb\xbf"))
    except (msgspec.DecodeError, RecursionError, UnicodeDecodeError) as error:
        raise InputError(f"{name} is damaged, or is not a memexp JSON file: {error}.") from None
    version = saved.get("format") if isinstance(saved, dict) else None
    if type(version) is not int or version < 1:
        raise InputError(f"{name} was not saved by memexp: it has no format number.")
    if version > FORMAT:
        raise InputError(
            f"{name} has format {version}, and this memexp reads up to {FORMAT}: upgrade memexp."
        )
    return saved


def build(kind: type[Stored], saved: dict[str, Any], name: str) -> Stored:
    try:
        return msgspec.convert(saved, kind, dec_hook=_array)
    except (msgspec.ValidationError, RecursionError) as error:
        raise InputError(f"{name} is damaged: {error}.") from None


def _array(_kind: type, values: Any) -> np.ndarray:
    return np.array(msgspec.convert(values, list[float | None]), dtype=float)


def read(path: str | PathLike[str]) -> bytes:
    try:
        with Path(path).open("rb") as file:
            if os.fstat(file.fileno()).st_size > LARGEST_FILE:
                raise InputError(f"{path} is over {LARGEST_FILE >> 20} MB: not a memexp result.")
            return file.read(LARGEST_FILE)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from None
