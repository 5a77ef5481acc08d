"""One copy of a lattice file's system."""

from collections.abc import Generator, Iterator, Mapping
from functools import partial

import numpy as np

from ....errors import SimulationError
from ....kernels import random
from ....kernels.jit import Array
from ...contract import Averages, Block, Picture, Replica, without_pauses
from ...equilibration import SLICE, settle
from ..reservoir import Reservoir, variance_without_interactions
from . import dynamics, events, sampling
from .arrangement import STRONG, Arrangement, annealing_sweeps
from .picture import PictureMaker
from .survey import Survey
from .tables import Tables

_TRIAL = 1e-8  # CPU seconds, for each partner and once more
_LONGEST_BLOCK, _SLOWEST_HOP = 2.0, 1e-6  # CPU seconds: of a block, and more for each expected hop
_MOST_SPARE = 60.0  # carried over, so that a passing burst of hops does not end a long run
_TOO_UNEVEN = (
    "The rates are too uneven to simulate: a replica needs over {:.2g} hops or attempts where "
    "{:.2g} hops are typical. Lessen the disorder or the spread of barriers and energies, raise "
    "the temperature, or give a much shorter tau0. If rare defects carry the motion, take a larger "
    "size."
)


class _OpenCopy:
    """The arrangement's copy in contact with a reservoir."""

    def __init__(self, arrangement: Arrangement, open_sites: Array, stream: Array) -> None:
        state, self._open, self._stream = arrangement.state, open_sites, stream
        self._lattice, self._first_sites = arrangement.tables.lattice, state.sites.copy()
        self._start = state.sites["code"] == 0, state.weights.copy()
        self.energies = -2 * np.log(state.weights[open_sites])

    def restart(self) -> None:
        self._taken, self._weights = (each.copy() for each in self._start)
        self._fixed = self._lattice, self._first_sites.copy()

    def sweep(self, sweeps: int, fugacity: float, count: int, histogram: Array) -> int:
        own = self._taken, self._weights, self._open, self._stream
        return sampling.insert_and_remove(*self._fixed, *own, sweeps, fugacity, count, histogram)


class FileReplica(Replica):
    def __init__(
        self,
        tables: Tables,
        hop_rate: float,
        charges: Array | None,
        tau0: float,
        rng: np.random.Generator,
        start: Mapping[int, Array] | None = None,
    ) -> None:
        """`charges` turn the species' summed displacements into the conductivity's flux."""
        self._tables, self._hop_rate, self._charges = tables, hop_rate, charges
        self._tau0, self._rng = tau0, rng
        self.arrangement = Arrangement(tables, rng, start)
        self._particles = self.arrangement.particles
        self._reservoir: Reservoir | None = None
        self._elapsed = self._rates = self._barrierless = 0.0
        self._unbroken, self._spare = 0, 0.0  # steps since the last pause; seconds left unused
        self._fixed: Averages = {}
        self._travelled = np.zeros(tables.lattice.dimensions)
        self._survey = Survey(self.arrangement, rng.spawn(1)[0])
        self._painter: PictureMaker | None = None

    def equilibrate(self) -> Iterator[None]:
        arrangement, tables = self.arrangement, self._tables
        sweep = _TRIAL * arrangement.trials * (3 + tables.lattice.partners * tables.mobile / 3)
        if len(arrangement.fields):
            sweeps, most = int(np.clip(SLICE / sweep, 1, 64)), int(np.clip(2 / sweep, 128, 2**14))
            relax = partial(arrangement.relax, sweeps)
            self.settled = yield from settle(relax, 64, most, changes=True)
            if tables.strongest > STRONG:
                yield from arrangement.anneal(annealing_sweeps(arrangement))
                self.settled = yield from settle(relax, 64, most, changes=True)
        self.use(self.schemes()[0])
        if tables.system.driven:
            yield from self._reach_a_steady_state()
        elif tables.mobile == 1 and not tables.system.hops[0].swap:
            yield from self._open_to_a_reservoir()

    def schemes(self) -> list[dynamics.Scheme]:
        each = self.arrangement
        return dynamics.schemes(self._tables, each.state, each.edges, each.fields, self._hop_rate)

    def use(self, scheme: dynamics.Scheme) -> None:
        self.scheme = scheme
        if not scheme.rejects:
            events.fill(self._tables.lattice, self.arrangement.state, scheme.tree, scheme.vacancy)

    def _reach_a_steady_state(self) -> Iterator[None]:
        """Under a field that is not the equilibrium, and only the hops themselves find it."""
        state, time = self.arrangement.state, 4 * self._particles / self._hop_rate

        def hop_rate() -> Array:
            parts = np.full((4, 2), time / 2)
            return without_pauses(self._hop(parts, 16 * self._particles)).rates[:1]

        self.settled &= yield from settle(hop_rate, 32, 1024, slack=1e-6 * self._hop_rate)
        state.jumps[:] = state.together[:] = 0

    def _open_to_a_reservoir(self) -> Iterator[None]:
        tables, fields = self._tables, self.arrangement.fields
        free = self.arrangement.state.sites["code"] != tables.mobile
        open_sites = np.flatnonzero(tables.system.mobile[0].allowed[tables.basis] & free)
        if not tables.strongest:
            energies = -2 * np.log(fields[open_sites]) if len(fields) else np.zeros(len(open_sites))
            self._fixed = variance_without_interactions(energies, self._particles)
            return
        twin = _OpenCopy(self.arrangement, open_sites, random.new_stream(self._rng))
        self._reservoir = Reservoir(twin, self._particles)
        sweeps = int(np.clip(SLICE / (2 * _TRIAL * len(open_sites)), 1, 128))
        for _ in range(0, 128, sweeps):
            self._reservoir.sample(sweeps)
            yield

    def advance(self, intervals: int) -> Block:
        return without_pauses(self.advance_in_slices(intervals))

    def advance_in_slices(self, intervals: int) -> Generator[None, None, Block]:
        # The drift is read at a random moment, which makes products of δA unbiased.
        before = self._rng.random(intervals)
        parts = self._tau0 * np.column_stack([before, 1 - before])
        arrangement, hops = self.arrangement, intervals * self._tau0 * self._hop_rate
        moved, velocity, (rates, barrierless) = yield from self._hop(parts, hops)
        self._elapsed += intervals * self._tau0
        self._rates, self._barrierless = self._rates + rates, self._barrierless + barrierless
        self._survey.take(hops)
        if self._reservoir:  # it gets about a tenth of the time
            self._reservoir.sample(1 + int(hops / (5 * self._tables.system.sites)))

        if self._tables.system.driven:  # which is not reversible, and so has no drift correlation
            self._travelled = self._travelled + moved.sum(axis=(0, 2), dtype=float)
            return Block(moved.astype(float))

        dimensions, mobile = moved.shape[1], self._tables.mobile
        drift, fluxes = self._tau0 * velocity[:, :mobile, :dimensions].swapaxes(1, 2).copy(), {}
        if self._charges is not None:
            totals = np.add.reduceat(moved, arrangement.edges[:-2], axis=2, dtype=float)
            fluxes = {
                "conductivity": totals @ self._charges,
                "conductivity drift": drift @ self._charges,
            }
        return Block(moved, drift, fluxes)

    def _hop(self, parts: Array, expected: float) -> Generator[None, None, dynamics.Record]:
        """With disorder or traps, the hops may exceed those `expected` by any factor."""
        lattice, scheme, each = self._tables.lattice, self.scheme, self.arrangement
        allowed = (_LONGEST_BLOCK + _SLOWEST_HOP * expected + self._spare) * 1e9 / scheme.step
        too_uneven = _TOO_UNEVEN.format(allowed, expected)
        if scheme.rejects:
            if not parts.sum() * scheme.picks.rate <= allowed:
                raise SimulationError(too_uneven)
            parts = self._rng.poisson(parts * scheme.picks.rate).astype(float)
        record = dynamics.Record(
            np.zeros((len(parts), lattice.dimensions, self._particles), np.float32),
            np.zeros((len(parts), lattice.mobile + 2, 3)),
            np.zeros(2),
        )
        done, most = 0, 1 + int(SLICE / 2 * 1e9 / scheme.step)
        while done < parts.size:
            if allowed < 0:
                raise SimulationError(too_uneven)
            if self._unbroken >= most:
                self._unbroken = 0
                yield
            done, steps = dynamics.advance(
                lattice, each.state, scheme, each.stream, parts, done, most, record
            )
            allowed, self._unbroken = allowed - steps, self._unbroken + steps
        self._spare = min(allowed * scheme.step / 1e9, _MOST_SPARE)
        return record

    def averages(self) -> Averages:
        tables = self._tables
        jumps = self.arrangement.state.jumps.reshape(tables.hops.shape)[..., : tables.mobile]
        jumps = jumps / self._elapsed
        together = self.arrangement.state.together[..., : len(self._travelled)] / self._elapsed
        return {
            "elapsed": self._elapsed,
            "jumps": jumps,
            **self._survey.averages(),
            "squares": np.einsum("bsm,bsa->ma", jumps, tables.steps**2) + together[:, -1],
            "products": together[:, :-1],
            "velocity": self._travelled / (self._elapsed * self._particles),
            "barrierless": self._barrierless / (self._rates or 1),
            **(self._reservoir.averages() if self._reservoir else self._fixed),
        }

    def picture(self) -> Picture:
        self._painter = self._painter or PictureMaker(self._tables)
        sites, place, *_ = self.arrangement.state
        blocked = np.flatnonzero(sites["code"] == self._tables.mobile)
        return self._painter.picture(place[: self._particles], blocked)
