"""`memexp publish`"""

import sys
from collections.abc import Sequence
from functools import partial
from importlib.util import find_spec
from pathlib import Path

from memexp_engine import InputError, Model

from .arguments import Parser, check_lessons
from .models import add_to_menu


def publish(arguments: Sequence[str]) -> int:
    """write the laboratory as a static site, which runs in the browser"""
    parser = Parser("publish", str(publish.__doc__))
    parser.add_argument("folder", metavar="FOLDER", type=Path, help="new, or an earlier site")
    parser.add_lessons()
    words = "a model of your own for the menu: TOML, or Python without kernels"
    parser.option("--model", "FILE", words, action="extend", nargs="+", default=[])
    options = parser.parse_args(arguments)
    check_lessons(options)
    if not all(map(find_spec, ("platformdirs", "ziglang"))):
        raise InputError(
            'Publishing needs its tools: pip install ".[publish]" in memexp\'s folder.'
        )
    from ..hosts.site import publish as site

    site.check_replaceable(options.folder.resolve())
    for model in add_to_menu(options.model):
        _refuse_kernels(model)
    course = site.Course(options.lessons, not options.only_own_lessons, options.model)
    site.publish(options.folder, course, partial(print, file=sys.stderr))
    print(f"The site is in {options.folder}. Copy it to any web host, or try it with")
    print(f"python -m http.server --bind 127.0.0.1 --directory {options.folder}")
    return 0


def _refuse_kernels(model: type[Model]) -> None:
    names = () if model.lattice_file else vars(sys.modules[model.__module__]).values()
    if any(hasattr(each, "py_func") for each in names):
        raise InputError(
            f"{model.key} has kernels of its own, which a site cannot run. Write them with numpy, "
            "or serve it with memexp --model."
        )
