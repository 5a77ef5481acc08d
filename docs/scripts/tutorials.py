"""Follows a tutorial as its reader would. The tests and the pictures both come from here."""

import re
import shlex
from contextlib import chdir
from pathlib import Path

from memexp.cli import main

MANUAL = Path(__file__).parents[1]
TUTORIALS = sorted((MANUAL / "tutorials").glob("*.md"))


def follow(tutorial: Path, folder: Path) -> None:
    """A block that begins with a comment such as `# salt.py` is saved under that name."""
    blocks = re.findall(r"^```(\w+)\n(.*?)^```", tutorial.read_text("utf-8"), re.M | re.S)
    with chdir(folder):
        for language, text in blocks:
            if name := re.match(r"# (\S+\.\w+)\n", text):
                Path(name[1]).write_text(text, encoding="utf-8")
            elif language == "sh":
                for line in text.splitlines():
                    _run(*shlex.split(line, comments=True))


def _run(program: str, *arguments: str) -> None:
    if program == "python":
        exec(Path(*arguments).read_text("utf-8"), {})
    elif program != "memexp" or main(arguments):
        raise RuntimeError(f"{program} {' '.join(arguments)} failed.")
