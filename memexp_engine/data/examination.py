"""What comes of examining a user's data."""

import csv
import io
import math
from collections.abc import Mapping
from dataclasses import dataclass, field

from ..analysis.assembly import Analysis
from ..errors import InputError, Notice
from ..kernels.jit import Array
from ..readers.info import SourceInfo
from ..readers.trajectory import Tracks
from ..results.outputs import inert
from ..results.result import Result
from ..results.sweep import Sweep

ONE_TEMPERATURE = Notice("A table of tracks is for one temperature.", option="per_track")


@dataclass(frozen=True)
class TrackSample:
    """Some of the tracks as they were analysed, to look at."""

    tracks: Tracks
    axes: str  # the names of their coordinates
    marked: Mapping[str, Array]  # the rows that a check objects to: "long steps" and "stuck"


@dataclass(frozen=True)
class Examination:
    """A series has no tracks, and neither has a Sweep over temperatures."""

    found: Analysis | Sweep
    info: SourceInfo
    sample: TrackSample | None = None
    per_track: Mapping[str, Array] = field(default_factory=dict)  # the columns of that table
    sources: tuple[SourceInfo, ...] = ()  # what was understood of each, in the request's order

    @property
    def result(self) -> Result | Sweep:
        return self.found if isinstance(self.found, Sweep) else self.found.result

    def per_track_csv(self) -> str:
        """A track that was cut, or that several replicas have, has a row for each piece."""
        if isinstance(self.found, Sweep):
            raise InputError(ONE_TEMPERATURE)
        text, unit = io.StringIO(), self.found.facts.units.diffusion
        writer = csv.writer(text, lineterminator="\n")
        writer.writerow([*self.per_track, "unit"])
        for row in zip(*(each.tolist() for each in self.per_track.values()), strict=True):
            cells = ("" if isinstance(each, float) and math.isnan(each) else each for each in row)
            writer.writerow(map(inert, (*cells, unit)))
        return text.getvalue()
