"""`memexp models`"""

from collections.abc import Sequence

from memexp_engine import InputError, Model, load_model
from memexp_engine.models import MODELS, put_first
from memexp_engine.runs.commands import violations

from .. import terminal
from .arguments import Parser


def require_contract(model: type[Model]) -> None:
    if found := violations(model):
        raise InputError(f"{model.key} does not keep the contract. {' '.join(found)}")


def add_to_menu(files: Sequence[str]) -> list[type[Model]]:
    own = [load_model(each) for each in files]
    for model in own:
        if model.key in MODELS or [each.key for each in own].count(model.key) > 1:
            raise InputError(
                f"Two models have the key {model.key}: give yours another key or title."
            )
        require_contract(model)
    put_first(own)
    return own


def models(arguments: Sequence[str]) -> int:
    """list the models, describe one, or check a file of your own"""
    parser = Parser("models", str(models.__doc__))
    parser.add_argument("name", nargs="?", metavar="NAME", help="or FILE.toml, FILE.cif or FILE.py")
    parser.add_argument(
        "--text", action="store_true", help="print the lattice file of an example or a CIF"
    )
    options = parser.parse_args(arguments)
    if options.name is None:
        print(terminal.list_models())
        return 0
    model = load_model(options.name)
    if options.text:
        if model.lattice_file is None:
            raise InputError(f"{model.key} is no lattice file.")
        print(model.lattice_file, end="")
        return 0
    print(terminal.describe_model(model))
    if model not in MODELS.values():
        require_contract(model)
        print(f"\n{terminal.describe_default(model())}\nIt passes all checks of a model.")
    return 0
