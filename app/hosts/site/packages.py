"""The Python that the site runs: memexp, its libraries, and the stand-ins for the others."""

import gzip
import importlib.util
import json
import os
import shutil
import subprocess
from collections.abc import Sequence
from importlib.metadata import version
from pathlib import Path
from typing import NamedTuple

import memexp_engine
from memexp_engine import InputError, SimulationError, load_model

from ...pages.learn.lessons import read_lessons
from ...resources import ASSETS, LESSONS, MANUAL
from . import space_groups
from .downloads import WHEELS, program, unpack
from .tab import OWN_LESSONS, OWN_MODELS

PURE = {
    "beautifulsoup4": "bs4",
    "defusedxml": "defusedxml",
    "latex2mathml": "latex2mathml",
    "markdown-it-py": "markdown_it",
    "markupsafe": "markupsafe",
    "mdit-py-plugins": "mdit_py_plugins",
    "mdurl": "mdurl",
    "param": "param",
    "soupsieve": "soupsieve",
    "tomlkit": "tomlkit",
    "typing_extensions": "typing_extensions",
}
"""The libraries that need no compiler, with their packages. The installed ones are copied."""
_HERE = Path(__file__).parent
_NOT_RUN = shutil.ignore_patterns(
    "__pycache__", "*.so", "*.pyd", "*.c", "*.pyi", "assets", "docs", "cli", "server", "stand_ins"
)
_NOT_NEEDED = (
    "numpy-*.dist-info msgspec-*.dist-info **/*.pyi **/*.pxd **/*.a **/tests numpy/f2py "
    "numpy/testing numpy/_core/include numpy/_core/*_tests.*.so numpy/_core/_simd.* "
    "numpy/linalg/lapack_lite.* numpy/random/_examples"
)


class Course(NamedTuple):
    """What the lecturer has chosen to publish."""

    lessons: Path
    built_in: bool  # whether our lessons follow theirs
    models: Sequence[str]  # files, as for `load_model`


def gather(folder: Path, kernels: Path, course: Course) -> None:
    """Fill a folder that is to be on Python's path."""
    for wheel in WHEELS:
        unpack(wheel, folder)
    for library, name in PURE.items():
        found = importlib.util.find_spec(name)
        assert found and found.origin
        if found.submodule_search_locations:
            shutil.copytree(Path(found.origin).parent, folder / name, ignore=_NOT_RUN)
        else:
            shutil.copy(found.origin, folder)
        (about := folder / f"{name}-{version(library)}.dist-info").mkdir()  # some ask for it
        (about / "METADATA").write_text(f"Name: {library}\nVersion: {version(library)}\n")
    shutil.copytree(Path(memexp_engine.__file__).parent, folder / "memexp_engine", ignore=_NOT_RUN)
    shutil.copytree(_HERE.parents[1], folder / "memexp", ignore=_NOT_RUN)
    shutil.copytree(_HERE / "stand_ins/numba", folder / "numba", ignore=_NOT_RUN)
    shutil.copytree(kernels, folder / "numba", dirs_exist_ok=True)
    shutil.copy(_HERE / "stand_ins/gemmi.py", folder)
    shutil.copy(_HERE / "stand_ins/drawing.py", folder / "memexp_engine/figures")
    (folder / "space_groups.json").write_text(json.dumps(space_groups.table()))

    (manual := folder / "memexp/docs").mkdir()
    shutil.copy(MANUAL / "lattices.md", manual)  # the editor explains its keys from it
    assets = folder / "memexp/assets"
    for name in "galleries", "models", *[LESSONS.name] * course.built_in:
        shutil.copytree(ASSETS / name, assets / name)
    if course.lessons != LESSONS:
        _add_lessons(course.lessons, assets / OWN_LESSONS.name)
    for number, source in enumerate(course.models):
        _add_model(source, assets / OWN_MODELS.name / str(number))


def _add_lessons(lessons: Path, folder: Path) -> None:
    """Only what they use, since the folder may hold marks too."""
    used = {name for lesson in read_lessons(lessons).values() for name in lesson.files()}
    for name in used:
        source, target = lessons / name, Path(os.path.normpath(folder / name))
        target.parent.mkdir(parents=True, exist_ok=True)
        if name.suffix.lower() == ".toml":  # with any CIF written out
            target.write_text(str(load_model(source).lattice_file), encoding="utf-8")
        elif name.suffix.lower() != ".cif":
            shutil.copyfile(source, target)
    for gallery in lessons.glob("*.gallery.toml"):
        shutil.copyfile(gallery, folder / gallery.name)


def _add_model(source: str, folder: Path) -> None:
    folder.mkdir(parents=True)
    if text := load_model(source).lattice_file:  # with any CIF written out
        (folder / (name := "lattice.toml")).write_text(text, encoding="utf-8")
    else:
        stem, _, chosen = source.partition(".py:")
        path = Path(stem + ".py" * bool(chosen))
        shutil.copyfile(path, folder / path.name)
        name = path.name + f":{chosen}" * bool(chosen)
    (folder / "source").write_text(name, encoding="utf-8")


def compile_in_pyodide(folder: Path, pyodide: Path, library: Path) -> None:
    """Drops what no page needs, and compiles the rest. It writes the standard `library` anew."""
    for path in [path for pattern in _NOT_NEEDED.split() for path in folder.glob(pattern)]:
        if path.is_dir():
            shutil.rmtree(path)
        path.unlink(missing_ok=True)
    script = ASSETS / "site/prepare.mjs"
    command = program("node"), script, pyodide, folder, library.parent, library.name
    done = subprocess.run(command, capture_output=True, encoding="utf-8", errors="replace")
    if done.returncode:
        cause = done.stderr.strip()[-2000:]
        raise SimulationError(
            f"The site does not start under Node.js, which must be 20 or newer.\n{cause}"
        )
    if refusal := json.loads(done.stdout.splitlines()[-1]):
        raise InputError(refusal)


def packed(files: dict[str, bytes]) -> bytes:
    """A line of JSON with the names and sizes, and then the contents, for `assets/site/python.js`.

    A browser unpacks gzip itself, and much faster than Python would.
    """
    heading = json.dumps([(name, len(content)) for name, content in files.items()])
    return gzip.compress(b"".join([heading.encode(), b"\n", *files.values()]), mtime=0)
