"""Rows that give one track two positions at one time."""

import numpy as np

from ...errors import InputError, Notice
from ..info import left_out
from ..trajectory import Tracks


def without_clashes(tracks: Tracks) -> tuple[Tracks, list[str]]:
    """A row that is merely repeated counts once. Where rows differ, the track is cut."""
    again = tracks.waits == 0
    again[tracks.starts[:-1]] = False
    if not again.any():
        return tracks, []
    differs = again & tracks.steps.any(axis=1)
    moment = np.cumsum(~again) - 1
    clashing = np.isin(moment, moment[differs])
    if clashing.mean() > 0.5:
        cause = (
            "One track has two different positions at frame or time "
            f"{tracks.frames[differs][0]:g}, and {clashing.mean():.0%} of the rows clash so. "
            "Either the spots are not linked into tracks, or several movies use the same numbers."
        )
        remedy = "Name the column that tells the particles or the movies apart."
        raise InputError(Notice(cause, remedy, "columns"))

    # A number that mostly clashes stands for loose spots, or for a track that branches.
    clashing |= (np.bincount(tracks.track, clashing) > 0.5 * tracks.lengths)[tracks.track]
    notices = left_out(np.count_nonzero(again & ~clashing), "duplicated rows")
    notices += left_out(
        np.count_nonzero(clashing), "rows that give one track two positions at once"
    )
    kept = ~again & ~clashing
    piece = (tracks.track + clashing.cumsum())[kept]
    starts = np.flatnonzero(np.diff(piece, prepend=-1, append=-1))
    ids = tracks.ids[tracks.track[kept][starts[:-1]]]
    return Tracks(starts, ids, tracks.frames[kept], tracks.positions[kept], tracks.length), notices
