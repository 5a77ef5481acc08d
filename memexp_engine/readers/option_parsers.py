"""Parsers of the options. Each takes a value or its text, and also what it has returned."""

import re
from collections.abc import Callable, Collection, Mapping
from typing import Any

import numpy as np

from ..errors import InputError, Notice, quoted
from ..parameters import parse_number, parse_settings, unknown
from ..results.windows import parse_windows
from ..units import symbol

Parse = Callable[[Any], Any]
_WITH_UNIT = re.compile(r"(.*[\d.])\s*([^\d.\s]\D*)")


def text(value: Any) -> str | None:
    return None if value is None else str(value)


def positive(words: str) -> Parse:
    return lambda value: None if value is None else parse_number(words, value, (1e-30, 1e30))


def measure(name: str, units: Mapping[str, float]) -> Parse:
    """To SI, from a number in SI or one with its unit."""

    def parse(value: Any) -> float | None:
        found = _WITH_UNIT.fullmatch(value.strip()) if isinstance(value, str) else None
        unit = found and symbol(re.sub(r"[\s·*]", "", found[2]))
        if unit and unit not in units:
            raise unknown(f"unit of {name}", unit, units)
        number = positive(f"The {name}")(found[1] if found else value)
        return number and number * (units[unit] if unit else 1)

    return parse


def kelvin(value: Any) -> float:
    written = str(value).strip()
    if celsius := re.fullmatch(r"(-?\d+\.?\d*)\s*°?C", written):
        written = f"{float(celsius[1]) + 273.15:.10g}"
    return positive("A temperature in K")(written.removesuffix("K"))


def temperatures(value: Any) -> tuple[float, ...]:
    listed = value.split(",") if isinstance(value, str) else value
    return tuple(map(kelvin, np.ravel(() if listed is None else listed).tolist()))


def names(value: Any) -> tuple[str, ...]:
    listed = value.replace(",", " ").split() if isinstance(value, str) else value
    return tuple(map(str, listed or ()))


def sides(value: Any) -> tuple[float, ...]:
    listed = names(value.replace("×", " ")) if isinstance(value, str) else value
    return tuple(map(positive("A side of the box"), np.ravel(() if listed is None else listed)))


def roles(value: Any) -> dict[str, str]:
    if not isinstance(value, Mapping | None):
        raise InputError(Notice('Give columns as a mapping, such as {"x": "my column"}.'))
    return {role: "" if name is None else str(name) for role, name in (value or {}).items()}


def flux_choice(name: str, known: Collection[str]) -> Parse:
    def parse(value: Any) -> str:
        if value in list(known):
            return value
        lacking = f"A flux needs its {name}: {', '.join(known)}."
        cause = lacking if value is None else str(unknown(name, value, known))
        raise InputError(Notice(cause, option=name, values=list(known)))

    return parse


def flux_amount(name: str) -> Parse:
    def parse(value: Any) -> float:
        if value is None:
            raise InputError(f"A flux needs the {name}.")
        return parse_number(name, value, (1e-40, 1e30))

    return parse


def charges(value: Any) -> dict[str, float]:
    """From a mapping, or from text such as "Li=1 O=-2"."""
    if not isinstance(value, Mapping):
        words = " ".join(map(str, np.ravel(value or ()))).replace(",", " ").split()
        value = parse_settings(words)
    return {str(name): parse_number("A charge", z, (-100, 100)) for name, z in value.items()}


def axes(value: Any) -> str | None:
    if value is None:
        return None
    letters = set("".join(map(str, np.ravel(value))).lower()) - set(", ")
    if not letters or letters - set("xyz"):
        raise InputError(f"The axes must be some of x, y and z, such as xy, not {quoted(value)}.")
    return "".join(sorted(letters))


def frames(value: Any) -> slice:
    if isinstance(value, slice | range):
        parts: list[Any] = [value.start, value.stop, value.step]
    else:
        parts = list(value) if isinstance(value, tuple | list) else str(value or ":").split(":")
    try:
        ends = [int(str(each)) if str(each).strip() not in ("", "None") else None for each in parts]
    except ValueError:
        ends = []
    step = ends[2] if len(ends) == 3 and ends[2] is not None else 1
    if len(ends) not in (2, 3) or not 1 <= step < 2**31:
        raise InputError(f"Give the frames as START:STOP or START:STOP:STEP, not {quoted(value)}.")
    return slice(ends[0], ends[1], step)


def windows(value: Any) -> Any:
    """Checked, but kept as it is, since only the data say which channel is the main one."""
    return value if parse_windows(value) else None
