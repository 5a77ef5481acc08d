"""The size of a lattice file's box as a parameter, whether or not the file makes it one."""

from dataclasses import replace
from typing import Any

import tomlkit

from ...contract import Model
from .document import parse
from .limits import MOST_SITES
from .model import lattice_model

SIZE = "size"


def own_size_parameter(model: type[Model]) -> str:
    """The parameter that alone gives the file's size, or else nothing."""
    entry = parse(model.lattice_file or "")["lattice"]["size"]
    names = {each.value.strip() for each in entry.listed() if isinstance(each.value, str)}
    alone = len(names) == 1 and names <= model.declared().keys()
    return names.pop() if alone else ""


def with_size_parameter(model: Any) -> type[Model]:
    """The same file with a parameter `size`, the cells along its longest side.

    Its default is the box of this `model`, and the other sides keep their proportion.
    """
    sides = model.system.size.tolist()
    document: Any = tomlkit.parse(model.lattice_file)
    longest = max(sides)
    scaled = [
        SIZE if each == longest else f"max(1, round({SIZE} * {each} / {longest}))" for each in sides
    ]
    document["lattice"]["size"] = SIZE if len(set(sides)) == 1 else scaled
    declaration = tomlkit.inline_table()
    declaration.update(value=longest, bounds=[1, MOST_SITES], doc="Cells a side")
    document.setdefault("parameters", tomlkit.table())[SIZE] = declaration
    return lattice_model(tomlkit.dumps(document))


def fixed_counts(*boxes: Any) -> list[str]:
    """What the file counts, where these models of different sizes have the same number of it."""
    document = parse(boxes[0].lattice_file)
    species = [replace(document, parameters=each.values)["species"] for each in boxes]
    found = []
    for name, _ in species[0].items():
        for key, what in ("count", name), ("vacancies", "vacancies"):
            numbers = {each[name][key].number(0) for each in species}
            if len(numbers) == 1 and (number := numbers.pop()):
                found.append(f"{what} ({number:,.0f})")
    return found
