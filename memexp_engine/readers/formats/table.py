"""A track table in a text file."""

from pathlib import Path

from ...errors import InputError
from ..registry import Format
from ..trajectory import Hints, Notes, Trajectory

_LARGEST_GB = 2  # tables are held in memory


def _read(path: Path, scratch: Path, hints: Hints, notes: Notes) -> Trajectory:
    if path.stat().st_size > _LARGEST_GB * 2**30:
        raise InputError(f"The table is over {_LARGEST_GB} GB: split it, or use .npy.")
    from ..tables.delimited import read_delimited  # pandas takes a while to import

    return read_delimited(path, hints, notes)


FORMATS = [Format("table", "CSV or TSV tracks", None, _read, ("clock",))]
