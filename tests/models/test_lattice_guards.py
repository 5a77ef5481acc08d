"""Boxes and rare events that leave a clean plateau at the wrong D."""

import numpy as np
import pytest

import memexp_engine as mx
from memexp_engine.models.lattice.files import arrangement, replica
from memexp_engine.models.lattice.files.guards import GOOD_BIAS

from ..checks import assert_agrees

TWO_KINDS = """lattice = {{ cell = 1, sites = {{ A = [0, 0, 0], B = [0.5, 0.5, 0.5] }}, {} }}
species.X = {{ {} }}
hops = [{{ sites = ["A", "A"] }}, {{ sites = ["B", "B"], {} }}, {{ sites = ["A", "B"], {} }}]
"""
TRAPS = """[lattice]
cell = 1
sites = {{ L = [0, 0, 0], G = [0.1, 0, 0] }}
size = {}
[species]
H = {{ count = {}, sites = "L" }}
X = {{ count = {}, sites = "G" }}
[[pairs]]
species = ["H", "X"]
sites = ["L", "G"]
energy = -7
[[hops]]
species = "H"
sites = ["L", "L"]
rule = "initial"
"""
CHANNELS = """[lattice]
cell = [[1, 0], [0, 2.5]]
sites.A = [0, 0]
size = [12, 4]
[species]
X = {{ {} }}
[[hops]]
shell = 1
[[hops]]
shell = 3
frequency = {}
"""
LAYERED = """[lattice]
cell = [[1, 0], [0.5, 0.8660254]]
sites = { O = [0, 0], T = [[0.333333, 0.333333], [0.666667, 0.666667]] }
energies = { T = 12 }
size = 12
[species]
Li = { count = 143 }
[[pairs]]
sites = ["O", "T"]
energy = 20
[[hops]]
sites = ["O", "O"]
[[hops]]
sites = ["O", "T"]
"""


def run(text, samples=20_000, **others):
    return mx.simulate(mx.lattice_model(text), samples=samples, seed=1, **others)


def test_a_path_that_is_never_sampled_is_named():
    def with_interstitials(energy, frequency):
        lattice = f"size = 6, energies.B = {energy}"
        return run(
            TWO_KINDS.format(lattice, "count = 8", f"frequency = {frequency}", "barrier = 4")
        )

    rare = with_interstitials(18, 1e8).tracer
    due = 1e8 * np.exp(-18) / (1 - 8 / 216)
    assert (rare.status, f"Hop 2 would add {due:.2g}" in rare.message) == ("rare events", True)
    assert with_interstitials(18, 1).tracer.converged  # as rare, but it would add nothing


def test_a_default_box_that_grows_still_fits_the_usual_orders():
    text = TWO_KINDS.format("energies.B = 10", "coverage = 0.5", "barrier = 0", "barrier = 0")
    size = mx.lattice_model(f"{text}pairs = [{{ energy = 0.1 }}]")().system.size
    assert size.min() > 6
    assert not (size % 6).any()


@pytest.mark.slow
def test_a_box_without_its_defects_is_withheld_and_a_default_one_grows():
    def frenkel(size):
        return TWO_KINDS.format(
            f"energies.B = 11{size}", "coverage = 0.5", "barrier = 0", "barrier = 0"
        )

    small = run(frenkel(", size = 5")).collective
    assert not small.converged
    assert "too few carriers of X" in small.message
    grown = run(frenkel(""), 2048)
    assert grown.particles > 4000
    # Vacancies and interstitials are each exp(−E/2) of the sites, and hop to six like neighbours.
    share = 1 / (1 + np.exp(5.5))
    exact = 2 * share * (1 - share)
    assert_agrees(grown.collective.D_dmf, exact, GOOD_BIAS * exact, precision=0.04)


@pytest.mark.parametrize(
    ("count", "traps", "fair"), [(6, 12, False), (1, 12, True), (90, 180, True)]
)
def test_too_few_traps_are_withheld_but_not_one_walker(count, traps, fair):
    tracer = run(
        TRAPS.format(16 if count > 6 else 7, count, traps), 40_000 if count > 1 else 400_000
    ).tracer
    assert tracer.status == ("converged" if fair else "finite size")


@pytest.mark.parametrize(
    ("species", "across", "words"),
    [
        ("coverage = 0.5", 0, "cannot pass"),
        ("coverage = 0.5", 1e-3, "seldom pass"),
        ("coverage = 0.5", 1, ""),
        ("count = 1", 0, ""),
    ],
)
def test_closed_channels_have_no_tracer_D(species, across, words):
    result = run(CHANNELS.format(species, across), 200_000)
    assert result.collective.converged
    assert result.tracer.converged == (not words)
    assert words in result.tracer.message
    assert any("nothing moves along y" in each for each in result.warnings) == (not across)


def test_a_precision_is_not_waited_for_in_too_small_a_box():
    model = mx.lattice_model(CHANNELS.format("coverage = 0.5", 0))
    assert mx.simulate(model, precision=0.05, seed=1).tracer.status == "finite size"


def test_a_default_box_fits_an_order_of_three_cells():
    text = (
        'lattice.type = "triangular"\nspecies.A.coverage = 0.3\npairs = [{ energy = 5 }]\n[[hops]]'
    )
    assert (mx.lattice_model(text)().system.size % 6 == 0).all()


def test_annealing_finds_the_ground_state_and_replicas_that_miss_it_are_noticed(monkeypatch):
    monkeypatch.setattr(arrangement, "in_order_of_filling", lambda sites, energies, rng: sites)
    # The one vacancy has six neighbours, whose hops into it cost nothing.
    annealed = run(LAYERED, 4096)
    assert_agrees(annealed.observables.jump_rate, 6 / 143, precision=0.01)
    assert annealed.tracer.converged
    for module in arrangement, replica:
        monkeypatch.setattr(module, "STRONG", np.inf)
    tracer = run(LAYERED.replace("20", "21"), 4096).tracer
    assert not tracer.converged


def test_disorder_is_withheld_until_a_walker_has_crossed_the_box():
    text = 'lattice = { type = "square", size = %d }\nspecies.A.count = 200\n'
    text += "hops = [{ disorder = 0.3 }]"
    assert "crossed the box" in run(text % 400).tracer.message
    assert run(text % 40, 40_000).tracer.status != "long memory"


def test_real_bond_energies_run_and_a_negative_barrier_is_warned_of_under_any_rule():
    text = 'lattice = { type = "fcc", size = 3 }\nspecies.A.vacancies = 1\n'
    text += "pairs = [{ energy = -25 }]\n"
    deep = run(text + 'hops = [{ rule = "initial", barrier = -274 }]', 4096)
    assert_agrees(deep.observables.jump_rate, 12 * np.exp(274 - 11 * 25) / 107, precision=0.01)
    assert not any("negative" in each for each in deep.warnings)
    for hop in 'rule = "initial", barrier = -276', "barrier = -1":
        assert any(
            "barrier is negative" in each
            for each in run(f"{text}hops = [{{ {hop} }}]", 256).warnings
        )


def test_disorder_alone_makes_no_barrier_negative():
    text = 'lattice.type = "square"\nspecies.A.count = 20\nhops = [{ disorder = 1%s }]'
    for more in "", ", barrier = 0.5":
        found = run(text % more, 256).warnings
        assert any("barrier is negative" in each for each in found) == bool(more)


def test_the_conductivity_follows_the_axis():
    units = 'units = { length = "Å", time = "ps", energy = "eV" }\ntemperature = 600\n'
    result = run(units + CHANNELS.format("coverage = 0.5, charge = 1", 0))
    whole, along, across = (result.read("conductivity", axis)[0] for axis in (None, "x", "y"))
    assert (along.value, across.value) == (pytest.approx(2 * whole.value), 0)


SPINEL = 'cell = 8, size = 2, spacegroup = "Fd-3m{}", sites.a = [{}]'
TITANIUM = (
    "cell = [2.951, 2.951, 4.684, 90, 90, 120], size = 4, "
    "sites.a = [[0.33333, 0.66667, 0.25], [0.66667, 0.33333, 0.75]]"
)
DENSE = "cell = [1, 1.015, 1.05, 90, 90, 90], size = 12, sites.a = [0, 0, 0]"


@pytest.mark.parametrize(
    ("lattice", "hops", "sound"),
    [
        (SPINEL.format("", "0.125, 0.125, 0.125"), "{}", False),
        (SPINEL.format("", "0.5, 0.5, 0.5"), "{}", False),
        (SPINEL.format(":1", "0.125, 0.125, 0.125"), "{}", True),
        (SPINEL.format("", "0, 0, 0"), "{}", True),
        (TITANIUM, "{}", False),
        (TITANIUM, "{ distance = 2.96 }", True),
        (TITANIUM, "{ distance = 2.96, frequency = 0 }, {}", True),
        (DENSE, "{}", True),
    ],
)
def test_a_file_that_is_likely_another_crystal_is_withheld(lattice, hops, sound):
    result = run(f"lattice = {{ {lattice} }}\nspecies.X.coverage = 0.5\nhops = [{hops}]", 8192)
    assert result.collective.status == ("converged" if sound else "doubtful data")
    assert result.read("jump_rate").converged == result.read("xi").converged == sound


def test_particles_that_cannot_leave_withhold_D_but_not_the_conductivity():
    text = """units = { length = "Å", time = "ps", energy = "eV" }
    temperature = 600
    species.Li = { coverage = 0.5, charge = 1 }
    hops = [{ sites = ["A", "A"] }, { sites = ["B", "B"], frequency = 0.01 }]
    [lattice]
    cell = [[3, 0], [0, 3]]
    sites = { A = [0, 0], B = [[0.4, 0.5], [0.6, 0.5]] }
    size = 8
    """
    result = mx.simulate(mx.lattice_model(text), precision=0.02, seed=1)
    assert (result.tracer.status, result.collective.status) == ("doubtful data",) * 2
    assert result.transport.conductivity.converged
    assert not any("stopped before" in each for each in result.warnings)
