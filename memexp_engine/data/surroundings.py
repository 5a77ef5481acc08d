"""What the atoms around the analysed ones do to their collective motion and to the current."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from ..kernels.jit import Array
from ..readers.info import ParticleTable
from ..readers.trajectory import Frames

_MOMENTS, _SPAN = 65, 4
_SAMPLED = 256  # of each species
_SLIGHT = 0.02
_FEWEST_IN_HOST = 8
_LEAST_BIAS = 0.05


@dataclass(frozen=True)
class Surroundings:
    """The species of one run that could make a collective coefficient wrong."""

    host: tuple[str, ...] = ()  # those that keep their places, but move as one piece
    shifts_centre: bool = False  # whether the selection's D_cm differs in the host's frame
    shifts_current: bool = False  # likewise, the conductivity
    uncharged: tuple[str, ...] = ()  # those that diffuse, and were given no charge


def _square(path: Array, span: int) -> Array:
    return np.square(path[span:] - path[:-span]).sum(axis=-1).mean(axis=0)


def _growth(path: Array) -> float:
    """Of the summed mean square displacements. Vibrations add nothing to it."""
    return float(np.sum(_square(path, _SPAN) - _square(path, 1)))


def _spread(path: Array) -> float:
    """How much the mean square displacement of one of these atoms grows against the rest."""
    count = path.shape[1]
    return _growth(path - path.mean(axis=1, keepdims=True) * (count > 1)) / max(count - 1, 1)


def survey(frames: Frames, particles: ParticleTable, charges: Mapping[str, float]) -> Surroundings:
    """From a few evenly spaced frames. Without `charges`, a sample of the others will do."""
    if frames.length <= 2 * _SPAN:
        return Surroundings()
    moments = np.arange(0, frames.length, -(-frames.length // _MOMENTS))
    species, chosen, held = (
        each[frames.ids] for each in (particles.species, particles.chosen, particles.reference)
    )
    members = {name: np.flatnonzero(species == name) for name in dict.fromkeys(species.tolist())}
    sampled = np.concatenate([own[:: 1 + len(own) // _SAMPLED] for own in members.values()])
    path = frames.picked(moments, sampled)
    spread = {name: _spread(path[:, species[sampled] == name]) for name in members}
    host = tuple(name for name, each in spread.items() if each < _SLIGHT * max(spread.values()))
    carried = sum(charges.get(a, 0) ** 2 * len(own) * spread[a] for a, own in members.items())
    uncharged = tuple(
        name
        for name, own in members.items()
        if charges and name not in (*charges, *host) and not held[own].all()
        if len(own) * spread[name] > _SLIGHT * abs(carried)
    )
    if (in_host := np.isin(species, host)).sum() < _FEWEST_IN_HOST or held.any():
        return Surroundings(uncharged=uncharged)
    centre = path[:, in_host[sampled]].mean(axis=1)

    def shifts(weights: Array) -> bool:
        if not weights.sum() or _square(centre, _SPAN) <= 2 * _square(centre, 1):
            return False
        total = frames.summed_steps(weights)[0].cumsum(axis=0)[moments]
        own = _growth(total - weights.sum() * centre)
        return abs(_growth(total) - own) > _LEAST_BIAS * abs(own)

    z = np.array([charges.get(name, 0.0) for name in species.tolist()])
    apart = not (chosen & in_host).any()
    return Surroundings(host, apart and shifts(1.0 * chosen), shifts(z), uncharged)
