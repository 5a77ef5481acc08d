"""The registry: the only file that names the models."""

from ..errors import InputError
from ..parameters import unknown
from .adatoms.model import Adatoms
from .chains.model import Chains
from .contract import Model
from .fluids.dpd import DissipativeParticles
from .fluids.fluid import Fluid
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


def find_model(model: object) -> type[Model]:
    """A name in a command, a link or a file becomes a class here. A class stays as it is."""
    if isinstance(model, Model):
        raise InputError(f"Give the class {type(model).__name__}, and its values as keywords.")
    if isinstance(model, type) and issubclass(model, Model):
        if lacking := [name for name in ("key", "title", "units") if not hasattr(model, name)]:
            raise InputError(f"The model {model.__name__} must declare {' and '.join(lacking)}.")
        return model
    if not isinstance(model, str) or model not in MODELS:
        raise unknown("model", model, MODELS)
    return MODELS[model]
