"""A request for an analysis, and the one function that answers it."""

from collections.abc import Sequence
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any

from ..errors import InputError, Notice
from ..readers.info import NOTHING_KNOWN, known_so_far
from ..readers.options import AnalysisOptions, FluxOptions
from ..readers.packing import LARGEST_UNPACKED
from ..readers.registry import Progress
from ..results import storage
from .examination import ONE_TEMPERATURE, Examination
from .flux.expansion import examine_flux
from .replicas import pool
from .temperatures import over_temperatures
from .trajectories import examine_runs


@dataclass(frozen=True)
class Request:
    """Files, or data in memory, with every setting. Several sources are replicas."""

    sources: tuple[Any, ...]
    options: AnalysisOptions | FluxOptions

    @property
    def is_sweep(self) -> bool:
        """Whether the sources are at several temperatures."""
        return isinstance(self.options, AnalysisOptions) and len(set(self.options.temperature)) > 1

    def check_per_track(self, path: str | PathLike[str]) -> None:
        """Refuses a table of tracks that could not be written there, before the work begins."""
        if self.is_sweep:
            raise InputError(ONE_TEMPERATURE)
        storage.check_writable(path)
        files = (Path(each).resolve() for each in self.sources if isinstance(each, str | PathLike))
        if Path(path).resolve() in files:
            cause = "That would overwrite the data."
            raise InputError(Notice(cause, "Choose another file.", "per_track"))


def examine(
    request: Request, progress: Progress = lambda share: None, largest: int = LARGEST_UNPACKED
) -> Examination:
    """Reads, correlates and checks. A file may unpack to `largest` bytes.

    Raises DataError, whose `info` is what was understood up to the refusal.
    """

    def at_one_temperature(
        sources: Sequence[Any], options: AnalysisOptions, report: Progress
    ) -> Examination:
        pooled = pool(sources, options, report, largest)
        with known_so_far(pooled.info):
            return examine_runs(pooled, options)

    with known_so_far(NOTHING_KNOWN):
        if isinstance(request.options, FluxOptions):
            return examine_flux(request.sources, request.options, largest)
        if request.is_sweep:
            return over_temperatures(request.sources, request.options, progress, at_one_temperature)
        return at_one_temperature(request.sources, request.options, progress)
