"""Lattice files against exact and published values."""

import math

import numpy as np
import pytest

import memexp_engine as mx
from memexp_engine.models.lattice.files.replica import FileReplica

from ..checks import assert_agrees
from . import master_equation


def lattice(kind, size, species, rest="[[hops]]"):
    return mx.lattice_model(
        f'[lattice]\ntype = "{kind}"\nsize = {size}\n[species]\n{species}\n{rest}'
    )


def random_file(seed):
    """Its text, and its exact Onsager matrix and mean-field D."""
    rng = np.random.default_rng(seed)
    size = [[6], [3, 2], [3, 3], [2, 2, 2]][seed % 4]
    dimensions, basis = len(size), 2 if seed % 4 < 2 else 1
    cell = (np.eye(dimensions) + rng.uniform(-0.12, 0.12, (dimensions,) * 2) * (basis == 2)).round(
        3
    )
    places = np.array([[0.0] * dimensions, rng.uniform(0.4, 0.47, dimensions).round(3)][:basis])
    particles = [[0, 0, 1], [0, 1, 1], [0, 0, 0, 1], [0, 0, 1, 1, 1]][seed % 4]
    shells = [[1, 2, 3], [1, 2, 3, 4], [1, 2], [1]][seed % 4]
    energies = rng.uniform(-0.7, 0.7, basis).round(2)
    text = f"[lattice]\ncell = {cell.tolist()}\nsize = {size}\n"
    text += "".join(
        f"sites.s{at} = [{places[at].tolist()}]\nenergies.s{at} = {energies[at]}\n"
        for at in range(basis)
    )
    text += "[species]\n" + "".join(f"S{A} = {{ count = {particles.count(A)} }}\n" for A in (0, 1))
    pairs, hops = [], []
    for A, B in [(0, 0), (0, 1), (1, 1)] * (seed % 5 != 4):
        number, energy = rng.choice([1, 2]), round(rng.uniform(-0.8, 0.8), 2)
        text += f'[[pairs]]\nspecies = ["S{A}", "S{B}"]\nshell = {number}\nenergy = {energy}\n'
        pairs.append((A, B, master_equation.shell(cell, places, number, size), energy))
    for A in 0, 1:
        for number in shells:
            frequency, rule = (
                round(rng.uniform(0.3, 2), 2),
                rng.choice(["metropolis", "midpoint", "initial"]),
            )
            text += f'[[hops]]\nspecies = "S{A}"\nshell = {number}\n'
            text += f'frequency = {frequency}\nrule = "{rule}"\n'
            hops.append((A, master_equation.shell(cell, places, number, size), frequency, rule))
    cells = math.prod(size)
    return text, *master_equation.onsager(
        cells * basis, particles, np.tile(energies, cells), pairs, hops
    )


@pytest.mark.parametrize(
    "seed",
    [each if each in (1, 4) else pytest.param(each, marks=pytest.mark.slow) for each in range(20)],
)
def test_random_files_follow_their_master_equation_in_every_scheme(seed, monkeypatch):
    text, exact, mean_field = random_file(seed)
    master_equation.take_turns(monkeypatch)
    result = mx.simulate(mx.lattice_model(text), samples=300_000, seed=seed)
    assert_agrees(result.tracer.D_dmf, mean_field, precision=0.01)
    assert_agrees(result.collective.D, exact.sum(), precision=0.02)
    for A, B in (0, 0), (0, 1), (1, 1):
        found = result.onsager[f"S{A}"][f"S{B}"].D
        assert abs(found.value - exact[A, B]) < 3.5 * found.error < 0.05 * exact.sum()


# The box adds about 1.2/N to f.
@pytest.mark.parametrize(
    ("kind", "size", "f"),
    [
        ("honeycomb", 24, 1 / 3),
        ("square", 32, 0.466942),
        ("triangular", 32, 0.560057),
        ("diamond", 5, 0.5),
        ("sc", 10, 0.653109),
        ("bcc", 8, 0.727194),
        ("fcc", 7, 0.781451),
        ("hcp", 9, (2 * 0.781205 + 0.781451) / 3),
    ],
)
def test_the_correlation_factor_of_one_vacancy(kind, size, f):
    result = mx.simulate(lattice(kind, size, "A = { vacancies = 1 }"), samples=4096, seed=1)
    assert_agrees(
        result.tracer.D_over_dmf,
        f + 1.2 / result.particles,
        0.3 / result.particles,
        precision=0.015,
    )


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["kagome", "bcc"])
def test_without_interactions_the_crowd_has_no_memory(kind):
    result = mx.simulate(lattice(kind, 5, "A = { coverage = 0.6 }"), samples=200_000, seed=1)
    assert_agrees(result.collective.D_over_dmf, 1, precision=0.005)
    assert result.collective.estimator == "drift correlation"
    assert result.xi.value == pytest.approx(2.5)
    assert result.species.A.tracer.D == result.tracer.D
    assert result.onsager.A.A.D == result.collective.D


@pytest.mark.slow
def test_the_sum_rule_of_moleko_and_allnatt():
    hops = '[[hops]]\n[[hops]]\nspecies = "B"\nfrequency = 4'
    model = lattice("sc", 5, "A = { coverage = 0.5 }\nB = { coverage = 0.3 }", hops)
    L, w = mx.simulate(model, samples=300_000, seed=1).onsager, {"A": 1, "B": 4}
    for B in w:
        terms = [L[A][B].D * mx.Estimate(1 / w[A], 0) for A in w]
        total = mx.Estimate(sum(each.value for each in terms), sum(each.error for each in terms))
        assert_agrees(total, L[B][B].D_dmf.value / w[B], precision=0.03)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("kind", "size", "D"), [("chain", 200, math.exp(-0.125)), ("square", 24, 1)]
)
def test_random_barriers_give_the_harmonic_and_the_geometric_mean(kind, size, D):
    """The box is small enough for a walker to cross it often, which ends the memory's long tail."""
    model = lattice(kind, size, "A = { count = 1 }", "[[hops]]\ndisorder = 0.5")
    result = mx.simulate(model, samples=4_000_000, seed=1)
    assert_agrees(result.tracer.D, D, precision=0.02)
    assert result.tracer.D_over_dmf.value < 0.95


@pytest.mark.slow
def test_a_single_file():
    result = mx.simulate("single-file", samples=16_384, seed=1)
    curves = result.tracer.curves
    at = np.searchsorted(curves.msd_t, 256)
    # The next term of the expansion is a constant, which a difference removes.
    rise = mx.Estimate(curves.msd[at] - curves.msd[at - 4], curves.msd_error[at])
    assert_agrees(rise, 2 * (16 - 8) / math.sqrt(math.pi), precision=0.03)
    assert result.tracer.status == "anomalous"


@pytest.mark.slow
@pytest.mark.parametrize(
    ("kind", "size", "threshold"), [("square", 128, 0.592746), ("sc", 26, 0.3116)]
)
def test_no_diffusion_below_the_percolation_threshold(kind, size, threshold):
    def among(free):
        species = f"A = {{ count = 24 }}\nrock = {{ coverage = {1 - free} }}"
        return mx.simulate(
            lattice(kind, size, species, '[[hops]]\nspecies = "A"'), samples=400_000, seed=1
        ).tracer

    below, above = among(threshold - 0.07), among(threshold + 0.2)
    assert not below.converged
    assert below.D.value < 0.02 * below.D_dmf.value
    assert above.converged
    assert above.D_over_dmf.value > 0.3


@pytest.mark.parametrize(("ions", "f"), [(192, 0.721), (448, 0.399)])
def test_the_garnet(ions, f):
    """Morgan's f is the MSD's ratio after a short run, which still lies above its limit."""
    result = mx.simulate("llzo", x=ions / 64, samples=16_384, seed=1)
    curves, time = result.tracer.curves, 10_000 / ions / result.observables.jump_rate.value
    msd = mx.Estimate(
        *(np.interp(time, curves.msd_t, each) for each in (curves.msd, curves.msd_error))
    )
    ratio = msd / (result.tracer.D_dmf * mx.Estimate(6 * time, 0))
    assert_agrees(ratio, f, 0.0005, precision=0.005)
    assert 0.95 * f < result.tracer.D_over_dmf.value < f


def test_carbon_in_iron_and_its_arrhenius_plot():
    from memexp_engine.figures.sweep_view import ARRHENIUS, SweepView

    sweep = mx.sweep("carbon-in-iron", {"T": [400, 600, 1000]}, samples=30_000, seed=1)
    for point in sweep.points:
        exact = 2.8553**2 / 6 * 1e13 * math.exp(-0.816 / (8.617333e-5 * point.parameters["T"]))
        assert_agrees(point.tracer.D, exact * (1 - 15 / 16463), precision=0.005)
    view = SweepView(sweep, "D_T", style=ARRHENIUS)
    assert_agrees(view.arrhenius(sweep.points)[0].barrier, 0.816 / 8.617333e-5, precision=0.002)


def test_the_conductivity_of_dilute_ions_in_siemens():
    text = """units = { length = "nm", time = "ps", energy = "eV" }
    temperature = 500
    lattice = { type = "sc", spacing = 0.3, size = 10 }
    species.Mg = { count = 20, charge = 2 }
    hops = [{ frequency = 0.1 }]"""
    result = mx.simulate(mx.lattice_model(text), samples=100_000, seed=1)
    D = 0.3e-9**2 * 0.1e12 * (1 - 19 / 999)
    exact = 20 / 3e-9**3 * (2 * 1.602177e-19) ** 2 * D / (1.380649e-23 * 500)
    assert result.transport.conductivity.unit == "S/m"
    assert_agrees(result.transport.conductivity.D, exact, precision=0.006)
    assert_agrees(result.observables.haven_ratio, result.tracer.D_over_dmf.value, precision=0.008)


@pytest.mark.slow
def test_a_file_equals_the_built_in_lattice_gas():
    """A step of the built-in one tries each direction a quarter of the time."""
    model = lattice(
        "square", 16, "A = { coverage = 0.5 }", "[[pairs]]\nenergy = -1\n[[hops]]\nfrequency = 0.25"
    )
    ours = mx.simulate(model, samples=150_000, seed=1)
    theirs = mx.simulate("lattice-gas", size=16, coupling=-1, samples=400_000, seed=1)
    for name in "D_T", "D_cm", "xi":
        reference = theirs.read(name).estimate
        assert_agrees(ours.read(name).estimate, reference.value, reference.error, precision=0.04)


@pytest.mark.slow
def test_the_spinel_orders_near_half_filling():
    xi = {
        x: mx.simulate("spinel", x=x, T=250, samples=20_000, seed=1).xi.value
        for x in (0.35, 0.5, 0.65)
    }
    assert xi[0.5] > 2 * max(xi[0.35], xi[0.65])


def test_a_midpoint_barrier_that_vanishes_is_reported():
    hops = '[[pairs]]\nenergy = 1\n[[hops]]\nrule = "midpoint"\nbarrier = {}'.format
    low, high = (
        mx.simulate(lattice("square", 8, "A = { coverage = 0.4 }", hops(each)), samples=2000)
        for each in (0.6, 1.6)
    )
    assert [any("negative" in each for each in result.warnings) for result in (low, high)] == [
        True,
        False,
    ]


@pytest.mark.parametrize("depth", [3, 7])
def test_a_particle_that_is_tried_at_its_own_pace_has_the_exact_D_among_traps(depth, monkeypatch):
    """On a chain of unit steps, D is 1 / ⟨1/w⟩, with w the rate of a hop from each site."""
    text = (
        "[lattice]\ncell = [[2]]\nsize = 50\nsites = { plain = [0], trap = [0.5] }\n"
        f'energies.trap = {-depth}\n[species]\nA = {{ count = 1 }}\n[[hops]]\nrule = "initial"'
    )
    quickest = FileReplica.schemes
    monkeypatch.setattr(
        FileReplica, "schemes", lambda self: [s for s in quickest(self) if len(s.by_class.entries)]
    )
    result = mx.simulate(mx.lattice_model(text), samples=400_000, seed=1)
    assert_agrees(result.tracer.D, 2 / (1 + math.exp(depth)), precision=0.02)
