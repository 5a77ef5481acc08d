"""What every registered model must do."""

import copy
import json

import numpy as np
import pytest

from memexp_engine.models import MODELS
from memexp_engine.parameters import Quantity
from memexp_engine.runs.sampler import Sampler
from memexp_engine.runs.setup import Setup
from memexp_engine.runs.snapshot import Snapshot

pytestmark = pytest.mark.parametrize("key", MODELS)


def test_the_declaration_is_complete(key):
    model = MODELS[key]
    assert 3 <= sum(each.main for each in model.declared().values()) <= 5
    for each in model.declared().values():
        assert each.doc
        if isinstance(each, Quantity):
            assert each.bounds[0] <= each.softbounds[0] <= each.softbounds[1] <= each.bounds[1]
    assert not next(iter(model.presets.values())).values
    for preset in model.presets:
        assert Setup.of(key, {}, preset=preset).model.particles > 0


def test_a_replica_repeats_draws_itself_and_reports_what_it_declares(key):
    setup = Setup.of(key, {}, seed=5)
    model, samplers = setup.model, [Sampler(setup, index) for index in range(2)]
    for sampler in samplers:
        list(sampler.replica.equilibrate())
    twin, other = copy.deepcopy(samplers[0].replica), copy.deepcopy(samplers[0].replica)
    block = twin.advance(3)
    assert block.displacements.shape == (3, model.dimensions, model.particles)
    np.testing.assert_array_equal(block.displacements, other.advance(3).displacements)

    picture = twin.picture()
    assert ((picture.particles >= 0) & (picture.particles <= picture.box)).all()

    result = Snapshot(setup, [sampler.advance_to(64) for sampler in samplers]).analysis.result
    assert set(result.observables) <= {*model.observables, *model.transport}
    assert set(result.profiles) == set(model.plots)
    assert json.loads(result.to_json())["tracer"]["D"]["value"] is not None
