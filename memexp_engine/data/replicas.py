"""Reads one source after another into one recording. They must be alike."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from ..errors import InputError, Notice, listed_briefly
from ..kernels.jit import Array
from ..readers import files
from ..readers.info import FEWEST_FRAMES, DataError, SourceInfo, TooShort, known_so_far
from ..readers.options import AnalysisOptions
from ..readers.packing import scratch_folder
from ..readers.registry import Progress, ReadContext
from ..readers.simulations.objects import is_simulation
from ..readers.simulations.topology import is_cell_file
from ..readers.trajectory import SAMPLE_ROWS, Tracks, Trajectory, sample_of
from ..units import symbol
from .clock import interval_of, units_of
from .preparation import PreparedRun, prepare
from .recording import Recording


@dataclass(frozen=True)
class PooledRuns:
    """All runs of a request's sources."""

    recording: Recording
    info: SourceInfo  # what the first source says, with the notices of all
    samples: list[Tracks]  # of each run's selection
    others: list[Tracks]  # of the atoms outside it, in the runs that have some
    sources: tuple[SourceInfo, ...]  # each with a description of its own
    origins: list[dict[str, Array]]  # of each run's tracks: their file, movie and species


def pool(
    sources: Sequence[Any], options: AnalysisOptions, progress: Progress, largest: int
) -> PooledRuns:
    cells = [isinstance(each, str | PathLike) and is_cell_file(each) for each in sources]
    if sorted(cells) == [False, True] and not options.topology:
        cell, run = sources if cells[0] else sources[::-1]
        pooled = pool([run], replace(options, topology=str(cell)), progress, largest)
        both = SourceInfo({"file": Path(cell).name, "format": "CP2K cell"}), *pooled.sources
        return replace(pooled, sources=both if cells[0] else both[::-1])
    recording, count = Recording(options.remove_drift, options.charge), len(sources)
    names = [
        Path(each).name if isinstance(each, str | PathLike) else f"source {at + 1}"
        for at, each in enumerate(sources)
    ]
    parts: list[PooledRuns] = []
    for at, source in enumerate(sources):
        first, own = parts[0].info if parts else None, part_of(progress, at / count, 1 / count)
        try:
            with scratch_folder() as scratch:
                context = ReadContext(options, Path(scratch), part_of(own, 0, 0.9))
                found, info = files.read(source, context, largest)
                with known_so_far(info):
                    runs, info = _prepared(found, options, info, first)
                    parts.append(_recorded(runs, recording, count, info, options, own))
        except DataError as error:
            if count == 1 or error.names_file:
                raise
            named = _about([names[at]], error.args[0])
            raise DataError(named, error.info, error.alternatives) from None
    notices = _merged(names, [each.info.notices for each in parts])
    info = replace(parts[0].info, notices=tuple(notices))
    return PooledRuns(
        recording,
        info.adding({"file": listed_briefly(names, 4)}) if count > 1 else info,
        [sample for each in parts for sample in each.samples],
        [sample for each in parts for sample in each.others],
        tuple(each.sources[0] for each in parts),
        [
            {"file": np.array(name), **origin}
            for name, each in zip(names, parts, strict=True)
            for origin in each.origins
        ],
    )


def _prepared(
    found: list[Trajectory], options: AnalysisOptions, info: SourceInfo, first: SourceInfo | None
) -> tuple[list[PreparedRun], SourceInfo]:
    """The runs of one source, which must be like the `first`."""
    info = info.adding(axes=info.axes[: found[0].dimensions])
    prepared = [prepare(each, options, info) for each in found]
    runs = [run for run, _ in prepared if len(run.trajectory.ids) and run.trajectory.length > 1]
    frames = sum(each.trajectory.length for each in runs)
    if frames < FEWEST_FRAMES and (options.frames.step > 1 or not runs):
        raise TooShort(frames, "What is chosen of the trajectory")
    _check_alike(options, info, first or info)
    return runs, info.adding(notices=(each for _, notices in prepared for each in notices))


def _recorded(
    runs: list[PreparedRun],
    recording: Recording,
    sources: int,
    info: SourceInfo,
    options: AnalysisOptions,
    progress: Progress,
) -> PooledRuns:
    among, samples, others, origins = sources * len(runs), [], [], []
    rows = max(SAMPLE_ROWS // among, 1024)
    for done, run in enumerate(runs, 1):
        recording.add(run, among, info.cell, None if options.molecules else info.names)
        known = {"movie": info.movies, "species": run.species}
        ids = run.trajectory.ids
        origins.append({"track": ids} | {a: b[ids] for a, b in known.items() if b is not None})
        if len(runs) > 1:
            origins[-1].setdefault("movie", np.array(done))
        samples.append(sample := sample_of(run.trajectory, rows))
        if run.others and len(run.others.ids):
            outside = sample_of(run.others.at(np.arange(sample.length)), rows)
            others.append(replace(outside, length=sample.length))
        progress(0.9 + 0.1 * done / len(runs))
    return PooledRuns(recording, info, samples, others, (_described(info, runs),), origins)


def _described(info: SourceInfo, runs: list[PreparedRun]) -> SourceInfo:
    """With the size of what is analysed, and the clock and the unit that the source states."""
    counts = [len(np.unique(each.trajectory.ids)) for each in runs]
    clock = info.interval and f"{info.interval:g} {symbol(info.time_unit or '')}".strip()
    return info.adding(
        {
            "format": info.description.get("format", "data in memory"),
            "frames": sum(each.trajectory.length for each in runs),
            "particles": max(counts) if info.simulated else sum(counts),
            "species": info.description.get("species", "not named"),
            "time between frames": clock or "not stated",
            "length unit": symbol(info.length_unit or "") or "not stated",
        }
    )


def part_of(progress: Progress, start: float, width: float) -> Progress:
    """For a step that makes up this part of the progress."""
    return lambda share: progress(start + width * share)


def _merged(names: list[str], remarks: list[tuple[str, ...]]) -> list[str]:
    """Each remark once, with the sources that it is about unless that is all of them."""
    sources: dict[str, list[str]] = {}
    for name, own in zip(names, remarks, strict=True):
        for remark in own:
            sources.setdefault(remark, []).append(name)
    return [text if len(at) >= len(names) else _about(at, text) for text, at in sources.items()]


def sources_of(data: Any) -> tuple[Any, ...]:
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
        tuple(data)
        if isinstance(data, list | tuple) and data and all(map(is_whole, data))
        else (data,)
    )


def _check_alike(options: AnalysisOptions, info: SourceInfo, first: SourceInfo) -> None:
    def kind(each: SourceInfo) -> tuple[float, str, str, str]:
        units = units_of(options, each)
        return (
            interval_of(options, each),
            symbol(units.time),
            options.axes or each.axes,
            symbol(units.length),
        )

    own, wanted = kind(info), kind(first)
    if own[1:] != wanted[1:] or not math.isclose(own[0], wanted[0], rel_tol=0.01):
        words = "frames {:g} {} apart, and {} in {}"
        raise InputError(
            f"It has {words.format(*own)}, but the first has {words.format(*wanted)}. "
            "Replicas must be alike."
        )
    steps = {each.steps_per_interval for each in (info, first)} - {None}
    if len(steps) > 1 and not options.timestep and (options.dt or not info.interval):
        raise InputError(
            "It and the first have unlike numbers of MD steps in a frame. Replicas must be alike."
        )


def _about(names: list[str], text: str) -> Notice:
    notice = text if isinstance(text, Notice) else Notice(text)
    return type(notice)(
        f"{listed_briefly(names, 4)}: {notice.cause}", notice.remedy, notice.option, notice.values
    )
