"""Faults of a file, its box or the sampling that leave a clean plateau at the wrong D."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from ....kernels.jit import Array
from ....results.channel import Channel, Status
from ...contract import Averages
from .bonds import networks
from .channels import channels_of
from .limits import MOST_SITES
from .system import System
from .tables import Tables
from .understood import Account

_WORST_BIAS, GOOD_BIAS = 0.03, 0.01  # from too few carriers: withheld, and aimed at
_UNSAMPLED = 4.0  # a kind of hop is, if trial insertions expect it so many times more often
_DISORDER_BIAS = 0.01


@dataclass(frozen=True)
class Guard:
    """Withholds "converged" from the channels for which `applies` is true."""

    status: Status
    message: str
    applies: Callable[[Channel], bool] = lambda channel: True

    def __call__(self, channel: Channel) -> Channel:
        # Such a fault can also look like noise, but more data is then the wrong advice.
        if channel.status not in ("converged", "noisy") or not self.applies(channel):
            return channel
        if not channel.converged and self.status == "finite size":
            return replace(channel, message=self.message)
        return replace(channel, converged=False, status=self.status, message=self.message)


def guards(tables: Tables, averages: Averages) -> tuple[Guard, ...]:
    checks = _stuck, _unsampled_hops, _few_carriers, _single_file, _uncrossed_disorder
    return tuple(guard for check in checks for guard in check(tables, averages))


def misread(account: Account) -> tuple[Guard, ...]:
    """For a file that likely does not say what was meant."""
    if not (account.doubts or account.traps):
        return ()
    # Trapped particles lower every mean over the particles, but not the conductivity.
    message, everything = "The file is in doubt; see the warning.", bool(account.doubts)
    return (Guard("doubtful data", message, lambda channel: everything or not channel.is_flux),)


def carrier_bias(filling: Array, pace: Array | float = 1.0) -> tuple[float, float]:
    """⟨δN²⟩ of independent sites, and the relative error of their hop rate at a fixed N.

    That is ⟨δN²⟩/2 times the rate's curvature in N (Lebowitz, Percus and Verlet, 1967). It vanishes
    for one kind of carrier. `pace` is how quickly a particle leaves each site.
    """
    variances, sign = filling * (1 - filling) + 1e-300, 1 - 2 * filling
    skew = np.average(sign, weights=variances)
    curvature = np.average(sign * (sign - skew), weights=variances * pace + 1e-300)
    return float(variances.sum()), float(abs(curvature) / (2 * variances.sum()))


def room_of(system: System, code: int) -> int:
    """About how many sites a species shares with the vacancies alone."""
    own = system.species[code]
    taken = (
        each.count * (each.allowed & own.allowed).sum() / each.allowed.sum()
        for each in system.species
        if each is not own
    )
    return round(system.cells * own.allowed.sum() - sum(taken))


def _larger(system: System, factor: float | Array) -> str:
    """Advice on a box whose sides are so many times as long."""
    size = np.ceil(system.size * factor)
    if size.prod() * len(system.crystal.places) > MOST_SITES:
        return "No box within the limits is large enough"
    size = size.astype(int).tolist()
    return f"Give the lattice size = {size[0] if len(set(size)) == 1 else size} or more"


def _stuck(tables: Tables, averages: Averages) -> Iterator[Guard]:
    """Replicas without disorder of their own must agree on the energy."""
    system = tables.system
    if system.disorder or len(system.species) > tables.mobile or not tables.strongest:
        return
    own = averages["energy of a replica, squared"]
    between, within = own - averages["energy"] ** 2, averages["energy squared"] - own
    if between > 4 * within + 4:
        yield Guard(
            "rare events",
            f"The replicas are stuck in states that differ by {math.sqrt(between):.2g} kT, so not "
            "all are in equilibrium. Raise the temperature, or try a size that fits the order.",
        )


def _unsampled_hops(tables: Tables, averages: Averages) -> Iterator[Guard]:
    if "expected" not in averages:
        return
    expected, seen = averages["expected"], dmf_by_entry(tables, averages["jumps"])
    # A few lucky trials, such as beside the one vacancy, must not count.
    spread = np.sqrt(
        (averages["expected squared"] - expected.clip(max=1e150) ** 2).clip(0) / averages["looks"]
    )
    for number in np.flatnonzero(expected - spread / 2 > _UNSAMPLED * seen):  # 2σ over 16 replicas
        yield Guard(
            "rare events",
            f"{tables.system.heading(int(number))} would add {expected[number]:.2g} to D_DMF, but "
            "has hardly been sampled, as its sites are seldom visited. Run much longer, or lower "
            "the energy of those sites or the barrier to them.",
            partial(_matters, expected[number] / (seen.sum() or 1e-300)),
        )


def dmf_by_entry(tables: Tables, jumps: Array) -> Array:
    """What each of the system's hops adds to D_DMF, from its `jumps` in a unit of time."""
    particles = sum(each.count for each in tables.system.mobile)
    terms = jumps * (tables.steps**2).mean(axis=2)[..., None] / (2 * particles)
    return np.bincount(tables.entries.ravel() + 1, terms.ravel(), len(tables.system.hops) + 1)[1:]


def _matters(share: float, channel: Channel) -> bool:
    """Whether so much of its leading term is more than its error."""
    return share * channel.D_leading.value > channel.D.error


def _few_carriers(tables: Tables, averages: Averages) -> Iterator[Guard]:
    system = tables.system
    for code, species in enumerate(system.mobile):
        count, vacancies = species.count, room_of(system, code) - species.count
        if min(count, vacancies) <= 1 or "carriers" not in averages:  # one is the dilute limit
            continue
        (variance, bias), ideal = (
            averages["carriers"][code],
            count * vacancies / (count + vacancies),
        )
        if "number_spread" in averages:  # a reservoir has measured it, with the interactions
            variance = averages["number_spread"]
            bias = (1 / max(variance, 1e-9) - 1 / ideal) / 2 * (averages["one_carrier"] < 0.5)
        elif tables.strongest and 10 * variance > ideal:  # then it is too rough to act on
            continue
        if bias > _WORST_BIAS:
            advice = _larger(system, (bias / GOOD_BIAS) ** (1 / len(system.size)))
            order = " If it orders, the size must also fit the order." * bool(tables.strongest)
            yield Guard(
                "finite size",
                f"The box holds too few carriers of {species.name}: in the bulk, their number in "
                f"it would vary by only {math.sqrt(variance):.2g}. {advice}, with any counts in "
                f"proportion.{order}",
            )


def _single_file(tables: Tables, averages: Averages) -> Iterator[Guard]:
    """Particles in a closed channel follow its centre of mass, so D_T falls as 1/length."""
    system, used = tables.system, (tables.slots.entries >= 0).any(axis=1)
    rates = averages["jumps"][tables.bonds[:, 0], tables.slots.numbers].sum(axis=1)[used]
    alike = any(each.share < 1 for each in system.hops)
    if sum(each.count for each in system.mobile) == 1 or not rates.any() or alike:
        return
    channels = channels_of(system.crystal, tables.bonds[used], rates, tables.slots.entries[used])
    if not channels or (growth := channels.growth(system.size)).max() <= 1:
        return
    length = channels.length(system.size)
    message = (
        "The particles cannot pass each other in their channels, so there is no D_T. What is "
        f"measured falls as a channel grows longer than its {length} sites."
    )
    if not channels.alone:
        advice = _larger(system, growth.clip(1))
        message = f"The particles seldom pass each other, in channels of {length} sites. {advice}."
    yield Guard("finite size", message, lambda channel: channel.symbol.startswith("D_T"))


def _uncrossed_disorder(tables: Tables, averages: Averages) -> Iterator[Guard]:
    """The memory of disorder has a tail that ends only once a walker has crossed the box."""
    system = tables.system
    if not (system.disorder or any(each.disorder for each in system.hops)):
        return
    side = float((np.linalg.norm(system.crystal.cell, axis=1) * system.size).max())

    def applies(channel: Channel) -> bool:
        diffusivity = channel.D.value if channel.symbol.startswith("D_") else math.inf
        crossed = 2 * diffusivity * averages["elapsed"] > side**2
        return channel.converged and not crossed and channel.D.relative_error < _DISORDER_BIAS / 2

    yield Guard(
        "long memory",
        "No walker has crossed the box yet, and until then disorder leaves D about 1% too high. "
        "Run longer, or take a smaller size, which is crossed sooner.",
        applies,
    )


def still_axes(tables: Tables) -> Iterator[str]:
    """A remark on directions in which no hops connect."""
    cell = tables.system.crystal.cell
    bonds = tables.bonds[(tables.slots.entries >= 0).any(axis=1)]
    loops = (
        np.concatenate([np.zeros((1, len(cell))), *(each for _, each in networks(bonds))]) @ cell
    )
    if 0 < (rank := int(np.linalg.matrix_rank(loops))) < len(cell):
        idle = [
            axis
            for axis, along in zip("xyz", loops.T, strict=False)
            if np.abs(along).max() < 1e-6 * np.abs(loops).max()
        ]
        where = f", and nothing moves along {' or '.join(idle)}" * bool(idle)
        yield (
            f"The hops connect in {rank} of the {len(cell)} dimensions{where}. D and the "
            f"conductivity are means over all {len(cell)}, and are {len(cell) / rank:.2g} times as "
            "large within those. Choose an axis to read its own value."
        )
