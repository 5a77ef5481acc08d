"""The held-out walks. No constant was set on these: keep it so."""

from benchmarks.walks import Hopping, Walk

HELD_OUT: list[Walk | Hopping] = []
