"""`memexp spread`"""

from collections.abc import Sequence
from typing import Any

import memexp_engine as mx
from memexp_engine.parameters import parse_settings
from memexp_engine.runs.commands import input_files

from .arguments import Parser, check_files
from .output import report


def spread(arguments: Sequence[str]) -> int:
    """let a coverage step or a line spread, for D_C(θ) from its profile"""
    parser = Parser(
        "spread", str(spread.__doc__), "example: memexp spread ow110 --start rows-along"
    )
    parser.add_model("parameters of a lattice model or file, other than coverage")
    parser.add_argument("--start", default="full", help="full, line, rows-along or rows-across")
    parser.option("--window", "T1:T2", "the times to use (default: the later half)")
    parser.option("--samples", "N", "the number of bands, instead of --seconds")
    parser.add_figure()
    options = parser.parse_intermixed_args(arguments)
    check_files(options, "spreading", input_files(options.model))
    model = mx.load_model(options.model)
    values: dict[str, Any] = {
        name: model.parse(name, text) for name, text in parse_settings(options.settings).items()
    }
    names = "start", "window", "preset", "seconds", "samples", "seed", "threads"
    chosen = {name: getattr(options, name) for name in names}
    for name in values.keys() & chosen.keys():
        raise mx.InputError(f"The file's {name} has the name of an option of spread: rename it.")
    report(mx.spread(model, **chosen, **values), options)
    return 0
