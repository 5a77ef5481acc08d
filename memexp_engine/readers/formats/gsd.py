"""HOOMD-blue's GSD, through its own library."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from ...kernels.jit import Array
from ..info import SourceInfo
from ..registry import Format, ReadContext
from ..simulations.configuration import Configuration, Topology, library
from ..simulations.stream import reader


def _frames(path: Path, context: ReadContext) -> Iterator[Configuration]:
    atoms, flagged = None, False
    with library("gsd.hoomd").open(str(path)) as file:
        for count, frame in enumerate(file):
            particles, flat = frame.particles, frame.configuration.dimensions == 2
            if atoms is None or len(atoms.species) != particles.N:
                species = np.array(particles.types)[particles.typeid]
                atoms = Topology.named(species, masses=particles.mass, molecules=_molecules(frame))
                # Images that were saved only once, or never, say nothing of later frames.
                flagged = len(file) > 1 and file.file.chunk_exists(len(file) - 1, "particles/image")
            x, y, z, xy, xz, yz = map(float, frame.configuration.box)
            cell = np.array([[x, 0, 0], [xy * y, y, 0], np.multiply([xz, yz, 1], z * (not flat))])
            yield Configuration(
                atoms,
                particles.position + flagged * particles.image @ cell,
                (count + 1) / len(file),
                cell,
                unwrapped=flagged,
                step=int(frame.configuration.step),
                info=SourceInfo(axes="xy" if flat else "xyz"),
            )


def _molecules(frame: Any) -> Array | None:
    if not frame.bonds.N:
        return None
    from scipy.sparse import coo_array, csgraph

    bonds = coo_array((np.ones(frame.bonds.N), frame.bonds.group.T), (frame.particles.N,) * 2)
    return csgraph.connected_components(bonds, directed=False)[1]


def _recognises(path: Path, head: bytes) -> bool:
    return head.startswith(b"\xdfe" * 4)


FORMATS = [Format("gsd", "GSD", "a HOOMD trajectory", _recognises, reader(_frames), True)]
