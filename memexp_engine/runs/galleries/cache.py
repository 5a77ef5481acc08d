"""The replicas' sums as bytes, so that later runs of a state can be added to them."""

import io
import zipfile
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from ...analysis.correlation.correlator import Tally
from ...errors import InputError
from ...results import outputs, storage
from ..sampler import Report
from ..setup import REPLICAS, Setup

_OWN = "intervals", "cpu_seconds", "travelled"


def packed(reports: Sequence[Report]) -> bytes:
    arrays = {name: [getattr(each, name) for each in reports] for name in _OWN}
    for name in reports[0].tallies:
        arrays[f"sums/{name}"] = [each.tallies[name].sums for each in reports]
        arrays[f"counts/{name}"] = [each.tallies[name].counts for each in reports]
    for name in reports[0].averages:
        arrays[f"mean/{name}"] = [each.averages[name] for each in reports]
    np.savez(file := io.BytesIO(), **arrays)  # type: ignore[arg-type]
    return file.getvalue()


def unpacked(content: bytes) -> list[Report]:
    """Plain arrays: nothing is executed."""
    arrays = dict(np.load(io.BytesIO(content)))
    sums, counts, means = (
        {key.removeprefix(kind): each for key, each in arrays.items() if key.startswith(kind)}
        for kind in ("sums/", "counts/", "mean/")
    )
    return [
        Report(
            intervals=int(arrays["intervals"][at]),
            tallies={name: Tally(each[at], counts[name][at]) for name, each in sums.items()},
            averages={name: each[at] for name, each in means.items()},
            cpu_seconds=float(arrays["cpu_seconds"][at]),
            travelled=arrays["travelled"][at],
        )
        for at in range(REPLICAS)
    ]


class GalleryCache:
    """A folder with one file for each state. Another version, or an edited model, starts anew."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder

    def get(self, setup: Setup) -> list[Report] | None:
        if not (path := self._path(setup)).exists():
            return None
        try:
            return unpacked(storage.read(path))
        except (ValueError, LookupError, EOFError, TypeError, zipfile.BadZipFile):
            raise InputError(f"{path} is damaged: remove it, and that state starts anew.") from None

    def put(self, setup: Setup, reports: Sequence[Report]) -> None:
        outputs.write(self._path(setup), packed(reports))

    def _path(self, setup: Setup) -> Path:
        return self._folder / f"{setup.digest}.npz"
