"""A file's parameters and presets, as a model declares them."""

import keyword
import math
import re
from collections.abc import Collection
from typing import Any

from ....parameters import Quantity
from ...contract import Preset
from .document import Entry

MOST_PARAMETERS = 24
_MOST_PRESETS, _SLIDERS = 256, 8
_TAKEN = {
    *("model", "preset", "seconds", "samples", "precision", "seed", "tau0", "threads", "pi"),
    *("axes", "scheduler", "out", "reweight", "view", "axis", "theme", "present", "quantity"),
    *("style", "fit", "self"),
}
"""By options and links."""


def read_parameters(document: Entry, attributes: Collection[str]) -> dict[str, Quantity]:
    """`attributes` are names that a model has already."""
    if len(entries := document["parameters"].items()) > MOST_PARAMETERS:
        raise document["parameters"].mistake(f"There may be up to {MOST_PARAMETERS} parameters.")
    counting, found = _counting(document), dict[str, Quantity]()
    for name, entry in entries:
        if not re.fullmatch(r"[A-Za-z][A-Za-z0-9_]{0,23}", name):
            raise entry.mistake(
                "Name a parameter with up to 24 plain letters, digits and underscores."
            )
        if name in _TAKEN or name in attributes or keyword.iskeyword(name):
            raise entry.mistake(f"memexp uses the name {name} itself: choose another.")
        found[name] = _quantity(name, entry, name in counting, len(found) < _SLIDERS)
    return found


def _counting(document: Entry) -> set[str]:
    """The parameters that stand alone where a whole number must."""
    places = document["lattice"]["size"].listed()
    places += [
        each[key] for _, each in document["species"].items() for key in ("count", "vacancies")
    ]
    places += [
        each["shell"] for key in ("hops", "swaps", "pairs") for each in document[key].listed()
    ]
    return {each.value.strip() for each in places if isinstance(each.value, str)}


def _quantity(name: str, entry: Entry, whole: bool, main: bool) -> Quantity:
    if not isinstance(entry.value, dict):
        entry = Entry({"value": entry.value}, entry.text, entry.place)
    entry.only("value", "bounds", "step", "unit", "doc", "label")
    value = entry["value"].required("value = 1").number()
    ends = [each.number() for each in entry["bounds"].listed()]
    if entry["bounds"] and not (
        len(ends) == 2 and ends[0] <= value <= ends[1] and ends[0] < ends[1]
    ):
        raise entry["bounds"].mistake(
            f"Give a lower and an upper bound, with the value {value:g} between them."
        )
    low, high = ends or sorted((0, 2 * value) if value else (-1, 1))
    step = entry["step"].number(
        1 if whole else 10 ** math.floor(math.log10((high - low) / 60)), (1e-300, 1e30)
    )
    words = entry["doc"].words()
    label = entry["label"].words(words if len(words) <= 28 else "", 40)
    others: dict[str, Any] = {
        "label": f"{label}," if label else name,
        "symbol": name * bool(label),
        "main": main,
    }
    return Quantity(
        round(value) if whole else value,
        bounds=(low, high) if ends else (-1e30, 1e30),
        softbounds=(low, high),
        step=step,
        unit=entry["unit"].words(longest=20),
        doc=words.rstrip(".") or f"The file's {name}",
        **others,
    )


def read_presets(document: Entry, parameters: dict[str, Quantity]) -> dict[str, Preset]:
    presets = {}
    if len(entries := document["presets"].items()) > _MOST_PRESETS:
        raise document["presets"].mistake(f"There may be up to {_MOST_PRESETS} presets.")
    for name, entry in entries:
        values = {}
        for key, each in entry.only("title", *parameters).items():
            if key != "title":
                with each.blamed():
                    values[key] = parameters[key].parse(each.value)
        presets[name] = Preset(entry["title"].words(name, 60), values)
    return presets
