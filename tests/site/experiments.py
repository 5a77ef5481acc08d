"""What is run both here and in a browser. Arguments and results are fit for JSON.

A `state` is a model's name in a link, its values and τ₀.
"""

import base64
import hashlib
import time
from itertools import islice

import numpy as np

from memexp_engine.runs.pool import Pool
from memexp_engine.runs.rehearsal import rehearse_band
from memexp_engine.runs.run import Run
from memexp_engine.runs.sampler import Sampler
from memexp_engine.runs.setup import Goal, Setup
from memexp_engine.runs.simulate import final_result
from memexp_engine.runs.snapshot import Snapshot


def state_of(setup):
    return setup.model.link_name(), setup.model.values, setup.tau0


def _setup(state):
    return Setup.of(state[0], state[1], tau0=state[2], seed=1)


def _sampler(state, slices):
    sampler = Sampler(_setup(state), 0)
    for _ in islice(sampler.replica.equilibrate(), slices):
        pass
    return sampler


def _digest(array):
    """A lattice's lengths, such as √3/2, are rounded differently by each processor."""
    return hashlib.sha256(np.ascontiguousarray(array, float).round(4) + 0.0).hexdigest()


def hops(state, slices, intervals):
    """After some slices of equilibration, or all for None: what is exact, and what is rounded."""
    sampler = _sampler(state, slices)
    moved = sampler.replica.advance(intervals).displacements
    exact = [_digest(moved), _digest(sampler.replica.picture().particles)]
    reports = [sampler.advance_to(intervals), sampler.advance_to(2 * intervals)]
    result = Snapshot(_setup(state), reports).analysis.result
    estimates = {
        **result.observables,
        "leading": result.tracer.D_leading,
        "dmf": result.tracer.D_dmf,
    }
    rounded = {name: float(np.abs(each).sum()) for name, each in reports[1].averages.items()}
    return exact, rounded | {
        f"found {name}": each.value for name, each in estimates.items() if each
    }


def first_steps(state):
    """Before chaos has amplified the rounding. It returns float32 in Base64."""
    sampler = _sampler(state, 0)
    moved = sampler.replica.advance(1).displacements
    sampler.replica.picture()
    next(sampler.replica.equilibrate(), None)
    return base64.b64encode(moved.astype(np.float32).tobytes()).decode()


def result(state, samples):
    run = Run(_setup(state), Goal(samples=samples), pool := Pool(0))
    run.start()
    while run.active:
        pool.work()
    return final_result(run).to_json()


def band(model, start):
    return _digest(rehearse_band(model, start).columns())


_ready = {}


def sample(state, blocks):
    """The seconds for so many blocks. The first call equilibrates."""
    if (key := str(state)) not in _ready:
        _ready.clear()
        _ready[key] = _sampler(state, None), _setup(state).block_length
    (sampler, length), started = _ready[key], time.perf_counter()
    sampler.advance_to(sampler.intervals + blocks * length)
    return time.perf_counter() - started
