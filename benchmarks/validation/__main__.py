"""Rewrite the tables in docs/validation.md: python -m benchmarks.validation [GROUP ...]"""

import importlib
import pkgutil
import sys
from pathlib import Path

from memexp_engine.models import MODELS
from memexp_engine.models.lattice_files import examples

PAGE = Path(__file__).parents[2] / "docs" / "validation.md"
GROUPS = [
    each.name for each in pkgutil.iter_modules([str(Path(__file__).parent)]) if each.name[0] != "_"
]


def model_of(line: str) -> str:
    return line.split("`")[1]


def with_rows(section: str, fresh: list[str]) -> str:
    """They replace those of their models, in the table that ends the section."""
    lines, redone = section.rstrip().splitlines(), set(map(model_of, fresh))
    kept = [line for line in lines if line.startswith("| `") and model_of(line) not in redone]
    table = sorted(kept + fresh, key=lambda line: [*MODELS, *examples()].index(model_of(line)))
    return "\n".join([line for line in lines if not line.startswith("| `")] + table) + "\n"


for group in sys.argv[1:] or [each for each in GROUPS if not each.startswith("long_")]:
    fresh = [row.markdown() for row in importlib.import_module(f"{__package__}.{group}").rows()]
    print(*fresh, sep="\n", flush=True)
    sections = PAGE.read_text(encoding="utf-8").split("\n## ")
    at = 1 if group.startswith("long_") else 2
    sections[at] = with_rows(sections[at], fresh)
    PAGE.write_text("\n## ".join(sections), encoding="utf-8")
