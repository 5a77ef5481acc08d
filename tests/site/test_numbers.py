"""The site's numbers against the native ones, in a real browser.

MEMEXP_EVERY_LESSON=1 checks the claims of all lesson steps there, which takes many minutes.
"""

import base64
import os
from functools import cache

import numpy as np
import pytest

from memexp_engine.models import MODELS
from memexp_engine.models.lattice.files.limits import MOST_SITES
from memexp_engine.models.lattice.files.model import lattice_model
from memexp_engine.runs.bands import lattice_models
from memexp_engine.runs.rehearsal import all_models, other_states, quick_state
from memexp_engine.runs.saved import from_json
from memexp_engine.runs.setup import Setup

from ..checks import assert_agrees
from ..faces import test_lessons as lessons
from . import experiments
from .experiments import state_of
from .host import BrowserPython

pytestmark = pytest.mark.slow

SMALL = {"adatoms": {"size": 10}, "fluid": {"particles": 108}}
LARGEST = {
    "steps": {"size": 512},
    "chains": {"size": 256, "segments": 64},
    "adatoms": {"size": 100},
    "fluid": {"particles": 11000},
    "dpd": {"size": 25},
}
LARGEST_FILE = f"""
[lattice]
type = "fcc"
size = {int((MOST_SITES / 4) ** (1 / 3))}
[species]
A = {{ coverage = 0.5 }}
[[hops]]
species = "A"
"""


def on_a_lattice(model):
    return model.lattice_file or model.key in (*lattice_models(), "chains")


@pytest.fixture(scope="module")
def there(browser, host):
    python = BrowserPython(browser, host)
    yield python
    python.page.close()


def assert_same_start(there, setup):
    """On a lattice to the bit, and otherwise to the rounding of single precision."""
    state = state_of(setup)
    if on_a_lattice(setup.model):
        arguments = state, 2 if setup.model.key == "chains" else None, 4
        exact, rounded = experiments.hops(*arguments)
        assert there(experiments.hops, *arguments) == [
            exact,
            pytest.approx(rounded, rel=1e-5, nan_ok=True),
        ]
    else:
        steps = there(experiments.first_steps, state), experiments.first_steps(state)
        found, native = (np.frombuffer(base64.b64decode(each), np.float32) for each in steps)
        assert np.linalg.norm(found - native) < 1e-3 * np.linalg.norm(native)


@pytest.mark.parametrize("model", all_models(), ids=lambda model: model.key)
def test_every_preset_option_and_lesson_step_starts_as_it_does_natively(there, model):
    steps = (step.state.setup for step in lessons.STEPS.values() if step.state)
    setups = (
        quick_state(model),
        *other_states(model),
        *(each for each in steps if each.model.key == model.key),
    )
    for setup in {str(state_of(each)): each for each in setups}.values():
        assert_same_start(there, setup)


@pytest.mark.parametrize("key", [*LARGEST, "file"])
def test_nothing_overflows_at_the_largest_size(there, key):
    model = key if key in LARGEST else lattice_model(LARGEST_FILE)
    assert_same_start(there, Setup.of(model, LARGEST.get(key, {}), tau0=0.05))


@pytest.mark.parametrize("model", lattice_models())
def test_a_band_spreads_to_the_bit(there, model):
    assert there(experiments.band, model, "full") == experiments.band(model, "full")


def result_there(there, setup, budget):
    samples = round(budget / max(setup.model.cost(setup.tau0), 4e-6))
    return from_json(there(experiments.result, state_of(setup), samples).encode(), "the site's")


@pytest.mark.parametrize("key", [key for key, each in MODELS.items() if not on_a_lattice(each)])
def test_a_run_of_a_continuous_model_agrees_within_its_errors(there, key):
    setup = quick_state(MODELS[key], **SMALL.get(key, {}))
    found, native = (
        result_there(each, setup, 0.5).tracer.D_leading
        for each in (there, lambda function, *arguments: function(*arguments))
    )
    assert_agrees(found, native.value, native.error, precision=0.05)


def steps_to_check():
    """A step on a lattice has the very hops of its native check."""
    running = {name: step.state.model.key for name, step in lessons.STEPS.items() if step.state}
    if os.environ.get("MEMEXP_EVERY_LESSON"):
        return list(running)
    return [name for name, key in running.items() if key == "brownian"][:2]


@pytest.mark.parametrize("name", steps_to_check())
def test_a_steps_claims_hold(there, monkeypatch, name):
    setup = lessons.STEPS[name].state.setup
    short_run = cache(lambda _, budget: result_there(there, setup, budget))
    monkeypatch.setattr(lessons, "short_run", short_run)
    lessons.test_a_steps_claims_hold(name)
