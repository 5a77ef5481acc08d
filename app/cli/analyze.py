"""`memexp analyze`"""

import textwrap
from collections.abc import Sequence

from memexp_engine import Sweep
from memexp_engine.data import ROLES, Hints, Notes, examine_all, formats
from memexp_engine.parameters import parse_settings

from .. import terminal
from .arguments import Parser
from .output import progress_bar, report

_OPTIONS = [  # those without a value are switches
    ("--dt", "T", "time of one frame (default: the file's, or per frame)"),
    ("--timestep", "DT", "time of one MD step, for files that count them"),
    ("--scale", "LENGTH", "length of one coordinate unit, such as a pixel"),
    ("--length-unit", "NAME", "a label, such as µm"),
    ("--time-unit", "NAME", "a label, such as s"),
    ("--axes", "xy", "analyse only these axes"),
    ("--frames", "START:STOP[:STEP]", "analyse only these frames, counted from 0"),
    ("--select", "TEXT", "species, or an MDAnalysis selection"),
    ("--reference", "TEXT", "the atoms whose centre of mass is held still"),
    ("--molecules", "", "follow the molecules' centres of mass"),
    ("--remove-drift", "", "take out the common motion, and any rotation"),
    ("--max-step", "LENGTH", "cut tracks at longer steps, in the file's unit"),
    ("--drop-stuck", "", "leave out tracks that barely move"),
    ("--exposure", "T", "the camera's, in the unit of time; for the localisation error"),
    ("--temperature", "T[,T]", "in K, or as 20C; one for each file gives an Arrhenius fit"),
    ("--extrapolate", "T", "that fit's D at this temperature (default 300)"),
    ("--radius", "R", "of the beads, in m or as 0.5um"),
    ("--viscosity", "ETA", "in Pa·s, or as 1mPas"),
    ("--topology", "FILE", "atom names and molecules, or CP2K's cell file"),
    ("--box", "L[,L,L]", "unwrap in this periodic box"),
]


def analyze(arguments: Sequence[str]) -> int:
    """analyse a trajectory of your own"""
    known = textwrap.fill(f"formats: {', '.join(each.title for each in formats())}.", 80)
    packing = "Most binary formats need the md extra. Any file may be packed (gz, bz2, xz)."
    parser = Parser("analyze", str(analyze.__doc__), f"{known}\n{packing}")
    parser.add_argument("files", metavar="FILE", nargs="+", help="several are pooled as replicas")
    for flag, value, words in _OPTIONS:
        if value:
            parser.option(flag, value, words)
        else:
            parser.add_argument(flag, action="store_true", help=words)
    parser.option(
        "--column", "ROLE=NAME", f"roles: {', '.join(ROLES)}", action="append", default=[]
    )
    parser.option("--charge", "SPECIES=Z", "gives the conductivity", action="extend", nargs="+")
    parser.option("--per-track", "FILE.csv", "write each track's own D")
    parser.add_output()
    parser.add_figure()
    options = parser.parse_intermixed_args(arguments)
    names = (flag.removeprefix("--").replace("-", "_") for flag, *_ in _OPTIONS)
    given = {name: getattr(options, name) for name in names}
    with progress_bar("reading") as show:
        hints = Hints(
            **given, columns=parse_settings(options.column), charge=options.charge, progress=show
        )
        found = examine_all(options.files, hints, Notes(), per_track=options.per_track)
    if isinstance(found, Sweep):
        report(found, options, terminal.describe_sweep)
    else:
        report(found.result, options)
    return 0
