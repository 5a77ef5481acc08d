"""Timing that is fair on a shared machine: rivals take turns, and the median counts."""

import os
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Mapping, Sequence

os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # an installed program has its bytecode


def race(rivals: Mapping[str, Callable[[], float]], rounds: int = 9) -> dict[str, float]:
    """CPU seconds per unit of work. Each rival does some work and returns how many units."""
    costs: dict[str, list[float]] = {name: [] for name in rivals}
    for _ in range(rounds + 1):
        for name, work in rivals.items():
            started = time.process_time()
            units = work()
            costs[name].append((time.process_time() - started) / units)
    return {name: statistics.median(each[1:]) for name, each in costs.items()}  # the first compiles


def memexp(*arguments: str) -> tuple[float, bytes]:
    """The seconds that a command takes from start to exit, and what it prints."""
    command = [sys.executable, "-c", "import sys, memexp.cli; sys.exit(memexp.cli.main())"]
    started = time.perf_counter()
    printed = subprocess.run([*command, *arguments], check=True, capture_output=True).stdout
    return time.perf_counter() - started, printed


def report(what: str, values: Sequence[float], unit: str = "s") -> None:
    """Prints the median and the range."""
    median = statistics.median(values)
    print(f"{what}: {median:.3g} {unit} ({min(values):.3g} to {max(values):.3g})", flush=True)
