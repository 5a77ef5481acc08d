"""The registry: the only file that names the models."""

from ..errors import InputError
from ..parameters import unknown
from .adatoms.model import Adatoms
from .chains.model import Chains
from .contract import Model
from .fluids.dpd import DissipativeParticles
from .fluids.fluid import Fluid
from .lattice.files.model import IN_A_LINK, examples, from_link, lattice_model
from .lattice.gas import LatticeGas
from .lattice.ow110 import OxygenOnTungsten
from .lattice.steps import Steps
from .washboard.brownian import Brownian
from .washboard.dimer import Dimer

MODELS: dict[str, type[Model]] = {
    model.key: model
    for model in (
        OxygenOnTungsten,
        LatticeGas,
        Steps,
        Chains,
        Adatoms,
        Brownian,
        Dimer,
        Fluid,
        DissipativeParticles,
    )
}
"""In the order of the menus. The dashboard opens on the first."""


def put_first(own: list[type[Model]]) -> None:
    """Add a user's models to the menus."""
    models = {each.key: each for each in own} | MODELS
    MODELS.clear()
    MODELS.update(models)


def find_model(model: object) -> type[Model]:
    """A name in a command, a link or a file becomes a class here. A class stays as it is.

    No name leads to a path, or to code that is not loaded yet, so it may come from anyone.
    """
    if isinstance(model, Model):
        raise InputError(f"Give the class {type(model).__name__}, and its values as keywords.")
    if isinstance(model, type) and issubclass(model, Model):
        if lacking := [name for name in ("key", "title", "units") if not hasattr(model, name)]:
            raise InputError(f"The model {model.__name__} must declare {' and '.join(lacking)}.")
        return model
    if isinstance(model, str):
        if model in MODELS:
            return MODELS[model]
        if model in examples():
            return lattice_model(examples()[model])
        if model.startswith(IN_A_LINK):
            return from_link(model)
    raise unknown("model", model, [*MODELS, *examples()])
