"""`memexp plan`"""

from collections.abc import Sequence

from memexp_engine.parameters import parse_settings
from memexp_engine.runs.commands import plan_run

from .. import plans, terminal
from .arguments import Parser
from .output import progress_bar


def plan(arguments: Sequence[str]) -> int:
    """find the box, the samples and the CPU time that a target error needs"""
    example = "example: memexp plan ow110 temperature=700 --precision 0.002"
    parser = Parser("plan", str(plan.__doc__), example)
    parser.add_state("parameters; see memexp models MODEL")
    parser.option("--precision", "REL", "the relative error that D is to have", required=True)
    parser.option("--seconds", "S", "CPU seconds of sampling for each box (default 5)")
    parser.option("--tau0", "T", "keep this time between observations")
    options = parser.parse_intermixed_args(arguments)
    given = {
        name: getattr(options, name) for name in ("preset", "seconds", "seed", "tau0", "threads")
    }
    values = parse_settings(options.settings)
    with progress_bar("compiling") as show:
        forecast = plan_run(options.model, values, options.precision, progress=show, **given)
    parts = [
        terminal.table(plans.sizes_table(forecast)) + "\n± one standard error; * is not converged",
        "\n".join([plans.advice(forecast), *(f"Warning: {each}" for each in forecast.warnings)]),
        plans.command(forecast, options.model),
    ]
    print("\n\n".join(parts))
    return 0
