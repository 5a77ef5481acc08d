"""The registry: the only file that names the models."""

from ..parameters import unknown
from .adatoms import Adatoms
from .brownian import Brownian
from .chains import Chains
from .contract import Model
from .dimer import Dimer
from .dpd import DissipativeParticles
from .fluid import Fluid
from .lattice_gas import LatticeGas
from .ow110 import OxygenOnTungsten
from .steps import Steps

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


def find_model(key: object) -> type[Model]:
    if not isinstance(key, str) or key not in MODELS:
        raise unknown("model", key, MODELS)
    return MODELS[key]
