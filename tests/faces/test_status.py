from dataclasses import replace
from types import SimpleNamespace

import pytest

import memexp_engine as mx
from memexp.widgets.status import status
from memexp_engine.figures.view import View
from memexp_engine.runs.setup import Goal, Setup


@pytest.fixture(scope="module")
def result():
    """Converged, but for the tracer along x."""
    result = mx.simulate("lattice-gas", coverage=0.1, size=16, precision=0.01)
    along_x = replace(result.tracer, converged=False, status="noisy", message="No plateau yet.")
    axes = {"x": along_x, "y": result.tracer}
    return replace(result, tracer=replace(result.tracer, axes=axes))


def on_target(phase):
    return SimpleNamespace(
        phase=phase,
        run=SimpleNamespace(seconds=1.0, setup=Setup.of("lattice-gas", {})),
        goal=Goal(precision=0.01),
        snapshot=None,
        samples=None,
        unconverged=[],
        precise=True,
        shortfall=lambda: 1.0,
    )


@pytest.mark.parametrize(
    ("phase", "headline"),
    [("sampling", "Not converged yet."), ("finished", "Stopped, not converged.")],
)
def test_the_light_is_not_green_over_a_provisional_number(result, phase, headline):
    assert "status good" in status(on_target(phase), View(result, "tracer"))
    along_x = status(on_target(phase), View(result, "tracer", "x"))
    assert "status good" not in along_x
    assert headline in along_x
    assert "No plateau yet." in along_x


def test_one_axis_does_not_claim_the_precision_of_all(result):
    assert "over all axes" in status(on_target("finished"), View(result, "tracer", "y"))
    assert "over all axes" not in status(on_target("finished"), View(result, "tracer"))
