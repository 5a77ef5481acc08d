"""`memexp flux`"""

from collections.abc import Sequence

import memexp_engine as mx
from memexp_engine.data import KINDS, SYSTEMS

from .arguments import Parser
from .output import report


def flux(arguments: Sequence[str]) -> int:
    """a viscosity or a conductivity, from a time series"""
    formats = "formats: LAMMPS's fix ave/time and logs, GROMACS's xvg, plain columns."
    parser = Parser("flux", str(flux.__doc__), formats)
    parser.add_argument("files", metavar="FILE", nargs="+", help="several are pooled as replicas")
    parser.option("--kind", "|".join(KINDS), "what the columns hold")
    parser.option("--columns", "NAME[,NAME]", "c_flux stands for c_flux[1], c_flux[2], …")
    parser.option("--units", "|".join(SYSTEMS), "the file's")
    parser.option("--volume", "V", "of the box, in those units")
    parser.option("--temperature", "T", "in K, or reduced with lj")
    parser.option("--dt", "T", "time between rows (default: the file's)")
    parser.add_output()
    parser.add_figure()
    options = parser.parse_intermixed_args(arguments)
    names = "kind", "columns", "units", "volume", "temperature", "dt"
    report(mx.flux(options.files, **{name: getattr(options, name) for name in names}), options)
    return 0
