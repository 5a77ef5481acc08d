import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import memexp_engine as mx
from memexp.cli import main
from memexp.pages.sweep.form import plan_for, spelled_out
from memexp_engine.analysis.derived.arrhenius import fit_arrhenius
from memexp_engine.models import MODELS
from memexp_engine.models.lattice.square import LatticeReplica
from memexp_engine.runs.live import Hub
from memexp_engine.runs.live.sweep import MOST_LIVE_PARTICLES, MOST_LIVE_POINTS, LiveSweep
from memexp_engine.runs.setup import Goal
from memexp_engine.runs.sweeps.plan import Plan

from ..checks import assert_agrees
from .test_run import wait_until

MEMEXP = [sys.executable, "-c", "import sys, memexp.cli; sys.exit(memexp.cli.main())"]
AXES = {"coverage": "0.1:0.8:8"}
SMALL = {"size": 12, "samples": 100_000, "seed": 3}
COMMAND = ["sweep", "lattice-gas", "coverage=0.1:0.8:8", "size=12", "--samples", "100000"]


@pytest.fixture(scope="module")
def local():
    return mx.sweep("lattice-gas", AXES, **SMALL)


def saved_points(path):
    return len(json.loads(path.read_text())["points"]) if path.exists() else 0


def test_each_point_is_the_run_of_its_state_and_a_row_of_the_table(local, tmp_path):
    assert local.points[2] == mx.simulate("lattice-gas", coverage=0.3, **SMALL)
    table = local.to_dataframe()
    assert table.coverage.tolist() == [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8]
    assert table.D_cm_error.tolist() == [point.collective.D.error for point in local.points]
    exact = (144 - np.round(144 * table.coverage)) / (4 * 143)
    assert (abs(table.D_cm - exact) < 3.5 * table.D_cm_error).all()
    assert (table.D_cm_error < 0.05 * exact).all()
    local.save(tmp_path / "sweep.json")
    assert mx.load(tmp_path / "sweep.json") == local


def test_impossible_and_failing_points_do_not_lose_the_others(monkeypatch):
    advance = LatticeReplica.advance
    monkeypatch.setattr(
        LatticeReplica,
        "advance",
        lambda it, n: advance(it, n) if it.model.coverage > 0.2 else 1 / 0,
    )
    done = mx.sweep(
        "lattice-gas", {"impurities": [0, 0.3], "coverage": [0.2, 0.5, 0.8]}, size=8, samples=500
    )
    assert [done.place(point) for point in done.points] == [(0, 0.5), (0, 0.8), (0.3, 0.5)]
    assert ["ZeroDivisionError" in each.message for each in done.failures] == [False, True, True]


@pytest.mark.parametrize(
    ("axes", "message"),
    [
        ({}, "one or two parameters"),
        ({"coverage": "0:1:30", "coupling": "0:1:30"}, "at most 400 points, not 900"),
        ({"coverage": "0:1:1000000000"}, "from 2 to 400"),
        ({"coverage": "0.1:0.5"}, "start:stop:count"),
        ({"coverage": [0.5, 1.5]}, "from 0 to 1"),
        ({"colour": [1, 2]}, "Unknown lattice-gas parameter"),
        ({"coverage": 0.5}, "list of values"),
    ],
)
def test_bad_axes_are_refused(axes, message):
    with pytest.raises(mx.InputError, match=message):
        mx.sweep("lattice-gas", axes)


@pytest.mark.slow
def test_the_same_command_resumes_after_a_kill(local, tmp_path, monkeypatch, capsys):
    out = tmp_path / "sweep.json"
    with subprocess.Popen(
        [*MEMEXP, *COMMAND, "--seed", "3", "--threads", "1", "--out", out]
    ) as process:
        wait_until(lambda: saved_points(out) >= 2)
        process.kill()
    kept, started = saved_points(out), []
    assert kept < 8
    equilibrate = LatticeReplica.equilibrate
    monkeypatch.setattr(
        LatticeReplica,
        "equilibrate",
        lambda it: started.append(it.model.coverage) or equilibrate(it),
    )
    assert main([*COMMAND, "--out", str(out)]) == 0
    assert len(set(started)) == 8 - kept
    assert mx.load(out) == local

    assert main([*COMMAND, "coupling=1", "--out", str(out)]) == 2
    assert "holds other results" in capsys.readouterr().err
    assert mx.load(out) == local


def test_a_file_that_is_held_open_does_not_end_the_sweep_or_lose_it(local, tmp_path, monkeypatch):
    out, replace = tmp_path / "sweep.json", Path.replace

    def refuse(times):
        refusals = iter(range(times))

        def as_on_windows(draft, target):
            if target == out and next(refusals, None) is not None:
                raise PermissionError(13, "Access is denied")
            return replace(draft, target)

        monkeypatch.setattr(Path, "replace", as_on_windows)
        return mx.sweep("lattice-gas", {"coverage": [0.1, 0.2]}, **SMALL, out=out)

    assert refuse(2) == mx.load(out)
    out.unlink()
    with pytest.raises(mx.InputError, match=r"Access is denied. The sweep was saved as .*sweep-"):
        refuse(99)
    [spare] = tmp_path.iterdir()
    assert mx.load(spare).points == local.points[:2]


def test_a_live_sweep_shows_every_point_and_works_longest_on_the_hardest():
    goal = Goal(seconds=60, precision=0.01)
    live = LiveSweep(
        Plan.of("ow110", {"temperature": [650, 2000]}, {"size": 16}, goal, seed=1), Hub()
    )
    wait_until(lambda: not live.running)
    hard, easy = live.sweep.points
    assert hard.samples > 2 * easy.samples
    assert max(point.tracer.D.relative_error for point in live.sweep.points) <= 0.01


def test_cancelling_keeps_what_is_done():
    live = LiveSweep(Plan.of("ow110", {"temperature": [600, 700]}, {}, Goal(precision=1e-4)), Hub())
    wait_until(lambda: len(live.sweep.points) == 2)
    live.cancel()
    wait_until(lambda: not live.running)
    assert len(live.sweep.points) == 2


def test_the_arrhenius_barrier_and_its_error():
    temperatures, rng = np.linspace(400, 900, 6), np.random.default_rng(0)

    def fit(values):
        return fit_arrhenius(temperatures, [mx.Estimate(value, 0.02 * value) for value in values])

    fits = [fit(np.exp(-2000 / temperatures + rng.normal(scale=0.02, size=6))) for _ in range(300)]
    scores = [(each.barrier.value - 2000) / each.barrier.error for each in fits]
    assert 0.75 < np.std(scores) < 1.1
    assert not fit(np.exp(-((1000 / temperatures) ** 3))).straight


@pytest.mark.slow
def test_reweighting_stands_beside_the_direct_runs_and_withholds_what_is_out_of_reach(capsys):
    command = "sweep brownian amplitude=0.5,1,12 --samples 4000 --seed 1 --reweight"
    assert main(command.split()) == 0
    assert "No reweighted D at amplitude=12" in capsys.readouterr().out

    done = mx.sweep(
        "brownian", {"barrier": [2, 2.4]}, reweight={"barrier": 1.7}, seconds=1.5, seed=1
    )
    for direct, reweighted in zip(done.points, done.reweighted, strict=True):
        assert_agrees(reweighted.estimate.D, direct.observables.D_exact.value, precision=0.08)
    assert done.to_dataframe().effective_samples.is_monotonic_decreasing
    with pytest.raises(mx.InputError, match="friction cannot be reweighted"):
        mx.sweep("brownian", {"friction": [1, 3]}, reweight=True)


@pytest.mark.parametrize("key", MODELS)
def test_every_ready_made_sweep_is_possible_and_fits_the_page(key):
    model = MODELS[key]
    for name, preset in model.sweeps.items():
        plan = plan_for(
            {
                option: text
                for option, text in spelled_out({"model": key, "preset": name}).items()
                if option not in ("quantity", "axis", "style")
            }
        )
        assert plan.blank.failures == ()
        assert list(plan.blank.axes) == list(preset.axes)
        assert len(plan.setups) <= MOST_LIVE_POINTS
        assert sum(setup.model.particles for setup in plan.setups.values()) <= MOST_LIVE_PARTICLES
        known = {"D_T", "D_cm", "D_C", "D_T_over_dmf", *model.observables, *model.transport}
        assert preset.quantity in known
