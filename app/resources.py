"""The assets and the manual: inside the package when installed, beside it in a checkout."""

import os
from functools import cache
from pathlib import Path

_PACKAGE = Path(__file__).parent
_HOME = _PACKAGE if (_PACKAGE / "assets").is_dir() else _PACKAGE.parent
ASSETS, MANUAL = _HOME / "assets", _HOME / "docs"
LESSONS = ASSETS / "lessons"
STATIC = os.environ.get("MEMEXP_STATIC") or (
    f"assets-{max(int(path.stat().st_mtime) for path in ASSETS.rglob('*.*')):x}"
)
"""Their address. It changes with them, so that no browser plays an old script. A site sets it."""


@cache
def asset(name: str) -> str:
    return (ASSETS / name).read_text(encoding="utf-8")


def galleries(folder: Path | None = None) -> dict[str, Path]:
    """Ours, the 1998 paper's first, and then any NAME.gallery.toml in a teacher's folder."""
    paths = sorted((ASSETS / "galleries").glob("*.toml"), reverse=True)
    own = sorted(folder.glob("*.gallery.toml")) if folder else []
    return {path.name.removesuffix(".toml").removesuffix(".gallery"): path for path in paths + own}
