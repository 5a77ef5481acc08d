"""Numbers as people type them: with a decimal comma, as a fraction, or with a unit."""

import math
import re
from contextlib import suppress
from typing import Any

from .errors import InputError
from .parameters import parse_number
from .units import SECONDS, symbol

_WITH_UNIT = re.compile(r"([-−+\d.,/\s]*\d\.?(?:[eE][-−+]?\d+)?)\s*([^-−+\d.,/\s].*)?")


def number(value: Any, words: str = "It", bounds: tuple[float, float] = (1e-30, 1e30)) -> float:
    """A number as people type it: 0.04, 0,04 or 1/25."""
    if isinstance(value, str) and re.fullmatch(r"\s*[-−+]?[1-9]\d{0,2},\d{3}\s*", value):
        ways = f"{value.replace(',', '')} or {value.replace(',', '.')}"
        raise InputError(f"{words} could be read in two ways: write {ways}.")
    with suppress(ValueError, ZeroDivisionError):
        if isinstance(value, str):
            above, _, below = value.replace(",", ".").replace("−", "-").partition("/")
            value = float(above) / float(below or 1)
    return parse_number(words, value, bounds)


def with_unit(
    value: Any, words: str = "It", bounds: tuple[float, float] = (1e-30, 1e30)
) -> tuple[float, str | None]:
    """A number, and the symbol of any unit that follows it, as in 40 ms."""
    if not (found := _WITH_UNIT.fullmatch(value.strip()) if isinstance(value, str) else None):
        return number(value, words, bounds), None
    return number(found[1], words, bounds), found[2] and symbol(re.sub(r"[\s·*]", "", found[2]))


def plain(text: str, unit: str = "") -> str:
    """The text of a bare number in `unit`: 700 for 700 K, and 0.01 for 1% if there is no unit.

    Any other text comes back as it is, for its reader to accept or refuse.
    """
    with suppress(ValueError):
        float(text)
        return text
    sizes = SECONDS if unit in SECONDS else {symbol(unit): 1.0} if unit else {"": 1.0, "%": 0.01}
    with suppress(InputError, KeyError):
        amount, own = with_unit(text, bounds=(-math.inf, math.inf))
        return f"{amount * sizes[own] / sizes[symbol(unit)] if own else amount:.15g}"
    return text
