"""Stationary Gaussian walks whose diffusion coefficient is known exactly.

A walk is given by the autocovariance C(k) of its steps along one axis, with one frame as the
unit of time, so D = (C(0) + 2 Σ C(k)) / 2. Steps are drawn by circulant embedding.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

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


def _from_msd(msd: Callable[[Array], Array]) -> Callable[[Array], Array]:
    return lambda k: (msd(k + 1) - 2 * msd(k) + msd(np.abs(k - 1))) / 2


def free() -> Walk:
    return Walk("free", lambda k: 1.0 * (k == 0), 0.5)


def persistent(time: float) -> Walk:
    keep = np.exp(-1 / time)
    return Walk(f"persistent, τ = {time:g}", lambda k: keep**k, (1 + keep) / (1 - keep) / 2)


def caged(time: float, ratio: float = 4) -> Walk:
    """Free diffusion plus a rattle in a cage, which at first is `ratio` times as fast."""
    covariance = _from_msd(lambda t: t + ratio * time * -np.expm1(-t / time))
    return Walk(f"caged ×{ratio:g}, τ = {time:g}", covariance, 0.5)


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
        f"localisation noise {noise:g}", _from_msd(lambda t: t + 2 * noise**2 * (t > 0)), 0.5
    )


def oscillating() -> Walk:
    """Backscattering, as in a liquid. No tail that the estimator knows has this shape."""

    def covariance(k: Array) -> Array:
        return np.exp(-k / 8) * np.cos(k / 4)

    return Walk("oscillating", covariance, 0.5 + covariance(_FAR[1:1000]).sum())


def two_cages() -> Walk:
    """Strong, quick memory that hides a weak and slow kind."""
    quick, slow = caged(2, 8).covariance, caged(40, 0.5).covariance
    return Walk("two cages", lambda k: quick(k) + slow(k) - (k == 0), 0.5)


def ballistic() -> Walk:
    """Each particle keeps a velocity of its own, under a little diffusion."""
    return Walk("ballistic", lambda k: 1.0 + 0.1 * (k == 0), None)


def fractional(hurst: float) -> Walk:
    return Walk(f"fractional, H = {hurst:g}", _from_msd(lambda t: t ** (2 * hurst)), None)


def confined(time: float) -> Walk:
    covariance = _from_msd(lambda t: time * -np.expm1(-t / time))
    return Walk(f"confined, τ = {time:g}", covariance, None)


def outlasting(walk: Walk) -> Walk:
    """A walk whose memory is longer than the run that it is used for."""
    return Walk(f"{walk.name}, outlasting", walk.covariance, None)
