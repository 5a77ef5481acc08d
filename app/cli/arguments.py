"""The options that the commands share. A mistake in them is an InputError like any other."""

import argparse
from collections.abc import Iterable
from pathlib import Path
from typing import Any, NoReturn

from memexp_engine import InputError
from memexp_engine.results.outputs import Kind, check_outputs

from ..resources import LESSONS


def _picture(path: str) -> str:
    if not path.lower().endswith((".png", ".svg", ".pdf")):
        raise argparse.ArgumentTypeError("its name must end in .png, .svg or .pdf")
    return path


def check_files(
    options: argparse.Namespace,
    kind: Kind,
    inputs: Iterable[object],
    *more: tuple[Any, Kind],
) -> None:
    """Before any work: whether --out, which is of this `kind`, and the others may be written."""
    outputs: list[tuple[Any, Kind]] = [(options.out, kind), *more, (options.figure, "figure")]
    check_outputs(outputs, inputs, force=options.force)


def check_lessons(options: argparse.Namespace) -> None:
    if options.only_own_lessons and options.lessons == LESSONS:
        raise InputError("--only-own-lessons needs their folder: add --lessons FOLDER.")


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

    def option(self, flag: str, value: str, words: str, **others: Any) -> None:
        self.add_argument(flag, metavar=value, help=words, **others)

    def add_lessons(self) -> None:
        self.option("--lessons", "FOLDER", "lessons of your own", type=Path, default=LESSONS)
        self.add_argument(
            "--only-own-lessons", action="store_true", help="leave out the built-in ones"
        )

    def add_figure(self) -> None:
        self.option("--figure", "FILE", "save the plots, as .png, .svg or .pdf", type=_picture)
        words = "give the figure a journal's column width and 8 pt type"
        self.add_argument("--journal", action="store_true", help=words)

    def add_output(self) -> None:
        self.add_argument("--json", action="store_true", help="print the result as JSON, alone")
        self.option("--out", "FILE", "save the result as JSON")
        self.add_force()

    def add_force(self) -> None:
        words = "let an output replace a file of another kind, though never an input"
        self.add_argument("--force", action="store_true", help=words)

    def add_fit_window(self) -> None:
        self.option("--fit-window", "[CHANNEL=]T1:T2", "fit the power law between these times")

    def add_state(self, settings: str) -> None:
        self.add_argument(
            "model", metavar="MODEL", help="a name, FILE.toml, FILE.py or a saved result"
        )
        self.add_argument("settings", nargs="*", default=[], metavar="name=value", help=settings)
        self.option("--preset", "P", "start from this preset")
        self.option("--seed", "N", "default: a new one, which is reported")
        self.option("--threads", "N", "default: one for each core")

    def add_model(self, settings: str) -> None:
        self.add_state(settings)
        self.option("--seconds", "S", "sample for this long (default 10)")
        self.add_output()

    def add_simulation(self, settings: str) -> None:
        self.add_model(settings)
        self.option("--samples", "N", "intervals of tau0, over all replicas")
        self.option("--precision", "REL", "stop at this relative error of D")
        self.option("--tau0", "T", "time between observations")
        self.add_figure()
