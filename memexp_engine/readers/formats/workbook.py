"""Excel workbooks, through openpyxl and xlrd. Each sheet is read as the text table it would be."""

import csv
import io
import warnings
from collections.abc import Iterable, Iterator
from contextlib import closing
from pathlib import Path
from typing import Any

from ...errors import InputError, quoted
from ..info import SourceInfo
from ..markup import ENTITIES
from ..packing import check_archive, check_table_size
from ..registry import Format, Loaded, ReadContext

_OLD = b"\xd0\xcf\x11\xe0"
_MOST_CELLS = 50_000_000  # with the empty ones before a row's last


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
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # openpyxl's remarks on styles
            for number, (name, rows) in enumerate(_sheets(path)):
                with (target := scratch / f"sheet{number}").open(
                    "w", encoding="utf-8", newline=""
                ) as file:
                    for row in rows:
                        if (cells := cells + len(row) + 1) > _MOST_CELLS:
                            raise InputError(
                                f"The workbook has over {_MOST_CELLS:,} cells: save it as CSV."
                            )
                        if any(cell not in (None, "") for cell in row):
                            size += csv.writer(file, delimiter="\t").writerow(row)
                            check_table_size(size)
                if target.stat().st_size:
                    written.append((name, target))
    except InputError:
        raise
    except Exception as error:  # each library fails in ways of its own
        if "Forbidden" in repr(error.__cause__ or error):
            raise InputError(ENTITIES) from None
        raise InputError(
            f"This seems to be a workbook, but it is damaged or locked: {quoted(error, 80)}."
        ) from None
    return written


def _sheets(path: Path) -> Iterator[tuple[str, Iterable[Any]]]:
    import openpyxl
    import xlrd

    with path.open("rb") as file:
        if file.read(4) == _OLD:
            with xlrd.open_workbook(
                path, logfile=io.StringIO(), on_demand=True, ragged_rows=True
            ) as book:
                for sheet in book:
                    yield sheet.name, map(sheet.row_values, range(sheet.nrows))
            return
        check_archive(path)
        with closing(
            openpyxl.load_workbook(file, read_only=True, data_only=True, keep_links=False)
        ) as book:
            for sheet in book.worksheets:
                sheet.reset_dimensions()  # the stated ones may be wrong, or vast
                yield sheet.title, sheet.values


def _recognises(path: Path, head: bytes) -> bool:
    named = path.suffix.lower() in (".xlsx", ".xlsm") or b"xl/" in head
    return head.startswith(_OLD) or (head.startswith(b"PK\x03\x04") and named)


FORMATS = [Format("workbook", "Excel workbooks", "a workbook of tracks", _recognises, _read)]
