"""`memexp sweep`"""

import sys
from collections.abc import Sequence
from contextlib import suppress

from memexp_engine.figures.sweep_view import check_choices, chosen_view
from memexp_engine.parameters import parse_settings, split_axes
from memexp_engine.runs.commands import Batch, input_files

from ..wording import parse_reference
from .arguments import Parser, check_files
from .output import INTERRUPTED, print_result, progress_bar, save_figure


def sweep(arguments: Sequence[str]) -> int:
    """simulate a model over one or two parameters"""
    example = "example: memexp sweep ow110 temperature=500:900:5 coverage=0.3,0.45 --seconds 5"
    parser = Parser("sweep", f"{sweep.__doc__}; the options apply to each point", example)
    parser.add_simulation("a,b,c or start:stop:count to sweep; one value to fix")
    parser.option("--quantity", "NAME", "what is drawn, and what --precision applies to")
    parser.option("--style", "S", "of the figure: curves, arrhenius or heat-map")
    parser.option("--overlay", "MSD,DMF,fit", "also draw any of these; fit also prints its barrier")
    parser.option("--scheduler", "ADDRESS", "run on this Dask scheduler")
    parser.option(
        "--reweight",
        "name=value,…",
        "also reweight one ensemble of paths, simulated at these values",
        nargs="?",
        const="defaults",
    )
    options = parser.parse_intermixed_args(arguments)
    axes, values = split_axes(parse_settings(options.settings))
    check_files(options, "sweep", input_files(options.model))
    names = "preset", "seconds", "samples", "precision", "tau0", "seed", "out", "force", "quantity"
    given = {name: getattr(options, name) for name in names}
    batch = Batch(options.model, axes, values, reweight=parse_reference(options.reweight), **given)
    _, overlays = check_choices(batch.sweep, options.style, options.overlay)
    status = INTERRUPTED
    try:
        with suppress(KeyboardInterrupt), progress_bar("sweeping") as show:
            batch.run(options.threads, options.scheduler, show)
            status = int(bool(batch.sweep.failures))
        print_result(batch.sweep, options)
        if "fit" in overlays and batch.sweep.points and not options.json:
            print(*chosen_view(batch.sweep, overlay="fit").barriers(), sep="\n")
    finally:
        batch.save()
    if status == INTERRUPTED and options.out is not None:
        print("Stopped. The same command goes on with the missing points.", file=sys.stderr)
    save_figure(batch.sweep, options, style=options.style, overlay=options.overlay)
    return status
