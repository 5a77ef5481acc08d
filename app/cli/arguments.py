"""The options that the commands share. A mistake in them is an InputError like any other."""

import argparse
from typing import NoReturn

from memexp_engine import InputError
from memexp_engine.runs.live import check_writable


def _writable(path: str) -> str:
    try:
        check_writable(path)
    except InputError as error:
        raise argparse.ArgumentTypeError(str(error).rstrip(".")) from None
    return path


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
        self.add_argument("--out", metavar="FILE", type=_writable, help="save the result as JSON")

    def add_model(self, settings: str) -> None:
        self.add_argument("model", metavar="MODEL")
        self.add_argument("settings", nargs="*", default=[], metavar="name=value", help=settings)
        self.add_argument("--preset", metavar="P", help="start from this preset")
        self.add_argument("--seconds", metavar="S", help="sample for this long (default 10)")
        self.add_argument("--seed", metavar="N", help="default: a new one, which is reported")
        self.add_argument("--threads", metavar="N", help="default: one for each core")
        self.add_output()

    def add_simulation(self, settings: str) -> None:
        self.add_model(settings)
        self.add_argument("--samples", metavar="N", help="intervals of tau0, over all replicas")
        self.add_argument("--precision", metavar="REL", help="stop at this relative error of D")
        self.add_argument("--tau0", metavar="T", help="time between observations")
