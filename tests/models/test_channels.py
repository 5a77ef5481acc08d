"""Channels that one entry of hops links through nearly full sites, as in Li₁₀GeP₂S₁₂."""

import pytest

import memexp_engine as mx
from memexp_engine.models.lattice_files import file_for

from ..checks import assert_agrees
from .test_crystals import cif, named

_ALONG_C = [f"Li{at} Li 0 0 {at / 6:.5f} 0.6" for at in range(6)]
LINKED = cif(
    named("P 1"), [*_ALONG_C, "Li6 Li .5 0 0 1", "Li7 Li 0 .5 0 1"], sides=(6, 6, 12.6)
).encode()


def in_box(size):
    lines = file_for(LINKED, "x.cif").splitlines()
    text = "\n".join(f"size = {size}" if each.startswith("size") else each for each in lines)
    return mx.simulate(mx.lattice_model(text), samples=4000, seed=1).tracer


@pytest.mark.slow
def test_a_first_file_is_long_enough_for_its_channels_and_a_short_box_is_withheld():
    short, long = in_box([4, 4, 2]), in_box([4, 4, 16])
    assert short.D.value > 1.1 * long.D.value
    assert short.status == "finite size"
    assert "seldom pass" in short.message
    first = mx.simulate(mx.lattice_model(file_for(LINKED, "x.cif")), samples=4000, seed=1).tracer
    assert first.converged
    assert_agrees(first.D, long.D.value, long.D.error, precision=0.02)
