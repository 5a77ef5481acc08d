"""Finds the tables of a time series among the other lines of a text file."""

import io
import re
from collections import deque
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

import pandas as pd

from ...errors import InputError, quoted
from ...kernels.jit import Array
from ..info import left_out
from ..packing import check_table_size, plain_file, unreadable
from ..tables.cells import MISSING, numbers
from ..tables.delimited import cells_of, lacks_its_end, open_text, parse_rows
from .header import is_number, layout
from .lammps_log import LammpsLog
from .styles import as_plain_rows
from .table import STEPS, Stated, TimeSeries

_NUMBER = r"[-+]?(?:(?:\d++\.?\d*+|\.\d++)(?:e[-+]?\d++)?|nan|inf)"
_ONLY_NUMBERS = re.compile(rf"(?:{_NUMBER}(?:[\s,;|]++|$))++", re.IGNORECASE)
_EXPONENT = re.compile(r"e[-+]?\d\d+\s*$", re.IGNORECASE)
_GROUPING = re.compile(r"[.,](?=\d{3}\b)")
_MULTI = re.compile(r"-{4,} Step +\d+ -+ CPU")
_LONGEST_PREAMBLE = 10_000  # lines of other text, but for those of a log
_LINES_ABOVE = 8  # among which a header is looked for


@dataclass
class _Table:
    separator: str
    header: list[str]
    stated: Stated
    lines: list[str] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)
    passed: int = 0  # lines that look like rows, but begin with a word

    def fits(self, line: str) -> bool:
        """Whether it has as many cells as the header, but for empty ones at the end."""
        if self.separator == " ":
            return len(line.partition("#")[0].split()) == len(self.header)
        cells = cells_of(line, self.separator)
        return len(cells) >= len(self.header) and not any(cells[len(self.header) :])

    def continues_with(self, line: str) -> bool:
        """For a line with words or gaps: whether it is a row, and no message or total."""
        first, own = (cells_of(each, self.separator) for each in (self.lines[0], line))
        at = next((at for at, cell in enumerate(first) if is_number(cell)), 0)
        if not self.fits(line) or not (is_number(own[at]) or own[at].lower() in MISSING):
            return False
        return any(map(is_number, own)) or len(own) == 1

    def add(self, line: str) -> None:
        if not line.endswith("\n") and self._is_cut_off(line):
            self.notices.append("The last row may be cut off, and was left out.")
        else:
            self.lines.append(line.rstrip("\n"))

    def _is_cut_off(self, line: str) -> bool:
        usual = self.lines[-100:]
        lost_exponent = any(map(_EXPONENT.search, usual)) and not _EXPONENT.search(line)
        return lost_exponent or not self.fits(line) or lacks_its_end(line, usual, self.separator)

    @cached_property
    def parsed(self) -> pd.DataFrame:
        text = "\n".join(self.lines if self.separator == " " else map(self._trimmed, self.lines))
        return parse_rows(io.BytesIO(text.encode()), self.separator, self.header)

    def _trimmed(self, line: str) -> str:
        return line.rstrip(self.separator + " ")

    def column(self, at: int) -> Array:
        cells = self.parsed.iloc[:, at]
        counts = re.fullmatch(STEPS, self.header[at]) and self.separator != " "
        if counts and not pd.api.types.is_integer_dtype(cells) and self._begins_whole(at):
            written = (cells_of(line, self.separator)[at] for line in self.lines)
            cells = pd.Series([_GROUPING.sub("", each) for each in written], name=cells.name)
        return numbers(cells, self.separator)

    def _begins_whole(self, at: int) -> bool:
        """If so, a later point or comma before three digits only groups them."""
        return cells_of(self.lines[0], self.separator)[at].isdecimal()

    def series(self) -> TimeSeries:
        first = [cells_of(each, self.separator)[: len(self.header)] for each in self.lines[:5]]
        notices = self.notices + left_out(self.passed, "rows that begin with a word, like totals")
        return TimeSeries(self.header, len(self.lines), self.column, self.stated, first, notices)


def read_series(path: Path, scratch: Path, largest: int) -> list[TimeSeries]:
    """Its tables, of which a log has one for each run."""
    try:
        plain = plain_file(path, scratch, largest)
        check_table_size(plain.stat().st_size)
        with open_text(plain) as file:
            tables = _cut_into_tables(as_plain_rows(file))
    except OSError as error:
        raise unreadable(path, error) from None
    if not (found := [each.series() for each in tables if len(each.lines) > 1]):
        raise InputError(
            f"{path.name} seems to hold no columns of numbers. Give a table as text, or a LAMMPS "
            "log whose thermo_style is one, custom or yaml."
        )
    return found


def _cut_into_tables(lines: Iterable[str]) -> list[_Table]:
    """A table ends with its run, or at another header. Messages between its rows are passed."""
    tables: list[_Table] = []
    table: _Table | None = None
    above: deque[str] = deque(maxlen=_LINES_ABOVE)
    log, stated = LammpsLog(), Stated()
    preamble, multi_after = 0, -1
    for line in lines:
        if not (text := line.strip().strip(",;\t \x1a")) or text.startswith(("&", "WARNING")):
            continue
        numeric = bool(_ONLY_NUMBERS.fullmatch(text))
        wordy = not numeric and not log.recognised and not text.startswith(("#", "%"))
        if table and (numeric or (wordy and table.continues_with(line))):
            other = layout(above, line) if above else None
            renamed = other and other[1] != table.header and set(other[1]) & set(table.header)
            if not line.endswith("\n") or (table.fits(line) and not renamed):
                table.add(line)
                above.clear()
                continue
            if len(table.lines) > 1 and not (other and not other[1][0].isdecimal()):
                if log.recognised:
                    continue  # the output of a print command
                raise InputError(
                    f"The row {quoted(text)} does not have {len(table.header)} cells like the "
                    "others. Correct it, or take it out."
                )
            table = None
        may_begin = not table or len(table.lines) == 1
        if may_begin and (numeric or wordy) and (found := layout(above, line)):
            own = log.stated(found[1]) if log.recognised else stated
            tables.append(table := _Table(*found, own, [line.rstrip("\n")]))
            above.clear()
            continue
        preamble += wordy and not (table and len(table.lines) > 1)
        if preamble > _LONGEST_PREAMBLE:
            raise InputError(f"No table of numbers begins in {_LONGEST_PREAMBLE:,} lines of text.")
        if table and wordy and table.fits(line):
            table.passed += any(map(is_number, cells_of(line, table.separator)))
        above.append(line.rstrip("\n"))
        log.hear(text)
        multi_after = len(tables) if _MULTI.match(text) else multi_after
        if text.startswith("Loop time of") and table:
            table.stated, table = replace(table.stated, atoms=log.atoms), None
        elif text.startswith("#") and re.search(r"GROMACS|G R O M A C S", text) and not tables:
            stated = Stated("the GROMACS header", "gromacs")
    if multi_after == len(tables):
        raise InputError("The last run is in the thermo style multi. Use one, custom or yaml.")
    return tables
