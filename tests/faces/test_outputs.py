"""The one rule for outputs: never an input, an earlier output freely, anything else by force."""

import os
import re
import stat
import sys
from pathlib import Path

import pytest

import memexp_engine as mx
from benchmarks.calibration import walks
from memexp.cli import main
from memexp_engine.results.outputs import kind_of

from ..contract.test_release import SAVED
from ..models.test_lattice_mistakes import CIF
from ..readers.conftest import as_table

RUN = "run lattice-gas size=6 --samples 256 --seed 1"
SWEEP = "sweep lattice-gas size=6 coverage=0.2,0.4 --samples 256 --seed 1"


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for seed, name in enumerate(["a.csv", "b.csv"]):
        as_table(walks.free().positions(40, 4, 2, seed)).to_csv(name, index=False)
    Path("mine.toml").write_text('[lattice]\ncif = "salt.cif"\n[species]\nLi.count = 1\n[[hops]]')
    Path("salt.cif").write_text(CIF)
    Path("sweep.json").write_bytes((SAVED / "format-1-sweep.json").read_bytes())
    Path("run.json").write_bytes((SAVED / "format-1-run.json").read_bytes())
    Path("photo.png").write_bytes(b"\x89PNG\r\n\x1a\n")
    Path("site").mkdir()
    Path("site/index.html").write_text("<!doctype html><h1>My home page</h1>")
    os.link("a.csv", "same.csv")


def contents():
    return {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("analyze a.csv --out a.csv --force", "it is an input"),
        ("analyze a.csv --out ./site/../same.csv --force", "it is an input"),
        ("analyze a.csv b.csv --per-track b.csv --force", "it is an input"),
        ("analyze a.csv --topology b.csv --out b.csv --force", "it is an input"),
        ("flux a.csv --kind stress --out a.csv --force", "it is an input"),
        ("run mine.toml --out mine.toml --force", "it is an input"),
        ("run mine.toml --out salt.cif --force", "it is an input"),
        ("run run.json --out run.json", "it is an input"),
        ("analyze --out a.csv b.csv", "is no result that memexp wrote.*--force"),
        ("analyze a.csv --per-track b.csv", "is no table of tracks"),
        ("analyze a.csv --per-track new --out new", "two outputs"),
        (f"{RUN} --out sweep.json", "is no result"),
        (f"{RUN} --figure photo.png", "is no figure"),
        (f"{SWEEP} --out run.json", "is no sweep"),
        (f"{SWEEP} --out sweep.json", "cannot resume.*--force"),
        ("spread lattice-gas --out run.json", "is no spreading"),
        ("figures ying-1998 --out site", "is no gallery"),
    ],
)
def test_an_output_that_would_destroy_a_file_is_refused_at_once(command, message, capsys):
    before = contents()
    assert main(command.split()) == 2
    printed = capsys.readouterr()
    assert re.search(message, printed.err)
    assert (printed.out, contents()) == ("", before)


def test_python_keeps_the_same_rule():
    with pytest.raises(mx.InputError, match="is no table of tracks"):
        mx.analyze("a.csv", per_track="b.csv")
    mx.analyze("a.csv", per_track="b.csv", force=True)
    assert kind_of("b.csv") == "table of tracks"
    mx.sweep("lattice-gas", {"size": [6]}, samples=256, out="sweep.json", force=True)
    assert mx.load("sweep.json").axes == {"size": (6,)}


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no such modes")
@pytest.mark.parametrize(
    ("command", "name"),
    [
        (f"{RUN} --out", "out"),
        (f"{RUN} --figure", "a.svg"),
        (f"{SWEEP} --figure", "a.png"),
        ("analyze a.csv --per-track", "out"),
    ],
)
def test_an_earlier_output_is_replaced_and_keeps_its_permissions(command, name):
    Path(name).write_text("Something else")
    Path(name).chmod(0o640)
    for more in ["--force"], []:
        assert main([*command.split(), name, *more]) == 0
    assert kind_of(name)
    assert stat.S_IMODE(Path(name).stat().st_mode) == 0o640


def test_the_files_of_every_release_are_known_for_what_they_are():
    kinds = {mx.Result: "result", mx.Sweep: "sweep", mx.Spreading: "spreading"}
    for path in SAVED.glob("*.json"):
        assert kind_of(path) == kinds[type(mx.load(path))], path.name


def test_a_sweep_is_printed_though_the_disk_is_full(monkeypatch, capsys):
    def full(path, content):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(Path, "write_bytes", full)
    assert main([*SWEEP.split(), "--out", "new.json"]) == 2
    printed = capsys.readouterr()
    assert "\n0.4 " in printed.out
    assert "Cannot write new.json: No space left on device" in printed.err


def test_a_sweep_of_an_edited_python_model_is_not_resumed():
    text = """import memexp as mx
class Hopper(mx.Walk):
    force = mx.Quantity(1.0, bounds=(0, 9), doc="A name that an option has too")
    width = mx.Quantity(1.0, bounds=(0, 9), doc="Of a step")
    def step(self, state, rng):
        return {} * self.force * rng.normal(size=(self.particles, 2))
"""
    Path("hopper.py").write_text(text.format(1))
    options = {"samples": 256, "out": "new.json", "force": 2}
    assert mx.sweep("hopper.py", {"width": [1]}, **options).parameters["force"] == 2
    Path("hopper.py").write_text(text.format(3))
    with pytest.raises(mx.InputError, match="cannot resume"):
        mx.sweep("hopper.py", {"width": [1]}, **options)
