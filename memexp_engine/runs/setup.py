"""What to simulate and when to stop, checked before anything reaches a kernel."""

import hashlib
import secrets
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..analysis.mixture import Mixture
from ..errors import InputError
from ..models import find_model
from ..models.contract import Model
from ..parameters import Quantity, parse_number
from ..results.channel import Identity
from ..results.result import Result
from ..version import __version__
from .own_models import source_digest
from .sizes import taking

REPLICAS = 16
LONGEST_INTERVAL = 0.5
"""CPU seconds for one τ0. A worker cannot be interrupted within it."""
FINEST = 1e-5  # precision
_BLOCK_SECONDS = 0.008
_BLOCK_VALUES = 2**20

INTERVALS = 1e-150, 1e150  # beyond which the square of a rate is no longer a float

TAU0 = Quantity(
    1.0, bounds=INTERVALS, label="Interval", symbol="τ₀", doc="Time between observations"
)
SEED = Quantity(1, bounds=(0, 10**15 - 1), doc="The same seed gives the same numbers")
PRECISION = Quantity(
    0.002, bounds=(FINEST, 0.5), label="Target precision", doc="Stop at this relative error of D"
)
SECONDS = Quantity(10.0, bounds=(0.001, 3e6), unit="s", doc="Stop after sampling for this long")
# A short run of a large system ends with one interval of each replica, and may be repeated.
SAMPLES = Quantity(REPLICAS * 16, bounds=(REPLICAS, 10**14), doc="Intervals of τ₀ in all")
TAU0.name, SEED.name, PRECISION.name = "tau0", "seed", "precision"
SECONDS.name, SAMPLES.name = "seconds", "samples"
RUN_OPTIONS = {str(each.name): each for each in (TAU0, SEED, PRECISION, SECONDS, SAMPLES)}


@dataclass(frozen=True)
class Setup:
    """Everything that decides a run's numbers, except its length."""

    model: Model
    tau0: float
    seed: int

    @classmethod
    def of(
        cls,
        model: str | type[Model],
        values: Mapping[str, object],
        *,
        preset: str | None = None,
        tau0: object = None,
        seed: object = None,
    ) -> "Setup":
        kind = find_model(model)
        values = {**kind.preset(preset), **values}
        kind = taking(kind, values, values)
        system = kind(**values)
        interval = system.nearest_tau0(system.default_tau0 if tau0 is None else TAU0.parse(tau0))
        if not INTERVALS[0] <= interval <= INTERVALS[1]:
            raise InputError(
                f"These rates need a tau0 of {interval:g}, which is too extreme to compute with: "
                "change the temperature, the barriers or the unit of time."
            )
        if system.cost(interval) > LONGEST_INTERVAL:
            longest = interval * LONGEST_INTERVAL / system.cost(interval)
            raise InputError(
                f"tau0 {interval:g} is too long for a system this large: "
                f"use {0.9 * longest:.2g} or less, or a smaller system."
            )
        counts = system.species.values()
        if counts and (sum(counts) != system.particles or (system.driven and len(counts) > 1)):
            raise InputError(f"The species of {kind.key} must add up to its particles, undriven.")
        return cls(system, interval, parse_seed(seed))

    @property
    def key(self) -> tuple[object, ...]:
        """Equal for setups that give the same numbers."""
        return type(self.model), *self.model.values.values(), self.tau0, self.seed

    @cached_property
    def digest(self) -> str:
        """Like `key`, for what outlasts the process. It follows memexp's version, too."""
        kind = type(self.model)
        state = repr((__version__, self.settings, kind.lattice_file, source_digest(kind)))
        return hashlib.sha256(state.encode()).hexdigest()[:16]

    def gave(self, result: Result) -> bool:
        """Whether that is a result of this very setup. Two lattice files may share a title."""
        return (result.settings, result.lattice_file) == (self.settings, self.model.lattice_file)

    @property
    def settings(self) -> dict[str, object]:
        """As a Result of this setup has them."""
        return {"model": self.model.key, **self.model.values, "tau0": self.tau0, "seed": self.seed}

    @cached_property
    def channels(self) -> dict[str, Identity]:
        model = self.model
        both = Identity.of_diffusion(model.units, "xyz"[: model.dimensions], model.particles)
        identities = [
            *both[: 1 if model.no_collective else 2],
            *(
                Identity.of_flux(
                    name, words, model.units, both[0].directions * bool(model.scaled_charges)
                )
                for name, words in model.fluxes.items()
            ),
            *Mixture(model.species).identities(*both),
        ]
        return {each.name: each for each in identities}

    @property
    def directions(self) -> dict[str, str]:
        """The axes of each channel."""
        return {name: each.directions for name, each in self.channels.items()}

    @property
    def block_length(self) -> int:
        """Intervals in a block: a power of two, so that blocks do not straddle time batches."""
        by_memory = _BLOCK_VALUES / (self.model.particles * self.model.dimensions)
        fitting = min(_BLOCK_SECONDS / self.model.cost(self.tau0), by_memory, 2**14)
        return 1 << max(int(fitting * 1.2).bit_length() - 1, 0)


@dataclass(frozen=True)
class Goal:
    """A run stops when any one of these is met."""

    seconds: float | None = None
    samples: int | None = None
    precision: float | None = None
    quantity: str | None = None  # that the precision applies to, in place of D_T and D_cm

    @classmethod
    def of(cls, seconds: object = None, samples: object = None, precision: object = None) -> "Goal":
        if sum(each is not None for each in (seconds, samples, precision)) > 1:
            raise InputError("Give only one of seconds, samples and precision.")
        if samples is not None:
            return cls(samples=int(SAMPLES.parse(samples)))
        if precision is not None:
            return cls(precision=PRECISION.parse(precision))
        return cls(seconds=SECONDS.parse(SECONDS.default if seconds is None else seconds))


def parse_seed(seed: object) -> int:
    return secrets.randbits(31) if seed is None else int(SEED.parse(seed))


def generator(seed: int, *index: int) -> np.random.Generator:
    """An independent stream for each piece of work, so that their order does not matter."""
    return np.random.default_rng(np.random.SeedSequence(seed, spawn_key=index))


def parse_threads(threads: object) -> int | None:
    return None if threads is None else parse_number("threads", threads, (1, 1024), whole=True)
