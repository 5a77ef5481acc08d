"""A model from outside the package, whose Onsager matrix is known exactly."""

import numpy as np

from memexp_engine.models.contract import Block, Model, Picture, Replica
from memexp_engine.parameters import Quantity
from memexp_engine.units import Units


class Tethered(Model):
    """Each of 8 followers repeats `sharing` × a leader's step, two intervals late.

    The 24 leaders take unit Gaussian steps, and the followers add such steps of their own.
    """

    key, title, units = "tethered", "Tethered", Units("a", "t")
    particles, species = 32, {"leader": 24, "follower": 8}
    sharing = Quantity(0.5, bounds=(-1, 1), doc="Of a leader's step")

    def replica(self, tau0, rng):
        return Walkers(self.sharing, rng)


class Walkers(Replica):
    def __init__(self, sharing, rng):
        self.sharing, self.rng, self.owed = sharing, rng, rng.normal(size=(2, 2, 8))

    def advance(self, intervals):
        steps = self.rng.normal(size=(intervals, 2, 32))
        owed = np.concatenate([self.owed, steps[..., :8]])
        steps[..., 24:] += self.sharing * owed[:-2]
        self.owed = owed[-2:]
        return Block(steps)

    def picture(self):
        return Picture((1, 1), np.zeros((1, 2)), 0.1)
