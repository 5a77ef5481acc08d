"""A track table in a text file."""

from pathlib import Path

from ..info import SourceInfo
from ..packing import check_table_size
from ..registry import Format, Loaded, ReadContext


def _read(path: Path, context: ReadContext) -> Loaded:
    check_table_size(path.stat().st_size)
    from ..tables.delimited import parse_delimited  # pandas takes a while to import
    from ..tables.frame import read_table

    table, notices = parse_delimited(path, context.options)
    return read_table(table, context.options, SourceInfo(notices=tuple(notices)))


FORMATS = [Format("table", "CSV or TSV tracks", "a table of tracks", None, _read)]
