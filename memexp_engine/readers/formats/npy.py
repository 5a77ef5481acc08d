"""An array in numpy's own file format."""

from pathlib import Path

import numpy as np

from ...errors import InputError
from ..arrays import read_array
from ..registry import Format, Loaded, ReadContext


def _read(path: Path, context: ReadContext) -> Loaded:
    try:
        data = np.load(path, mmap_mode="r", allow_pickle=False)
    except (ValueError, OSError, EOFError):
        raise InputError("The file is damaged, or is not a .npy array of plain numbers.") from None
    return read_array(data, context.options)


FORMATS = [
    Format("npy", ".npy", "a numpy array", lambda path, head: head.startswith(b"\x93NUMPY"), _read)
]
