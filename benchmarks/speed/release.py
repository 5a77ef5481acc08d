"""The first release beside this checkout, as a peer to take turns with."""

import io
import os
import statistics
import subprocess
import sys
import tarfile
import time
from collections.abc import Mapping, Sequence
from pathlib import Path

os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # an installed program has its bytecode

FIRST = "7e9e444"
ROOT = Path(__file__).parents[2]


def releases() -> dict[str, Path]:
    """The root of each. Python that is started there imports its code, and compiles its kernels."""
    folder = ROOT / "build" / FIRST
    if not folder.exists():
        archive = subprocess.check_output(["git", "archive", FIRST], cwd=ROOT)
        with tarfile.open(fileobj=io.BytesIO(archive)) as files:
            files.extractall(folder, filter="data")
    return {FIRST: folder, "now": ROOT}


def memexp(root: Path, *arguments: str) -> tuple[float, bytes]:
    """The seconds that a release's command takes from start to exit, and what it prints."""
    command = [
        sys.executable,
        "-c",
        "import sys, memexp.cli; sys.exit(memexp.cli.main())",
        *arguments,
    ]
    started = time.perf_counter()
    printed = subprocess.run(command, check=True, capture_output=True, cwd=root).stdout
    return time.perf_counter() - started, printed


def compare(what: str, values: Mapping[str, Sequence[float]], unit: str = "s") -> None:
    """Prints each release's median and range, and the ratio of the medians."""
    old, new = medians = [statistics.median(each) for each in values.values()]
    cells = (
        f"{name} {median:.3g} {unit} ({min(each):.3g} to {max(each):.3g})"
        for (name, each), median in zip(values.items(), medians, strict=True)
    )
    print(f"{what}: {', '.join(cells)}, {new / old:.2f}×", flush=True)
