"""VASP's XDATCAR."""

import re
from collections.abc import Iterator
from functools import partial
from itertools import islice
from pathlib import Path

import numpy as np

from ..atoms import select, stops_short
from ..registry import Format
from ..simulations import Configuration, read_simulation
from ..trajectory import Hints, Notes


def _frames(path: Path, hints: Hints, notes: Notes) -> Iterator[Configuration]:
    """Read here, because ASE's reader holds all frames in memory."""
    notes.length_unit, chosen, size = "Å", None, path.stat().st_size
    with path.open("rb") as file:
        while line := file.readline():
            if chosen is None or (line.strip() and b"configuration" not in line.lower()):
                # A header: once, or before every frame if the cell changes.
                scale, cell = float(file.readline()), np.loadtxt(list(islice(file, 3)))
                cell *= scale if scale > 0 else (-scale / abs(np.linalg.det(cell))) ** (1 / 3)
                names = file.readline().decode().split()
                counts = np.array(file.readline().split(), int)
                if chosen is None:
                    species = [re.split("[_/]", name)[0] for name in np.repeat(names, counts)]
                    chosen = select(species, hints, notes)
            elif line.strip():
                lines = [line.decode() for line in islice(file, counts.sum())]
                if len(lines) < counts.sum() or stops_short(lines):
                    raise EOFError("the frame ends early")
                fractions = np.loadtxt(lines, usecols=(0, 1, 2), ndmin=2)
                yield Configuration(fractions[chosen] @ cell, cell, None, file.tell() / size)


def _recognises(path: Path, head: bytes) -> bool:
    lines = head.lower().splitlines()[:9]
    return any(line.strip().startswith(b"direct configuration") for line in lines)


_read = partial(read_simulation, _frames)
FORMATS = [Format("xdatcar", "XDATCAR", _recognises, _read, ("species", "box"))]
