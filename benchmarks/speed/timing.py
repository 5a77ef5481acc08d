"""Timing that is fair on a shared machine: rivals take turns, and the median counts."""

import statistics
import time
from collections.abc import Callable, Mapping


def race(rivals: Mapping[str, Callable[[], float]], rounds: int = 9) -> dict[str, float]:
    """CPU seconds per unit of work. Each rival does some work and returns how many units."""
    costs: dict[str, list[float]] = {name: [] for name in rivals}
    for _ in range(rounds + 1):
        for name, work in rivals.items():
            started = time.process_time()
            units = work()
            costs[name].append((time.process_time() - started) / units)
    return {name: statistics.median(each[1:]) for name, each in costs.items()}  # the first compiles
