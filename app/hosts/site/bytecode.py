"""Runs in Pyodide while a site is published: tries the site, and compiles what it imports.

Every visit would otherwise spend seconds on compiling the same modules.
"""

import importlib.util
import marshal
import sys
import zipfile
from pathlib import Path

from memexp_engine import InputError
from memexp_engine.models import find_model, put_first
from memexp_engine.runs import rehearsal
from memexp_engine.runs.conformance import violations

from ...pages.learn.lessons import read_lessons
from ...resources import LESSONS
from .tab import OWN_LESSONS, Tab, own_models

_TOOLS = (
    "_pyrepl bdb cProfile doctest ftplib http imaplib mailbox multiprocessing optparse pdb "
    "pickletools poplib pstats pydoc smtplib socketserver sqlite3 unittest wsgiref xmlrpc"
)
"""Parts of the standard library that a page has no use for."""


def prepare(packages: str, library: str) -> str:
    """Replaces sources in `packages`, and writes the standard `library`. Returns any refusal."""
    try:
        _try_out()
    except InputError as error:
        return str(error)
    files = {getattr(each, "__file__", None) for each in list(sys.modules.values())}
    for path in list(Path(packages).rglob("*.py")):
        if str(path) in files and "assets" not in path.parts:
            path.with_suffix(".pyc").write_bytes(_compiled(path.read_bytes(), str(path)))
            path.unlink()
    original = next(each for each in sys.path if each.endswith(".zip"))
    with zipfile.ZipFile(original) as source, zipfile.ZipFile(library, "w") as target:
        for name in source.namelist():
            content, path = source.read(name), Path(original, name)
            if str(path) in files:
                name, content = f"{name}c", _compiled(content, str(path))
            elif name.startswith(tuple(_TOOLS.split())):
                continue
            target.writestr(zipfile.ZipInfo(name), content)
    return ""


def _try_out() -> None:
    put_first(own := own_models())
    for model in own:
        if found := violations(model):
            raise InputError(f"{model.key} cannot run in a browser. {' '.join(found)}")
    for lesson in read_lessons(OWN_LESSONS if OWN_LESSONS.exists() else LESSONS).values():
        lesson.files()
    rehearsal.rehearse(rehearsal.quick_state(find_model("honeycomb")))
    Tab("", "", print)


def _compiled(source: bytes, name: str) -> bytes:
    """The libraries lose their docstrings, which nothing reads."""
    code = compile(source, name, "exec", dont_inherit=True, optimize=0 if "/memexp" in name else 2)
    return importlib.util.MAGIC_NUMBER + bytes(12) + marshal.dumps(code)
