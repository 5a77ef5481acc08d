"""The chain kernel against a plain numba loop, and its scaling.

python -m benchmarks.speed.chains
"""

from collections.abc import Callable
from itertools import product

import numpy as np

from memexp_engine.kernels import random
from memexp_engine.kernels.jit import Array, borrowing
from memexp_engine.models.chains import bond_moves
from memexp_engine.models.chains.model import ChainReplica, Chains
from memexp_engine.runs.pool import Pool
from memexp_engine.runs.run import Run
from memexp_engine.runs.setup import Goal, Setup
from memexp_engine.runs.simulate import complete

from .timing import race

_ATTEMPTS = 4_000_000
_STEPS = np.array([(1, 0), (-1, 0), (0, 1), (0, -1)])
_NEAR = np.array([(x, y) for x in range(-3, 4) for y in range(-3, 4) if 4 < x * x + y * y <= 10])


@borrowing
def _plain_loop(
    chains: Array, grid: Array, pair: Array, stream: Array, attempts: int, moved: Array
) -> int:
    """The same dynamics, given our generator, a table of pair energies and no division."""
    count, segments, _ = chains.shape
    wrap, accepted = len(grid) - 1, 0  # the size is a power of two
    generator = stream[0]
    for _ in range(attempts):
        generator, chosen, _ = random.pick_and_toss(generator, count)
        generator, drawn, coin = random.pick_and_toss(generator, 4 * segments)
        chain, move = np.int64(chosen), np.int64(drawn)
        link = move >> 2
        x, y = chains[chain, link, 0], chains[chain, link, 1]
        dx, dy = _STEPS[move & 3, 0], _STEPS[move & 3, 1]
        blocked = 0
        for side in range(-1, 2):
            blocked |= grid[(x + 2 * dx + side * dy) & wrap, (y + 2 * dy + side * dx) & wrap]
        for other in max(link - 1, 0), min(link + 1, segments - 1):
            bond_x, bond_y = chains[chain, other, 0] - x - dx, chains[chain, other, 1] - y - dy
            blocked |= bond_x * bond_x + bond_y * bond_y > 13
        if blocked:
            continue
        change = 0.0
        for near in range(len(pair)):
            near_x, near_y = x + _NEAR[near, 0], y + _NEAR[near, 1]
            old = grid[near_x & wrap, near_y & wrap]
            new = grid[(near_x + dx) & wrap, (near_y + dy) & wrap]
            change += pair[near] * ((new != 0) & (new != chain + 1))
            change -= pair[near] * ((old != 0) & (old != chain + 1))
        if change <= 0 or coin < random.CERTAIN * np.exp(-change):
            grid[x & wrap, y & wrap], grid[(x + dx) & wrap, (y + dy) & wrap] = 0, chain + 1
            chains[chain, link, 0], chains[chain, link, 1] = x + dx, y + dy
            moved[0, chain] += dx / segments
            moved[1, chain] += dy / segments
            accepted += 1
    stream[0] = generator
    return accepted


def plain(replica: ChainReplica, acceptances: list[float]) -> Callable[[], float]:
    model = replica.model
    shape = model.particles, model.segments, 2
    inside = bond_moves.positions_of(model.rules, replica.state).reshape(shape)
    chains = inside[:, :1] + bond_moves.bonds_of(replica.state).reshape(shape).cumsum(axis=1)
    grid = np.zeros((model.size, model.size), np.int32)
    grid[inside[..., 0], inside[..., 1]] = np.arange(model.particles)[:, None] + 1
    sixth = (4 / np.square(_NEAR).sum(axis=1)) ** 3
    pair = -4 * model.coupling * (sixth**2 - sixth) if model.coupling else np.empty(0)
    moved, stream = np.zeros((2, model.particles)), replica.stream.copy()

    def work() -> float:
        acceptances.append(_plain_loop(chains, grid, pair, stream, _ATTEMPTS, moved) / _ATTEMPTS)
        return _ATTEMPTS

    return work


def tuned(replica: ChainReplica) -> Callable[[], float]:
    """All that a run asks of the replica, its observables and ξ included."""
    attempts = replica.model.default_tau0 * replica.model.monomers
    intervals = round(_ATTEMPTS / attempts)
    return lambda: len(replica.advance(intervals).displacements) * attempts


def warmed(**values: float) -> ChainReplica:
    model = Chains(**values)
    replica = model.replica(model.default_tau0, np.random.default_rng(0))
    for _ in zip(range(80), replica.equilibrate(), strict=False):
        pass
    return replica


def drift_correlation(**values: float) -> None:
    """The CPU time to a given error in D_cm, without reading the drift and with it."""
    costs = []
    for reads in False, True:
        kind = type("Chains", (Chains,), {"gains_by_drift": reads})
        run = Run(Setup.of(kind, values, seed=1), Goal(samples=2**16), Pool())
        complete(run)
        spent = sum(report.cpu_seconds for report in run.snapshot.reports)
        costs.append(
            (spent, spent * run.snapshot.analysis.channel("collective").D.relative_error ** 2)
        )
    (plain_time, plain_cost), (time, cost) = costs
    print(f"{values}: {time / plain_time:.2f}× the time a step, {plain_cost / cost:.1f}× sooner")


def main() -> None:
    for preset in "paper", "athermal":
        replica, acceptances = warmed(**Chains.preset(preset)), []
        costs = race({"plain": plain(replica, acceptances), "tuned": tuned(replica)})
        accepted = replica.averages()["jump_rates"].sum() / replica.model.segments
        print(
            f"{preset}: {1e9 * costs['tuned']:.2f} ns an attempt against {1e9 * costs['plain']:.2f}"
            f", {costs['plain'] / costs['tuned']:.1f} times as fast"
            f" (accepted: {accepted:.4f} and {np.mean(acceptances):.4f})"
        )
    replicas = [warmed(size=size) for size in (64, 128, 204)]
    costs = race({str(replica.model.monomers): tuned(replica) for replica in replicas})
    for monomers, cost in costs.items():
        print(f"{monomers} monomers: {1e9 * cost:.2f} ns an attempt")
    for coverage, coupling in product((0.1, 0.5, 0.7, 0.85), (0, -1)):
        drift_correlation(coverage=coverage, coupling=coupling)


if __name__ == "__main__":
    main()
