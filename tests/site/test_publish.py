"""What `memexp publish` refuses, and the parts of it that need no browser."""

import ctypes
import dis
import importlib
import inspect
import json
import pkgutil
from types import CodeType, ModuleType

import gemmi
import numpy as np
import pytest
from defusedxml import ElementTree
from numba.extending import is_jitted

import memexp_engine.analysis
import memexp_engine.models
from memexp.cli import main
from memexp.exports.figures import render
from memexp.hosts.site import downloads, space_groups
from memexp.hosts.site.kernels import compiled_kernels
from memexp.hosts.site.publish import INVENTORY, check_replaceable
from memexp.hosts.site.stand_ins import drawing as plain_drawing
from memexp.hosts.site.stand_ins import gemmi as stand_in
from memexp.hosts.site.stand_ins.numba.layouts import Arguments, conversions, layout_of
from memexp_engine import InputError
from memexp_engine.figures import drawing
from memexp_engine.figures.view import View

from ..browser.driver import ROOT
from .conftest import WALK, publish

ONLY_FOR_DATA_AND_SWEEPS = ".ragged", ".path_weights", ".ladder.differences"


def refusal(capsys, *arguments):
    assert main(["publish", *map(str, arguments)]) == 2
    [line] = capsys.readouterr().err.splitlines()
    return line


@pytest.mark.parametrize("name", ["thesis.tex", "index.html", ".git/HEAD", "learn/notes.txt"])
@pytest.mark.parametrize("earlier", [None, '["learn/index.html"]', "damaged", "7"])
def test_a_folder_with_anything_of_anothers_is_left_alone(tmp_path, capsys, name, earlier):
    (tmp_path / name).parent.mkdir(exist_ok=True)
    (tmp_path / name).write_text("mine")
    if earlier:
        (tmp_path / INVENTORY).write_text(earlier)
    assert "which memexp did not put there" in refusal(capsys, tmp_path)
    assert (tmp_path / name).read_text() == "mine"


def test_only_a_new_or_empty_folder_or_an_earlier_site_is_taken(tmp_path, capsys):
    check_replaceable(tmp_path / "new")
    check_replaceable(tmp_path)
    (tmp_path / INVENTORY).write_text('["index.html"]')
    (tmp_path / "index.html").touch()
    check_replaceable(tmp_path)
    assert "it is a file" in refusal(capsys, tmp_path / "index.html")
    assert "does not exist" in refusal(capsys, tmp_path / "a/b")
    assert "from inside it" in refusal(capsys, ".")


def test_a_missing_npm_gets_one_line(tmp_path, capsys, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    assert "needs npm: install Node.js" in refusal(capsys, tmp_path / "site")


def test_a_download_with_the_wrong_checksum_is_deleted(tmp_path, monkeypatch):
    monkeypatch.setattr(downloads, "cache_folder", lambda: tmp_path)
    monkeypatch.setattr(downloads, "_fetch", lambda _, folder: (folder / "x.tgz").touch())
    with pytest.raises(InputError, match="wrong checksum"):
        downloads.unpack(downloads.PYODIDE, tmp_path / "unpacked")
    assert not list(tmp_path.iterdir())


@pytest.mark.slow
def test_a_python_model_with_kernels_is_refused(tmp_path):
    (tmp_path / "walk.py").write_text(f"{WALK}\n@memexp.kernel\ndef twice(x):\n    return 2 * x\n")
    done = publish(tmp_path / "site", "--model", tmp_path / "walk.py")
    assert (done.returncode, len(done.stderr.splitlines())) == (2, 1)
    assert "kernels of its own" in done.stderr


def test_the_table_of_space_groups_answers_as_gemmi_does(monkeypatch):
    table = json.loads(json.dumps(space_groups.table()))
    monkeypatch.setattr(stand_in, "_table", lambda: table)
    names = [name for each in gemmi.spacegroup_table() for name in (each.xhm(), each.short_name())]
    for name in *names, "Fd-3m:2", "fm3m", "P 21/c", "R-3c:R", "227", "231", "Q9":
        for details in (), (90, 120, "2"), (55, 55, "1"):
            ours, theirs = (
                each.find_spacegroup_by_name(name, *details) for each in (stand_in, gemmi)
            )
            assert (ours and ours.xhm()) == (theirs and theirs.xhm()), name
    for number in 14, 167, 230:
        ours, theirs = (
            [
                operation.float_seitz()
                for operation in each.find_spacegroup_by_number(number).operations()
            ]
            for each in (stand_in, gemmi)
        )
        assert np.array_equal(ours, theirs)


def test_figures_are_drawn_without_matplotlib(monkeypatch):
    assert inspect.signature(plain_drawing.image) == inspect.signature(drawing.image)
    monkeypatch.setattr(drawing, "image", plain_drawing.image)
    view = View(memexp_engine.load(ROOT / "tests/saved/format-1-run.json"))
    sheet = ElementTree.fromstring(render(view, "svg"))
    assert {"Partial sums", "expansion"} <= set(sheet.itertext())
    assert not any("nan" in each.get("d") for each in sheet.iterfind(".//{*}path"))


def test_arguments_are_converted_only_without_loss():
    counts = ["array", "<i8", 1, "C"]
    nested = ["tuple", [["tuple", [counts, ["none"]]], ["number", "<f8"]]]
    narrow = np.zeros(2, np.int32)
    assert conversions(layout_of(((np.zeros(2, np.int64), None), 0.5)), nested) == 0
    assert conversions(layout_of(((narrow, None), 0.5)), nested) == 1
    for misfit in ((np.zeros(2), None), 0.5), ((narrow, (narrow,)), 0.5), ((narrow, None), "a"):
        assert conversions(layout_of(misfit), nested) == np.inf
    assert conversions(layout_of(0.5), ["number", "<i8"]) == np.inf


def test_a_count_that_outgrows_32_bits_raises():
    arguments = Arguments((narrow := np.zeros(1, np.int32),), ["tuple", [["array", "<i8", 1, "C"]]])
    address = np.frombuffer(bytes(arguments), np.uint64)[4]
    wide = ctypes.c_int64.from_address(int(address))
    wide.value = 7
    arguments.put_back()
    assert narrow[0] == 7
    wide.value = 2**31
    with pytest.raises(OverflowError):
        arguments.put_back()


def named_by_python(code, module):
    """The kernels whose names appear in this code, outside the bodies of kernels."""
    previous = None
    for each in dis.get_instructions(code):
        if isinstance(inner := each.argval, CodeType):
            if not is_jitted(getattr(module, inner.co_qualname, None)):
                yield from named_by_python(inner, module)
        elif each.opname == "LOAD_GLOBAL":
            yield (previous := getattr(module, each.argval, None))
        elif each.opname in ("LOAD_ATTR", "LOAD_METHOD") and isinstance(previous, ModuleType):
            yield (previous := getattr(previous, each.argval, None))
        else:
            previous = None


@pytest.mark.slow
def test_the_site_has_every_kernel_that_python_names():
    names = set()
    for package in (
        getattr(memexp_engine, each) for each in ("analysis", "kernels", "models", "runs")
    ):
        for found in pkgutil.walk_packages(package.__path__, f"{package.__name__}."):
            if found.name.endswith(".lanes"):  # it only extends the compiler
                continue
            module = importlib.import_module(found.name)
            kernels = filter(
                is_jitted, named_by_python(module.__loader__.get_code(found.name), module)
            )
            names |= {f"{each.py_func.__module__}.{each.__qualname__}" for each in kernels}
    needed = {name for name in names if not any(each in name for each in ONLY_FOR_DATA_AND_SWEEPS)}
    assert len(needed) > 20
    assert not needed - json.loads((compiled_kernels() / "kernels.json").read_text()).keys()
