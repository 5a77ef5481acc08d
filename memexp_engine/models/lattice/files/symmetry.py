"""Space groups by their symbols, through gemmi."""

import re
from collections.abc import Iterable
from typing import Any

import numpy as np

from ....kernels.jit import Array

SpaceGroup = Any  # gemmi's, which is imported only when a file needs it


def settings_of(symbol: str, cell: Array) -> list[SpaceGroup]:
    """What a symbol or a number may mean: no group, one, or the same with its two origins.

    The cell decides between hexagonal and rhombohedral axes.
    """
    import gemmi

    name = re.sub(r"_|\((No\.? *)?\d+\)$", "", symbol[:40].strip()).strip()
    for mark, origin in ("S", 1), ("Z", 2), ("O1", 1), ("O2", 2):  # as databases write them
        name = re.sub(rf" *:?{mark}$", f":{origin}", name)
    if not re.fullmatch(r"[ -~]+", name) or name.startswith("0") or len(cell) != 3:
        return []
    name, colon, setting = name.partition(":")
    if name.strip().isdigit():
        if not 1 <= int(name) <= 230:
            return []
        name = gemmi.find_spacegroup_by_number(int(name)).hm
    name += colon + setting.strip()
    a, b, c = cell / np.linalg.norm(cell, axis=1)[:, None]
    alpha, gamma = np.degrees(np.arccos([b @ c, a @ b]))
    found = (gemmi.find_spacegroup_by_name(name, alpha, gamma, origin) for origin in "12")
    return list({each.xhm(): each for each in found if each}.values())


def matrices(operations: Iterable[Any]) -> Array:
    """gemmi's operations as affine matrices."""
    return np.array([each.float_seitz() for each in operations])


def fits(operations: Array, cell: Array, tolerance: float = 1e-3) -> bool:
    """Whether they keep all distances in this cell."""
    metric, turns = cell @ cell.T, operations[:, :3, :3]
    turned = turns.swapaxes(1, 2) @ metric @ turns
    return np.allclose(turned, metric, rtol=0, atol=tolerance * metric.max())


def described(group: SpaceGroup) -> str:
    settings = {
        "1": ", origin choice 1",
        "2": ", origin choice 2",
        "H": ", hexagonal axes",
        "R": ", rhombohedral axes",
    }
    return f"{group.hm} (No. {group.number}){settings.get(group.ext, '')}"
