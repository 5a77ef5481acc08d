"""Whether the error bars hold: python -m benchmarks.calibration [STUDY ...]

Each study prints a table of docs/calibration.md.
"""

import sys
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

import numpy as np

import memexp_engine as mx
from memexp_engine.analysis.estimators.expansion import EDGES
from memexp_engine.analysis.estimators.motion import Component, Motion
from memexp_engine.data.preparation import PreparedRun
from memexp_engine.data.recording import Recording
from memexp_engine.readers.trajectory import Frames
from memexp_engine.results.channel import Channel, Identity
from memexp_engine.runs.finish import channel_shortfall
from memexp_engine.runs.snapshot import Snapshot
from memexp_engine.units import Units

from . import mixtures, walks
from .assorted import ASSORTED
from .held_out import HELD_OUT
from .laboratory import LABORATORY
from .materials import MATERIALS
from .realistic import REALISTIC
from .replicas import Stock, scatter
from .varied import VARIED
from .walks import Hopping, Walk

SEEDS = range(2000, 2100)
MAIN = 8192, 32
SIZES = MAIN, (300, 10), (32768, 1), (256, 128)  # frames, particles
OTHERS = [*VARIED, *ASSORTED, *REALISTIC, *LABORATORY, *MATERIALS]
TUNED_ON = [*walks.TUNING, *walks.HARD, *OTHERS]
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


@dataclass(frozen=True)
class Score:
    """Coverage and error are those of the runs that were reported converged."""

    converged: float
    coverage: float
    rms: float

    @classmethod
    def of(cls, estimates: Sequence[mx.Estimate | None], truth: float, slack: float = 0) -> "Score":
        kept = np.array([(each.value - truth, each.error) for each in estimates if each])
        if not len(kept):
            return cls(0, np.nan, np.nan)
        covered = np.abs(kept[:, 0]) <= 1.96 * np.hypot(kept[:, 1], slack)
        return cls(
            len(kept) / len(estimates), covered.mean(), np.sqrt(np.mean(kept[:, 0] ** 2)) / truth
        )

    def __str__(self) -> str:
        return (
            f"{self.converged:.0%} / {self.coverage:.0%} / {self.rms:.1%}"
            if self.converged
            else "0%"
        )


def quotable(channels: Iterable[Channel]) -> list[mx.Estimate | None]:
    return [channel.D if channel.converged else None for channel in channels]


def component(positions: np.ndarray) -> Component:
    recording, (identity, _) = Recording(False, {}), Identity.of_diffusion(Units("", ""), "", 1)
    recording.add(PreparedRun(Frames.of(positions)), 1, None, None)
    return Component(Motion(identity, recording.tallies()["tracer"], 1.0))


def tracer(positions: np.ndarray) -> Channel:
    """What `mx.analyze(positions).tracer` gives before its checks, which `alarms` measures."""
    return component(positions).channel


def analysed(
    walk: Walk | Hopping, size: tuple[int, int], seeds: Iterable[int] = SEEDS
) -> list[Channel]:
    return [tracer(walk.positions(*size, 2, seed)) for seed in seeds]


def fixed_window(channel: Channel) -> mx.Estimate:
    """The usual recipe: a straight line through the MSD, with the regression's own error."""
    curves = channel.curves
    times = np.arange(10, 101)
    line, covariance = np.polyfit(times, np.interp(times, curves.msd_t, curves.msd), 1, cov=True)
    return mx.Estimate(line[0] / 4, np.sqrt(covariance[0, 0]) / 4)


def row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def best_bin(channels: Sequence[Channel], truth: float) -> float:
    """The RMS error of S in the best half octave, chosen with hindsight."""
    curves = [channel.curves for channel in channels]
    t, width = curves[0].t, curves[0].width
    edges = EDGES[t[-1] + width[-1] >= EDGES]
    binning = ((t >= edges[:-1, None]) & (t < edges[1:, None])) * width / np.diff(edges)[:, None]
    binned = np.array([binning @ each.S * each.S_to_D for each in curves])
    return float(np.sqrt(np.mean((binned - truth) ** 2, axis=0)).min())


def sharpness(estimates: Sequence[mx.Estimate], truth: float, best: float) -> np.ndarray:
    """Over all runs: the interval score and the RMS error, both against the best bin's, the
    typical stated error over the RMS error, and the coverage."""
    misses, errors = np.array([(abs(each.value - truth), each.error) for each in estimates]).T
    score = np.mean(2 * 1.96 * errors + 40 * np.maximum(misses - 1.96 * errors, 0))
    rms, covered = np.sqrt(np.mean(misses**2)), np.mean(misses <= 1.96 * errors)
    return np.array([score / 4.68 / best, rms / best, np.sqrt(np.mean(errors**2)) / rms, covered])


def mean_of(rows: Sequence[np.ndarray]) -> list[str]:
    ratios, coverage = np.exp(np.log(np.array(rows)[:, :3]).mean(axis=0)), np.array(rows)[:, 3]
    return [*map("{:.2f}".format, ratios), f"{coverage.mean():.0%}"]


def resolves(walk: Walk | Hopping, frames: int) -> bool:
    """A few hundred frames say nothing of a relaxation that takes a hundred."""
    return frames > 1000 or not walk.name.endswith("τ = 100")


def diffusive(families: Sequence[Walk | Hopping], seeds: range = SEEDS[:50]) -> None:
    sharp: dict[tuple[int, int], list[np.ndarray]] = {size: [] for size in SIZES}
    for walk in families:
        cells, quoted = [], []
        for size in SIZES:
            channels = analysed(walk, size, seeds)
            quoted += quotable(channels)
            found = sharpness([each.D for each in channels], walk.D, best_bin(channels, walk.D))
            sharp[size] += [found] * resolves(walk, size[0])
            cells.append(f"{found[0]:.2f}, {found[3]:.0%}; {Score.of(quotable(channels), walk.D)}")
        count, covered = sum(map(bool, quoted)), Score.of(quoted, walk.D).coverage
        row(walk.name, *cells, f"{covered:.0%} of {count}" if count else "—")
    for size, rows in sharp.items():
        row("{:,} × {}".format(*size), *mean_of(rows))


def tuning() -> None:
    diffusive(walks.TUNING)


def hard() -> None:
    diffusive(walks.HARD)


def varied() -> None:
    diffusive(OTHERS)


def held_out() -> None:
    diffusive(HELD_OUT, SEEDS)


def mixed() -> None:
    """Ten walks of each kind, with 20 seeds each."""
    for kind in mixtures.KINDS:
        cells = []
        for size in SIZES[:2]:
            found = []
            for seed in SEEDS[:10]:
                walk = mixtures.drawn(kind, seed)
                channels = analysed(walk, size, range(20 * seed, 20 * seed + 20))
                best = best_bin(channels, walk.D)
                found.append(sharpness([each.D for each in channels], walk.D, best))
            score, _, _, covered = mean_of(found)
            cells.append(f"{score}, {covered}")
        row(kind, *cells)


def not_diffusive() -> None:
    families = [walks.ballistic(), *map(walks.fractional, (0.25, 0.45, 0.6, 0.75))]
    families += [walks.confined(10), walks.confined(100)]
    families += map(walks.outlasting, (walks.persistent(10**4), walks.tail(10**6, 1.1, 0.9)))
    for walk in families:
        cells = []
        for size in SIZES:
            statuses = [channel.status for channel in analysed(walk, size)]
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
        found = [channel.exponent for channel in analysed(walk, (8192, 128))]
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


STUDIES: dict[str, Callable[[], None]] = {
    study.__name__: study
    for study in (
        tuning,
        hard,
        varied,
        held_out,
        mixed,
        not_diffusive,
        exponents,
        stopping,
        models,
        haven,
    )
}

if __name__ == "__main__":
    for name in sys.argv[1:] or STUDIES:
        print(f"\n{name}")
        STUDIES[name]()
