"""Gaussian walks, and the MSDs that they are built from.

Such a walk is given by the autocovariance C(k) of its steps along one axis, with one frame as the
unit of time, so D = (C(0) + 2 Σ C(k)) / 2. Steps are drawn by circulant embedding.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]
FAR = np.arange(2**22, dtype=float)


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


def summed(name: str, covariance: Callable[[Array], Array]) -> Walk:
    terms = covariance(FAR[:200_000])
    return Walk(name, covariance, terms.sum() - terms[0] / 2)


def coasting(t: Array, shares: ArrayLike, rates: ArrayLike) -> Array:
    """MSD under the velocity autocorrelation Re Σ share e^(−rate t), so D = Re Σ share / rate."""
    decay = t[:, None] * np.asarray(rates)
    return np.asarray(2 * (decay + np.expm1(-decay)) / np.square(rates) @ np.asarray(shares)).real


def relaxing(t: Array, sizes: ArrayLike, times: ArrayLike) -> Array:
    """MSD of bounded modes, each of which reaches its size in its own time."""
    return np.asarray(-np.expm1(-t[:, None] / np.asarray(times)) @ np.asarray(sizes))


def langevin(t: Array, drift: ArrayLike) -> Array:
    """MSD under the first of some thermal variables of unit variance, with dv = −drift v dt + …"""
    rates, modes = np.linalg.eig(np.asarray(drift))
    return coasting(t, modes[0] * np.linalg.inv(modes)[:, 0], rates)


def filmed(
    msd: Callable[[Array], Array], exposure: float, noise: float, moments: int = 12
) -> Callable[[Array], Array]:
    """With a localisation error, through a shutter that averages `moments` of its `exposure`."""
    shifts = np.arange(1 - moments, moments) / moments

    def seen(t: Array) -> Array:
        blur = np.array([msd(np.abs(t + exposure * shift)) for shift in shifts])
        return (1 - np.abs(shifts)) / moments @ blur + 2 * noise**2 * (t > 0)

    return from_msd(seen)
