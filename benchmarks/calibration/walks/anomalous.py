"""Walks that have no D, or none within reach."""

import numpy as np

from .gaussian import Walk, from_msd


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
