"""gemmi on the site: its space groups, from a table beside this file. It reads no CIF."""

import json
import re
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple, NoReturn

from memexp_engine import InputError

_UNIT = 1 / 24  # of the entries of an operation


class Operation(NamedTuple):
    rotation: list[list[int]]
    translation: list[int]

    def float_seitz(self) -> list[list[float]]:
        rows = ([*row, shift] for row, shift in zip(self.rotation, self.translation, strict=True))
        return [*([each * _UNIT for each in row] for row in rows), [0, 0, 0, 1]]


class SpaceGroup:
    def __init__(self, name: str) -> None:
        self._name = name
        self.hm, self.number, self.ext, self._system, self._operations = _table()["groups"][name]

    def xhm(self) -> str:
        return self._name

    def crystal_system_str(self) -> str:
        return self._system

    def operations(self) -> list[Operation]:
        return [Operation(each[:3], each[3]) for each in self._operations]


@cache
def _table() -> dict[str, Any]:
    return json.loads(Path(__file__).with_name("space_groups.json").read_bytes())


def spelling(name: str) -> str:
    return re.sub(r"[ _]", "", name).lower()


def find_spacegroup_by_number(number: int) -> SpaceGroup:
    return SpaceGroup(_table()["numbers"][number - 1])


def find_spacegroup_by_name(
    name: str, alpha: float = 0, gamma: float = 0, prefer: str = "1"
) -> SpaceGroup | None:
    if name.strip().isdigit():
        return find_spacegroup_by_number(int(name)) if 1 <= int(name) <= 230 else None
    settings = _table()["names"].get(spelling(name))
    rhombohedral = gamma < 1.125 * alpha
    return settings and SpaceGroup(settings[2 * rhombohedral + (prefer == "2")])


def __getattr__(name: str) -> NoReturn:
    if name.startswith("__"):
        raise AttributeError(name)
    raise InputError(
        "This site cannot read a CIF. Open it on the Build page of an installed memexp, and bring "
        "the lattice file that it makes."
    )
