"""No parameters within bounds may crash or hang a worker.

Each model is tried in a process of its own, so that a crash is a failure and not the end of pytest.
"""

import subprocess
import sys
from itertools import islice
from pathlib import Path

import numpy as np
import pytest

from memexp_engine import InputError
from memexp_engine.models import MODELS
from memexp_engine.parameters import Choice
from memexp_engine.runs.sampler import Sampler
from memexp_engine.runs.setup import Setup
from memexp_engine.runs.snapshot import Snapshot

STATES = 6
_SHORT_INTERVAL = 0.01  # nominal CPU seconds: the largest systems would only make this slow


def draw(parameter, rng):
    if isinstance(parameter, Choice):
        return str(rng.choice(parameter.options))
    low, high = parameter.bounds
    value = rng.choice(
        [low, high, rng.uniform(low, high), rng.uniform(*parameter.softbounds), parameter.default]
    )
    return round(value) if parameter.whole else float(value)


def try_states(key, count, seed):
    rng, tried = np.random.default_rng(seed), 0
    while tried < count:
        values = {name: draw(each, rng) for name, each in MODELS[key].declared().items()}
        try:
            setup = Setup.of(key, values, seed=1)
        except InputError:
            continue
        if setup.model.cost(setup.tau0) > _SHORT_INTERVAL:
            continue
        print(values, flush=True)
        tried, sampler = tried + 1, Sampler(setup, 0)
        # A slow equilibration is cut short: that it yields is what keeps a worker free.
        slices = 150 if key == "dpd" else 25  # it first parts its beads in 60 short ones
        if len(list(islice(sampler.replica.equilibrate(), slices))) < slices:
            report = sampler.advance_to(8)
            sampler.replica.picture()
            result = Snapshot(setup, [report, report]).analysis.result
            assert np.isfinite([result.tracer.D.value, result.tracer.D.error]).all()
            print("analysed", len(result.to_json()))


@pytest.mark.slow
@pytest.mark.parametrize("key", MODELS)
def test_random_and_extreme_parameters(key):
    script = f"from tests.models.test_bounds import *; try_states({key!r}, {STATES}, seed=0)"
    done = subprocess.run(
        [sys.executable, "-c", script],
        cwd=Path(__file__).parents[2],
        capture_output=True,
        text=True,
        timeout=600,
    )
    assert done.returncode == 0, done.stdout + done.stderr
    assert done.stdout.count("{") == STATES
    assert "analysed" in done.stdout
