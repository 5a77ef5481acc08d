"""Reads one source after another into one recording. They must be alike."""

import math
import tempfile
from dataclasses import dataclass, field, replace
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from ..errors import InputError, Notice
from ..readers import files
from ..readers.hints import Hints
from ..readers.notes import FEWEST_FRAMES, Notes, TooShort
from ..readers.simulations.objects import is_simulation
from ..readers.simulations.topology import is_cell_file
from ..readers.trajectory import SAMPLE_ROWS, Tracks, sample_of
from ..units import symbol
from .clock import interval_of, units_of
from .preparation import prepare
from .recording import Recording


@dataclass
class Gathered:
    recording: Recording
    first: Notes  # what the first source says
    sources: int
    largest: int
    samples: list[Tracks] = field(default_factory=list)  # of each run's selection
    others: list[Tracks] = field(default_factory=list)  # and of the atoms outside it

    def add(self, source: Any, hints: Hints, notes: Notes) -> None:
        with tempfile.TemporaryDirectory(prefix="memexp-", ignore_cleanup_errors=True) as scratch:
            found = files.read(source, Path(scratch), _within(hints, 0, 0.9), notes, self.largest)
            prepared = (prepare(each, hints, notes) for each in found)
            runs = [
                each for each in prepared if len(each.trajectory.ids) and each.trajectory.length > 1
            ]
            frames = sum(each.trajectory.length for each in runs)
            if frames < FEWEST_FRAMES and (hints.frames.step > 1 or not runs):
                raise TooShort(frames, "What is chosen of the trajectory")
            _check_alike(hints, notes, self.first)
            among = self.sources * len(runs)
            for done, run in enumerate(runs, 1):
                self.recording.add(run, among, notes.cell, None if hints.molecules else notes.names)
                rows = max(SAMPLE_ROWS // among, 1024)
                self.samples.append(sample := sample_of(run.trajectory, rows))
                if run.others and len(run.others.ids):
                    others = sample_of(run.others.at(np.arange(sample.length)), rows)
                    self.others.append(replace(others, length=sample.length))
                hints.progress(0.9 + 0.1 * done / len(runs))


def gather(data: Any, hints: Hints, notes: Notes, largest: int) -> Gathered:
    """`notes` get what the first source says, and the warnings of all."""
    sources = sources_of(data)
    cells = [each for each in sources if isinstance(each, str | PathLike) and is_cell_file(each)]
    if len(sources) == 2 and len(cells) == 1 and not hints.topology:
        sources = [each for each in sources if each is not cells[0]]
        hints = replace(hints, topology=cells[0])
    gathered = Gathered(Recording(hints.remove_drift, hints.charge), notes, len(sources), largest)
    if len(sources) == 1:
        gathered.add(sources[0], hints, notes)
        return gathered

    names = [
        Path(each).name if isinstance(each, str | PathLike) else f"source {at + 1}"
        for at, each in enumerate(sources)
    ]
    every = [notes, *(Notes() for _ in sources[1:])]
    for at, name in enumerate(names):
        try:
            gathered.add(sources[at], _within(hints, at / len(names), 1 / len(names)), every[at])
        except InputError as error:
            named = error.args[0] if name in str(error) else _about([name], error.args[0])
            raise InputError(named) from None
    notes.warnings = _merged(names, [each.warnings for each in every])
    notes.doubts = _merged(names, [each.doubts for each in every])
    notes.understood["file"] = _listed(names)
    return gathered


def _within(hints: Hints, start: float, width: float) -> Hints:
    """For a step that makes up this part of the progress."""
    return replace(hints, progress=lambda share: hints.progress(start + width * share))


def _merged(names: list[str], remarks: list[list[Any]]) -> list[Any]:
    """Each remark once, with the sources that it is about unless that is all of them."""
    sources: dict[str, list[str]] = {}
    for name, own in zip(names, remarks, strict=True):
        for remark in own:
            sources.setdefault(remark, []).append(name)
    return [text if len(at) >= len(names) else _about(at, text) for text, at in sources.items()]


def sources_of(data: Any) -> list[Any]:
    """A list of frames is one source. A list of files, tables or whole arrays is several."""

    def is_whole(item: Any) -> bool:
        opened = is_simulation(item) and not hasattr(item, "get_positions")
        return (
            isinstance(item, str | PathLike)
            or files.is_table(item)
            or opened
            or getattr(item, "ndim", 0) == 3
        )

    return (
        list(data)
        if isinstance(data, list | tuple) and data and all(map(is_whole, data))
        else [data]
    )


def _check_alike(hints: Hints, notes: Notes, first: Notes) -> None:
    def kind(each: Notes) -> tuple[float, str, str, str]:
        units = units_of(hints, each)
        return (
            interval_of(hints, each),
            symbol(units.time),
            hints.axes or each.axes,
            symbol(units.length),
        )

    own, wanted = kind(notes), kind(first)
    if own[1:] != wanted[1:] or not math.isclose(own[0], wanted[0], rel_tol=0.01):
        words = "frames {:g} {} apart, and {} in {}"
        raise InputError(
            f"It has {words.format(*own)}, but the first has {words.format(*wanted)}. "
            "Replicas must be alike."
        )
    steps = {each.steps_per_interval for each in (notes, first)} - {None}
    if len(steps) > 1 and not hints.timestep and (hints.dt or not notes.interval):
        raise InputError(
            "It and the first have unlike numbers of MD steps in a frame. Replicas must be alike."
        )


def _listed(names: list[str]) -> str:
    return ", ".join(names[:4]) + f" and {len(names) - 4} more" * (len(names) > 4)


def _about(names: list[str], text: str) -> Notice:
    notice = text if isinstance(text, Notice) else Notice(text)
    return Notice(f"{_listed(names)}: {notice.cause}", notice.remedy, notice.option, notice.values)
