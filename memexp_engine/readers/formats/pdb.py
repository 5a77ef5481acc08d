"""PDB files of several models, through MDAnalysis."""

import re
from collections.abc import Iterator
from pathlib import Path

from ..registry import Format, ReadContext
from ..simulations.configuration import Configuration, library
from ..simulations.objects import frames_of_universe
from ..simulations.stream import reader


def _frames(path: Path, context: ReadContext) -> Iterator[Configuration]:
    universe = library("MDAnalysis").Universe(str(path), format="PDB", to_guess=())
    yield from frames_of_universe(universe)


def _recognises(path: Path, head: bytes) -> bool:
    return path.suffix.lower() == ".pdb" or bool(
        re.search(rb"(?m)^ATOM  [ \d]{5} .{19}[ \d-]{3}\d\.\d", head)
    )


FORMATS = [Format("pdb", "PDB", "a PDB structure", _recognises, reader(_frames), True)]
