"""A replica in slow motion, for people to watch. It takes no part in the statistics."""

import time
from collections.abc import Generator, Iterator
from dataclasses import dataclass
from itertools import count

import numpy as np

from ...errors import SimulationError, as_failure
from ...kernels.jit import Array
from ...models.contract import Picture, Replica
from ..pool import Pool, Task
from ..setup import REPLICAS, Setup, generator

_RATE, _SECONDS = 12.0, 2.0  # frames a second, between which a screen interpolates, and a reel's
_FINER = 32  # than the model's usual interval, so that single hops and collisions show
_HOPS, _GLIDE = 0.08, 0.3  # in a frame: a particle's hops, or its distance in radii
_FRAME_COST = 6e-4  # CPU seconds
_MOST_FLAT, _MOST_SOLID = 2500, 1100  # particles shown in two and in three dimensions
_STILL_SECONDS, _PATIENCE = 0.25, 0.5


@dataclass(frozen=True, eq=False)
class Reel:
    """A batch of the film's frames. It begins with the last frame of the previous batch."""

    number: int
    picture: Picture  # the last, with all that does not move
    window: Array  # the part of the box that is shown, from its origin
    shown: Array  # the indices of those particles that are
    frames: Array  # (frames, shown, axes)
    rate: float = _RATE
    frame_time: float = 0.0  # in the model's unit

    @classmethod
    def of(cls, number: int, pictures: list[Picture], *pace: float) -> "Reel":
        last = pictures[-1]
        # If particles come and go, there is nothing to follow from frame to frame.
        frames = [each.particles for each in pictures if len(each.particles) == len(last.particles)]
        places = np.reshape(frames, (len(frames), -1, last.beads, len(last.box)))
        window = np.array(last.box, float)
        if len(window) == 3:
            kept = np.arange(places.shape[1]) * last.beads < _MOST_SOLID
        else:
            window *= min(1, np.sqrt(_MOST_FLAT / max(len(last.particles), 1)))
            kept = np.asarray(np.any(np.all(places <= window, axis=3), axis=(0, 2)))
        shown = np.flatnonzero(kept.repeat(last.beads))
        return cls(number, last, window, shown, np.array(frames)[:, shown], *pace)


class Film:
    """A job that works only while someone waits for a reel. Its viewers share the reels."""

    share = 8.0  # it asks for little, and must not be late

    def __init__(self, setup: Setup, pool: Pool) -> None:
        self.setup, self._pool = setup, pool
        self.error: SimulationError | None = None
        self._shooting = self._shoot(setup)
        self._reels: tuple[Reel, ...] = ()
        self._busy, self._wanted_until = False, 0.0

    def after(self, number: int) -> Reel | None:
        """The next reel, or else the newest. If there is none yet, keep asking."""
        later = [each for each in self._reels if each.number > number]
        if later:
            return later[0] if later[0].number == number + 1 else later[-1]
        idle, self._wanted_until = not self.active, time.monotonic() + _PATIENCE
        if idle and not self.error:
            self._pool.submit(self)
        return None

    @property
    def active(self) -> bool:
        return self._busy or time.monotonic() < self._wanted_until

    def claim(self) -> Task | None:
        if self._busy or self.error:
            return None
        self._busy = True
        return self._work

    def _work(self) -> None:
        try:
            if (reel := next(self._shooting)) and reel.frame_time:
                self._reels = (*(each for each in self._reels[-2:] if each.frame_time), reel)
                self._wanted_until = 0.0
            elif reel:
                self._reels = (reel,)
        except Exception as error:
            self.error = as_failure(error)
        finally:
            self._busy = False

    @staticmethod  # a cycle with the film would keep its replica in memory
    def _shoot(setup: Setup) -> Iterator[Reel | None]:
        """Stills while the replica equilibrates, and then reels."""
        model, numbers, due = setup.model, count(), 0.0
        interval = model.nearest_tau0(model.default_tau0 / _FINER)
        replica = model.replica(interval, generator(setup.seed, REPLICAS))
        for _ in replica.equilibrate():
            if time.monotonic() < due:
                yield None
            else:
                due = time.monotonic() + _STILL_SECONDS
                yield Reel.of(next(numbers), [replica.picture()])
        intervals, rate = yield from _pace(replica, int(_FRAME_COST / model.cost(interval)))
        pictures = [replica.picture()]
        while True:
            for _ in range(round(_SECONDS * rate)):
                yield from replica.advance_in_slices(intervals)
                pictures.append(replica.picture())
            yield Reel.of(next(numbers), pictures, rate, intervals * interval)
            del pictures[:-1]


def _pace(replica: Replica, most: int) -> Generator[None, None, tuple[int, float]]:
    """Intervals in a frame, and frames in a second, at which the eye can follow."""
    picture, intervals = replica.picture(), 1
    wanted = _HOPS * picture.hop**2 if picture.hopping else (_GLIDE * picture.radius) ** 2
    while True:
        moved = (yield from replica.advance_in_slices(4 * intervals)).displacements
        steps = moved.reshape(4, intervals, *moved.shape[1:]).sum(axis=1)
        # The beads of a hopping molecule move one at a time, and their centre by less.
        squared = np.square(steps).sum(axis=1).mean() * (picture.beads if picture.hopping else 1)
        if squared >= wanted or 2 * intervals > most:
            excess = squared / wanted if picture.hopping else np.sqrt(squared / wanted)
            return intervals, float(np.clip(2 * _RATE / max(excess, 1), 2, _RATE))
        intervals *= 2
