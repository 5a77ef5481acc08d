"""HDF5, which holds H5MD, NetCDF 4 and SLEAP's tracks."""

from pathlib import Path
from typing import Any

from ..errors import InputError
from .simulations.configuration import library

SIGNATURE = b"\x89HDF"


def top_level(path: Path, head: bytes) -> set[str]:
    """The names at the top of the file. One that is no sound HDF5 has none."""
    if not head.startswith(SIGNATURE):
        return set()
    try:
        with library("h5py").File(path, "r") as file:
            return set(file)
    except (OSError, RuntimeError):
        return set()


def refuse_other_files(path: Path) -> None:
    """An upload must not be able to read a path on the server."""
    h5py = library("h5py")

    def reaches_out(name: str, link: Any) -> bool | None:
        if isinstance(link, h5py.ExternalLink):
            return True
        item = file[name] if isinstance(link, h5py.HardLink) else None
        return (isinstance(item, h5py.Dataset) and bool(item.external or item.is_virtual)) or None

    with h5py.File(path, "r") as file:
        if file.visititems_links(reaches_out):
            raise InputError("The HDF5 file keeps data in other files, which memexp never opens.")


def text_of(value: Any) -> str:
    return value.decode(errors="replace") if isinstance(value, bytes) else str(value)
