import csv
import io
import json
import math
import re
import shlex
from dataclasses import replace

import pandas as pd
import pytest

import memexp_engine as mx
from benchmarks.calibration import walks
from memexp.cli import main
from memexp.exports.figures import render
from memexp.exports.recipes import recipes
from memexp.exports.report import to_html
from memexp.exports.tables import to_csv
from memexp.widgets.pin_chips import differences
from memexp_engine.figures.sweep_view import SweepView, styles_for
from memexp_engine.figures.view import View


@pytest.fixture(scope="module")
def sweep():
    return mx.sweep(
        "ow110",
        {"temperature": [800, 1000, 1400], "coverage": [0.2, 0.45]},
        size=12,
        samples=20_000,
        seed=1,
    )


def test_the_recipes_repeat_a_run(sweep, capsys):
    point, namespace = sweep.points[1], {}
    exec(recipes(point)["Python"], namespace)
    assert namespace["result"] == point
    assert main([*shlex.split(recipes(sweep)["command"])[1:], "--json"]) == 0
    assert json.loads(capsys.readouterr().out) == sweep.to_dict()


def test_a_choice_of_two_words_stays_one_argument(sweep):
    own = replace(sweep.points[0], parameters={"walls": "hard core"})
    assert shlex.split(recipes(own)["command"])[3:5] == ["walls=hard core", "--tau0"]


def test_csv_is_tidy(sweep):
    assert pd.read_csv(io.StringIO(to_csv(sweep))).D_T.tolist() == pytest.approx(
        [point.tracer.D.value for point in sweep.points]
    )
    rows = pd.read_csv(io.StringIO(to_csv(sweep.points[0]))).query(
        "channel == 'tracer' and axis == 'x' and quantity == 'S'"
    )
    assert rows.value.astype(float).tolist() == pytest.approx(
        sweep.points[0].tracer.axes.x.curves.S
    )


def test_figures_and_the_report(sweep):
    assert render(View(sweep.points[0], "collective"), "png").startswith(b"\x89PNG")
    for style in styles_for(sweep):
        assert b"<svg" in render(SweepView(sweep, "D_cm", style=style), "svg")
    report = to_html(SweepView(sweep, style="Arrhenius"))
    barrier = re.search(r"Effective barrier ([\d.]+) ± [\d.]+ meV", report)
    cold, _, hot = (each.tracer.D.value for each in sweep.points[::2])
    slope = math.log(hot / cold) / (1 / 800 - 1 / 1400)
    assert float(barrier[1]) == pytest.approx(0.08617 * slope, rel=0.1)
    assert str(sweep.points[0].tracer.D) in report
    assert "://" not in report


def test_a_users_text_stays_text(tmp_path):
    positions = walks.free().positions(50, 1, 1, 0).ravel()
    path = tmp_path / "=cmd<img src=x>.csv"
    pd.DataFrame({"frame": range(50), "@<b>": positions}).to_csv(path, index=False)
    result = mx.analyze(path, columns={"x": "@<b>"}, length_unit=r"$\bad{<i>$")
    report = to_html(View(result, "tracer"))
    assert not re.search("<img src=x>|<b>|<i>", report)
    assert "&lt;img src=x&gt;" in report
    cells = [cell for row in csv.reader(io.StringIO(to_csv(result))) for cell in row]
    assert {"'=cmd<img src=x>.csv", "'@<b>"} <= set(cells)


def test_pins_are_labelled_by_what_differs():
    base = {"model": "a", "temperature": 1.0, "size": 4, "tau0": 1.0, "seed": 1}
    assert differences([base, base | {"temperature": 2.0, "tau0": 2.0}]) == [
        "temperature=1",
        "temperature=2",
    ]
    assert differences([base, base | {"seed": 2}, {"model": "b"}]) == ["a seed=1", "a seed=2", "b"]
