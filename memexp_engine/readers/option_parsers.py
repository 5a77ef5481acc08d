"""Parsers of the options. Each takes a value or its text, and also what it has returned."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from ..errors import InputError, Notice, quoted
from ..parameters import parse_number, parse_settings, unknown
from ..results.windows import parse_windows
from ..typed import number, with_unit

Parse = Callable[[Any], Any]


def text(value: Any) -> str | None:
    return None if value is None else str(value)


def positive(words: str) -> Parse:
    return lambda value: None if value is None else number(value, words)


def in_unit(value: Any, name: str, units: Mapping[str, float], unit: str) -> float:
    """A number in that one of the `units`, which is also what a bare number is in."""
    amount, own = with_unit(value, f"The {name}")
    if own and own not in units:
        raise unknown(f"unit of {name}", own, units)
    return float(f"{amount * units[own] / units[unit]:.15g}") if own else amount


def measure(name: str, units: Mapping[str, float]) -> Parse:
    """To SI, from a number in SI or one with its unit."""
    si = next(unit for unit, size in units.items() if size == 1)
    return lambda value: None if value is None else in_unit(value, name, units, si)


def kelvin(value: Any) -> float:
    amount, unit = with_unit(value, "A temperature", (-273.15, 1e30))
    if unit not in (None, "K", "C", "°C", "ºC"):
        raise unknown("unit of temperature", unit, ("K", "°C"))
    amount += 273.15 * (unit not in (None, "K"))
    return number(float(f"{amount:.10g}"), "A temperature in K")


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
