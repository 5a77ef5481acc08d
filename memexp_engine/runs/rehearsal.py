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
    """One replica, from its start to a result. `briefly` gives up on a long equilibration.

    It never does so for a lattice file, whose kernels depend on what the file describes.
    """
    sampler = Sampler(setup, 0)
    most = _FEW_SLICES if briefly and not setup.model.lattice_file else None
    if len(list(islice(sampler.replica.equilibrate(), most))) != most:
        reports = [sampler.advance_to(_INTERVALS), sampler.advance_to(2 * _INTERVALS)]
        sampler.replica.picture()
        _ = Snapshot(setup, reports).analysis.result


def rehearse_square_lattices() -> None:
    """What only these have: spreading, and wider indices in a large lattice."""
    for model in lattice_models().values():
        rehearse(quick_state(model, size=_WIDE))
        bands = Spreader(model, {"size": 32}, "full", 0)
        for _ in (*bands.prepare(), *bands.piece(0)):
            pass
