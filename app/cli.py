"""The `memexp` command."""

import argparse
import os
import sys
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import memexp_engine as mx
from memexp_engine import InputError, SimulationError, __version__
from memexp_engine.models import find_model
from memexp_engine.parameters import parse_number, unknown
from memexp_engine.runs.analyze import Analysis, parse_hints
from memexp_engine.runs.pool import Pool
from memexp_engine.runs.run import Run
from memexp_engine.runs.setup import Goal, Setup, parse_threads
from memexp_engine.runs.simulate import complete, final_result
from memexp_engine.runs.sweeps.batch import Batch

from . import terminal
from .arguments import Parser
from .progress import progress_bar
from .resources import ASSETS
from .wording import parse_reference, parse_settings, split_axes

INTERRUPTED = 130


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
    parser.add_argument(
        "--allow-host",
        metavar="NAME",
        action="append",
        default=[],
        help="another name of this server",
    )
    parser.add_argument("--prefix", metavar="PATH", default="", help="the path behind a proxy")
    parser.add_argument("--max-viewers", metavar="N", default="40", help="default: 40")
    parser.add_argument(
        "--lessons",
        metavar="FOLDER",
        type=Path,
        default=ASSETS / "lessons",
        help="lessons of your own",
    )
    parser.add_argument("--version", action="version", version=f"memexp {__version__}")
    options = parser.parse_args(arguments)
    port = options.port and parse_number("port", options.port, (0, 65535), whole=True)

    viewers = parse_number("max-viewers", options.max_viewers, (1, 1000), whole=True)

    from .server import Settings, serve  # Panel takes seconds to import

    settings = Settings(
        options.address, options.allow_host, options.prefix.strip("/"), viewers, options.lessons
    )
    serve(port, settings, show=not options.no_browser)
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

    with progress_bar("compiling", at_once=True) as show:
        try:
            complete(job, lambda job: show(job.progress(), job.phase))
        except KeyboardInterrupt:
            if job.snapshot is None:
                raise
            status = INTERRUPTED
    report(final_result(job), options)
    return status


def sweep(arguments: Sequence[str]) -> int:
    """simulate a model over one or two parameters"""
    example = "example: memexp sweep ow110 temperature=500:900:5 coverage=0.3,0.45 --seconds 5"
    parser = Parser("sweep", f"{sweep.__doc__}; the options apply to each point", example)
    parser.add_simulation("a,b,c or start:stop:count to sweep; one value to fix")
    parser.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask scheduler")
    parser.add_argument(
        "--reweight",
        metavar="name=value,…",
        nargs="?",
        const="defaults",
        help="also reweight one ensemble of paths, simulated at these values",
    )
    options = parser.parse_intermixed_args(arguments)
    axes, values = split_axes(parse_settings(options.settings))
    goal = Goal.of(options.seconds, options.samples, options.precision)
    options.reweight = parse_reference(options.reweight)
    names = "preset", "tau0", "seed", "out", "reweight"
    batch = Batch(
        options.model, axes, values, goal, **{name: getattr(options, name) for name in names}
    )
    threads, status = parse_threads(options.threads), 0
    try:
        with progress_bar("sweeping") as show:
            batch.run(threads, options.scheduler, show)
    except KeyboardInterrupt:
        status = INTERRUPTED
    print(batch.sweep.to_json() if options.json else terminal.describe_sweep(batch.sweep))
    return status or int(bool(batch.sweep.failures))


def spread(arguments: Sequence[str]) -> int:
    """let a coverage step spread, for D_C(θ) by Boltzmann–Matano"""
    parser = Parser(
        "spread", str(spread.__doc__), "example: memexp spread ow110 --start rows-along"
    )
    parser.add_model("parameters of a lattice model, other than coverage")
    parser.add_argument("--start", default="full", help="full, rows-along or rows-across")
    parser.add_argument("--window", metavar="T1:T2", help="times in MCS (default: the later half)")
    parser.add_argument("--samples", metavar="N", help="the number of bands, instead of --seconds")
    options = parser.parse_intermixed_args(arguments)
    values: dict[str, Any] = {
        name: find_model(options.model).parse(name, text)
        for name, text in parse_settings(options.settings).items()
    }
    names = "start", "window", "preset", "seconds", "samples", "seed", "threads"
    chosen = {name: getattr(options, name) for name in names}
    report(mx.spread(options.model, **chosen, **values), options, terminal.describe_spreading)
    return 0


def analyze(arguments: Sequence[str]) -> int:
    """analyse a trajectory of your own"""
    formats = (
        "formats: CSV or TSV tracks, .npy (frames, particles, dimensions) and XDATCAR; with the\n"
        "md extra also LAMMPS dumps, XYZ, XTC, TRR and DCD. Any may be packed (gz, bz2, xz)."
    )
    parser = Parser("analyze", str(analyze.__doc__), formats)
    parser.add_argument("file", metavar="FILE")
    parser.add_argument(
        "--dt", metavar="T", help="time of one frame (default: the file's, or per frame)"
    )
    parser.add_argument(
        "--scale", metavar="LENGTH", help="length of one coordinate unit, such as a pixel"
    )
    parser.add_argument("--remove-drift", action="store_true", help="take out the common motion")
    parser.add_argument("--select", metavar="TEXT", help="species, or an MDAnalysis selection")
    parser.add_argument("--topology", metavar="FILE", help="atom names for XTC, TRR and DCD")
    parser.add_argument("--box", metavar="L[,L,L]", help="unwrap in this periodic box")
    parser.add_argument(
        "--column",
        metavar="ROLE=NAME",
        action="append",
        default=[],
        help="roles: particle, frame, time, x, y, z",
    )
    parser.add_argument("--length-unit", metavar="NAME", help="a label, such as µm")
    parser.add_argument("--time-unit", metavar="NAME", help="a label, such as s")
    parser.add_output()
    options = parser.parse_args(arguments)
    with progress_bar("reading") as show:
        hints = parse_hints(
            options.select, options.topology, options.box, parse_settings(options.column), show
        )
        names = "dt", "scale", "remove_drift", "length_unit", "time_unit"
        result = Analysis(
            options.file, hints, **{name: getattr(options, name) for name in names}
        ).result
    report(result, options)
    return 0


def report(
    result: Any,
    options: argparse.Namespace,
    describe: Callable[[Any], str] = terminal.describe_result,
) -> None:
    """Prints even if saving fails, and saves even if printing does."""
    try:
        print(result.to_json() if options.json else describe(result), flush=True)
    finally:
        if options.out is not None:
            result.save(options.out)


COMMANDS = {command.__name__: command for command in (models, run, sweep, spread, analyze)}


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
