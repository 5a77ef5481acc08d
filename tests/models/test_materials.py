"""Spectators, clusters, swaps, paths and fields, against exact and published values."""

import numpy as np
import pytest

import memexp_engine as mx
from memexp_engine.models.lattice.files.model import examples

from ..checks import assert_agrees
from .master_equation import take_turns
from .random_materials import Material

slow = pytest.mark.slow


@pytest.mark.parametrize(
    "seed", [each if each in (0, 2) else pytest.param(each, marks=slow) for each in range(12)]
)
def test_random_files_with_all_keys_follow_their_master_equation(seed, monkeypatch):
    material = Material(seed)
    exact, tracer, collective, energy = material.solve()
    take_turns(monkeypatch)
    model = mx.lattice_model(material.text)
    tau0 = max(model().default_tau0, 1)  # quick swaps would make the run too short for slow hops
    result = mx.simulate(model, samples=50_000, tau0=tau0, seed=seed)
    assert_agrees(result.tracer.D_dmf, tracer, precision=0.01)
    assert_agrees(result.collective.D_dmf, collective, precision=0.01)
    assert_agrees(result.collective.D, exact.sum(), precision=0.04)
    found = result.observables.energy
    assert abs(found.value - energy) < 3.5 * found.error < 0.1
    for A, B in (0, 0), (0, 1), (1, 1):
        found = result.onsager["AB"[A]]["AB"[B]].D
        assert abs(found.value - exact[A, B]) < 3.5 * found.error < 0.12 * exact.trace()


# In 4³ cells.
@pytest.mark.parametrize(
    ("rates", "f", "drag"),
    [
        ((10, 5, 1, 1), 0.71689, 0.3427),
        pytest.param((0.1, 5, 1, 1), 0.35575, -2.0141, marks=slow),
        pytest.param((5, 2, 0.2, 1), 0.73447, 0.6991, marks=slow),
    ],
)
def test_five_frequencies(rates, f, drag):
    values = dict(zip(("w1", "w2", "w3", "w4"), rates, strict=True))
    result = mx.simulate("five-frequencies", samples=60_000, tau0=5, seed=1, **values)
    assert_agrees(result.species["B"].tracer.D_over_dmf, f, precision=0.05)
    found = result.observables.drag
    assert abs(found.value - drag) < 3.5 * found.error < 0.6


def test_the_collinear_interstitialcy_moves_the_charge_twice_as_far_as_an_ion():
    result = mx.simulate("interstitialcy", n=1, samples=8192, seed=1)
    assert result.observables.occupancy_R.value == 1
    # Each of its four pushes moves two ions by √3/4, and the charge by twice that.
    assert_agrees(result.collective.D, 4 * (3 / 4) / 6 / 257, precision=0.02)
    assert_agrees(result.tracer.D_dmf, 4 * 2 * (3 / 16) / 6 / 257, precision=0.01)
    assert 2 / 3 < result.tracer.D_over_dmf.value < 2 / 3 + 4 / 256  # the box adds to f


def test_swaps_without_energies_interdiffuse_freely():
    result = mx.simulate("kawasaki", J=0, c=0.25, samples=8192, seed=1)
    assert result.collective is None
    free = 0.25 * 0.75 * 576 / 575
    assert_agrees(result.onsager["A"]["A"].D, free, precision=0.03)
    assert_agrees(result.onsager["A"]["B"].D_dmf, -free, precision=0.01)


@pytest.mark.parametrize(("y", "sigma"), [(0.15, 72.3), pytest.param(0.4, 33.1, marks=slow)])
def test_the_conductivity_of_zirconia(y, sigma):
    found = mx.simulate("zirconia", y=y, samples=16_384, seed=1).observables.conductivity
    assert_agrees(
        mx.Estimate(found.value, np.hypot(found.error, 0.01 * sigma)), sigma, precision=0.05
    )


@slow
def test_a_rock_salt_conducts_only_with_excess_lithium():
    poor, rich = (mx.simulate("rock-salt", x=x, samples=8192, seed=1).tracer for x in (1, 1.5))
    assert not poor.converged
    assert poor.D.value < 0.05 * rich.D.value
    assert rich.D.relative_error < 0.1


@slow
def test_oxygen_on_tungsten_as_a_file_is_the_built_in_model():
    built_in = mx.simulate("ow110", temperature=900, precision=0.01, seed=1)
    own = mx.simulate("oxygen-on-tungsten", T=900, precision=0.01, seed=2)
    for pick in lambda r: r.tracer.D, lambda r: r.tracer.D_dmf, lambda r: r.collective.D:
        assert_agrees(pick(own) / pick(built_in), 1, precision=0.02)


def test_bond_counting_on_a_chain():
    text = 'lattice = { type = "chain", size = 500 }\nspecies.A.coverage = 0.4\n'
    text += 'pairs = [{ energy = -1.5 }]\nhops = [{ rule = "initial" }]'
    result = mx.simulate(mx.lattice_model(text), samples=20_000, seed=1)
    assert_agrees(result.collective.D, 0.204457, precision=0.02)
    assert_agrees(result.xi, 0.799803, precision=0.05)
    # The quasi-chemical solution is exact on a chain.
    root = np.sqrt(1 - 4 * 0.4 * 0.6 * (1 - np.exp(1.5)))
    mu = np.log((root - 0.2) / (root + 0.2)) - 1.5
    assert result.observables.chemical_potential.value == pytest.approx(mu, abs=0.01)


def test_the_isotherm_of_two_kinds_of_site_in_the_files_unit():
    text = """
        units.energy = "meV"
        temperature = 300
        species.A.coverage = 0.5
        hops = [{}]
        [lattice]
        cell = [[1]]
        sites = { low = [0], high = [0.5] }
        energies.high = 40
        size = 400
    """
    found = mx.simulate(mx.lattice_model(text), samples=4096, seed=1).observables
    share = 1 / (1 + np.exp(20 / 25.852))
    assert found.chemical_potential.value == pytest.approx(20, abs=0.01)
    assert_agrees(found.occupancy_high, share, precision=0.01)
    assert_agrees(found.energy, 40 * share, precision=0.01)


def test_without_energies_the_chemical_potential_is_langmuirs():
    text = 'lattice = { type = "square", size = 10 }\nspecies.A.coverage = 0.2\nhops = [{}]'
    found = mx.simulate(mx.lattice_model(text), samples=64, seed=1).observables
    assert found.chemical_potential.value == pytest.approx(np.log(0.2 / 0.8))


@pytest.mark.parametrize("field", [0.3, 3])
def test_the_drift_velocity_parts_from_einsteins_as_the_field_grows(field, monkeypatch):
    take_turns(monkeypatch)
    found = mx.simulate("driven-gas", field=field, samples=20_000, seed=1).observables
    assert_agrees(found.velocity, 2 * np.sinh(field / 2) * 128 / 255, precision=0.01)
    if field < 1:
        assert_agrees(found.velocity / found.einstein_velocity, 1, precision=0.03)
    else:
        assert found.velocity.value < 0.8 * found.einstein_velocity.value


@slow
def test_a_slanted_field_meets_the_whole_tensor():
    text = 'field = [0.2, 0.2]\nlattice = { type = "square", size = 6 }\n'
    text += "species.A = { count = 4, charge = 1 }\n[[hops]]\nfrequency = 0.1\n"
    text += '[[hops]]\nshell = 2\nalong = [1, 1]\nfrequency = 3\nbarrier = 1\nrule = "midpoint"'
    found = mx.simulate(mx.lattice_model(text), samples=40_000, seed=1).observables
    assert_agrees(found.velocity / found.einstein_velocity, 1, precision=0.03)


def test_a_hop_without_such_spectators_takes_the_number_for_none():
    text = 'lattice.type = "square"\nspecies.A.count = 1\n[[hops]]\nshell = [1, 2]\n'
    text += 'near = [{ species = "A", shells = [1, 1], frequency = [3, 1, 1] }]'
    found = mx.simulate(mx.lattice_model(text), samples=4096, seed=1).observables
    assert_agrees(found.jump_rate, 8 * 3, precision=0.02)


def test_along_gives_each_direction_its_own_rate():
    text = 'lattice.type = "square"\nspecies.A.count = 1\n'
    text += "hops = [{}, { along = [0, 1], frequency = 3 }]"
    axes = mx.simulate(mx.lattice_model(text), samples=20_000, seed=1).tracer.axes
    assert_agrees(axes["x"].D_dmf, 1, precision=0.02)
    assert_agrees(axes["y"].D_dmf, 3, precision=0.02)


def test_a_species_may_still_be_called_vacancy():
    text = 'lattice.type = "square"\nspecies.vacancy.count = 9\nhops = [{}]\n'
    model = mx.lattice_model(text + 'pairs = [{ species = "vacancy", energy = 1 }]')()
    assert model.system.pairs[0].species == ("vacancy", "vacancy")


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        ("zirconia", "[0, 0.71, 1.28]", "[0, 0.71]", "up to 2 such spectators, so give 3 numbers"),
        ("zirconia", "shells = [1, 1]", "shells = [1, 9]", "No such sites lie beside this hop"),
        ("zirconia", "shells = [1, 1]", "shells = 1", "Give the shell from each end"),
        ("zirconia", "shells = [1, 1]", "", "Give either shells"),
        ("zirconia", "barrier = [0, 0.71, 1.28]", "", "Give the barrier that they add"),
        ("zirconia", 'species = "Y"', 'species = "Yt"', "Yt"),
        ("interstitialcy", "angle = 180", "angle = 150", "They have 70.5°, 109.5°"),
        ("interstitialcy", '["I", "R", "I"]', '["I", "R"]', "kinds of 3 to 4 sites"),
        ("interstitialcy", 'path = ["I", "R", "I"]', "", "This belongs to a path"),
        ("interstitialcy", "size = 4", "size = 1", "particles for"),
        ("oxygen-on-tungsten", "[0, 1]]", "[0, 0.5]]", "No site lies at [0.0, 0.5]"),
        ("oxygen-on-tungsten", ", [0, 1]]", "]", "Two belong in [[pairs]]"),
        ("oxygen-on-tungsten", "[0, 1]]", "[1, 0]]", "Two of these are the same site"),
        ("oxygen-on-tungsten", "[0, 1]]", "[0, 31]]", "reaches across the whole box"),
        ("oxygen-on-tungsten", 'rule = "kra"', "along = [1, 1]", "None of these bonds is parallel"),
        ("kawasaki", "[[swaps]]", "[[hops]]\n[[swaps]]", "or keep only the swaps"),
        ("kawasaki", '["A", "B"]', '["A", "B", "A"]', "Name the two species"),
        ("driven-gas", ", charge = 1", "", "A field acts on charges"),
        ("driven-gas", '["field", 0]', "[1e8, 0]", "kT over one hop"),
        ("driven-gas", '["field", 0]', "[1]", "Give 2 numbers"),
        ("driven-gas", "size = 16", "size = 200", "up to 8,192 particles"),
        ("driven-gas", "[species]", "[species]\nB.count = 2", "one mobile species"),
    ],
)
def test_a_mistake_gets_one_line_with_its_place_and_remedy(name, old, new, message):
    assert old in examples()[name]
    with pytest.raises(mx.InputError) as raised:
        mx.lattice_model(examples()[name].replace(old, new, 1))
    assert str(raised.value).startswith("Line ")
    assert message in str(raised.value)
