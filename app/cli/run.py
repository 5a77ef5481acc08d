"""`memexp run`"""

from collections.abc import Sequence

from memexp_engine.parameters import parse_settings
from memexp_engine.runs.commands import Simulation, input_files, sharing_the_first_compilation

from .arguments import Parser, check_files
from .output import INTERRUPTED, progress_bar, report


def run(arguments: Sequence[str]) -> int:
    """simulate one state of a model"""
    parser = Parser(
        "run", str(run.__doc__), "example: memexp run ow110 temperature=700 --seconds 5"
    )
    parser.add_simulation("parameters; see memexp models MODEL")
    parser.add_fit_window()
    options = parser.parse_intermixed_args(arguments)
    check_files(options, "result", input_files(options.model))
    names = "preset", "seconds", "samples", "precision", "seed", "tau0", "threads", "fit_window"
    given = {name: getattr(options, name) for name in names}
    simulation, status = Simulation(options.model, parse_settings(options.settings), **given), 0
    with progress_bar("compiling", at_once=True) as show, sharing_the_first_compilation():
        try:
            simulation.run(show)
        except KeyboardInterrupt:
            if not simulation.has_result:
                raise
            status = INTERRUPTED
        result = simulation.result
    report(result, options)
    return status
