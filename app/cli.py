"""The `memexp` command."""

import argparse
import os
import sys
from collections.abc import Sequence
from typing import NoReturn

from tqdm import tqdm

from memexp_engine import InputError, Result, SimulationError, __version__
from memexp_engine.analysis.storage import check_writable
from memexp_engine.errors import quoted
from memexp_engine.models import find_model
from memexp_engine.parameters import parse_number, unknown
from memexp_engine.runs.pool import Pool
from memexp_engine.runs.run import Run
from memexp_engine.runs.setup import Goal, Setup, parse_threads
from memexp_engine.runs.simulate import complete, final_result

from . import terminal

INTERRUPTED = 130


class Parser(argparse.ArgumentParser):
    def __init__(self, command: str, description: str, epilog: str | None = None) -> None:
        super().__init__(
            prog=f"memexp {command}".strip(),
            description=description,
            epilog=epilog,
            allow_abbrev=False,
            formatter_class=argparse.RawDescriptionHelpFormatter,
        )

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}. See {self.prog} --help.")

    def add_output(self) -> None:
        self.add_argument("--json", action="store_true", help="print the result as JSON, alone")
        self.add_argument("--out", metavar="FILE", help="save the result as JSON")

    def add_simulation(self, settings: str) -> None:
        self.add_argument("model", metavar="MODEL")
        self.add_argument("settings", nargs="*", default=[], metavar="name=value", help=settings)
        self.add_argument("--preset", metavar="P", help="start from this preset")
        self.add_argument("--seconds", metavar="S", help="sample for this long (default 10)")
        self.add_argument("--samples", metavar="N", help="intervals of tau0, over all replicas")
        self.add_argument("--precision", metavar="REL", help="stop at this relative error of D")
        self.add_argument("--seed", metavar="N", help="default: a new one, which is reported")
        self.add_argument("--tau0", metavar="T", help="time between observations")
        self.add_argument("--threads", metavar="N", help="default: one for each core")
        self.add_output()


def dashboard(arguments: Sequence[str]) -> int:
    """open the dashboard"""
    commands = [(f"memexp {name}", str(command.__doc__)) for name, command in COMMANDS.items()]
    parser = Parser(
        "",
        "A live laboratory for diffusion. Without a command, opens the dashboard.",
        "commands, each with a --help of its own:\n" + terminal.table(commands, "  "),
    )
    parser.add_argument("--port", metavar="N", help="default: 5006, or the next free one")
    parser.add_argument("--address", metavar="A", default="127.0.0.1", help="default: loopback")
    parser.add_argument("--no-browser", action="store_true", help="do not open a browser")
    parser.add_argument("--version", action="version", version=f"memexp {__version__}")
    options = parser.parse_args(arguments)
    port = options.port and parse_number("port", options.port, (0, 65535), whole=True)

    from .server import serve  # Panel takes seconds to import

    serve(port, options.address, show=not options.no_browser)
    return 0


def models(arguments: Sequence[str]) -> int:
    """list the models, or one model's parameters and presets"""
    parser = Parser("models", str(models.__doc__))
    parser.add_argument("name", nargs="?", metavar="NAME")
    name = parser.parse_args(arguments).name
    print(terminal.list_models() if name is None else terminal.describe_model(find_model(name)))
    return 0


def run(arguments: Sequence[str]) -> int:
    """simulate one state of a model"""
    parser = Parser(
        "run", str(run.__doc__), "example: memexp run ow110 temperature=700 --seconds 5"
    )
    parser.add_simulation("parameters; see memexp models MODEL")
    options = parser.parse_intermixed_args(arguments)
    values = parse_settings(options.settings)
    setup = Setup.of(
        options.model, values, preset=options.preset, tau0=options.tau0, seed=options.seed
    )
    goal = Goal.of(options.seconds, options.samples, options.precision)
    job, status = Run(setup, goal, Pool(parse_threads(options.threads))), 0
    if options.out is not None:
        check_writable(options.out)

    with progress_bar() as bar:

        def watch(job: Run) -> None:
            bar.set_description_str(job.phase, refresh=False)
            bar.update(job.progress() - bar.n)

        try:
            complete(job, watch)
            watch(job)
        except KeyboardInterrupt:
            if job.snapshot is None:
                raise
            status = INTERRUPTED
    report(final_result(job), options)
    return status


def progress_bar() -> "tqdm[NoReturn]":
    """Redrawn in place on a terminal, and rarely in a log."""
    live = sys.stderr.isatty()
    layout = "{desc:>13} {percentage:3.0f}% |{bar:30}| {elapsed}"
    return tqdm(
        total=1, bar_format=layout, leave=not live, miniters=0, mininterval=0 if live else 5
    )


def parse_settings(settings: Sequence[str]) -> dict[str, str]:
    values: dict[str, str] = {}
    for setting in settings:
        name, equals, value = setting.partition("=")
        if not equals:
            raise InputError(f"Expected name=value, not {quoted(setting)}.")
        if name in values:
            raise InputError(f"{quoted(name)} is given twice: keep one.")
        values[name] = value
    return values


def report(result: Result, options: argparse.Namespace) -> None:
    """Prints even if saving fails, and saves even if printing does."""
    try:
        print(result.to_json() if options.json else terminal.describe_result(result), flush=True)
    finally:
        if options.out is not None:
            result.save(options.out)


COMMANDS = {command.__name__: command for command in (models, run)}


def main(arguments: Sequence[str] | None = None) -> int:
    arguments = sys.argv[1:] if arguments is None else arguments
    for stream in sys.stdout, sys.stderr:
        if hasattr(stream, "reconfigure"):  # a legacy code page has no Greek
            stream.reconfigure(errors="backslashreplace")
    try:
        if not arguments or arguments[0].startswith("-"):
            return dashboard(arguments)
        if arguments[0] not in COMMANDS:
            raise unknown("command", arguments[0], COMMANDS)
        return COMMANDS[arguments[0]](arguments[1:])
    except (InputError, SimulationError) as error:
        print(f"memexp: {error}", file=sys.stderr)
        return 2 if isinstance(error, InputError) else 1
    except KeyboardInterrupt:
        return INTERRUPTED
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
