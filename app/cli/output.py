"""What the commands print: progress, and their result."""

import argparse
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from tqdm import tqdm

from memexp_engine import Result, Spreading, Sweep
from memexp_engine.figures.sweep_view import SweepView, chosen_view
from memexp_engine.figures.view import View
from memexp_engine.results.outputs import write

from .. import terminal
from ..exports.figures import render

INTERRUPTED = 130


@contextmanager
def progress_bar(label: str, *, at_once: bool = False) -> Iterator[Callable[..., None]]:
    """On standard error: redrawn in place on a terminal, and rarely in a log."""
    live = sys.stderr.isatty()
    with tqdm(
        total=1,
        desc=label,
        bar_format="{desc:>13} {percentage:3.0f}% |{bar:30}| {elapsed}<{remaining}",
        leave=not live,
        miniters=0,
        mininterval=0.1 if live else 5,
        delay=0 if at_once else 3,
    ) as bar:

        def show(share: float, label: str = label) -> None:
            bar.set_description_str(label, refresh=False)
            bar.update(share - bar.n)

        yield show
        show(1, "finished")


def print_result(result: Result | Sweep | Spreading, options: argparse.Namespace) -> None:
    print(result.to_json() if options.json else terminal.describe(result), flush=True)


def report(result: Result | Sweep | Spreading, options: argparse.Namespace) -> None:
    """Prints even if saving fails, and saves even if printing does."""
    try:
        print_result(result, options)
    finally:
        if options.out is not None:
            result.save(options.out)
    save_figure(result, options)


def save_figure(
    subject: Result | Sweep | Spreading, options: argparse.Namespace, **choices: Any
) -> None:
    """`choices` are those of a sweep's `plot`."""
    if (path := options.figure) is None or (isinstance(subject, Sweep) and not subject.points):
        return
    view: View | SweepView | Spreading
    if isinstance(subject, Result):  # data have a further coefficient only if it was asked for
        asked = () if subject.model else subject.transport
        view = View(subject, next(iter(asked), "tracer"))
    else:
        view = chosen_view(subject, **choices) if isinstance(subject, Sweep) else subject
    write(path, render(view, path[-3:].lower(), journal=options.journal))
