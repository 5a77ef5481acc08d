"""Time series in columns: LAMMPS's fix ave/time and logs, GROMACS's xvg, or a plain table."""

import io
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from ..errors import InputError, Notice, quoted
from ..kernels.jit import Array
from .packing import as_plain_text, check_table_size, unpacked

_LEGEND = re.compile(r'@\s*s\d+\s+legend\s+"(.*)"')
_NUMBER = r"[-+]?(?:(?:\d++\.?\d*+|\.\d++)(?:e[-+]?\d++)?|nan|inf)"
_ROW = re.compile(rf"(?:{_NUMBER}(?:[\s,;]++|$))++", re.IGNORECASE)


@dataclass(frozen=True)
class TimeSeries:
    names: list[str]
    rows: Array

    def places(self, name: str) -> list[int]:
        return column_places(self.names, name)


@dataclass(frozen=True)
class _TextTable:
    """One table of a file, not yet parsed."""

    header: str
    separator: str
    names: list[str]
    lines: list[str] = field(default_factory=list)


def column_places(names: Sequence[str], name: str) -> list[int]:
    """`c_flux` stands for `c_flux[1]`, `c_flux[2]` and so on. Numbers count columns from 1."""
    known = [each.lower() for each in names]
    if name.lower() in known:
        return [known.index(name.lower())]
    if name.isdecimal():
        return [int(name) - 1] * (0 < int(name) <= len(known))
    return [
        at
        for at, each in enumerate(known)
        if re.fullmatch(re.escape(name.lower()) + r"\[\d+\]", each)
    ]


def read_series(
    path: Path, scratch: Path, wanted: Sequence[str], largest: int
) -> tuple[TimeSeries, list[str]]:
    """Of several runs in a log, the last that has the `wanted` columns, and any notices."""
    from .tables.cells import numbers  # pandas takes a while to import
    from .tables.delimited import open_text, parse_rows

    try:
        plain = as_plain_text(unpacked(path, scratch, largest), scratch)
        check_table_size(plain.stat().st_size)
        with open_text(plain) as file:
            tables, notices = _cut_into_tables(file)
    except OSError as error:
        raise InputError(f"Cannot read {path.name}: {error.strerror}.") from None
    if not tables:
        raise InputError(f"{path.name} seems to hold no columns of numbers.")
    fitting = [
        each
        for each in tables
        if wanted and all(column_places(each.names, name) for name in wanted)
    ]
    if not fitting:
        names = max(tables, key=lambda each: len(each.lines) * len(each.names)).names
        lacking = (
            f"It has no column {quoted(', '.join(wanted), 60)}."
            if wanted
            else "Which columns hold the flux?"
        )
        raise InputError(
            Notice(lacking, f"Choose from: {quoted(' '.join(names), 300)}.", "flux_columns")
        )
    if len(fitting) > 1:
        notices.append(f"{path.name} holds {len(fitting)} runs, and only the last is used.")
    last = fitting[-1]
    text = io.BytesIO("\n".join(last.lines).encode())
    table = parse_rows(text, last.separator, last.names)
    columns = [numbers(column, last.separator) for _, column in table.items()]
    return TimeSeries(last.names, np.column_stack(columns)), notices


def _cut_into_tables(lines: Iterable[str]) -> tuple[list[_TextTable], list[str]]:
    """A table begins with a row of numbers, and takes its names from the line above."""
    from .tables.delimited import layout_of_numbers

    tables, legends, notices, header = [], [], [], ""
    table: _TextTable | None = None
    for line in lines:
        if legend := _LEGEND.match(line):
            legends.append(legend[1].replace(" ", "-"))
        if not (text := line.strip().strip(",;")) or text.startswith(("@", "&", "WARNING")):
            continue
        if not _ROW.fullmatch(text):
            header = text.lstrip("# ")
            # A comment or the same header may come between rows, but a log's next run is another.
            other = table and header != table.header and not text.startswith("#")
            table = None if other or re.match(r'"?Step\b', header) else table
            continue
        text = text.replace("\t", " ")
        if table is None:
            above = "\t".join(["Time", *legends]) if legends else header
            tables.append(table := _TextTable(header, *layout_of_numbers(above, text)))
        if not line.endswith("\n"):
            notices.append("The last row may be cut off, and was left out.")
        elif len(text.split(table.separator.strip() or None)) == len(table.names):
            table.lines.append(text)
        elif len(table.lines) > 1:
            raise InputError(
                f"The row {quoted(text)} does not have {len(table.names)} numbers like the others."
            )
        else:
            table = None
    return [each for each in tables if len(each.lines) > 1], notices
