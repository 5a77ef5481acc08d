"""What a lattice file asks of the workers and of the memory, whatever its rates turn out to be."""

import gc
import shlex
import weakref
from itertools import islice

import numpy as np
import pytest

import memexp_engine as mx
from memexp.cli import main
from memexp.exports.recipes import recipes
from memexp_engine.models.lattice.files import dynamics, replica
from memexp_engine.models.lattice.files import model as file_model
from memexp_engine.runs.live.film import Film
from memexp_engine.runs.pool import Pool
from memexp_engine.runs.run import Run
from memexp_engine.runs.setup import Goal, Setup
from memexp_engine.runs.simulate import complete

from ..runs.test_run import wait_until
from .test_lattice_mistakes import SOUND

ROUGH = """[lattice]
type = "fcc"
size = 6
[species]
A = { vacancies = 1 }
[[hops]]
barrier = 25
disorder = 9
"""
TRAPS = """[lattice]
type = "square"
size = 8
disorder = 1
[species]
A = { count = 9 }
[[hops]]
rule = "initial"
"""
FREE = '[lattice]\ntype = "sc"\nsize = 4\n[species]\nA = { coverage = 0.3 }\n[[hops]]\n'


def replicas_in_every_scheme(text, tau0=None, slower=1):
    model = mx.lattice_model(text)()
    for number in range(len(model.replica(1, np.random.default_rng(1)).schemes())):
        each = model.replica(tau0 or model.default_tau0, np.random.default_rng(1))
        each.use(each.schemes()[number])
        each._hop_rate /= slower
        yield each


def test_a_file_whose_replicas_hop_far_faster_than_foreseen_ends_in_one_line(
    tmp_path, capsys, monkeypatch
):
    monkeypatch.setattr(replica, "_LONGEST_BLOCK", 0.1)
    (path := tmp_path / "rough.toml").write_text(ROUGH)
    assert main(["run", str(path), "--seconds", "2", "--seed", "1"]) == 1
    assert "memexp: The rates are too uneven to simulate" in capsys.readouterr().err


@pytest.mark.parametrize("text", [SOUND, TRAPS], ids=["pairs", "traps"])
def test_every_scheme_gives_up_on_an_endless_interval(text, monkeypatch):
    monkeypatch.setattr(replica, "_LONGEST_BLOCK", 0.01)
    for each in replicas_in_every_scheme(text, tau0=1e25, slower=1e25):
        with pytest.raises(mx.SimulationError, match="too uneven"):
            each.advance(1)


@pytest.mark.parametrize("text", [SOUND, TRAPS], ids=["pairs", "traps"])
def test_slices_do_not_change_the_hops(text, monkeypatch):
    whole = [each.advance(20) for each in replicas_in_every_scheme(text)]
    monkeypatch.setattr(replica, "SLICE", 1e-7)
    for each, expected in zip(replicas_in_every_scheme(text), whole, strict=True):
        block = each.advance(20)
        assert block.displacements.any()
        assert np.array_equal(block.displacements, expected.displacements)
        assert np.array_equal(block.drift, expected.drift)
        assert len(list(each.advance_in_slices(20))) > 40  # so within the intervals


class ByHand(Pool):
    def submit(self, job):
        pass


@pytest.mark.parametrize("kind", [Run, Film])
def test_a_worker_is_free_again_after_one_slice(kind, monkeypatch):
    def counted(*given):
        done, steps = advance(*given)
        slices.append(steps / given[-2])
        return done, steps

    slices, advance = [], dynamics.advance
    monkeypatch.setattr(replica, "SLICE", 1e-7)
    monkeypatch.setattr(dynamics, "advance", counted)
    setup = Setup.of(mx.lattice_model(FREE), {}, seed=1)
    job = Run(setup, Goal(), ByHand()) if kind is Run else Film(setup, ByHand())
    job.start() if kind is Run else job.after(0)
    for task in islice(iter(job.claim, None), 20):
        slices.clear()
        task()
        assert 0 < sum(slices) < 3


def test_a_run_with_a_time_limit_does_not_wait_for_an_endless_round(monkeypatch):
    def endless(self, intervals):
        if not self._elapsed:
            return (yield from usual(self, intervals))
        while True:
            yield

    usual = replica.FileReplica.advance_in_slices
    monkeypatch.setattr(replica.FileReplica, "advance_in_slices", endless)
    setup = Setup.of(mx.lattice_model(FREE), {}, seed=1)
    run = Run(setup, Goal(seconds=0.1), Pool(1))
    complete(run)
    assert run.phase == "finished"
    assert run.snapshot.samples == 16 * setup.block_length


@pytest.mark.parametrize(
    "hops", ["barrier = 230", "frequency = 1e30\nbarrier = 0", "frequency = 1e-30\nbarrier = 200"]
)
def test_an_extreme_tau0_is_accepted_back(hops, tmp_path):
    (path := tmp_path / "cold.toml").write_text(FREE + hops)
    first, saved = mx.simulate(path, samples=16, seed=1), tmp_path / "run.json"
    first.save(saved)
    assert mx.simulate(saved) == first
    words = shlex.split(recipes(first)["command"])
    options = words[words.index("--tau0") :]
    assert main(["run", str(path), *options, "--out", str(saved)]) == 0
    assert mx.load(saved) == first


def test_a_tau0_that_would_not_be_accepted_back_is_not_chosen():
    with pytest.raises(mx.InputError, match="too extreme"):
        mx.simulate(
            mx.lattice_model(
                FREE + 'barrier = 250\nrule = "initial"\n[lattice.energies]\nsite = -200'
            )
        )


def test_a_state_is_built_once_and_its_arrays_go_with_its_run(monkeypatch):
    built, typical = [], file_model.typical_hop_rate
    monkeypatch.setattr(file_model, "typical_hop_rate", lambda t: built.append(1) or typical(t))
    model = mx.lattice_model(SOUND + "# a file of its own")
    run = Run(Setup.of(model, {}, seed=1), Goal(samples=256), Pool(1))
    assert Setup.of(model, {}, seed=2).model._tables is run.setup.model._tables
    complete(run)
    tables = weakref.ref(run.setup.model._tables)
    wait_until(lambda pool=run._pool: not pool._workers)
    del run
    gc.collect()
    assert tables() is None
    Setup.of(model, {})
    assert len(built) == 1
    assert Setup.of(model, {"J": -2}).model._hop_rate != Setup.of(model, {}).model._hop_rate
