"""Finds the table in a text file, however a program or a spreadsheet has saved it."""

import codecs
import csv
import re
from pathlib import Path

import pandas as pd

from ...errors import InputError, quoted
from ..registry import formats
from ..trajectory import Hints, Notes, Trajectory
from .columns import is_complete, recognise, unit_of
from .frame import read_table

_SEPARATORS = "\t", ";", ",", "|", " "
_HEAD_BYTES, _HEAD_LINES = 2**18, 200
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_NUMBER = re.compile(r"\s*[-+−]?[.,]?\d")


def read_delimited(path: Path, hints: Hints, notes: Notes) -> Trajectory:
    with path.open("rb") as file:
        head = file.read(_HEAD_BYTES)
    encoding = _encoding(head)
    lines = re.split(r"\r\n|\r|\n", head.decode(encoding, "replace"))[:_HEAD_LINES]
    separator, names, first_row = _layout(lines, hints)
    notes.header = names
    with path.open(encoding=encoding, errors="replace") as text:
        for _ in range(first_row):
            text.readline()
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
    if _is_cut_off(path, encoding, separator, lines[first_row:]):
        notes.warnings.append("The last row is cut off, and was left out.")
        table = table.iloc[:-1]
    return read_table(table, hints, notes, separator)


def _encoding(head: bytes) -> str:
    for mark, encoding in _MARKS.items():
        if head.startswith(mark):
            return encoding
    if head.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise InputError("This is a workbook or a zip archive: save the table as CSV.")
    for encoding, high_bytes in ("utf-16-le", head[1::2]), ("utf-16-be", head[::2]):
        if high_bytes.count(0) > 0.8 * len(high_bytes) and head.count(0) < 0.55 * len(head):
            return encoding
    if b"\0" in head:
        known = ", ".join(each.title for each in formats())
        raise InputError(f"This is a binary file of an unknown format. memexp reads: {known}.")
    try:
        codecs.getincrementaldecoder("utf-8")().decode(head)
    except UnicodeDecodeError:
        return "cp1252"  # a wrong code page can spoil a name, but never a number
    return "utf-8-sig"


def _cells(line: str, separator: str) -> list[str]:
    if separator == " ":
        return line.split()
    try:
        return [
            cell.strip()
            for cell in next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
        ]
    except csv.Error:
        return []


def _layout(lines: list[str], hints: Hints) -> tuple[str, list[str], int]:
    """The separator, the column names with any units, and the line where the data begin."""
    candidates = [
        (separator, number, _cells(line.lstrip("#% "), separator))
        for number, line in enumerate(lines)
        for separator in _SEPARATORS
    ]
    for separator, number, names in candidates:
        roles = recognise(names, hints.columns)
        if not is_complete(roles):
            continue
        place = next(roles[axis] for axis in "xyz" if axis in roles)
        clock = roles.get("frame", roles.get("time", 0))
        for first_row in range(number + 1, min(number + 6, len(lines))):
            cells = _cells(lines[first_row], separator) + [""] * len(names)
            if _NUMBER.match(cells[place]) or _NUMBER.match(cells[clock]):
                return separator, names, first_row
            if is_complete(recognise(cells, hints.columns)) and len(cells) > 2 * len(names):
                break  # that was a title, and this is the header
            # TrackMate repeats the header in other words, and then gives the units.
            if re.fullmatch(r"[(\[].*[)\]]", cells[place]):
                names = [
                    f"{a} {b}" if unit_of(f"_ {b}") else a
                    for a, b in zip(names, cells, strict=False)
                ]

    # No names are known. The widest row of words is the header, for the message to list.
    wordy = [
        each for each in candidates if len(each[2]) > 1 and not any(map(_NUMBER.match, each[2]))
    ]
    if not wordy:
        raise InputError(
            "Cannot find a table with a header row. Put the column names above the data, "
            "such as: particle, frame, x, y."
        )
    separator, number, names = max(wordy, key=lambda each: (each[0] != " ", len(each[2])))
    return separator, names, number + 1


def _is_cut_off(path: Path, encoding: str, separator: str, rows: list[str]) -> bool:
    """A last line with no line end, which lacks cells or the decimals that all rows have."""
    if encoding.startswith(("utf-16", "utf-32")):
        return False
    with path.open("rb") as file:
        file.seek(max(0, path.stat().st_size - 4096))
        last = _cells(re.split(r"[\r\n]", file.read().decode(encoding, "replace"))[-1], separator)
    usual = [cells for row in rows[:-1] if (cells := _cells(row, separator))]
    if not last or not usual:
        return False
    with_decimals = [bool(re.search("[.,]", cells[-1])) for cells in (last, *usual)]
    return len(last) < min(map(len, usual)) or (all(with_decimals[1:]) and not with_decimals[0])
