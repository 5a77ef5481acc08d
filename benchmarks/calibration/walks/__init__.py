"""Stationary walks whose diffusion coefficient is known exactly.

A Gaussian walk is given by the autocovariance C(k) of its steps along one axis, with one frame as
the unit of time, so D = (C(0) + 2 Σ C(k)) / 2. Steps are drawn by circulant embedding.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]
_FAR = np.arange(2**22, dtype=float)


@dataclass(frozen=True)
class Walk:
    name: str
    covariance: Callable[[Array], Array]
    D: float | None  # None where there is no finite, nonzero D within reach
    exponent: float | None = None

    def positions(self, frames: int, particles: int, dimensions: int, seed: int) -> Array:
        half = self.covariance(np.arange(frames + 1, dtype=float))
        spectrum = np.fft.rfft(np.concatenate([half, half[-2:0:-1]])).real.clip(0)
        noise = np.random.default_rng(seed).normal(size=(particles, dimensions, frames + 1, 2))
        noise[..., [0, -1], :] *= np.sqrt(2)  # these two modes are real
        modes = noise.view(complex)[..., 0] * np.sqrt(spectrum * frames)
        steps = np.fft.irfft(modes)[..., :frames]
        return np.ascontiguousarray(steps.cumsum(axis=-1).transpose(2, 0, 1))


def from_msd(msd: Callable[[Array], Array]) -> Callable[[Array], Array]:
    return lambda k: (msd(k + 1) - 2 * msd(k) + msd(np.abs(k - 1))) / 2


def coasting(t: Array, shares: ArrayLike, rates: ArrayLike) -> Array:
    """MSD under the velocity autocorrelation Re Σ share e^(−rate t), so D = Re Σ share / rate."""
    decay = t[:, None] * np.asarray(rates)
    return np.asarray(2 * (decay + np.expm1(-decay)) / np.square(rates) @ np.asarray(shares)).real


def filmed(
    msd: Callable[[Array], Array], exposure: float, noise: float, moments: int = 12
) -> Callable[[Array], Array]:
    """With a localisation error, through a shutter that averages `moments` of its `exposure`."""
    shifts = np.arange(1 - moments, moments) / moments

    def seen(t: Array) -> Array:
        blur = np.array([msd(np.abs(t + exposure * shift)) for shift in shifts])
        return (1 - np.abs(shifts)) / moments @ blur + 2 * noise**2 * (t > 0)

    return from_msd(seen)


def free() -> Walk:
    return Walk("free", lambda k: 1.0 * (k == 0), 0.5)


def persistent(time: float) -> Walk:
    keep = np.exp(-1 / time)
    return Walk(f"persistent, τ = {time:g}", lambda k: keep**k, (1 + keep) / (1 - keep) / 2)


def caged(time: float, ratio: float = 4) -> Walk:
    """Free diffusion plus a rattle in a cage, which at first is `ratio` times as fast."""
    covariance = from_msd(lambda t: t + ratio * time * -np.expm1(-t / time))
    return Walk(f"caged ×{ratio:g}, τ = {time:g}", covariance, 0.5)


def in_both(name: str, quick: Walk, slow: Walk) -> Walk:
    """Two `caged` walks as one, whose free diffusion counts once."""
    return Walk(name, lambda k: quick.covariance(k) + slow.covariance(k) - (k == 0), 0.5)


def tail(cutoff: float, exponent: float = 1.5, lost: float = 0.6) -> Walk:
    """C(k) ∝ −k^−exponent e^(−k/cutoff), which cancels the share `lost` of the leading term."""
    total = np.sum(_FAR[1:] ** -exponent * np.exp(-_FAR[1:] / cutoff))

    def covariance(k: Array) -> Array:
        memory = np.maximum(k, 1) ** -exponent * np.exp(-k / cutoff) * lost / (2 * total)
        return np.where(k == 0, 1.0, -memory)

    return Walk(f"t^−{exponent:g} tail to {cutoff:g}", covariance, (1 - lost) / 2, exponent)


def noisy(noise: float) -> Walk:
    """Unit steps, seen with a localisation error of `noise` steps."""
    return Walk(
        f"localisation noise {noise:g}", from_msd(lambda t: t + 2 * noise**2 * (t > 0)), 0.5
    )


def oscillating() -> Walk:
    """Backscattering, as in a liquid. No tail that the estimator knows has this shape."""

    def covariance(k: Array) -> Array:
        return np.exp(-k / 8) * np.cos(k / 4)

    return Walk("oscillating", covariance, 0.5 + covariance(_FAR[1:1000]).sum())


def two_cages() -> Walk:
    """Strong, quick memory that hides a weak and slow kind."""
    return in_both("two cages", caged(2, 8), caged(40, 0.5))


def ballistic() -> Walk:
    """Each particle keeps a velocity of its own, under a little diffusion."""
    return Walk("ballistic", lambda k: 1.0 + 0.1 * (k == 0), None)


def fractional(hurst: float) -> Walk:
    return Walk(f"fractional, H = {hurst:g}", from_msd(lambda t: t ** (2 * hurst)), None)


def confined(time: float) -> Walk:
    covariance = from_msd(lambda t: time * -np.expm1(-t / time))
    return Walk(f"confined, τ = {time:g}", covariance, None)


def outlasting(walk: Walk) -> Walk:
    """A walk whose memory is longer than the run that it is used for."""
    return Walk(f"{walk.name}, outlasting", walk.covariance, None)


def hydrodynamic(cutoff: float) -> Walk:
    """A positive t^−3/2 tail, which a finite box cuts off."""
    name = f"positive t^−1.5 tail to {cutoff:g}"
    return summed(name, lambda k: (1 + k / 2) ** -1.5 * np.exp(-k / cutoff))


def stretched() -> Walk:
    return Walk("stretched cage", from_msd(lambda t: t - 8 * np.expm1(-np.sqrt(t / 5))), 0.5)


def blurred() -> Walk:
    """A camera whose shutter is always open, with a little noise."""
    return Walk("motion blur", lambda k: 0.8 * (k == 0) + 0.1 * (k == 1), 0.5)


def rouse(beads: int = 8) -> Walk:
    """A bead of a ring polymer: its centre of mass, and one cage for each mode."""
    rates = 2 * np.sin(np.pi * np.arange(1, beads) / beads)[:, None] ** 2 / 4
    covariance = from_msd(lambda t: t + (-np.expm1(-rates * t) / rates).sum(axis=0))
    return Walk("Rouse bead", covariance, 0.5)


def power_law_cage() -> Walk:
    return Walk("power-law cage", from_msd(lambda t: t + 20 - 20 * (1 + t / 10) ** -0.7), 0.5)


def distant_cages() -> Walk:
    return in_both("distant cages", caged(1, 2), caged(100, 0.3))


def lorentz_gas() -> Walk:
    """Inertia, and then a weak tail of the other sign."""
    return summed("Lorentz gas", lambda k: np.exp(-k / 2) - 0.3 * (1 + k / 4) ** -2.5)


def rattling() -> Walk:
    """An atom that vibrates about a centre which diffuses."""
    covariance = from_msd(lambda t: t + 6 * (1 - np.exp(-t / 4) * np.cos(0.8 * t)))
    return Walk("rattling atom", covariance, 0.5)


def zimm(modes: int = 8) -> Walk:
    """A bead of a polymer in a solvent, which carries the other beads along."""
    order = np.arange(1, modes + 1)[:, None]
    covariance = from_msd(lambda t: t - (8 * np.expm1(-(order**1.5) * t / 12) / order**2).sum(0))
    return Walk("Zimm bead", covariance, 0.5)


def filmed_cage() -> Walk:
    """A cage, seen with localisation noise through a shutter that is always open."""
    covariance = filmed(lambda t: t - 12 * np.expm1(-t / 6), exposure=1, noise=0.5, moments=8)
    return Walk("filmed cage", covariance, 0.5)


@dataclass(frozen=True)
class Hopping:
    """A walk that is not Gaussian. `steps` draws them, shaped (frames, walkers)."""

    name: str
    steps: Callable[[tuple[int, int], np.random.Generator], Array]
    D: float

    def positions(self, frames: int, particles: int, dimensions: int, seed: int) -> Array:
        steps = self.steps((frames, particles * dimensions), np.random.default_rng(seed))
        return steps.cumsum(axis=0).reshape(frames, particles, dimensions)


def telegraph(flips: NDArray[np.bool_], rng: np.random.Generator) -> Array:
    return rng.choice([-1.0, 1.0], flips.shape[1]) * (1 - 2 * (flips.cumsum(axis=0) % 2))


def back_hops(rate: float = 0.1, back: float = 0.75) -> Hopping:
    """Rare unit hops, each of which reverses the last with the probability `back`."""

    def steps(shape: tuple[int, int], rng: np.random.Generator) -> Array:
        hops = rng.random(shape) < rate
        return hops * telegraph(hops & (rng.random(shape) < back), rng)

    return Hopping("rare back-hops", steps, rate / 2 * (1 - back) / back)


def tumbling(chance: float = 0.1) -> Hopping:
    def steps(shape: tuple[int, int], rng: np.random.Generator) -> Array:
        return telegraph(rng.random(shape) < chance, rng)

    return Hopping("run and reverse", steps, (1 - chance) / chance / 2)


def intermittent(chance: float = 0.02) -> Hopping:
    """Free steps that stop and start again."""

    def steps(shape: tuple[int, int], rng: np.random.Generator) -> Array:
        return rng.normal(size=shape) * (telegraph(rng.random(shape) < chance, rng) > 0)

    return Hopping("stop and go", steps, 0.25)


def on_bonds(bonds: Array, frames: int, rng: np.random.Generator) -> Array:
    """Steps along periodic chains, one for each walker. A bond is crossed with its own chance."""
    (count, length), moves = bonds.shape, np.empty((frames, len(bonds)))
    walkers, sites = np.arange(count), rng.integers(length, size=count)
    for frame, coin in enumerate(rng.random(moves.shape)):
        onward, back = bonds[walkers, sites % length], bonds[walkers, (sites - 1) % length]
        moves[frame] = move = 1 * (coin < onward) - (coin > 1 - back)
        sites += move
    return moves


def random_barriers(quick: float = 0.45, slow: float = 0.09) -> Hopping:
    def steps(shape: tuple[int, int], rng: np.random.Generator) -> Array:
        return on_bonds(rng.choice([quick, slow], (shape[1], 1024)), shape[0], rng)

    return Hopping("random barriers", steps, 2 / (1 / quick + 1 / slow))


def terraces(bonds: tuple[float, ...] = (0.4, 0.4, 0.4, 0.03)) -> Hopping:
    def steps(shape: tuple[int, int], rng: np.random.Generator) -> Array:
        return on_bonds(np.tile(bonds, (shape[1], 1)), shape[0], rng)

    return Hopping("hops over terraces", steps, 1 / np.mean(1 / np.array(bonds)))


def long_jumps(rate: float = 0.05) -> Hopping:
    """Rare jumps of exponential length, seen through a rattle."""

    def steps(shape: tuple[int, int], rng: np.random.Generator) -> Array:
        rattle = np.diff(rng.normal(scale=0.3, size=(shape[0] + 1, shape[1])), axis=0)
        return (rng.random(shape) < rate) * rng.laplace(size=shape) + rattle

    return Hopping("rare long jumps", steps, rate)


def flights(turn: float = 0.08, rest: float = 0.03) -> Hopping:
    """Straight runs, interrupted by rests. The two switches are independent."""

    def steps(shape: tuple[int, int], rng: np.random.Generator) -> Array:
        heading, awake = (telegraph(rng.random(shape) < each, rng) for each in (turn, rest))
        return heading * (awake > 0)

    keeps = (1 - 2 * turn) * np.array([1, 1 - 2 * rest])
    return Hopping("flights and rests", steps, float(np.sum((1 + keeps) / (1 - keeps)) / 8))


def timed_reversals(chance: float = 0.25) -> Hopping:
    """Runs that reverse after three stages, and so last about equally long."""

    def steps(shape: tuple[int, int], rng: np.random.Generator) -> Array:
        stage = rng.integers(6, size=shape[1]) + (rng.random(shape) < chance).cumsum(axis=0)
        return 1.0 - 2 * (stage // 3 % 2)

    return Hopping("timed reversals", steps, (1 - chance) / chance / 2)


def encounters(rate: float = 0.1, undone: float = 0.6, delay: float = 6) -> Hopping:
    """A passing vacancy moves the walker, and may come back to undo that."""

    def steps(shape: tuple[int, int], rng: np.random.Generator) -> Array:
        past = int(20 * delay)
        longer = past + shape[0], shape[1]
        moves = (rng.random(longer) < rate) * rng.choice([-1.0, 1.0], longer)
        frame, walker = np.nonzero(moves * (rng.random(longer) < undone))
        later = frame + rng.geometric(1 / delay, len(frame))
        seen = later < len(moves)
        np.subtract.at(moves, (later[seen], walker[seen]), moves[frame, walker][seen])
        return moves[past:]

    return Hopping("vacancy encounters", steps, rate * (1 - undone) / 2)


def summed(name: str, covariance: Callable[[Array], Array]) -> Walk:
    terms = covariance(_FAR[:200_000])
    return Walk(name, covariance, terms.sum() - terms[0] / 2)


TUNING = [
    *(free(), noisy(0.5), noisy(2), oscillating(), two_cages()),
    *(kind(time) for kind in (persistent, caged) for time in (3, 20, 100)),
    *map(tail, (30, 100, 1000)),
]
HARD = [
    *(tail(10**6), hydrodynamic(300), hydrodynamic(30_000)),
    *(stretched(), blurred(), rouse(), distant_cages()),
    *(back_hops(), tumbling(), intermittent(), random_barriers()),
]
