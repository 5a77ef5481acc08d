"""`memexp flux`"""

from collections.abc import Sequence

import memexp_engine as mx
from memexp_engine.data import FluxOptions

from .analyze import add_files_and_options
from .arguments import Parser, check_files
from .output import report


def flux(arguments: Sequence[str]) -> int:
    """a viscosity or a conductivity, from a time series"""
    formats = (
        "formats: LAMMPS's fix ave/time and logs, GROMACS's xvg, CP2K's stress, plain columns.\n"
        "Whatever the file states may be left out."
    )
    parser = Parser("flux", str(flux.__doc__), formats)
    add_files_and_options(parser, FluxOptions)
    parser.add_output()
    parser.add_figure()
    options = parser.parse_intermixed_args(arguments)
    check_files(options, "result", options.files)
    names = FluxOptions.declared()
    report(mx.flux(options.files, **{name: getattr(options, name) for name in names}), options)
    return 0
