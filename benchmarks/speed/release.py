"""Whole jobs against an earlier release: python -m benchmarks.speed.release FOLDER

FOLDER is a checkout of it, as from `git worktree add FOLDER 4bb40a8`. The two take turns, each job
in a process of its own, and the median counts.
"""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

from . import timing  # noqa: F401  (it allows bytecode)

_HERE = Path(__file__).parents[2]
_LAUNCH = """
from playwright.sync_api import sync_playwright
from tests.browser.driver import Server, Tab, launch_chromium
with sync_playwright() as playwright:
    browser, started = launch_chromium(playwright), time.perf_counter()
    with Server() as server:
        Tab(browser, server.url).wait_for_curve()
        print(time.perf_counter() - started)
"""
_ARRAY = """
import numpy as np, memexp_engine as mx
positions = np.random.default_rng(0).normal(size=(20_000, 500, 3)).cumsum(axis=0)
mx.analyze(positions[:2000])
started = time.perf_counter()
mx.analyze(positions)
print(time.perf_counter() - started)
"""


def python(script: str, folder: Path, seed: int, *, cold: bool = False) -> float:
    """The seconds that the script prints, or else those from its start to its exit."""
    with tempfile.TemporaryDirectory() as scratch:
        own = {"PYTHONPATH": str(folder)} | ({"NUMBA_CACHE_DIR": scratch} if cold else {})
        command = [sys.executable, "-c", f"import time\n{script}", str(seed), scratch]
        started = time.perf_counter()
        printed = subprocess.check_output(command, cwd=folder, env=os.environ | own)
        return float(printed or time.perf_counter() - started)


def memexp(words: str, folder: Path, seed: int, *, cold: bool = False, new: str = "") -> float:
    """The `new` options are given only to this release."""
    package, words = ("memexp", f"{words} {new}") if folder == _HERE else ("app", words)
    script = f"""import sys, os, {package}.cli
sys.stdout = sys.stderr = open(os.devnull, "w")
sys.exit({package}.cli.main(f"{words} --seed {{sys.argv[1]}}".split()))"""
    return python(script, folder, seed, cold=cold)


_MAP = "sweep lattice-gas coverage=0.1:0.9:10 {} --precision 0.02".format
_MANY = "sweep lattice-gas coverage=0.1:0.9:400 size=6 --samples 256"
JOBS: dict[str, tuple[Callable[[Path, int], float], int]] = {
    "The first launch, to a curve on the page": (partial(python, _LAUNCH, cold=True), 3),
    "The first run of a lattice file": (
        partial(memexp, "run honeycomb --samples 1024", cold=True),
        3,
    ),
    "`run ow110 --precision 0.01`": (partial(memexp, "run ow110 --precision 0.01"), 9),
    "A 10 × 10 map of `lattice-gas` to 2%, over coverage and coupling": (
        partial(memexp, _MAP("coupling=-1:1:10")),
        1,
    ),
    "The same, over coverage and impurities": (partial(memexp, _MAP("impurities=0:0.09:10")), 1),
    "Nine temperatures of `ow110` to 1% in D_cm": (
        partial(
            memexp, "sweep ow110 temperature=500:900:9 --precision 0.01", new="--quantity D_cm"
        ),
        3,
    ),
    "A sweep of 400 short points, saved as they come": (
        partial(memexp, _MANY + " --out {sys.argv[2]}/sweep.json"),
        1,
    ),
    "`mx.analyze` of 20,000 × 500 × 3 values": (partial(python, _ARRAY), 3),
}


def main(earlier: str) -> None:
    folders = _HERE, Path(earlier).resolve()
    for folder in folders:
        python("from memexp_engine.runs.warm import warm; warm()", folder, 0)
    print("| Job | This release | Earlier | Ratio |\n|---|---|---|---|")
    for name, (job, trials) in JOBS.items():
        times = [[job(folder, seed) for folder in folders] for seed in range(1, trials + 1)]
        new, old = map(statistics.median, zip(*times, strict=True))
        print(f"| {name} | {new:.3g} | {old:.3g} | {new / old:.2f}× |", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
