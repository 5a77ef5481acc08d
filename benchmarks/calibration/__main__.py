"""The tables of docs/calibration.md: python -m benchmarks.calibration [STUDY ...]"""

import sys
from collections.abc import Sequence

import numpy as np

import memexp_engine as mx
from memexp_engine.runs.finish import channel_shortfall
from memexp_engine.runs.snapshot import Snapshot

from . import (
    MAIN,
    SEEDS,
    SHORT,
    Score,
    analysed,
    best_bin,
    mean_of,
    quotable,
    row,
    sharpness,
    tracer,
    walks,
)
from .replicas import Stock, scatter
from .walks import Hopping, Walk

LENGTHS = {MAIN: SEEDS[:24], SHORT: SEEDS}
MODEL_CASES = [  # the samples of a run, and the replicas in stock
    *(("ow110", "paper", 2**17, 512), ("ow110", "disordered", 2**16, 512)),
    *(("lattice-gas", "langmuir", 2**16, 512), ("lattice-gas", "attractive", 2**16, 512)),
    *(("steps", "paper", 2**18, 512), ("steps", "warm", 2**16, 512)),
    *(("chains", "paper", 2**18, 128), ("chains", "athermal", 2**14, 256)),
    *(("adatoms", "paper", 2**14, 256), ("adatoms", "quick", 2**14, 256)),
    *(("brownian", "cosine", 2**15, 512), ("brownian", "flights", 2**15, 512)),
    *(("dimer", "paper", 2**15, 512), ("dimer", "level", 2**15, 512)),
    *(("fluid", "liquid", 2**14, 256), ("fluid", "dense-gas", 2**15, 128)),
    *(("dpd", "standard", 2**14, 64), ("dpd", "ideal-gas", 2**13, 512)),
]
MODEL_RUNS, MODEL_SEED = 128, 4000
STOPPING_ERROR = 1.5  # the target of a run that stops itself, in typical errors of a full run


def diffusive(families: Sequence[Walk | Hopping]) -> None:
    """A row for each walk, and then the means of each size."""
    sharp: dict[tuple[int, int], list[np.ndarray]] = {size: [] for size in LENGTHS}
    quoted: dict[tuple[int, int], list[mx.Estimate | None]] = {size: [] for size in LENGTHS}
    for walk in families:
        cells = []
        for size, seeds in LENGTHS.items():
            channels = analysed(walk, size, seeds)
            found = sharpness([each.D for each in channels], walk.D, best_bin(channels, walk.D))
            sharp[size].append(found)
            quoted[size] += [each and each / mx.Estimate(walk.D, 0) for each in quotable(channels)]
            cells.append(f"{found[0]:.2f}, {found[3]:.0%}; {Score.of(quotable(channels), walk.D)}")
        row(walk.name, *cells)
    for size, rows in sharp.items():
        row("{:,} × {}".format(*size), *mean_of(rows), Score.of(quoted[size], 1))


def held_out() -> None:
    diffusive(walks.HELD_OUT)


def simple() -> None:
    diffusive(walks.SIMPLE)


def not_diffusive() -> None:
    families = [walks.ballistic(), *map(walks.fractional, (0.25, 0.45, 0.6, 0.75))]
    families += [walks.confined(10), walks.confined(100)]
    families += map(walks.outlasting, (walks.persistent(10**4), walks.tail(10**6, 1.1, 0.9)))
    for walk in families:
        cells = []
        for size, seeds in LENGTHS.items():
            statuses = [channel.status for channel in analysed(walk, size, seeds)]
            usual = max(set(statuses), key=statuses.count)
            cells.append(f"{statuses.count('converged') / len(statuses):.1%}, {usual}")
        row(walk.name, *cells)


def exponents() -> None:
    for walk in (
        walks.tail(10**5, 1.2),
        walks.tail(10**5),
        walks.tail(1000),
        walks.tail(10**5, 2),
        walks.free(),
    ):
        found = [channel.exponent for channel in analysed(walk, (8192, 128), SEEDS[:40])]
        row(walk.name, Score.of(found, walk.exponent or 1), over_scatter(found))


def over_scatter(estimates: Sequence[mx.Estimate | None], stock: float = np.inf) -> str:
    """The RMS of the stated errors over the scatter, if most runs have a value."""
    found = np.array([(each.value, each.error) for each in estimates if each])
    if len(found) < len(estimates) / 2:
        return "—"
    return f"{np.sqrt(np.mean(found[:, 1] ** 2)) / scatter(found[:, 0], stock):.2f}"


def about_the_mean(estimates: Sequence[mx.Estimate | None]) -> float:
    """The share that covers the mean of all. Errors can be right on average, and yet seldom."""
    values = [each.value for each in estimates if each]
    return Score.of(estimates, np.mean(values)).coverage if 2 * len(values) >= len(estimates) else 1


def model_case(model: str, preset: str, samples: int, replicas: int) -> None:
    """Runs of a fixed length, and runs that stop themselves."""
    stock = Stock(model, preset, samples, replicas, MODEL_SEED)
    results = [each.analysis.without_axes for each in stock.runs(MODEL_RUNS)]

    def fixed(name: str) -> list[mx.Estimate | None]:
        return [each.read(name).estimate for each in results]

    def stopped(name: str) -> list[mx.Estimate | None]:
        target = STOPPING_ERROR * np.median(
            [each.channel(name).D.relative_error for each in results]
        )

        def enough(snapshot: Snapshot) -> bool:
            return channel_shortfall(snapshot.analysis.channel(name), target) <= 1

        return [each.analysis.channel(name).D for each in stock.runs(MODEL_RUNS, enough)]

    cells = [
        (fixed(name), stopped(name)) if results[0].channel(name) else ([None],)
        for name in ("tracer", "collective")
    ]
    cells += [(fixed(name),) for name in ("xi", "D_C", "exponent")]
    row(
        f"`{model}`",
        f"`{preset}`",
        f"{samples:,}",
        *(" / ".join(over_scatter(each, replicas) for each in cell) for cell in cells),
        f"{int(100 * min(about_the_mean(each) for cell in cells for each in cell))}%",
        f"{np.mean([each.tracer.converged for each in results]):.0%}",
    )


def models() -> None:
    for case in MODEL_CASES:
        model_case(*case)


def haven() -> None:
    """Eight walkers share a part of their steps with none, with all, or in pairs."""
    frames, own = 65536, np.eye(8, 9)
    mixings = {
        "none": own,
        "all": own + 0.25 * (np.arange(9) == 8),
        "pairs": own + 0.5 * np.roll(own, 4, axis=0),
    }
    for walk in walks.free(), walks.persistent(3), walks.caged(3):
        found: dict[str, list[mx.Estimate | None]] = {name: [] for name in mixings}
        for seed in SEEDS:
            positions = walk.positions(frames, 9, 2, seed)
            for name, mixing in mixings.items():
                found[name].append(mx.analyze(mixing @ positions).observables.get("haven_ratio"))
        for name, mixing in mixings.items():
            truth = np.square(mixing).sum() / np.square(mixing.sum(axis=0)).sum()
            score = Score.of(found[name], truth)
            row(walk.name, name, f"{truth:.2f}", score, over_scatter(found[name]))


def stopping() -> None:
    """Walks that grow by a fifth until they report 5%, as a run with a target precision does."""

    def stopped(walk: Walk, seed: int) -> mx.Estimate | None:
        positions, frames = walk.positions(32768, 16, 2, seed), 512
        while frames <= len(positions):
            channel = tracer(positions[:frames])
            if channel.converged and channel.D.relative_error <= 0.05:
                return channel.D
            frames = int(1.2 * frames)
        return None

    for walk in walks.free(), walks.persistent(20), walks.caged(3), walks.tail(30), walks.noisy(2):
        row(walk.name, Score.of([stopped(walk, seed) for seed in SEEDS], walk.D))


STUDIES = held_out, simple, not_diffusive, exponents, stopping, models, haven

if __name__ == "__main__":
    for study in STUDIES:
        if study.__name__ in sys.argv[1:] or not sys.argv[1:]:
            print(f"\n{study.__name__}")
            study()
