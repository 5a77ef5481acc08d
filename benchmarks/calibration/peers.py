"""STACIE and kinisi on the held-out walks: python -m benchmarks.calibration.peers"""

import warnings
from collections.abc import Callable, Mapping
from types import SimpleNamespace

import numpy as np

import memexp_engine as mx

from . import MAIN, SEEDS, SHORT, best_bin, mean_of, row, sharpness, tracer
from .walks import HELD_OUT

Peer = Callable[[np.ndarray, float], mx.Estimate]
"""It gets the positions, and our cut-off."""


def by_stacie(positions: np.ndarray, cutoff: float) -> mx.Estimate:
    import stacie

    velocities = np.diff(positions, axis=0).reshape(len(positions) - 1, -1).T
    found = stacie.estimate_acint(stacie.compute_spectrum(velocities), stacie.ExpPolyModel([0, 2]))
    return mx.Estimate(found.acint, found.acint_std)


def by_kinisi(positions: np.ndarray, cutoff: float) -> mx.Estimate:
    """It must be told where diffusion begins, and gets our cut-off."""
    import scipp as sc
    from kinisi.diffusion import Diffusion
    from kinisi.displacement import calculate_msd

    lags = np.unique(np.geomspace(1, len(positions) - 1, 60).round().astype(int))
    trajectory = SimpleNamespace(
        displacements=sc.array(
            dims=["obs", "particle", "dimension"], values=positions[1:] - positions[0], unit="m"
        ),
        dt_index=sc.array(dims=["time interval"], values=lags),
        dt=sc.array(dims=["time interval"], values=1.0 * lags, unit="s"),
        dimensionality=sc.scalar(2),
    )
    fit = Diffusion(calculate_msd(trajectory, progress=False))
    start = sc.scalar(min(cutoff, len(positions) / 4), unit="s")
    fit.bayesian_regression(start, progress=False)
    return mx.Estimate(fit.gradient.values.mean() / 4, fit.gradient.values.std() / 4)


def compare(peers: Mapping[str, Peer], size: tuple[int, int], seeds: range) -> None:
    rows: dict[str, list[np.ndarray]] = {name: [] for name in ("memexp", *peers)}
    for walk in HELD_OUT:
        data = [walk.positions(*size, 2, seed) for seed in seeds]
        channels = list(map(tracer, data))
        cutoffs, best = [each.cutoff for each in channels], best_bin(channels, walk.D)
        theirs = (list(map(peer, data, cutoffs)) for peer in peers.values())
        for found, estimates in zip(rows.values(), ([c.D for c in channels], *theirs), strict=True):
            found.append(sharpness(estimates, walk.D, best))
    for name, found in rows.items():
        row("{:,} × {}".format(*size), name, *mean_of(found))


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    for size, count in (MAIN, 10), (SHORT, 5):
        compare({"STACIE": by_stacie, "kinisi": by_kinisi}, size, SEEDS[:count])
