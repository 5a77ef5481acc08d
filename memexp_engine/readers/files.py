"""Opens a user's data, in a file or in memory, with the reader that suits it."""

import sys
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

from ..errors import InputError, Notice
from .arrays import read_array
from .cleaning.boundaries import find_boundaries, split
from .info import DataError, SourceInfo, TooShort, check_length, known_so_far
from .options import EVERY_FRAME
from .packing import head_of, plain_file, unreadable
from .registry import Loaded, ReadContext, format_of
from .simulations.objects import is_simulation, read_object
from .trajectory import Trajectory
from .unsupported import refuse_unsupported


def is_table(data: Any) -> bool:
    """Without importing pandas, which takes a while."""
    return "pandas" in sys.modules and isinstance(data, sys.modules["pandas"].DataFrame)


def read(data: Any, context: ReadContext, largest: int) -> tuple[list[Trajectory], SourceInfo]:
    """One trajectory for each run in the data, and what was understood of them."""
    options = context.options
    if isinstance(data, str | PathLike):
        with known_so_far(named := SourceInfo({"file": Path(data).name})):
            found, info = _read_file(Path(data), context, largest)
        info = info.after(named)
    elif is_simulation(data):
        found, info = read_object(data, context)
    elif is_table(data):
        from .tables.frame import read_table

        found, info = read_table(data, options)
    else:
        found, info = read_array(data, options)

    with known_so_far(info):
        if options.topology and not info.simulated:
            cause = "A topology applies to simulation files only."
            raise InputError(Notice(cause, "Leave it out.", "topology", [None]))
        for option in "select", "reference":
            if getattr(options, option) is not None and info.particles is None:
                cause = "These data name no species to choose from."
                raise InputError(Notice(cause, "Leave the selection out.", option, [None]))
        if not isinstance(found, list):
            boundaries, notices = find_boundaries(found)
            found, info = split(found, boundaries), info.adding(notices=notices)
        if not found:
            check_length(0)
    return found, info


def _read_file(path: Path, context: ReadContext, largest: int) -> Loaded:
    options, scratch = context.options, context.scratch
    try:
        for each in path, options.topology:
            if each is not None and not Path(each).is_file():
                message = f"Cannot read {each}: there is no such file."
                raise DataError(message, names_file=each is path)
        plain = plain_file(path, scratch, largest)
        head = head_of(plain)
        if not head.strip():
            raise DataError(f"{path.name} is empty.", names_file=True)
        kind = format_of(plain, head)
        if kind.recognises is None:
            refuse_unsupported(path.name, head)
        with known_so_far(known := SourceInfo({"format": kind.key})):
            found, info = kind.read(plain, replace(context, original=path))
        return found, info.after(known)
    except TooShort as error:
        within = " in the chosen frames" * (options.frames != EVERY_FRAME)
        named = TooShort(error.frames, f"{path.name} is {kind.noun}, but{within} it")
        raise DataError(str(named), error.info, names_file=True) from None
    except OSError as error:
        raise unreadable(path, error) from None
