"""Frames that a restart has written twice."""

import numpy as np

from ...errors import InputError
from ...kernels.jit import Array
from ..trajectory import Notes, check_length


def without_repeats(times: Array, movers: Array, notes: Notes) -> tuple[Array, Array]:
    """Which frames count, and their times. Frames after a restart replace those before.

    Without a clock, `movers` counts the atoms that moved into each frame. If that is otherwise
    always the same number, none means a repeat. On a lattice it may just mean no hop.
    """
    places, moved = np.arange(len(times)), movers[movers > 0]
    if len(moved) > 0.8 * len(movers) and moved.min() >= max(4, 0.9 * moved.max()):
        places = np.flatnonzero(np.append(1, movers))
        clock = np.arange(len(places), dtype=float)
    else:
        if ((times <= times[0]) & (np.maximum.accumulate(times) > times[0])).any():
            raise InputError("The clock starts again within the file: analyse each run by itself.")
        earliest_later = np.append(np.minimum.accumulate(times[::-1])[-2::-1], np.inf)
        places = places[times < earliest_later]
        clock = times[places]
    check_length(len(places))
    if len(places) < len(times):
        notes.warnings.append(f"{len(times) - len(places):,} duplicated frames were left out.")
    return places, clock
