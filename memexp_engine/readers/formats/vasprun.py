"""VASP's vasprun.xml. Steps of a machine-learned force field stand outside any <calculation>."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from ...errors import InputError
from ...kernels.jit import Array
from ..info import SourceInfo
from ..markup import elements
from ..registry import Format, ReadContext
from ..simulations.configuration import Configuration, Topology
from ..simulations.stream import reader

_SETTINGS = "version", "POTIM", "IBRION", "ML_OUTBLOCK"


def _frames(path: Path, context: ReadContext) -> Iterator[Configuration]:
    info, size = SourceInfo(length_unit="Å", time_unit="fs"), path.stat().st_size
    settings: dict[str, str] = {}
    atoms, step = None, 0
    with path.open("rb") as file:
        for element, _ in elements(file, frozenset({"structure", "atominfo"})):
            if element.tag == "i" and element.get("name") in _SETTINGS:
                settings[element.get("name")] = element.text
            elif element.tag == "atominfo":
                atoms = _atoms(element)
            elif element.tag == "structure" and not element.get("name") and atoms:
                if int(settings.get("IBRION", 0)) != 0:
                    raise InputError(
                        "This vasprun.xml is no molecular dynamics: its IBRION is not 0."
                    )
                cell = _rows(element, "basis")
                time = step * float(settings["POTIM"]) if "POTIM" in settings else None
                positions = _rows(element, "positions") @ cell
                yield Configuration(
                    atoms, positions, file.tell() / size, cell, step=step, time=time, info=info
                )
                step += _steps_between_frames(settings)


def _steps_between_frames(settings: dict[str, str]) -> int:
    """Before VASP 6.4.3, this file has every step, whatever ML_OUTBLOCK says."""
    version = [int(each) for each in re.findall(r"\d+", settings.get("version") or "")[:3]]
    return 1 if version and version < [6, 4, 3] else int(settings.get("ML_OUTBLOCK", 1))


def _atoms(info: Any) -> Topology:
    rows, kinds = (info.findall(f"array[@name='{name}']/set/rc") for name in ("atoms", "atomtypes"))
    masses = (
        np.array([kinds[int(row[1].text) - 1][2].text for row in rows], float) if kinds else None
    )
    return Topology.named([row[0].text.strip() for row in rows], masses=masses)


def _rows(structure: Any, name: str) -> Array:
    return np.loadtxt([row.text for row in structure.find(f".//varray[@name='{name}']")], ndmin=2)


def _recognises(path: Path, head: bytes) -> bool:
    return bool(re.search(rb"<modeling\b|<!DOCTYPE modeling", head))


FORMATS = [Format("vasprun", "vasprun.xml", "a VASP run", _recognises, reader(_frames), True)]
