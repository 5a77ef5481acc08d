"""Whether the error bars hold: python -m benchmarks.calibration [STUDY ...]

Each study prints a table of docs/calibration.md. Seeds start at 2000, apart from those that
the estimator's constants were set on.
"""

import sys
import warnings
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

import numpy as np

import memexp_engine as mx
from memexp_engine.readers.trajectory import Hints, Notes
from memexp_engine.results.channel import Channel
from memexp_engine.runs.analyze import examine

from . import walks
from .walks import Walk

SEEDS = range(2000, 2200)
MAIN = 8192, 32
SIZES = MAIN, (32768, 1), (256, 128), (1024, 1)  # frames, particles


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


def tracer(positions: np.ndarray) -> Channel:
    """What `mx.analyze(positions).tracer` gives, without the time that its other channels take."""
    return examine(positions, Hints(), Notes()).channel("tracer")


def analysed(walk: Walk, size: tuple[int, int], seeds: Iterable[int] = SEEDS) -> list[Channel]:
    return [tracer(walk.positions(*size, 2, seed)) for seed in seeds]


def fixed_window(channel: Channel) -> mx.Estimate:
    """The usual recipe: a straight line through the MSD, with the regression's own error."""
    curves = channel.curves
    times = np.arange(10, 101)
    line, covariance = np.polyfit(times, np.interp(times, curves.msd_t, curves.msd), 1, cov=True)
    return mx.Estimate(line[0] / 4, np.sqrt(covariance[0, 0]) / 4)


def row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def diffusive() -> None:
    families = [walks.free(), *map(walks.persistent, (3, 20, 100)), *map(walks.caged, (3, 20, 100))]
    families += [*map(walks.tail, (30, 100, 1000)), walks.noisy(0.5), walks.noisy(2)]
    for walk in *families, walks.oscillating(), walks.two_cages():
        runs = [analysed(walk, size) for size in SIZES]
        baseline = Score.of([fixed_window(channel) for channel in runs[0]], walk.D)
        row(
            walk.name,
            *(Score.of(quotable(each), walk.D) for each in runs),
            f"{baseline.coverage:.0%}",
        )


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
        row(walk.name, Score.of(found, walk.exponent or 1))


def stacie() -> None:
    import stacie as peer

    def estimate(positions: np.ndarray) -> mx.Estimate:
        velocities = np.diff(positions, axis=0).reshape(len(positions) - 1, -1).T
        found = peer.estimate_acint(peer.compute_spectrum(velocities), peer.ExpPolyModel([0, 2]))
        return mx.Estimate(found.acint, found.acint_std)

    warnings.simplefilter("ignore")
    for walk in (
        walks.free(),
        walks.persistent(20),
        walks.caged(20),
        walks.tail(100),
        walks.noisy(2),
    ):
        ours = Score.of([channel.D for channel in analysed(walk, MAIN)], walk.D)
        theirs = Score.of([estimate(walk.positions(*MAIN, 2, seed)) for seed in SEEDS], walk.D)
        row(walk.name, *(f"{each.coverage:.0%} / {each.rms:.2%}" for each in (ours, theirs)))


def models() -> None:
    """Fixed lengths, and runs that stop themselves. The reference's own error is allowed for."""
    cases = [
        ("ow110", {}, {"samples": 32768}, (0.001776, 3e-6), (0.00525, 2e-5)),
        ("ow110", {}, {"precision": 0.05}, (0.001776, 3e-6), (0.00525, 2e-5)),
        ("lattice-gas", {"coupling": -1}, {"precision": 0.02}, (0.0367, 6e-5), (0.0484, 2e-4)),
    ]
    for model, values, goal, tracer, collective in cases:
        results = [mx.simulate(model, **values, **goal, seed=seed, threads=1) for seed in SEEDS]
        row(
            " ".join([model, *(f"{name}={value}" for name, value in (values | goal).items())]),
            Score.of(quotable(result.tracer for result in results), *tracer),
            Score.of(quotable(result.collective for result in results), *collective),
        )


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
    for study in (diffusive, not_diffusive, exponents, stopping, models, stacie)
}

if __name__ == "__main__":
    for name in sys.argv[1:] or STUDIES:
        print(f"\n{name}")
        STUDIES[name]()
