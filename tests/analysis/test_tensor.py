import csv
import io
import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy.spatial.transform import Rotation

import memexp_engine as mx
from memexp.exports.tables import to_csv
from memexp.terminal import describe_result
from memexp_engine.analysis.estimators.tensor import tensor as tensor_of
from memexp_engine.data import AnalysisOptions, Request, examine
from memexp_engine.figures import tensor as drawn
from memexp_engine.figures.view import View
from memexp_engine.models.lattice_files import examples
from memexp_engine.runs.saved import from_json

from ..checks import assert_agrees

TILTED = """
[lattice]
cell = [[0.8, 0.6], [-0.9, 1.2]]
sites.A = [0, 0]
size = 16
[species]
X = { count = 32 }
[[hops]]
shell = 1
[[hops]]
shell = 2
frequency = 0.02
"""
TURN = Rotation.from_euler("zyx", [30, 20, 50], degrees=True).as_matrix()


@pytest.fixture(scope="module")
def tilted():
    return mx.simulate(mx.lattice_model(TILTED), samples=2**15, seed=1)


def walk(seed, values, turn=TURN, frames=5000):
    """With a rattle that is alike in all directions, which D must not show."""
    steps, rattle = np.random.default_rng(seed).normal(size=(2, frames, 30, len(values)))
    return (steps * np.sqrt(2 * np.array(values))).cumsum(axis=0) @ turn.T + rattle / 2


def degrees_between(axis, exact):
    return np.degrees(np.arccos(min(abs(np.dot(axis.direction, exact)), 1)))


def test_a_tilted_lattice_has_its_exact_tensor(tilted):
    tensor, empty = tilted.collective.tensor, 224 / 255
    assert tensor.converged
    assert (tensor.xz, tensor.yz) == (None, None)
    assert_agrees(tensor.xy, empty * (0.48 - 0.02 * 1.08), precision=0.02)
    exact = (1, [0.8, 0.6]), (0.02 * 1.5**2, [-0.6, 0.8])
    for axis, (D, direction) in zip(tensor.principal, exact, strict=True):
        assert_agrees(axis.D, empty * D, precision=0.02)
        assert degrees_between(axis, direction) < 3.5 * axis.angle_error < 2


@pytest.mark.parametrize("as_table", [False, True])
def test_a_trajectory_has_its_whole_tensor(as_table):
    values = [2, 0.7, 0.1]
    data = positions = walk(1, values)
    if as_table:
        frame, particle = np.indices(positions.shape[:2]).reshape(2, -1)
        data = pd.DataFrame(positions.reshape(-1, 3), columns=[*"xyz"])
        data = data.assign(frame=frame, particle=particle).drop(index=[500, 9000])
    tensor, exact = mx.analyze(data, dt=2, scale=2).tracer.tensor, 2 * TURN * values @ TURN.T
    for (a, b), entry in zip([(0, 1), (0, 2), (1, 2)], tensor.entries.values(), strict=True):
        assert_agrees(entry, exact[a, b], precision=0.08)
    for axis, D, direction in zip(tensor.principal, values, TURN.T, strict=True):
        assert_agrees(axis.D, 2 * D, precision=0.06)
        assert degrees_between(axis, direction) < 3.5 * axis.angle_error < 6


def test_a_constant_coordinate_leaves_the_entry_of_the_others():
    plane = walk(2, [1, 0.2], np.array([[0.8, -0.6], [0.6, 0.8]]))
    tensor = mx.analyze(np.insert(plane, 1, 0, axis=2), dt=1).tracer.tensor
    assert list(tensor.entries) == ["xz"]
    assert_agrees(tensor.xz, 0.48 * 0.8, precision=0.05)


def test_values_that_differ_by_less_than_their_errors_have_no_direction():
    analysis = examine(Request((walk(3, [1, 1.2], np.eye(2)),), AnalysisOptions())).found
    axes = analysis.result.tracer.axes
    vague = {a: replace(each, D=mx.Estimate(each.D.value, 0.1)) for a, each in axes.items()}
    for given, resolved in (axes, True), (vague, False):
        found = tensor_of(analysis.motions["tracer"], given, lambda channel: channel)
        assert [each.has_direction for each in found.principal] == [resolved] * 2


def test_equal_values_have_no_direction():
    result = mx.analyze(walk(3, [1, 1, 1]), dt=1)
    for axis in result.tracer.tensor.principal:
        assert not axis.has_direction
        assert_agrees(axis.D, 1, precision=0.04)
    assert "principal" not in describe_result(result)


@pytest.mark.parametrize(
    ("cell", "sites", "oblique"),
    [
        ("[[0.8, 0.6], [-0.6, 0.8]]", "A = [0, 0]", False),
        ("[[1, 0], [0, 1.2]]", "A = [0, 0]", False),
        ("[[1, 0], [0, 1]]", "A = [0, 0], B = [0.3, 0.3]", True),
        ("[[1, 0], [0, 1]]", "A = [0, 0], B = [0.5, 0.5]", False),
        ("[1, 1, 1, 60, 60, 60]", "A = [0, 0, 0]", False),
        ("[1, 1, 1.6, 90, 90, 120]", "A = [0, 0, 0]", False),
        ("[1, 1, 1, 70, 70, 70]", "A = [0, 0, 0]", True),
        ("[1, 1.1, 1.2, 90, 100, 90]", "A = [0, 0, 0]", True),
    ],
)
def test_only_a_low_symmetry_pays_for_the_tensor(cell, sites, oblique):
    lattice = f"lattice = {{ cell = {cell}, sites = {{ {sites} }}, size = 8 }}"
    text = f"{lattice}\nspecies.X.count = 4\nhops = [{{ shell = 1 }}, {{ shell = 2 }}]"
    assert mx.lattice_model(text)().oblique == oblique


def test_cubic_crystals_and_built_in_models_pay_nothing():
    assert not any(mx.lattice_model(examples()[name])().oblique for name in ("llzo", "spinel"))
    assert mx.simulate("lattice-gas", samples=256, seed=1).tracer.tensor is None


def test_the_tensor_is_printed_drawn_exported_and_saved(tilted):
    channel = tilted.collective
    largest = channel.tensor.principal[0]
    assert f"{largest.D}" in describe_result(tilted)
    plane = drawn.figure(View(tilted, "collective")).layers[0]
    assert plane.x[plane.y.argmax()] == 36
    assert plane.y[0] == pytest.approx(channel.axes.x.D.value, rel=0.01)
    rows = csv.DictReader(io.StringIO(to_csv(tilted)))
    rows = {a["quantity"]: a for a in rows if (a["channel"], a["axis"]) == ("collective", "all")}
    assert float(rows["D_xy"]["value"]) == channel.tensor.xy.value
    assert float(rows["principal_1_y"]["value"]) == largest.direction[1]
    assert float(rows["D_omega"]["omega"]) == channel.curves.omega[-1]
    assert from_json(tilted.to_json().encode(), "run") == tilted

    damaged = tilted.to_dict()
    damaged["tracer"]["tensor"]["principal"][0]["direction"].pop()
    with pytest.raises(mx.InputError, match="other axes"):
        from_json(json.dumps(damaged).encode(), "run")


@pytest.mark.slow
def test_the_mean_motion_under_a_slanted_field_is_no_part_of_the_tensor():
    lattice = "lattice = { type = 'square', size = 32 }\nspecies.X = { count = 1, charge = 1 }"
    text = f"field = [1, 2]\n{lattice}\nhops = [{{ rule = 'midpoint' }}]"
    tensor = mx.simulate(mx.lattice_model(text), samples=2**15, seed=1).tracer.tensor
    assert_agrees(tensor.xy, 0, precision=0.02)
    for axis, force in zip(tensor.principal, (2, 1), strict=True):
        assert_agrees(axis.D, np.cosh(force / 2), precision=0.02)
