"""`memexp spread`"""

from collections.abc import Sequence
from typing import Any

import memexp_engine as mx
from memexp_engine.models import find_model
from memexp_engine.parameters import parse_settings
from memexp_engine.runs.commands import input_files

from .. import terminal
from .arguments import Parser, check_files
from .output import report


def spread(arguments: Sequence[str]) -> int:
    """let a coverage step spread, for D_C(θ) by Boltzmann–Matano"""
    parser = Parser(
        "spread", str(spread.__doc__), "example: memexp spread ow110 --start rows-along"
    )
    parser.add_model("parameters of a lattice model, other than coverage")
    parser.add_argument("--start", default="full", help="full, rows-along or rows-across")
    parser.option("--window", "T1:T2", "times in MCS (default: the later half)")
    parser.option("--samples", "N", "the number of bands, instead of --seconds")
    options = parser.parse_intermixed_args(arguments)
    check_files(options, "spreading", input_files(options.model))
    values: dict[str, Any] = {
        name: find_model(options.model).parse(name, text)
        for name, text in parse_settings(options.settings).items()
    }
    names = "start", "window", "preset", "seconds", "samples", "seed", "threads"
    chosen = {name: getattr(options, name) for name in names}
    report(mx.spread(options.model, **chosen, **values), options, terminal.describe_spreading)
    return 0
