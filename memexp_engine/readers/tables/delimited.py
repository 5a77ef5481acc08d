"""Finds the table in a text file, however a program or a spreadsheet has saved it."""

import csv
import re
from pathlib import Path
from typing import IO, Any, TextIO

import pandas as pd

from ...errors import InputError, quoted
from ...text import encoding_of
from ..options import AnalysisOptions
from ..registry import formats
from .columns import is_complete, recognise, side_by_side, unit_of

SEPARATORS = "\t", ";", ",", "|", " "
_HEAD_BYTES, _HEAD_LINES = 2**18, 200
_NUMBER = re.compile(r"\s*[-+−]?[.,]?\d")
_WHOLE_CELL = re.compile(r"[-+−]?(\d+([.,]\d*)?|[.,]\d+)(e[-+]?\d+)?|[-+]?(nan|inf)", re.IGNORECASE)


def parse_delimited(path: Path, options: AnalysisOptions) -> tuple[pd.DataFrame, list[str]]:
    """The table of tracks, and any notices.

    Its `attrs` have the `separator`, any body `parts` and `animals`, and whether its roles are
    `complete`.
    """
    with open_text(path) as text:
        head, encoding = text.read(_HEAD_BYTES), text.encoding
        if "\0" in head:
            known = ", ".join(each.title for each in formats())
            raise InputError(
                "This is a binary file of an unknown format, or UTF-16 without a byte-order mark. "
                f"memexp reads: {known}."
            )
        lines = head.split("\n")[:_HEAD_LINES]
        separator, names, first_row = _layout(lines, options)
        text.seek(0)
        for _ in range(first_row):
            text.readline()
        table = parse_rows(text, separator, names)
    notices = []
    if _is_cut_off(path, encoding, separator, lines[first_row:]):
        table, notices = table.iloc[:-1], ["The last row is cut off, and was left out."]
    above = [cells_of(line, separator) for line in lines[:first_row]]
    parts, animals = (  # DeepLabCut's further headers
        next((row for row in above if name in row), None) for name in ("bodyparts", "individuals")
    )
    table.attrs = {
        "separator": separator,
        "complete": _could_be_a_header(names, options),
        "parts": parts,
        "animals": animals,
    }
    return table, notices


def open_text(path: Path) -> TextIO:
    with path.open("rb") as file:
        head = file.read(_HEAD_BYTES) + file.readline(_HEAD_BYTES)
    return path.open(encoding=encoding_of(head), errors="replace")


def parse_rows(text: IO[Any], separator: str, names: list[str]) -> pd.DataFrame:
    """The rows below a header, of tracks or of a series."""
    try:
        table = pd.read_csv(
            text,
            sep=r"\s+" if separator == " " else separator,
            names=range(len(names) + 1),  # one more, to catch rows that are too long
            skipinitialspace=separator != "\t",
            comment="#" if separator == " " else None,
            low_memory=False,
        )
    except (pd.errors.ParserError, pd.errors.EmptyDataError) as error:
        detail = quoted(str(error).split("error:")[-1].strip(), 80)
        raise InputError(f"The rows below the header do not form a table: {detail}.") from None
    if table.pop(len(names)).notna().any() or not isinstance(table.index, pd.RangeIndex):
        raise InputError(
            f"Some rows have more cells than the header's {len(names)}. If commas separate both "
            "the cells and the decimals, save the file with semicolons or decimal points."
        )
    table.columns = pd.Index(names)
    return table


def _could_be_a_header(names: list[str], options: AnalysisOptions) -> bool:
    roles = recognise(names, options.columns)
    return is_complete(roles) or {"x", "y"} <= roles.keys() or bool(side_by_side(names))


def cells_of(line: str, separator: str) -> list[str]:
    if separator == " ":
        return line.split()
    try:
        return [
            cell.strip()
            for cell in next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
        ]
    except csv.Error:
        return []


def _layout(lines: list[str], options: AnalysisOptions) -> tuple[str, list[str], int]:
    """The separator, the column names with any units, and the line where the data begin."""
    candidates = [
        (separator, number, cells_of(line.lstrip("#% "), separator))
        for number, line in enumerate(lines)
        for separator in SEPARATORS
    ]
    for separator, number, names in candidates:
        if is_numbers(names) or not _could_be_a_header(names, options):
            continue
        roles = next(iter(side_by_side(names)), None) or recognise(names, options.columns)
        place = next(roles[axis] for axis in "xyz" if axis in roles)
        clock = roles.get("frame", roles.get("time", 0))
        for first_row in range(number + 1, min(number + 6, len(lines))):
            cells = cells_of(lines[first_row], separator) + [""] * len(names)
            if _NUMBER.match(cells[place]) or _NUMBER.match(cells[clock]):
                return separator, names, first_row
            if _could_be_a_header(cells, options) and len(cells) > 2 * len(names):
                break  # that was a title, and this is the header
            # TrackMate repeats the header in other words, and then gives the units.
            if re.fullmatch(r"[(\[].*[)\]]", cells[place]):
                names = [
                    f"{a} {b}" if unit_of(f"_ {b}") else a
                    for a, b in zip(names, cells, strict=False)
                ]

    # No names are known. The header is the row of words just above the numbers, if there is one.
    rows = [
        (separator, number, len(cells))
        for separator, number, cells in candidates
        if all(is_numbers(cells_of(line, separator)) for line in lines[number : number + 3])
    ]
    if rows:
        separator, number, width = max(rows[:5], key=lambda each: (-each[1], each[2]))
        above = (each[2] for each in candidates[::-1] if each[0] == separator and each[1] < number)
        numbered = [str(place + 1) for place in range(width)]
        return separator, next((each for each in above if len(each) == width), numbered), number
    wordy = [
        each for each in candidates if len(each[2]) > 1 and not any(map(_NUMBER.match, each[2]))
    ]
    if wordy:
        separator, number, names = max(wordy, key=lambda each: (each[0] != " ", len(each[2])))
        below = [cells_of(line, separator) for line in lines[number + 1 : number + 4] if line]
        if all(len(cells) == len(names) for cells in below) and (below or separator != " "):
            return separator, names, number + 1
    raise InputError(
        "This seems to be text with no table of numbers in it. Tracks need a header row, "
        "such as particle, frame, x, y, and then a row for each position."
    )


def is_numbers(cells: list[str]) -> bool:
    return any(cells) and all(_WHOLE_CELL.fullmatch(cell) for cell in cells if cell)


def _is_cut_off(path: Path, encoding: str, separator: str, rows: list[str]) -> bool:
    with path.open("rb") as file:
        file.seek(max(0, path.stat().st_size - 4096))
        last = re.split(r"[\r\n]", file.read().decode(encoding, "replace"))[-1]
    return lacks_its_end(last, rows[:-1], separator)


def lacks_its_end(line: str, rows: list[str], separator: str) -> bool:
    """Whether a last line with no line end lacks cells, or the decimals that all `rows` have."""
    last = cells_of(line, separator)
    usual = [cells for row in rows if (cells := cells_of(row, separator))]
    if not last or not usual:
        return False
    with_decimals = [bool(re.search("[.,]", cells[-1])) for cells in (last, *usual)]
    return len(last) < min(map(len, usual)) or (all(with_decimals[1:]) and not with_decimals[0])
