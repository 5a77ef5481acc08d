"""Rewrite the table in docs/validation.md: python -m benchmarks.validation [GROUP ...]"""

import importlib
import pkgutil
import sys
from pathlib import Path

from memexp_engine.models import MODELS

PAGE = Path(__file__).parents[2] / "docs" / "validation.md"
GROUPS = [
    each.name for each in pkgutil.iter_modules([str(Path(__file__).parent)]) if each.name[0] != "_"
]


def model_of(line: str) -> str:
    return line.split("`")[1]


for group in sys.argv[1:] or GROUPS:
    fresh = [row.markdown() for row in importlib.import_module(f"{__package__}.{group}").rows()]
    print(*fresh, sep="\n", flush=True)
    lines = PAGE.read_text(encoding="utf-8").splitlines()
    redone = set(map(model_of, fresh))
    kept = [line for line in lines if line.startswith("| `") and model_of(line) not in redone]
    table = sorted(kept + fresh, key=lambda line: list(MODELS).index(model_of(line)))
    prose = [line for line in lines if not line.startswith("| `")]
    PAGE.write_text("\n".join(prose + table) + "\n", encoding="utf-8")
