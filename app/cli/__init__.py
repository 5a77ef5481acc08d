"""The `memexp` command."""

import atexit
import gc
import os
import signal
import sys
from collections.abc import Sequence
from contextlib import suppress
from functools import partial

from memexp_engine import InputError, SimulationError
from memexp_engine.parameters import unknown

from ..terminal import flag, table
from ..wording import worded
from .analyze import analyze
from .dashboard import dashboard
from .figures import figures
from .flux import flux
from .models import models
from .output import INTERRUPTED
from .plan import plan
from .publish import publish
from .run import run
from .spread import spread
from .sweep import sweep

COMMANDS = {
    command.__name__: command
    for command in (models, run, plan, sweep, spread, analyze, flux, figures, publish)
}


def main(arguments: Sequence[str] | None = None) -> int:
    arguments = sys.argv[1:] if arguments is None else arguments
    gc.set_threshold(20_000, 20, 20)  # the compiler, Panel and the pages make many small objects
    atexit.register(gc.freeze)  # or Python spends a quarter of a second on garbage as it exits
    for stream in sys.stdout, sys.stderr:
        if hasattr(stream, "reconfigure"):  # a legacy code page has no Greek
            stream.reconfigure(errors="backslashreplace")
    with suppress(ValueError):  # only the main thread may
        # An orderly exit deletes uploads and scratch files, and stops a cluster's work.
        signal.signal(signal.SIGTERM, lambda number, frame: sys.exit(128 + number))
    try:
        if not arguments or arguments[0].startswith("-"):
            others = ((f"memexp {name}", str(each.__doc__)) for name, each in COMMANDS.items())
            return dashboard(arguments, table(others, "  "))
        if arguments[0] not in COMMANDS:
            raise unknown("command", arguments[0], COMMANDS)
        return COMMANDS[arguments[0]](arguments[1:])
    except (InputError, SimulationError) as error:
        own_flag = partial(flag, series="flux" in arguments[:1])
        print(f"memexp: {worded(error, own_flag)}", file=sys.stderr)
        return 2 if isinstance(error, InputError) else 1
    except KeyboardInterrupt:
        return INTERRUPTED
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
