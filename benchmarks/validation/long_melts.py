"""Reptation, the thesis's last result: melts that can cross, against melts that cannot."""

from collections.abc import Iterator
from functools import partial
from itertools import pairwise

from memexp_engine import Estimate
from memexp_engine.analysis.derived.shapes import msd_exponent, power_of

from . import Row, analysed

SAMPLES = {
    "disentangled": {16: 8_000, 32: 24_000, 64: 60_000, 256: 160_000},
    "entangled": {16: 16_000, 32: 40_000, 64: 120_000, 256: 400_000},
}
LIMITS = {"disentangled": ("Rouse", 0.5, -1), "entangled": ("a tube", 0.25, -2)}
MSD_WINDOWS, MEMORY_WINDOWS = ((30, 240), (450, 3600)), ((30, 180), (120, 960))


def rows() -> Iterator[Row]:
    for preset, lengths in SAMPLES.items():
        limit, alpha, power = LIMITS[preset]
        runs = {n: analysed("dpd", samples, preset, segments=n) for n, samples in lengths.items()}
        row, longest = partial(Row, "dpd", f"`{preset}`"), runs[max(runs)]
        for window in MSD_WINDOWS:
            found = msd_exponent(longest.result.transport.inner, window)
            yield row("inner α, t = {} to {}".format(*window), found, alpha, 0, "theory", limit)
        for window in MEMORY_WINDOWS:
            law = longest.component("inner").memory().power_law(window)
            where = f", t = {law.start:.0f} to {law.stop:.0f}" if law else ""
            yield row(f"inner x{where}", law and law.with_bend, 2 - alpha, 0, "theory", limit)

        # The chains' common centre of mass stands still, which takes 1/M of their motion.
        D = {
            n: run.result.tracer.D * Estimate(1 / (1 - 1 / run.facts.particles), 0)
            for n, run in runs.items()
        }
        for pair in pairwise(runs):
            doubt = "; provisional" * (not all(runs[n].result.tracer.converged for n in pair))
            found = power_of(pair, [D[n] for n in pair])
            name = "power of n in D_T, {} to {}".format(*pair)
            yield row(name, found, power, 0, "theory", limit + doubt)
