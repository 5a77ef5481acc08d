"""`memexp analyze`"""

from collections.abc import Sequence

from memexp_engine.parameters import parse_settings
from memexp_engine.runs.live import Hints, Notes, examine, formats

from .arguments import Parser
from .output import progress_bar, report


def analyze(arguments: Sequence[str]) -> int:
    """analyse a trajectory of your own"""
    known = ", ".join(each.title for each in formats())
    packing = "Most simulation files need the md extra. Any file may be packed (gz, bz2, xz)."
    parser = Parser("analyze", str(analyze.__doc__), f"formats: {known}.\n{packing}")
    parser.add_argument("file", metavar="FILE")
    parser.option("--dt", "T", "time of one frame (default: the file's, or per frame)")
    parser.option("--scale", "LENGTH", "length of one coordinate unit, such as a pixel")
    parser.add_argument("--remove-drift", action="store_true", help="take out the common motion")
    parser.option("--select", "TEXT", "species, or an MDAnalysis selection")
    parser.option("--topology", "FILE", "atom names for XTC, TRR and DCD")
    parser.option("--box", "L[,L,L]", "unwrap in this periodic box")
    parser.option(
        "--column",
        "ROLE=NAME",
        "roles: particle, frame, time, x, y, z",
        action="append",
        default=[],
    )
    parser.option("--length-unit", "NAME", "a label, such as µm")
    parser.option("--time-unit", "NAME", "a label, such as s")
    parser.add_output()
    options = parser.parse_args(arguments)
    names = "dt", "scale", "remove_drift", "select", "topology", "box", "length_unit", "time_unit"
    given = {name: getattr(options, name) for name in names}
    with progress_bar("reading") as show:
        hints = Hints(**given, columns=parse_settings(options.column), progress=show)
        result = examine(options.file, hints, Notes()).result
    report(result, options)
    return 0
