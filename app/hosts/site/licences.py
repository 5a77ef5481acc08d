"""The licences of all that a site bundles, as one text."""

import json
from collections.abc import Iterator
from importlib.metadata import distribution
from pathlib import Path

from .downloads import LICENCE_TEXTS, PYODIDE, unpack
from .packages import PURE

_INSTALLED = (
    *PURE,
    "bokeh",
    "numba",
    "gemmi",
)  # the kernels hold numba's code; the groups are gemmi's
_WITHOUT_A_FILE = {
    f"Pyodide {PYODIDE.version}, © the Pyodide contributors and Mozilla. Its source is at "
    "https://github.com/pyodide/pyodide": "MPL-2.0",
    "Python, in Pyodide, © the Python Software Foundation": "Python-2.0.1",
    "Emscripten, musl, libffi and Expat, in Pyodide, © their authors": "MIT",
    "latex2mathml, © Ronie Martinez": "MIT",
    "zlib, in Pyodide, © Jean-loup Gailly and Mark Adler": "Zlib",
    "bzip2, in Pyodide, © Julian Seward": "bzip2-1.0.6",
    "Ace, © Ajax.org B.V.; Zstandard, in Pyodide, © Meta Platforms, Inc.": "BSD-3-Clause",
    "MathJax, in BokehJS, © the MathJax Consortium": "Apache-2.0",
}


def licences(packages: Path, scratch: Path) -> str:
    """`packages` is where the wheels were unpacked."""
    rule = "=" * 80
    return "".join(f"{rule}\n{name}\n\n{text}\n\n" for name, text in _texts(packages, scratch))


def _texts(packages: Path, scratch: Path) -> Iterator[tuple[str, str]]:
    texts = unpack(LICENCE_TEXTS, scratch) / "licenses"
    for name, licence in _WITHOUT_A_FILE.items():
        yield name, json.loads((texts / f"{licence}.json").read_bytes())["licenseText"]
    for path in sorted(packages.glob("*.dist-info/licenses/**/*")):
        if path.is_file():
            yield path.relative_to(packages).as_posix(), path.read_text("utf-8", "replace")
    for library in map(distribution, _INSTALLED):
        for file in library.files or ():
            if ".dist-info" in file.parts[0] and file.name.upper().startswith("LICEN"):
                yield f"{library.name} {library.version}: {file.name}", file.read_text("utf-8")
