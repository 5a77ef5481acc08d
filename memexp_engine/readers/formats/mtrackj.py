"""MTrackJ's data files. Their coordinates are in pixels, and their times in frames."""

from pathlib import Path

from ...errors import InputError, quoted
from ..packing import check_table_size
from ..registry import Format, Loaded, ReadContext


def _read(path: Path, context: ReadContext) -> Loaded:
    import pandas as pd

    from ..tables.delimited import open_text
    from ..tables.frame import read_table

    check_table_size(path.stat().st_size)
    rows, track = [], 0
    with open_text(path) as file:
        for number, line in enumerate(file, 1):
            track += line.startswith("Track")
            if line.startswith("Point") and (line.endswith("\n") or len(line.split()) > 6):
                try:
                    x, y, z, frame = map(float, line.split()[2:6])
                except ValueError:
                    raise InputError(
                        f"Line {number} is no MTrackJ point: {quoted(line.strip())}."
                    ) from None
                rows.append((track, frame, x, y, z))
    names = ["particle", "frame", "x (px)", "y (px)", "z (px)"]
    return read_table(pd.DataFrame(rows, columns=names, dtype=float), context.options)


FORMATS = [
    Format(
        "mtrackj", "MTrackJ", "an MTrackJ file", lambda _, head: head.startswith(b"MTrackJ"), _read
    )
]
