"""Brief runs that call every kernel which a page can reach, with every kind of argument."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

import numpy as np

from ..errors import InputError
from ..models import MODELS, find_model
from ..models.contract import Model
from ..models.lattice.band import Band
from ..models.lattice.files.model import examples
from ..models.lattice.square import LatticeModel
from ..parameters import Choice
from .bands import Spreader, lattice_models
from .sampler import Sampler
from .setup import Setup
from .snapshot import Snapshot

_INTERVALS, _FEW_SLICES = 8, 3
_WIDE = 132  # sites along a side, whose links outgrow 16 bits


def all_models() -> list[type[Model]]:
    return [*MODELS.values(), *map(find_model, examples())]


def quick_state(model: type[Model], **values: object) -> Setup:
    return Setup.of(model, values, preset=model.quick_preset, seed=0)


def other_states(model: type[Model]) -> Iterator[Setup]:
    """Its presets, and each option of each choice."""
    for name in model.presets:
        yield Setup.of(model, {}, preset=name, seed=0)
    for name, parameter in model.declared().items():
        for option in parameter.options if isinstance(parameter, Choice) else ():
            with suppress(InputError):  # it does not go with the other values
                yield quick_state(model, **{name: option})


def rehearse(setup: Setup, *, briefly: bool = False) -> None:
    """One replica, from its start to a result. `briefly` gives up on a long equilibration."""
    sampler = Sampler(setup, 0)
    most = _FEW_SLICES if briefly else None
    if len(list(islice(sampler.replica.equilibrate(), most))) != most:
        reports = [sampler.advance_to(_INTERVALS), sampler.advance_to(2 * _INTERVALS)]
        sampler.replica.picture()
        _ = Snapshot(setup, reports).analysis.result


def rehearse_wide_lattices() -> None:
    for model in MODELS.values():
        if issubclass(model, LatticeModel):
            rehearse(quick_state(model, size=_WIDE))


def rehearse_band(model: type[Model], start: str) -> Band:
    band = Spreader(model, {}, start, 0).substrate.band(np.random.default_rng(0), _INTERVALS)
    for _ in band.advance(_INTERVALS):
        pass
    band.picture()
    return band


def rehearse_bands() -> None:
    for model in lattice_models().values():
        for start in "full", "line":
            rehearse_band(model, start).columns()
