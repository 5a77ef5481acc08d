"""`memexp models`"""

from collections.abc import Sequence

from memexp_engine.models import find_model

from .. import terminal
from .arguments import Parser


def models(arguments: Sequence[str]) -> int:
    """list the models, or one model's parameters and presets"""
    parser = Parser("models", str(models.__doc__))
    parser.add_argument("name", nargs="?", metavar="NAME")
    name = parser.parse_args(arguments).name
    print(terminal.list_models() if name is None else terminal.describe_model(find_model(name)))
    return 0
