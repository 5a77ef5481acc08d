"""A request for an analysis, and the one function that answers it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path
from typing import Any

from ..errors import InputError
from ..readers.flux_options import FluxOptions
from ..readers.info import NOTHING_KNOWN, known_so_far
from ..readers.options import AnalysisOptions
from ..readers.packing import LARGEST_UNPACKED
from ..readers.registry import Progress
from ..results.outputs import FileName, Kind
from ..results.sweep import Sweep
from ..results.windows import parse_windows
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

    @property
    def inputs(self) -> list[Any]:
        return [*self.sources, getattr(self.options, "topology", None)]

    def table_of_tracks(self, path: FileName | None) -> tuple[FileName | None, Kind]:
        """As an output to check. It is refused if this request gives none."""
        if path is not None and self.is_sweep:
            raise InputError(ONE_TEMPERATURE)
        return path, "table of tracks"

    @property
    def record(self) -> dict[str, Any]:
        """The keys by which a result repeats it. Files are named without their folders."""
        given = self.options.given
        given.pop("fit_window", None)  # the page may change that afterwards
        if "topology" in given:
            given["topology"] = Path(given["topology"]).name
        files = (each for each in self.sources if isinstance(each, str | PathLike))
        return {"files": tuple(Path(each).name for each in files), "options": given}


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

    sources, options = request.sources, request.options
    with known_so_far(NOTHING_KNOWN):
        if isinstance(options, FluxOptions):
            examination = examine_flux(sources, options, largest)
        elif request.is_sweep:
            examination = over_temperatures(sources, options, progress, at_one_temperature)
        else:
            examination = at_one_temperature(sources, options, progress)
    if isinstance(found := examination.found, Sweep):
        return replace(examination, found=replace(found, **request.record))
    found = replace(found, facts=replace(found.facts, **request.record))
    windows = parse_windows(options.fit_window, main=next(iter(found.motions)))
    return replace(examination, found=found.fitted_in(windows))
