"""The sentence that says what a state shows."""

import re
from dataclasses import replace

import pytest

import memexp_engine as mx
from memexp.resources import LESSONS
from memexp.widgets.summary import OF_A_FILE, OF_ANY_MODEL, SCENES, summary
from memexp_engine.figures.view import View
from memexp_engine.models import MODELS

from .viewer import Viewer


@pytest.fixture(scope="module")
def result():
    return mx.simulate("lattice-gas", coverage=0.9, size=16, precision=0.01, seed=1)


def words(result, name="tracer", model=None):
    return summary(model or MODELS["lattice-gas"](), View(result, name)).striptags()


def test_a_tagged_particle_remembers_and_the_crowd_does_not(result):
    assert re.search(r"be undone, so a particle spreads at 5\d% of", words(result))
    assert "No net memory shows, and the centre of mass" in words(result, "collective")


@pytest.mark.parametrize(
    ("ratio", "changes", "expected"),
    [
        ((0.996, 0.0002), {}, "at 99.6% of"),
        ((0.004, 0.0002), {}, "at about 0.4% of"),
        ((3.21, 0.01), {}, "carry on in one direction, so a particle spreads at 3.2 times"),
        ((0.5, 0.01), {"converged": False, "status": "noisy"}, "Provisionally, hops"),
        ((0.8, 0.1), {"converged": False, "status": "noisy"}, "too early"),
        ((0.5, 0.01), {"converged": False, "status": "confined"}, "does not diffuse"),
        ((0.5, 0.01), {"generalised_dmf": True}, "a single move of τ₀ predicts"),
    ],
)
def test_it_says_no_more_than_is_known(result, ratio, changes, expected):
    tracer = replace(result.tracer, D_over_dmf=mx.Estimate(*ratio), **changes)
    assert expected in words(replace(result, tracer=tracer))


def test_a_drive_is_not_mistaken_for_memory(result):
    said = words(result, model=MODELS["brownian"](tilt=2))
    assert "about its drift" in said
    assert "tend to" not in said


def test_every_model_leads_to_a_lesson():
    assert SCENES.keys() == MODELS.keys()
    for scene in *SCENES.values(), OF_A_FILE, OF_ANY_MODEL:
        assert (LESSONS / f"{scene.lesson}.md").exists()


def test_a_lattice_file_has_its_sentence_on_build():
    viewer = Viewer("build?model=fcc-vacancy").until("Hops tend to be undone")
    assert re.search(r"spreads at (about )?(7\d|8[01])% of", viewer.html)
    assert "lesson=9-correlation-factor" in viewer.html


@pytest.mark.slow
def test_the_error_along_one_axis_of_ordered_rows_gets_its_real_cause():
    ordered, hot = (
        mx.simulate("ow110", temperature=each, size=16, samples=20_000) for each in (590, 1200)
    )
    assert "picks its own direction" in ordered.tracer.axes.x.message
    assert "picks its own direction" not in hot.tracer.axes.x.message
    viewer = Viewer("?size=16&axis=x").until("picks its own direction")
    assert "more to ±" not in viewer.html
