import html
import json
import re
import shlex

import pytest

import memexp_engine as mx
from memexp.cli import main
from memexp_engine.runs.planning.pilot import plan_run

from ..faces.viewer import Viewer


def test_a_box_that_is_too_small_is_seen_and_the_command_runs_the_larger(
    tmp_path, monkeypatch, capsys
):
    """D_cm = (M − N) / 4(M − 1) falls by 2.1% from 36 sites to 144."""
    monkeypatch.chdir(tmp_path)
    assert main(["plan", "lattice-gas", "size=6", "--precision", "0.004", "--seed", "1"]) == 0
    printed = capsys.readouterr().out
    change, error = re.search(r"Centre of mass D .* (\S+) ± (\S+)%", printed).groups()
    assert abs(float(change) + 2.10) < 3 * float(error) < 2
    assert "There is no run at size=3" in printed
    assert "take size=12" in printed
    assert main([*shlex.split(printed.splitlines()[-1])[1:], "--json"]) == 0
    result = mx.load("run.json")
    assert json.loads(capsys.readouterr().out)["parameters"]["size"] == 12
    assert result.collective.D.relative_error < 0.004


def test_a_size_that_the_model_refuses_is_replaced_by_the_nearest():
    forecast = plan_run("ow110", {"size": 14, "temperature": 3000}, 0.2, seed=1)
    assert [each.result.parameters["size"] for each in forecast.trials] == [8, 14, 28]


def test_a_fixed_count_is_not_taken_for_an_effect_of_the_box():
    forecast = plan_run("fcc-vacancy", {"L": 3}, 0.05, seed=1)
    assert forecast.shifts("D_T")[-1].exceeds(0.5)
    assert forecast.chosen.result.parameters["L"] == 3
    assert "fixes the number of vacancies (1)" in forecast.warnings[0]


def test_a_box_that_memexp_chose_is_named_and_fixed():
    text = '[lattice]\ntype = "square"\n[species]\nA.coverage = 0.1\n[[hops]]\nshell = 1'
    forecast = plan_run(mx.lattice_model(text), {}, 0.3, seed=1)
    assert [each.result.parameters["size"] for each in forecast.trials] == [16, 32, 64]
    assert "memexp chose 32 cells" in forecast.warnings[0]


def test_a_model_without_a_box_gets_one_run():
    forecast = plan_run("brownian", {}, 0.1, seed=1)
    assert forecast.trials == [forecast.chosen]
    assert "no box" in forecast.warnings[0]


@pytest.mark.parametrize("link", ["?model=lattice-gas&size=12", "build?model=honeycomb&J=0"])
def test_the_page_plans_the_state_in_view_and_no_other(link, capsys):
    viewer = Viewer(f"{link}&precision=0.2").until("Plan a run")
    viewer.act("Plan a run")
    viewer.until("Copy to submit")
    command = html.unescape(re.search(r'data-copy="(memexp run[^"]*--out[^"]*)', viewer.html)[1])
    assert main([*shlex.split(command)[1:-2], "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["parameters"]["size"] in (12, 16)
    viewer.act("Target error", "fine")
    assert "precision must be a number" in viewer.html
    assert "Copy to submit" not in viewer.html
    viewer.act('aria-label="Coverage', "0.4")
    viewer.until(lambda: "Target error" not in viewer.html)
    viewer.leave()
