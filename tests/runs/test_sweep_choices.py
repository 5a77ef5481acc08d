"""What a sweep's precision applies to, what it may sweep, and how it is kept on disk."""

import re

import pytest

import memexp_engine as mx
from memexp.cli import main
from memexp_engine.models.lattice_files import examples
from memexp_engine.runs.sweeps import batch

from ..checks import assert_agrees

WALK = """[lattice]
type = "square"
{}
[species]
A.coverage = 0.5
[[hops]]
shell = 1
"""


def test_the_strength_and_the_length_of_the_memory():
    done = mx.sweep("lattice-gas", {"coverage": [0.1, 0.9]}, size=16, samples=50_000, seed=1)
    for point in done.points:
        assert_agrees(point.read("D_cm_over_dmf").estimate, 1, precision=0.02)
    dilute, crowded = (row for _, row in done.to_dataframe().iterrows())
    assert crowded.D_T_over_dmf == pytest.approx(0.52, abs=0.02)
    assert dilute.D_T_over_dmf == pytest.approx(0.94, abs=0.02)
    assert crowded.cutoff == done.points[1].tracer.cutoff > dilute.cutoff


def test_the_precision_applies_to_the_quantity_and_another_one_resumes(tmp_path):
    axes, out = {"coverage": [0.3, 0.8]}, tmp_path / "sweep.json"
    options = {"size": 8, "precision": 0.003, "seed": 1, "out": out}
    rough = mx.sweep("lattice-gas", axes, quantity="jump_rate", **options)
    assert all(each.observables.jump_rate.relative_error <= 0.003 for each in rough.points)
    assert max(each.collective.D.relative_error for each in rough.points) > 0.003
    assert not any(each.warnings for each in rough.points)
    fine = mx.sweep("lattice-gas", axes, quantity="D_cm", **options)
    assert max(each.collective.D.relative_error for each in fine.points) <= 0.003
    assert mx.sweep("lattice-gas", axes, quantity="jump_rate", **options).points == fine.points


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--quantity D_c", "Unknown quantity 'D_c'.*D_cm_over_dmf"),
        ("--style arrhenius", "Choose from: curves"),
        ("--overlay fit", "needs an Arrhenius plot"),
        ("--overlay msd,gk", "Unknown overlay 'gk'"),
        ("tau0=1,2 --tau0 3", "both swept and fixed"),
    ],
)
def test_a_bad_choice_is_refused_before_the_work(options, message, capsys):
    assert main(f"sweep lattice-gas size=6,8 --seconds 1000 {options}".split()) == 2
    assert re.search(message, capsys.readouterr().err)


def test_tau0_is_swept_unless_whole_steps_would_change_it(tmp_path):
    options = {"size": 8, "coverage": 0.4, "samples": 4096, "seed": 1}
    done = mx.sweep("lattice-gas", {"tau0": [0.05, 0.9, 4]}, **options, out=tmp_path / "a.json")
    assert [done.place(each) for each in done.points] == [(0.9,), (4,)]
    assert done.points[0] == mx.simulate("lattice-gas", tau0=0.9, **options)
    assert "use 0.0384615" in done.failures[0].message
    assert mx.load(tmp_path / "a.json") == done


@pytest.mark.parametrize(
    ("size", "particles"),
    [("", [8, 32]), ("size = 5", [8, 32]), ("size = [6, 12]", [4, 16]), ('size = "2*3"', [8, 32])],
)
def test_any_lattice_file_has_a_size(size, particles):
    model = mx.lattice_model(WALK.format(size))
    done = mx.sweep(model, {"size": [4, 8]}, samples=64, seed=1)
    assert [each.particles for each in done.points] == particles
    assert done.warnings == ()
    assert mx.simulate(model, size=8, samples=64, seed=1) == done.points[1]
    assert mx.simulate(done.points[1]) == done.points[1]


def test_a_sweep_of_the_size_says_that_a_count_does_not_follow():
    model = mx.lattice_model(examples()["fcc-vacancy"])
    [warning] = mx.sweep(model, {"L": [3, 4]}, samples=64, seed=1).warnings
    assert "fixes the number of vacancies (1)" in warning


def test_saving_is_linear_and_a_killed_sweep_loses_no_point(tmp_path, monkeypatch):
    one = mx.simulate("lattice-gas", size=6, samples=16, seed=1)
    ran, written, out = [], [], tmp_path / "sweep.json"

    def points(pending, pool, report):
        for place, (setup, _) in pending.items():
            if len(ran) == 70 and None not in written:
                written.append(None)
                raise SystemExit
            ran.append(place)
            state = {"parameters": setup.model.values, "tau0": setup.tau0}
            yield place, mx.Result(**vars(one) | state)

    def sweep():
        options = {"seconds": None, "samples": 16, "precision": None, "seed": 1, "force": False}
        axes = {"coupling": "0:1:100"}
        return batch.Batch("lattice-gas", axes, {"size": 6}, out=out, **options)

    to_json = mx.Sweep.to_json
    monkeypatch.setattr(batch, "_here", points)
    monkeypatch.setattr(
        mx.Sweep, "to_json", lambda it: written.append(len(it.points)) or to_json(it)
    )
    with pytest.raises(SystemExit):
        sweep().run(1, None)
    assert 70 / 1.5 <= len(mx.load(out).points) < 70
    [journal] = set(tmp_path.iterdir()) - {out}
    with journal.open("a") as file:
        file.write('\n{"format": 1, "vers')

    (resumed := sweep()).run(1, None)
    resumed.save()
    assert len(ran) == len(set(ran)) == len(mx.load(out).points) == 100
    assert sum(filter(None, written)) < 7 * 100  # and 5,150 if each point rewrote it
    assert list(tmp_path.iterdir()) == [out]
