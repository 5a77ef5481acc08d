"""The separator of a series' first row, and the names of its columns."""

import re
from collections.abc import Sequence

from ...errors import InputError
from ...units import SECONDS
from ..tables.delimited import SEPARATORS, cells_of, is_numbers

_BRACKETED = re.compile(r"[(\[].*[)\]]")
_WORD_AND_UNIT = re.compile(r'"[^"]*"|\S+(?:\s+(?:\([^)]*\)|\[[^\]]*\]))?')
_UNITS = {*SECONDS, "-", "K", "bar", "atm", "Pa", "MPa", "GPa", "kbar"}


def is_number(cell: str) -> bool:
    """However its digits are grouped."""
    return is_numbers([re.sub(r"(?<=\d)[\s'’,.](?=\d{3}\b)", "", cell)])


def layout(above: Sequence[str], row: str) -> tuple[str, list[str]] | None:
    """None if that is no row. Without a header among the lines `above`, the names are 1, 2, …

    Only a header tells a row that has words in it from other text.
    """
    split = {each: cells_of(row.strip("\n"), each) for each in SEPARATORS}
    counts = {each: sum(map(is_number, cells)) for each, cells in split.items()}
    separators = sorted(filter(counts.__getitem__, split), key=lambda each: -counts[each])
    plain = [each for each in separators if all(map(is_number, filter(None, split[each])))]
    plain.sort(key=lambda each: not is_numbers(split[each]))  # grouped digits are the last resort
    for separator in plain or separators:
        cells = split[separator]
        filled = max(at + 1 for at, cell in enumerate(cells) if cell)
        if not plain and (filled < 2 or (separator == " " and 2 * counts[" "] < filled)):
            continue
        if names := _names(above, separator, range(filled, len(cells) + 1), strict=not plain):
            return (separator if len(names) > 1 else " ", names)
    if not plain:
        return None
    separator, cells = plain[0], split[plain[0]]
    width = max(at + 1 for at, cell in enumerate(cells) if cell)
    fewer = range(max(2, (width + 1) // 2), width)
    if separator == "," and "." not in row and _names(above, ",", fewer, strict=True):
        raise InputError(
            "Commas seem to separate both the cells and the decimals. Save the file with "
            "semicolons or decimal points."
        )
    return (separator if width > 1 else " "), [str(at + 1) for at in range(width)]


def _names(above: Sequence[str], separator: str, widths: range, *, strict: bool) -> list[str]:
    """From the nearest line that has so many words. A line of units may follow it."""
    fitting = []
    for line in reversed(above):
        for each in (separator,) if strict else (separator, *SEPARATORS):
            names = _words(line.lstrip("#% "), each)
            if len(names) in widths and not any(map(is_number, names)):
                fitting.append(names)
                break
    if not fitting:
        return []
    nearest = fitting[0]
    units = [each.strip("()[]") for each in nearest]
    marked = sum(bool(_BRACKETED.fullmatch(each)) or each in _UNITS for each in nearest)
    if len(fitting) > 1 and 2 * marked >= len(nearest) == len(fitting[1]):
        pairs = zip(fitting[1], units, strict=True)
        return [f"{name} ({unit})" if unit.strip("-") else name for name, unit in pairs]
    return nearest


def _words(line: str, separator: str) -> list[str]:
    if separator == " ":
        bracketed = all(map(_BRACKETED.fullmatch, line.split()))
        words = line.split() if bracketed else _WORD_AND_UNIT.findall(line)
        return [each.strip('"') for each in words]
    words = cells_of(line.rstrip(separator + " "), separator)
    return [] if len(words) == 1 and " " in re.sub(r"\s+[(\[].*", "", words[0]) else words
