"""Whether the error bars hold. Here are the scores that the studies and the tests share."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

import memexp_engine as mx
from memexp_engine.analysis.correlation.correlator import Correlator
from memexp_engine.analysis.estimators.expansion import EDGES
from memexp_engine.analysis.estimators.motion import Component, Motion
from memexp_engine.results.channel import Channel, Identity
from memexp_engine.units import Units

from .walks import Hopping, Walk

SEEDS = range(2000, 2100)
MAIN, SHORT = (8192, 32), (300, 10)  # frames, particles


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
    """With the groups of particles and the time batches that `mx.analyze` uses."""
    steps = np.ascontiguousarray(np.diff(positions, axis=0).swapaxes(1, 2))
    length, axes, particles = steps.shape
    groups = min(particles, 32)
    batches = 2 * max(8, 128 // groups)
    correlator = Correlator(axes, particles, groups=groups, batches=batches, length=length)
    correlator.add(steps)
    identity, _ = Identity.of_diffusion(Units("", ""), "", 1)
    return Component(Motion(identity, correlator.tally(), 1.0))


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
