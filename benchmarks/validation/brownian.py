"""The Brownian particle, with Table I of Khandkar et al. by both methods."""

import math
from collections.abc import Iterator, Mapping, Sequence
from functools import partial

import memexp_engine as mx
from memexp_engine.results.sweep import Reweighted
from memexp_engine.runs.reweight import Ensemble
from memexp_engine.runs.setup import Setup

from . import Row

# Amplitude: published direct, published reweighted, independent.
TABLE_I = {
    0.1: ((0.155, 0.001), (0.153, 0.002), None),
    0.5: ((0.163, 0.002), (0.159, 0.004), (0.1635, 0.0009)),
    1.0: ((0.185, 0.003), (0.178, 0.005), (0.1832, 0.0010)),
    1.5: ((0.225, 0.003), (0.215, 0.007), (0.2146, 0.0011)),
}


def reweighted(
    key: str, reference: Mapping[str, float], changes: Sequence[Mapping[str, float]], batches: int
) -> list[Reweighted]:
    setup = Setup.of(key, reference, seed=1)
    ensemble = Ensemble(setup, [Setup.of(key, {**reference, **each}).model for each in changes])
    for index in range(batches):
        ensemble.advance(index)
    return ensemble.estimates()


def rows() -> Iterator[Row]:
    simulate = partial(mx.simulate, "brownian", seed=1)
    r = simulate(barrier=0, samples=200_000)
    row, curves = partial(Row, "brownian", "barrier 0"), r.tracer.curves
    yield row("D_T", r.tracer.D, 0.5, 0, "exact")
    t, msd = curves.msd_t[3], mx.Estimate(curves.msd[3], curves.msd_error[3])
    yield row(f"MSD at t = {t:g}", msd, t + math.expm1(-2 * t) / 2, 0, "exact")

    r = simulate(samples=400_000)
    row, found = partial(Row, "brownian", "default"), r.observables
    yield row("D_T", r.tracer.D, 0.156936, 0, "exact")
    yield row("D_exact", found.D_exact, 0.156936, 5e-7, "exact")
    yield row("crossing rate", found.crossing_rate, found.exact_crossing_rate.value, 0, "exact")

    for friction, D in (0.5, 0.41367), (1.5, 0.18471), (3, 0.11806):
        r = simulate(potential="parabolic", friction=friction, samples=200_000)
        row, found = partial(Row, "brownian", f"parabolic, γ = {friction}"), r.observables
        yield row("D_T", r.tracer.D, D, 5e-6, "exact")
        yield row("D_exact", found.D_exact, D, 5e-6, "exact")
        yield row("crossing rate", found.crossing_rate, 0.22859, 5e-6, "exact")
    arrhenius = 2 * math.sqrt(32) / (2 * math.pi) * math.exp(-2)
    note = "twice Weiner and Forman's one-way formula, which takes the well as harmonic"
    yield row("crossing rate", found.crossing_rate, arrhenius, 0, "published", note)

    r = simulate(preset="tilted", samples=200_000)
    exact = r.observables.D_exact.value
    yield Row("brownian", "barrier 4, tilt 5", "D_T", r.tracer.D, exact, 0, "exact")

    weighted = reweighted("brownian", {}, [{"amplitude": each} for each in TABLE_I], 250)
    for amplitude, found in zip(TABLE_I, weighted, strict=True):
        direct, by_weights, independent = TABLE_I[amplitude]
        row = partial(Row, "brownian", f"amplitude {amplitude:g}")
        D = simulate(amplitude=amplitude, samples=4_000).tracer.D
        yield row("D_T", D, *direct, "published", "Table I, direct")
        yield row("D_T, reweighted", found.D, *by_weights, "published", "Table I, SPHD")
        if independent:
            yield row("D_T", D, *independent, "independent")
            yield row("D_T, reweighted", found.D, *independent, "independent")

    [found] = reweighted("brownian", {"friction": 10, "barrier": 3.5}, [{"barrier": 5}], 60)
    exact = simulate(friction=10, barrier=5, samples=256).observables.D_exact.value
    row = partial(Row, "brownian", "barrier 5, γ = 10")
    yield row("D_T, reweighted", found.D, exact, 0, "exact", "from barrier 3.5")
