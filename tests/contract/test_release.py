"""Programs, files and links that were made for release 0.1 (commit 7e9e444) keep working."""

import json
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import memexp_engine as mx
from benchmarks.calibration import walks
from memexp.cli import main
from memexp_engine.models import MODELS

from ..checks import assert_agrees
from .surface import surface

SAVED = Path(__file__).parents[1] / "saved"
RELEASE = json.loads(Path(__file__).with_name("release-0.1.json").read_text(encoding="utf-8"))
KINDS = {
    "run": mx.Result,
    "transport": mx.Result,
    "trajectory": mx.Result,
    "sweep": mx.Sweep,
    "failures": mx.Sweep,
    "reweighted": mx.Sweep,
    "spreading": mx.Spreading,
}


def lost(old, new, path=""):
    """The paths of what `old` has and `new` lacks or has changed."""
    if isinstance(old, dict) and isinstance(new, dict):
        for name, each in old.items():
            at = f"{path}/{name}"
            yield from lost(each, new[name], at) if name in new else [at]
        if path.endswith("/arguments"):
            yield from (
                f"{path}/{name}" for name in new.keys() - old if "optional" not in new[name]
            )
    elif isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        for index, pair in enumerate(zip(old, new, strict=True)):
            yield from lost(*pair, f"{path}/{index}")
    elif old != new:
        yield path


def keys_of(saved):
    """The keys without their values. An estimate may be null in one run and not in the next."""
    if isinstance(saved, list):
        return keys_of(saved[0]) if saved else {}
    if not isinstance(saved, dict) or saved.keys() & {"value", "amplitude"}:
        return {}
    return {name: keys_of(each) for name, each in saved.items()}


def saved(name):
    return json.loads((SAVED / f"format-1-{name}.json").read_text(encoding="utf-8"))


def test_a_loss_is_noticed():
    old = {"f": {"arguments": {"a": {"place": 0}}}, "g": [1, 2]}
    assert list(lost(old, {**old, "h": 1})) == []
    changed = {"f": {"arguments": {"a": {"place": 1}, "b": {"place": 0}}}, "g": [1, 3]}
    assert list(lost(old, changed)) == ["/f/arguments/a/place", "/f/arguments/b", "/g/1"]


def test_no_name_argument_flag_default_or_preset_is_lost():
    assert list(lost(RELEASE, surface())) == []
    assert next(iter(MODELS)) == "ow110"  # what a link without a model opens


@pytest.mark.parametrize("name", KINDS)
def test_a_saved_file_opens_whole_and_saves_again(name, tmp_path):
    opened = mx.load(SAVED / f"format-1-{name}.json")
    assert type(opened) is KINDS[name]
    assert list(lost(saved(name), opened.to_dict())) == []
    assert "<table" in opened._repr_html_()
    opened.save(tmp_path / "again.json")
    assert mx.load(tmp_path / "again.json") == opened


def test_the_channels_of_an_old_file_learn_what_they_are():
    run, fluid = (mx.load(SAVED / f"format-1-{name}.json") for name in ("run", "transport"))
    channels = run.tracer, run.collective.axes.y, fluid.transport["viscosity"]
    assert [(each.symbol, each.unit, each.prefactor) for each in channels] == [
        ("D_T", "a²/MCS", 1),
        ("D_cm", "a²/MCS", 1 / run.particles),
        ("viscosity", "ετ/σ³", 1),
    ]


def made_again(name):
    old = saved(name)
    if name == "trajectory":
        return mx.analyze(walks.free().positions(64, 4, 2, 0), dt=0.04)
    if name == "spreading":
        return mx.spread(old["model"], size=32, samples=old["samples"], seed=old["seed"])
    if KINDS[name] is mx.Result:
        samples = 32_768 if name == "transport" else old["samples"]  # until Green–Kubo is level
        return mx.simulate(old["model"], **old["parameters"], samples=samples, seed=1)
    options = {**old["parameters"], **old["goal"], "reweight": bool(old.get("reference"))}
    return mx.sweep(old["model"], old["axes"], seed=old["seed"], **options)


@pytest.mark.parametrize("name", KINDS)
def test_new_files_have_the_old_keys(name):
    assert list(lost(keys_of(saved(name)), keys_of(made_again(name).to_dict()))) == []


def test_a_sweep_that_the_release_began_is_resumed(tmp_path):
    out = shutil.copy(SAVED / "format-1-failures.json", tmp_path)
    command = "sweep lattice-gas coverage=0.3,0.9 impurities=0.2,0.2 size=6 --samples 256 --out"
    assert main([*command.split(), out]) == 1  # one point is impossible
    assert mx.load(out).points == mx.load(SAVED / "format-1-failures.json").points


def test_a_model_written_after_the_releases_guide_runs(monkeypatch):
    module = {"__package__": "memexp_engine.models", "__name__": "run_and_tumble"}
    exec((SAVED / "release-0.1-model.txt").read_text(encoding="utf-8"), module)
    monkeypatch.setitem(MODELS, "run-and-tumble", module["RunAndTumble"])
    result = mx.simulate("run-and-tumble", tumbling=0.5, samples=8000, seed=1)
    assert_agrees(result.tracer.D, 0.75, precision=0.02)
    np.testing.assert_allclose(result.tracer.curves.C[:2], [1, 0.5], atol=0.01)


@pytest.mark.slow
def test_the_kernels_are_warmed_by_the_documented_command():
    assert subprocess.call([sys.executable, "-m", "memexp_engine.runs.warm"]) == 0


# The browser tests open these.
LINKS = {
    "": "O/W(110)",
    "?model=fluid&preset=solid&view=viscosity&tau0=0.08&precision=0.1&seconds=5": "ρ = 1.05",
    "?model=steps&temperature=2&seed=3&view=collective&axis=x&present=sums,memory": "along x",
    "?model=ow110&view=viscosity&theme=dark": "O/W(110)",
    "learn?lesson=release-0.1-lesson&step=1&present=1": "A question, which starts a step?",
    "sweep?model=ow110&preset=fig4&size=8&quantity=D_T&axis=x&style=Arrhenius&fit=500:650"
    "&precision=0.1&seconds=0.1&seed=2": "460,500,545",
    "sweep?model=brownian&amplitude=0:1:2&reweight=defaults&seconds=0.1": "0:1:2",
    "spread?model=ow110&start=rows-along&window=5:15&seed=2&size=32": "5:15",
    "data": "Bring your own trajectory",
}
