"""Finds the kernels by running everything briefly, and compiles them for the site.

This takes a process of its own, since numba must compile each one anew.
"""

import hashlib
import os
import subprocess
import sys
from importlib.metadata import version
from itertools import product
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from numba import types

import memexp_engine
from memexp_engine import SimulationError
from memexp_engine.runs import rehearsal

from ... import compat
from ...pages.learn.lessons import read_lessons
from ...resources import LESSONS
from .downloads import cached


def compiled_kernels() -> Path:
    """The folder of kernels.so and kernels.json."""
    return cached(f"kernels-{_digest()}", _compile_apart)


def _digest() -> str:
    """Of all that a kernel is made from, or that may give it another kind of argument."""
    engine, here = Path(memexp_engine.__file__).parent, Path(__file__).parent
    folders = [engine / name for name in ("kernels", "models", "analysis/correlation", "runs")]
    paths = [
        path for each in folders for path in each.rglob("*") if path.suffix in (".py", ".toml")
    ]
    paths += (here / name for name in ("kernels.py", "webassembly.py", "runtime.ll"))
    paths += here / "stand_ins/numba/layouts.py", Path(compat.__file__), *LESSONS.rglob("*.*")
    tools = " ".join(map(version, ("numba", "llvmlite", "ziglang"))).encode()
    return hashlib.sha256(b"".join([tools, *map(Path.read_bytes, sorted(paths))])).hexdigest()[:16]


def _compile_apart(folder: Path) -> None:
    script = f"import sys, {__name__} as kernels; kernels.compile_into(sys.argv[1])"
    with TemporaryDirectory() as empty:
        # The code for this processor is thrown away, so little time goes into it.
        environment = os.environ | {"NUMBA_CACHE_DIR": empty, "NUMBA_OPT": "0"}
        environment["PYTHONPATH"] = os.pathsep.join(sys.path)  # so that it finds this very package
        command = [sys.executable, "-P", "-W", "ignore", "-c", script, str(folder)]
        if subprocess.run(command, env=environment).returncode:
            raise SimulationError("The kernels could not be compiled, for the reason above.")


def compile_into(folder: str) -> None:
    from .webassembly import write_library

    recorder = compat.KernelRecorder()
    for model in rehearsal.all_models():
        rehearsal.rehearse(rehearsal.quick_state(model))
        for setup in rehearsal.other_states(model):
            rehearsal.rehearse(setup, briefly=True)
    for lesson in read_lessons(LESSONS).values():
        for state in filter(None, (step.state for step in lesson.steps)):
            rehearsal.rehearse(state.setup, briefly=True)
    rehearsal.rehearse_wide_lattices()
    rehearsal.rehearse_bands()
    _compile_other_variants(recorder.called)
    write_library(recorder, Path(folder))


def _compile_other_variants(kernels: set[Any]) -> None:
    """A named tuple with a field that may be None comes in several types.

    A student's lattice file may bring any of them to any kernel, which no example need do.
    """
    given = [(kernel, signature) for kernel in kernels for signature in kernel.signatures]
    named = {each for _, kinds in given for each in kinds if isinstance(each, types.BaseNamedTuple)}
    optional = {each.instance_class for each in named if types.none in each.types}

    def variants(kind: Any) -> list[Any]:
        if kind not in named or kind.instance_class not in optional:
            return [kind]
        return [each for each in named if each.instance_class is kind.instance_class]

    for kernel, signature in given:
        for variant in product(*map(variants, signature)):
            kernel.compile(variant)
