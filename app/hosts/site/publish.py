"""Writes a site into a folder, which is replaced whole or not at all."""

import base64
import hashlib
import json
import shutil
from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory

import bokeh.util.paths

from memexp_engine import InputError
from memexp_engine.runs.live import Hub

from ...resources import ASSETS, MANUAL, asset
from ..routes import routes
from . import packages
from .downloads import PYODIDE, program, scratch_beside, unpack
from .kernels import compiled_kernels
from .licences import licences
from .packages import Course
from .pages import pages

Files = dict[str, bytes]
INVENTORY = "memexp-site.json"
"""Lists the files of a site, so that the next publishing knows what it may replace."""
_BOKEH = "bokeh.min.js", "bokeh-api.min.js", "bokeh-mathjax.min.js"
_ACE = "ace.js", "mode-toml.js", "ext-language_tools.js"
_PYODIDE = "pyodide.mjs", "pyodide.asm.mjs", "pyodide.asm.wasm"
_COUNTED = "python/pyodide.asm.wasm", "python/library.bin", "python/packages.bin"
_OF_FILE_MANAGERS = ".DS_Store", "Thumbs.db", "desktop.ini"


def publish(folder: Path, course: Course, report: Callable[[str], object]) -> None:
    """`report` hears of each step that takes a while."""
    folder = folder.resolve()
    check_replaceable(folder)
    menu = routes(Hub(0), course.lessons)
    for name in "npm", "node":
        program(name)
    with TemporaryDirectory() as scratch:
        python, notices = _python(Path(scratch), course, report)

    assets = {f"python/{name}": content for name, content in python.items()}
    assets |= _read(ASSETS, "logo.svg", "models/*", "scripts/*", "styles/*", "site/*.js")
    static = f"assets-{_digest(assets)}"
    files = {f"{static}/{name}": content for name, content in assets.items()} | _libraries()
    files |= {f"manual/{name}": content for name, content in _read(MANUAL, "pictures/*").items()}
    size = sum(len(assets[name]) for name in _COUNTED)
    files |= {name: text.encode() for name, text in pages(menu, static, size)}
    files["licences.txt"] = notices.encode("utf-8-sig")
    files["offline.js"] = _service_worker(files)
    check_replaceable(folder)
    _write(folder, files | {INVENTORY: json.dumps(sorted(files), indent=0).encode()})


def check_replaceable(folder: Path) -> None:
    """Raises InputError unless the folder is new, or holds nothing but an earlier site."""
    if not folder.parent.is_dir():
        raise InputError(f"Cannot publish to {folder}: the folder {folder.parent} does not exist.")
    if folder.exists() and not folder.is_dir():
        raise InputError(f"Cannot publish to {folder}: it is a file. Give a new folder.")
    if Path.cwd().is_relative_to(folder):
        raise InputError(
            f"Cannot replace {folder} from inside it. Give a new folder, such as site."
        )
    try:
        own = {INVENTORY, *json.loads((folder / INVENTORY).read_bytes())}
    except (OSError, ValueError, TypeError):
        own = set()
    for path in folder.rglob("*"):
        name = path.relative_to(folder).as_posix()
        ours = name in own or any(each.startswith(f"{name}/") for each in own)
        if not ours and path.name not in _OF_FILE_MANAGERS:
            raise InputError(
                f"Cannot publish to {folder}: it holds {name}, which memexp did not put there. "
                "Give a new or empty folder."
            )


def _python(scratch: Path, course: Course, report: Callable[[str], object]) -> tuple[Files, str]:
    """All that the worker loads, and the licences."""
    report("Fetching Pyodide, unless it is cached.")
    pyodide, folder = unpack(PYODIDE, scratch / "pyodide"), scratch / "packages"
    report("Compiling the kernels, which takes a few minutes the first time.")
    packages.gather(folder, compiled_kernels(), course)
    notices = licences(folder, scratch / "licences")
    report("Trying the site.")
    packages.compile_in_pyodide(folder, pyodide, library := scratch / "library.zip")
    standard = packages.packed({"library.zip": library.read_bytes()})
    lock = json.loads((pyodide / "pyodide-lock.json").read_bytes()) | {"packages": {}}
    # Not every host knows that .mjs is JavaScript, and a browser would then refuse it.
    files = {name.replace(".mjs", ".js"): each for name, each in _read(pyodide, *_PYODIDE).items()}
    files |= {"library.bin": standard, "packages.bin": packages.packed(_read(folder, "**/*"))}
    return files | {"pyodide-lock.json": json.dumps(lock).encode()}, notices


def _libraries() -> Files:
    from panel.io.resources import DIST_DIR

    scripts = _read(bokeh.util.paths.static_path() / "js", *_BOKEH)
    editor = _read(next(DIST_DIR.glob("bundled/aceplot/*/src-min-noconflict")), *_ACE)
    files = {f"static/js/{name}": content for name, content in scripts.items()}
    return files | {f"static/ace/{name}": content for name, content in editor.items()}


def _read(folder: Path, *patterns: str) -> Files:
    paths = sorted(path for each in patterns for path in folder.glob(each) if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in paths}


def _digest(files: Files) -> str:
    return hashlib.sha256(b"".join(name.encode() + files[name] for name in files)).hexdigest()[:12]


def _service_worker(files: Files) -> bytes:
    """Pages have no checksum, since some hosts add to them."""
    checksums = {
        name: ""
        if name.endswith(".html")
        else f"sha256-{base64.b64encode(hashlib.sha256(content).digest()).decode()}"
        for name, content in files.items()
    }
    site = json.dumps({"version": _digest(files), "checksums": checksums})
    return asset("site/offline.js").replace('{ version: "", checksums: {} }', site).encode()


def _write(folder: Path, files: Files) -> None:
    try:
        with scratch_beside(folder) as draft:
            for name, content in files.items():
                (draft / name).parent.mkdir(parents=True, exist_ok=True)
                (draft / name).write_bytes(content)
            if folder.exists():
                shutil.copymode(folder, draft)
                folder.rename(draft.with_name("earlier"))
            draft.rename(folder)
    except OSError as error:
        raise InputError(f"Cannot publish to {folder}: {error.strerror}.") from None
