"""Models from a user's own files. Only the command line and the API come here, never a page."""

import hashlib
import importlib.util
import sys
import traceback
import zlib
from contextlib import suppress
from os import PathLike
from pathlib import Path
from typing import Any

from ..errors import InputError, quoted
from ..models import find_model
from ..models.contract import Model
from ..models.lattice.files.cif import LARGEST_CIF
from ..models.lattice.files.cif_text import with_cif_written_out
from ..models.lattice.files.document import LARGEST_FILE, parse
from ..models.lattice.files.first_file import file_for
from ..models.lattice.files.model import lattice_model
from ..results.result import Result
from ..results.sweep import Sweep
from ..text import decoded
from .saved import load

OWN_MODULE = "memexp_own_"
Source = str | PathLike[str] | type[Model] | Result | Sweep


def load_model(source: Source) -> type[Model]:
    """From a name, a class, a lattice file, a CIF, a Python file, or a result and what it holds.

    Of a Python file with several models, "FILE.py:Name" picks one.
    """
    source = opened(source)
    if isinstance(source, Result | Sweep):
        return model_of(source)
    if not isinstance(source, str | PathLike):
        return find_model(source)
    file, _, name = str(source).partition(".py:")
    path = Path(file + ".py" * bool(name))
    if path.suffix.lower() == ".py":
        return _python_model(path, name)
    if path.suffix.lower() not in (".toml", ".cif") and not isinstance(source, PathLike):
        return find_model(source)
    try:
        if path.suffix.lower() == ".cif":
            with path.open("rb") as content:
                return lattice_model(file_for(content.read(LARGEST_CIF + 1), path.name))
        return lattice_model(with_cif_written_out(_text_of(path), path.parent))
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from None
    except InputError as error:
        raise InputError(f"{path.name}: {error}") from None


def input_files(source: object) -> list[Path]:
    """The files that `load_model` reads for this source, which no output may replace."""
    if not isinstance(source, str | PathLike):
        return []
    file, _, name = str(source).partition(".py:")
    if not (path := Path(file + ".py" * bool(name))).suffix or not path.is_file():
        return []
    if path.suffix.lower() != ".toml":
        return [path]
    with suppress(OSError, ValueError, LookupError, TypeError):
        return [path, path.parent / parse(_text_of(path)).value["lattice"]["cif"]]
    return [path]


def _text_of(path: Path) -> str:
    with path.open("rb") as content:
        return decoded(content.read(4 * LARGEST_FILE + 4))


def source_digest(model: type[Model]) -> str | None:
    """Tells the versions of a user's Python model apart. Other models have None."""
    return getattr(sys.modules.get(model.__module__), "__memexp_digest__", None)


def opened(source: Any) -> Any:
    """The saved result, if this is the path of one."""
    saved = isinstance(source, str | PathLike) and str(source).lower().endswith(".json")
    return load(source) if saved else source


def model_of(saved: Result | Sweep) -> type[Model]:
    """Its model's name is only ever looked up, so a saved result cannot load Python."""
    if saved.model is None:
        raise InputError("That result comes from data, and has no model to run.")
    return lattice_model(saved.lattice_file) if saved.lattice_file else find_model(saved.model)


def _python_model(path: Path, name: str) -> type[Model]:
    if not path.is_file():
        raise InputError(f"Cannot read {path}: there is no such file.")
    # numba finds a cached kernel's module by this name, so it must not change between runs.
    label = f"{OWN_MODULE}{zlib.crc32(bytes(path.resolve())):x}"
    recipe: Any = importlib.util.spec_from_file_location(label, path.resolve())
    sys.modules[label] = module = importlib.util.module_from_spec(recipe)
    sys.path.append(folder := str(path.resolve().parent))  # for modules beside it
    try:
        code = path.read_bytes()
        vars(module)["__memexp_digest__"] = hashlib.sha256(code).hexdigest()[:16]
        exec(compile(code, recipe.origin, "exec"), vars(module))
    except Exception as error:
        raise InputError(f"{path.name} cannot be loaded: {explained(error, path)}") from error
    finally:
        sys.path.remove(folder)
    found = {
        each.__name__: each
        for each in vars(module).values()
        if isinstance(each, type) and issubclass(each, Model) and each.__module__ == label
    }
    leaves = [each for each in found.values() if not set(each.__subclasses__()) & {*found.values()}]
    if name in found or (not name and len(leaves) == 1):
        return find_model(found[name] if name else leaves[0])
    if not found:
        raise InputError(f"{path.name} defines no model: derive a class from Walk or from Model.")
    raise InputError(f"Choose among {', '.join(found)}, as in {path.name}:{next(iter(found))}.")


def explained(error: Exception, path: Path | None) -> str:
    """On one line, with the last line of the user's file that it passed through."""
    frames = traceback.extract_tb(error.__traceback__)
    lines = [each.lineno for each in frames if path and Path(each.filename) == path.resolve()]
    where = f" (line {lines[-1]})" if lines else ""
    return f"{type(error).__name__}: {quoted(error, 200).rstrip('.')}{where}."
