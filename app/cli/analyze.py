"""`memexp analyze`"""

import textwrap
from collections.abc import Sequence
from typing import Any

from memexp_engine.data import AnalysisOptions, FluxOptions, Request, examine, formats
from memexp_engine.parameters import parse_settings
from memexp_engine.results.outputs import write

from .. import terminal
from .arguments import Parser, check_files
from .output import progress_bar, report

_TAKING: dict[str, dict[str, Any]] = {
    "one": {},
    "one each time": {"action": "append", "default": []},
    "several": {"action": "extend", "nargs": "+"},
}


def add_files_and_options(parser: Parser, kind: type[AnalysisOptions | FluxOptions]) -> None:
    parser.add_argument("files", metavar="FILE", nargs="+", help="several are pooled as replicas")
    for name, option in kind.declared().items():
        flag = terminal.flag(name, series=kind is FluxOptions)
        if option.placeholder:
            parser.option(flag, option.placeholder, option.help, dest=name, **_TAKING[option.takes])
        else:
            parser.add_argument(flag, action="store_true", help=option.help)


def analyze(arguments: Sequence[str]) -> int:
    """analyse a trajectory of your own"""
    known = textwrap.fill(f"formats: {', '.join(each.title for each in formats())}.", 80)
    packing = "Most binary formats need the md extra. Any file may be packed (gz, bz2, xz)."
    parser = Parser("analyze", str(analyze.__doc__), f"{known}\n{packing}")
    add_files_and_options(parser, AnalysisOptions)
    parser.option("--per-track", "FILE.csv", "write each track's own D")
    parser.add_output()
    parser.add_figure()
    options = parser.parse_intermixed_args(arguments)
    given = {name: getattr(options, name) for name in AnalysisOptions.declared()}
    given["columns"] = parse_settings(options.columns)
    request = Request(tuple(options.files), AnalysisOptions(**given))
    table = request.table_of_tracks(options.per_track)
    check_files(options, "sweep" if request.is_sweep else "result", request.inputs, table)
    with progress_bar("reading") as show:
        examination = examine(request, show)
    report(examination.result, options)
    if options.per_track is not None:
        write(options.per_track, examination.per_track_csv())
    return 0
