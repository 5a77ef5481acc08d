"""gemmi's space groups as a table, which `stand_ins/gemmi.py` reads."""

from itertools import product
from typing import Any

import gemmi

from .stand_ins.gemmi import spelling

_AXES = (90, 120), (60, 60)  # α and γ of hexagonal and of rhombohedral axes


def table() -> dict[str, Any]:
    """A name leads to four settings: on each kind of axes, with each origin preferred."""
    groups = {each.xhm(): each for each in gemmi.spacegroup_table()}
    names = {}
    for group in groups.values():
        symbols = group.hm, group.short_name(), group.hm.replace("-", ""), f"H{group.hm[1:]}"
        for name in (each + ending for each in symbols for ending in ("", f":{group.ext}")):
            found = [
                gemmi.find_spacegroup_by_name(name, *angles, origin)
                for angles, origin in product(_AXES, "12")
            ]
            if all(found):
                names[spelling(name)] = [each.xhm() for each in found]
    return {
        "names": names,
        "numbers": [gemmi.find_spacegroup_by_number(number).xhm() for number in range(1, 231)],
        "groups": {name: _described(group) for name, group in groups.items()},
    }


def _described(group: Any) -> list[Any]:
    operations = [[*each.rot, each.tran] for each in group.operations()]
    return [group.hm, group.number, group.ext, group.crystal_system_str(), operations]
