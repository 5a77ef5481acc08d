"""Excel workbooks, through calamine and xlrd. A sheet is read as the text table it would be."""

import csv
import io
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from ...errors import InputError, quoted
from ..info import SourceInfo
from ..packing import check_archive, check_table_size, head_of
from ..registry import Format, Loaded, ReadContext

_OLD = b"\xd0\xcf\x11\xe0"
_MOST_CELLS = 50_000_000  # with the empty ones in the rectangle that a sheet fills
_TOO_MANY = (
    f"The workbook has over {_MOST_CELLS:,} cells, with the empty ones between those that are "
    "filled in. Delete any stray cells, or save it as CSV."
)


def _read(path: Path, context: ReadContext) -> Loaded:
    import pandas as pd

    from ..tables.delimited import parse_delimited
    from ..tables.frame import read_table

    check_table_size(path.stat().st_size)
    tables, failures, notices = {}, [], []
    for name, text in _as_text(path, context.scratch):
        try:
            tables[name], own = parse_delimited(text, context.options)
            notices += own
        except InputError as error:
            failures.append(error)
    if not tables:
        raise failures[0] if failures else InputError("The workbook has no cells filled in.")
    main = max(tables.values(), key=lambda each: (each.attrs["complete"], len(each)))
    alike = {name: each for name, each in tables.items() if each.columns.equals(main.columns)}
    info = SourceInfo({"sheets": quoted(", ".join(alike), 80)}, tuple(notices))
    if len(alike) == 1:
        return read_table(main, context.options, info)
    notice = f"The {len(alike)} sheets with the same columns are taken for separate movies."
    joined = pd.concat([each.assign(sheet=name) for name, each in alike.items()], ignore_index=True)
    joined.attrs = main.attrs
    return read_table(joined, context.options, info.adding(notices=[notice]))


def _as_text(path: Path, scratch: Path) -> list[tuple[str, Path]]:
    written, cells, size = [], 0, 0
    try:
        for number, (name, area, rows) in enumerate(_sheets(path)):
            if (cells := cells + area) > _MOST_CELLS:
                raise InputError(_TOO_MANY)
            target = scratch / f"sheet{number}"
            with target.open("w", encoding="utf-8", newline="") as file:
                write = csv.writer(file, delimiter="\t").writerow
                for row in rows:
                    while row and row[-1] == "":
                        row.pop()
                    if row:
                        check_table_size(size := size + write(row))
            if target.stat().st_size:
                written.append((name, target))
    except InputError:
        raise
    except Exception as error:  # each library fails in ways of its own
        if "Cell limit" in str(error):  # calamine's own, which is higher
            raise InputError(_TOO_MANY) from None
        raise InputError(
            f"This seems to be a workbook, but it is damaged or locked: {quoted(error, 80)}."
        ) from None
    return written


def _sheets(path: Path) -> Iterator[tuple[str, int, Iterable[list[Any]]]]:
    """Each one's name, its number of cells, and its rows."""
    import xlrd
    from python_calamine import CalamineWorkbook, SheetTypeEnum

    if head_of(path).startswith(_OLD):  # calamine would hold all its sheets at once
        with xlrd.open_workbook(
            path, logfile=io.StringIO(), on_demand=True, ragged_rows=True
        ) as old:
            for each in old:
                yield each.name, each.nrows * each.ncols, map(each.row_values, range(each.nrows))
        return
    check_archive(path)
    with path.open("rb") as file, CalamineWorkbook.from_filelike(file) as book:
        for at, facts in enumerate(book.sheets_metadata):
            if facts.typ != SheetTypeEnum.WorkSheet:
                continue
            sheet = book.get_sheet_by_index(at, load_merged_cells=False)
            if sheet.start and sheet.end:
                margin: list[Any] = [""] * sheet.start[1]  # columns may be given by their numbers
                rows = (margin + row for row in sheet.iter_rows())
                yield sheet.name, (sheet.end[0] + 1) * (sheet.end[1] + 1), rows


def _recognises(path: Path, head: bytes) -> bool:
    named = path.suffix.lower() in (".xlsx", ".xlsm") or b"xl/" in head
    return head.startswith(_OLD) or (head.startswith(b"PK\x03\x04") and named)


FORMATS = [Format("workbook", "Excel workbooks", "a workbook of tracks", _recognises, _read)]
