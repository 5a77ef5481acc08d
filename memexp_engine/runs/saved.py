"""Opens what memexp has saved."""

from os import PathLike

from ..analysis import storage
from ..analysis.result import Result


def load(path: str | PathLike[str]) -> Result:
    """Open a file written by `save` or `--out`. Raises InputError if it is damaged or newer."""
    return storage.build(Result, storage.parse(storage.read(path), str(path)), str(path))
