"""TrackMate's XML: the whole model, and the simple export of its tracks."""

import re
from collections import Counter
from pathlib import Path
from typing import Any

from ...errors import InputError
from ..info import SourceInfo, left_out
from ..markup import elements
from ..packing import check_table_size
from ..registry import Format, Loaded, ReadContext

_OF_A_SPOT = "FRAME", "POSITION_T", "POSITION_X", "POSITION_Y", "POSITION_Z"


def _read(path: Path, context: ReadContext) -> Loaded:
    import pandas as pd

    from ..tables.frame import read_table

    check_table_size(path.stat().st_size)
    try:
        rows, length, time, notices = _parse(path)
    except EOFError:
        raise InputError("This TrackMate file is cut off: its tracks are incomplete.") from None
    except (KeyError, ValueError) as error:
        if isinstance(error, InputError):
            raise
        raise InputError(
            f"This TrackMate file is damaged: a spot or a link lacks {error}."
        ) from None
    if not any(row[0] >= 0 for row in rows):
        raise InputError("This TrackMate file has no tracks: run its tracker, and save it again.")
    names = ["particle", "frame", f"time ({time})", *(f"{axis} ({length})" for axis in "xyz")]
    table = pd.DataFrame(rows, columns=names)
    table = table.drop(columns=names[2]) if time.startswith("frame") else table
    return read_table(table, context.options, SourceInfo(notices=tuple(notices)))


def _parse(path: Path) -> tuple[list[tuple[float, ...]], str, str, list[str]]:
    """Rows of track, frame, time, x, y and z, the units of length and time, and any notices."""
    rows: list[tuple[float, ...]] = []
    spots: dict[str, tuple[float, ...]] = {}
    links: list[tuple[str, str, str]] = []
    shown: set[str] | None = None
    units: Any = {}
    particle = 0
    with path.open("rb") as file:
        for element, ancestors in elements(file):
            tag, values = element.tag, element.attrib
            if tag == "detection":
                frame, interval = float(values["t"]), float(ancestors[0].get("frameInterval", 1))
                rows.append(
                    (particle, frame, frame * interval, *(float(values[each]) for each in "xyz"))
                )
            elif tag == "Spot":
                spots[values["ID"]] = tuple(float(values[each]) for each in _OF_A_SPOT)
            elif tag == "Edge":
                links.append(
                    (
                        ancestors[-1].get("TRACK_ID"),
                        values["SPOT_SOURCE_ID"],
                        values["SPOT_TARGET_ID"],
                    )
                )
            elif tag in ("TrackID", "FilteredTracks"):
                shown = shown or set()
                shown.add(values.get("TRACK_ID"))
            elif tag in ("Model", "Tracks"):
                units = values
            particle += tag == "particle"
    kept = [each[1:] for each in links if shown is None or each[0] in shown]
    chained, notices = _chains(spots, kept)
    length = units.get("spatialunits", units.get("spaceUnits", ""))
    return rows + chained, length, units.get("timeunits", units.get("timeUnits", "frame")), notices


def _chains(
    spots: dict[str, tuple[float, ...]], links: list[tuple[str, str]]
) -> tuple[list[tuple[float, ...]], list[str]]:
    """Tracks are cut where they split or merge, as the step there is not one particle's."""
    forward = sorted(
        (sorted(link, key=spots.__getitem__) for link in links), key=lambda link: spots[link[0]]
    )
    sources, targets = (Counter(link[end] for link in forward) for end in (0, 1))
    chain: dict[str, int] = {}
    single = [
        (source, target) for source, target in forward if sources[source] == targets[target] == 1
    ]
    for source, target in single:
        chain[target] = chain.setdefault(source, len(chain))
    notices = left_out(len(forward) - len(single), "links where tracks split or merge")
    return [(chain.get(name, -1), *values) for name, values in spots.items()], notices


def _recognises(path: Path, head: bytes) -> bool:
    return bool(re.search(rb"<(TrackMate|Tracks)\b|<!DOCTYPE (TrackMate|Tracks)", head))


FORMATS = [Format("trackmate", "TrackMate XML", "a TrackMate file", _recognises, _read)]
