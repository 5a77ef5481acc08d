"""A lattice file or a Python file stands wherever a model's name does."""

import json
import re
from pathlib import Path

import pytest

import memexp_engine as mx
from memexp.cli import main
from memexp.exports.recipes import recipes
from memexp.widgets.state import State

from ..checks import assert_agrees
from ..models.test_lattice_mistakes import SOUND

_MANUAL = Path(__file__).parents[2] / "docs/own-model.md"
GUIDE = re.findall("```python\n(.*?)```", _MANUAL.read_text(encoding="utf-8"), re.DOTALL)


@pytest.fixture
def saved(tmp_path):
    def save(text, name="mine.py"):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return str(tmp_path / name)

    return save


@pytest.mark.parametrize("text", GUIDE, ids=["a step function", "the full contract"])
def test_the_guides_examples_are_checked_run_and_swept(saved, capsys, text):
    assert main(["models", path := saved(text)]) == 0
    assert "It passes all checks of a model." in capsys.readouterr().out
    assert (
        main(["sweep", path, "tumbling=0.2,0.5", "--samples", "8000", "--seed", "1", "--json"]) == 0
    )
    for point in json.loads(capsys.readouterr().out)["points"]:
        chance = point["parameters"]["tumbling"]
        assert_agrees(
            mx.Estimate(**point["tracer"]["D"]), (2 - chance) / chance / 4, precision=0.02
        )


@pytest.mark.parametrize(
    ("guide", "old", "new", "message"),
    [
        (0, "np.column_stack", "np.array", r"which is \(200, 2\), not \(2, 200\)"),
        (0, "rng.random", "np.random.random", "The same seed gives different"),
        (0, "self.speed *", "np.nan *", "must be finite"),
        (0, "self.tumbling", "self.tumble", r"AttributeError: .*tumble.* \(line 15\)"),
        (0, "def step", "def go", "must define step"),
        (0, "def step", "df step", r"cannot be loaded: SyntaxError: .*line 14"),
        (0, "(mx.Walk)", "", "defines no model"),
        (
            1,
            "self.rng = model, rng",
            "self.rng = model, (rng := np.random.default_rng(1))",
            "move alike",
        ),
        (1, "Block(steps)", "Block(steps.T)", r"must be shaped \(5, 2, 200\)"),
        (1, "T % 50", "T + 50", "inside its box"),
    ],
)
def test_what_is_off_is_explained(saved, capsys, guide, old, new, message):
    assert main(["models", saved(GUIDE[guide].replace(old, new))]) == 2
    assert re.search(message, capsys.readouterr().err)


def test_one_of_several_models_is_picked(saved):
    path = saved(GUIDE[0] + "\nclass Other(mx.Walk):\n    pass\n")
    assert mx.load_model(path + ":Other").key == "other"
    with pytest.raises(mx.InputError, match="Choose among RunAndTumble, Other"):
        mx.load_model(path)


def test_no_link_and_no_saved_result_loads_a_file(saved, tmp_path):
    path = saved(f"open({str(tmp_path / 'ran')!r}, 'w')")
    for each in path, saved(SOUND, "mine.toml"):
        assert "Unknown model" in State.from_query({"model": each})[1][0]
    forged = mx.simulate("brownian", samples=256).to_dict() | {"model": path}
    with pytest.raises(mx.InputError, match="Unknown model"):
        mx.simulate(saved(json.dumps(forged), "forged.json"))
    assert not (tmp_path / "ran").exists()


def test_a_saved_result_repeats_without_its_file(saved, tmp_path, capsys):
    path, out = saved(SOUND, "mine.toml"), str(tmp_path / "run.json")
    assert main(["run", path, "J=-0.5", "--seconds", "0.05", "--out", out]) == 0
    Path(path).unlink()
    result = mx.load(out)
    assert result.lattice_file == SOUND
    assert mx.simulate(out, threads=1) == result
    assert mx.simulate(result, J=1, samples=500).parameters == {"J": 1}
    exec(recipes(result)["Python"], repeated := {})
    assert repeated["result"] == result
    capsys.readouterr()
    assert main([*recipes(result)["command"].split()[1:], "--json"]) == 0
    assert json.loads(capsys.readouterr().out) == result.to_dict()


def test_a_sweep_does_not_resume_with_an_edited_file(saved, tmp_path):
    options = {"samples": 500, "out": tmp_path / "sweep.json"}
    assert len(mx.sweep(saved(SOUND, "mine.toml"), {"J": [0, 1]}, **options).points) == 2
    with pytest.raises(mx.InputError, match="holds other results"):
        mx.sweep(saved(SOUND.replace("0.5", "0.4"), "mine.toml"), {"J": [0, 1]}, **options)
