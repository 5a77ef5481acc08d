"""The private names of numba and Bokeh that the compat modules lean on."""

import runpy
import shutil
import subprocess
import sys
from pathlib import Path

import bokeh
import numpy as np
import pytest
from numba.core import event
from numba.core.errors import NumbaError

import memexp_engine
from memexp.resources import asset
from memexp_engine.kernels.jit import borrowing, inline, kernel

INLINING = """
from memexp_engine.kernels.inlined import value
from memexp_engine.kernels.jit import kernel

@kernel
def outer():
    return value()
"""
INLINED = "from .jit import inline\n\n@inline\ndef value():\n    return {}\n"


@pytest.mark.slow
def test_a_kernel_loads_without_the_compiler_until_a_file_that_it_inlines_changes(tmp_path):
    engine = tmp_path / "memexp_engine"
    source = Path(memexp_engine.__file__).parent
    shutil.copytree(source / "kernels", engine / "kernels", ignore=lambda *_: ["__pycache__"])
    (engine / "__init__.py").touch()
    (engine / "kernels/inlining.py").write_text(INLINING)
    script = "from memexp_engine.kernels.inlining import outer as f; "
    script += "import sys; print(f(), len(f.stats.cache_hits), 'numba.np.linalg' in sys.modules)"

    def value_hits_and_compiler(number):
        (engine / "kernels/inlined.py").write_text(INLINED.format(number))
        command = [sys.executable, "-B", "-c", script]
        return subprocess.check_output(command, cwd=tmp_path, text=True).strip()

    assert [value_hits_and_compiler(number) for number in (1, 1, 2)] == [
        "1 0 True",
        "1 1 False",
        "2 0 True",
    ]


@pytest.mark.slow
def test_the_first_model_starts_from_its_cache_without_scipy():
    script = "import sys, memexp_engine as mx; mx.simulate('ow110', samples=20_000); "
    script += "print('scipy.linalg' in sys.modules)"
    root = Path(memexp_engine.__file__).parents[1]
    for _ in "compiling", "cached":
        printed = subprocess.check_output([sys.executable, "-c", script], cwd=root, text=True)
    assert printed.strip() == "False"


def test_a_borrowing_kernel_has_no_reference_counts_and_so_cannot_allocate():
    with pytest.raises((NumbaError, RuntimeError), match="NRT"):
        borrowing(lambda: np.empty(3))()


def test_a_step_is_compiled_once_for_all_constants_and_python_can_still_call_it():
    step = inline(lambda x, factor: factor * x)
    with event.install_recorder("numba:compile") as compiled:
        assert kernel(lambda x: step(x, 2) + step(x, 3))(1.5) == 7.5
    started = (each.data["dispatcher"] for _, each in compiled.buffer if each.is_start)
    [twin] = (each for each in started if each.py_func is step.py_func)
    [code] = (each.library.get_llvm_str() for each in twin.overloads.values())
    assert "cpython" not in code
    assert not step.signatures
    assert step(1.5, 2) == 3


@pytest.mark.parametrize(
    ("bundle", "name"),
    [
        ("bokeh", "core/visuals/visual"),
        ("bokeh", "_get_css_value"),
        ("bokeh", "models/plots/plot_canvas"),
        ("bokeh", "base_font_size"),
        ("bokeh-mathjax", "models/text/mathjax/index"),
    ],
)
def test_bokehs_scripts_still_have_what_ours_reach_for(bundle, name):
    assert name in asset("scripts/compat.js")
    script = Path(bokeh.__file__).parent / f"server/static/js/{bundle}.min.js"
    assert name in script.read_text(encoding="utf-8")


OWN = """
from memexp_engine.kernels.jit import kernel

@kernel
def triple(x):
    return 3 * x
"""
DAMAGE = {
    "empty": lambda content: b"",
    "truncated": lambda content: content[: len(content) // 2],
    "a bad header": lambda content: b"\xff" + content[1:],
    "one bit": lambda content: content[:99] + bytes([content[99] ^ 1]) + content[100:],
}


@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
@pytest.mark.parametrize("damage", DAMAGE)
def test_a_damaged_cache_file_is_compiled_anew(suffix, damage, tmp_path):
    (path := tmp_path / "own.py").write_text(OWN)

    def value_and_hits():
        triple = runpy.run_path(str(path), run_name=__name__)["triple"]
        return triple(2), len(triple.stats.cache_hits), Path(triple.stats.cache_path)

    *_, folder = value_and_hits()
    (cached,) = folder.glob(f"own.triple*.{suffix}")
    cached.write_bytes(DAMAGE[damage](cached.read_bytes()))
    assert [value_and_hits()[:2] for _ in range(2)] == [(6, 0), (6, 1)]
