import json
import re
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

import memexp_engine as mx
from memexp.cli import main
from memexp_engine.models import MODELS

ROOT = Path(__file__).parents[2]


def test_models_lists_every_model_and_describes_one(capsys):
    assert main(["models"]) == 0
    assert [
        line.split()[0] for line in capsys.readouterr().out.splitlines()[: len(MODELS)]
    ] == list(MODELS)
    assert main(["models", "ow110"]) == 0
    described = capsys.readouterr().out
    assert "590 K" in described
    assert "temperature=900" in described


def test_json_is_alone_on_standard_output_and_equals_the_api(capsys, tmp_path):
    out = tmp_path / "run.json"
    command = "run ow110 --preset disordered size=12 --samples 5000 coverage=0.3 --seed 4 --json"
    assert main([*command.split(), "--out", str(out)]) == 0
    printed = capsys.readouterr()
    expected = mx.simulate("ow110", temperature=900, size=12, coverage=0.3, samples=5000, seed=4)
    assert json.loads(printed.out) == expected.to_dict()
    assert "100%" in printed.err
    assert mx.load(out) == expected


def test_the_table_labels_provisional_values(capsys):
    assert main(["run", "ow110", "--samples", "256", "--seed", "1"]) == 0
    printed = capsys.readouterr().out
    assert "(provisional)" in printed
    assert "a²/MCS" in printed


def test_a_sweep_that_is_stopped_says_how_to_go_on(capsys, tmp_path, monkeypatch):
    def interrupt(*arguments):
        raise KeyboardInterrupt

    monkeypatch.setattr("memexp_engine.runs.sweeps.batch.complete", interrupt)
    assert main(["sweep", "ow110", "size=8,10", "--out", str(tmp_path / "sweep.json")]) == 130
    assert "The same command goes on" in capsys.readouterr().err


def test_a_result_without_a_power_law_has_no_blank_row(capsys):
    assert main(["run", "brownian", "--preset", "free", "--samples", "256", "--seed", "1"]) == 0
    assert re.search(r"\nexponent x +—\nstatus", capsys.readouterr().out)


@pytest.mark.slow
def test_a_wheel_carries_the_assets_and_works_in_any_folder(tmp_path):
    source = shutil.copytree(ROOT, tmp_path / "source", ignore=shutil.ignore_patterns(".*"))
    shutil.rmtree(source / "build", ignore_errors=True)
    build = [sys.executable, "-m", "pip", "wheel", "--no-deps", "--wheel-dir", tmp_path, source]
    subprocess.run(build, check=True, capture_output=True)
    zipfile.ZipFile(next(tmp_path.glob("*.whl"))).extractall(tmp_path / "site")
    shipped = {
        path.relative_to(tmp_path / "site/memexp")
        for path in (tmp_path / "site/memexp/assets").rglob("*")
    }
    assert shipped == {path.relative_to(ROOT) for path in (ROOT / "assets").rglob("*")}
    assert (tmp_path / "site/memexp/docs/index.md").is_file()
    assert not list((tmp_path / "site").rglob("__pycache__"))
    (tmp_path / "site/app.py").write_text("raise SystemExit('an app of the user')")
    script = "import memexp.hosts.server.start; print(memexp.load and memexp.resources.ASSETS)"
    found = subprocess.check_output(
        [sys.executable, "-c", script], cwd=tmp_path / "site", text=True
    )
    assert Path(found.strip()) == (tmp_path / "site/memexp/assets").resolve()
