"""Brief runs that call every kernel which a page can reach, with every kind of argument."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from ..errors import InputError
from ..models import MODELS, find_model
from ..models.contract import Model
from ..models.lattice.files.model import examples
from ..parameters import Choice
from .bands import Spreader, lattice_models
from .sampler import Sampler
from .setup import Setup
from .snapshot import Snapshot

_INTERVALS = 16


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
    """One replica, from its start to its first samples. `briefly` cuts its equilibration short.

    A lattice file's is never cut, since it ends by choosing the kernel that hops.
    """
    sampler = Sampler(setup, 0)
    cut = briefly and not setup.model.lattice_file
    for _ in islice(sampler.replica.equilibrate(), 1 if cut else None):
        pass
    report = sampler.advance_to(2 if briefly else _INTERVALS)
    sampler.replica.picture()
    if not briefly:
        _ = Snapshot(setup, [report, sampler.advance_to(2 * _INTERVALS)]).analysis.result


def rehearse_spreading() -> None:
    for model in lattice_models().values():
        bands = Spreader(model, {"size": 32}, "full", 0)
        for _ in (*bands.prepare(), *bands.piece(0)):
            pass
