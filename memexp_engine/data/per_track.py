"""Each track's own D, as a table."""

import csv
import io
import math

from ..readers.notes import Notes
from ..results.storage import inert


def per_track_csv(notes: Notes, unit: str) -> str:
    """A track that was cut, or that several replicas have, has a row for each piece."""
    text, columns = io.StringIO(), {name: each.tolist() for name, each in notes.per_track.items()}
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow([*columns, "unit"])
    for row in zip(*columns.values(), strict=True):
        cells = ("" if isinstance(each, float) and math.isnan(each) else each for each in row)
        writer.writerow(map(inert, (*cells, unit)))
    return text.getvalue()
