"""ASE's own trajectories."""

from collections.abc import Iterator
from pathlib import Path

from ..registry import Format, ReadContext
from ..simulations.configuration import Configuration, library
from ..simulations.objects import frames_of_ase
from ..simulations.stream import reader


def _frames(path: Path, context: ReadContext) -> Iterator[Configuration]:
    with library("ase.io").Trajectory(str(path)) as images:
        yield from frames_of_ase(images)


def _recognises(path: Path, head: bytes) -> bool:
    return head.startswith((b"- of Ulm", b"AFFormat"))


FORMATS = [Format("ase", "ASE", "an ASE trajectory", _recognises, reader(_frames), True)]
