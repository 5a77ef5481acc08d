"""That a lattice file or a CIF is read as the crystal that was meant, and that it says how."""

import numpy as np
import pytest

import memexp_engine as mx
from memexp.cli import main
from memexp.terminal import describe_model
from memexp_engine.models.lattice.files.arrangement import Arrangement
from memexp_engine.models.lattice.files.bonds import shell_numbers
from memexp_engine.models.lattice.files.tables import Tables
from memexp_engine.models.lattice_files import examples, file_for

FLUORITE = ["Li1 Li .25 .25 .25 1", "O1 O 0 0 0 1"]
FIRST_ORIGIN = ["Li1 Li 0 0 0 1", "Mn1 Mn .625 .625 .625 1", "O1 O .388 .388 .388 1"]
SECOND_ORIGIN = ["Li1 Li .125 .125 .125 1", "Mn1 Mn .5 .5 .5 1", "O1 O .263 .263 .263 1"]
IDENTITY = "\nloop_\n_symmetry_equiv_pos_as_xyz\n'x, y, z'"
ZIRCONIA = 'spacegroup = "Fm-3m"\ncell = 5.14\nsites = { M = [0, 0, 0], X = [0.25, 0.25, 0.25] }'
TWO_KINDS = "cell = 3\nsites = { A = [0, 0, 0], B = [0.5, 0.5, 0.5] }"


def named(symbol):
    return f"_symmetry_space_group_name_H-M '{symbol}'"


def cif(symmetry, rows, sides=(8, 8, 8), name="x", more=""):
    lines = [f"data_{name}", symmetry]
    lines += [f"_cell_length_{axis} {side}" for axis, side in zip("abc", sides, strict=True)]
    lines += [f"_cell_angle_{angle} 90" for angle in ("alpha", "beta", "gamma")]
    columns = f"label type_symbol fract_x fract_y fract_z occupancy {more}".split()
    return "\n".join([*lines, "loop_", *(f"_atom_site_{each}" for each in columns), *rows, ""])


def text_of(lattice, species="Li.coverage = 0.5", hops=""):
    return f"[lattice]\n{lattice}\nsize = 4\n[species]\n{species}\n[[hops]]\n{hops}\n"


def typed(*parts, **named_parts):
    return mx.lattice_model(text_of(*parts, **named_parts))()


def first(content):
    return mx.lattice_model(file_for(content.encode(), "x.cif"))()


@pytest.fixture
def beside(tmp_path):
    def read(content, lattice="", **parts):
        (tmp_path / "x.cif").write_text(content, encoding="utf-8")
        (tmp_path / "x.toml").write_text(text_of(f'cif = "x.cif"\n{lattice}', **parts))
        return mx.load_model(tmp_path / "x.toml")()

    return read


def warnings(model):
    return " ".join(line for key, line in model.understood.items() if key.startswith("Warning"))


def neighbours(model):
    return set(np.bincount(model.system.hops[0].bonds[:, 0]).tolist())


def counts(model):
    return {each.name: each.count for each in model.system.species}


@pytest.mark.parametrize(
    ("symmetry", "rows", "group"),
    [
        (named("F d -3 m Z"), SECOND_ORIGIN[:1], "origin choice 2"),
        (named("F d -3 m S"), FIRST_ORIGIN[:1], "origin choice 1"),
        (named("Fd-3m") + "\n_space_group_IT_coordinate_system_code 1", FIRST_ORIGIN[:1], "ice 1"),
        (named("Fd-3m"), FIRST_ORIGIN, "origin choice 1"),
        (named("Fd-3m"), SECOND_ORIGIN, "origin choice 2"),
        ("_space_group_IT_number 225", FLUORITE, "No. 225"),
        ("_space_group_name_Hall '-F 4 2 3'", FLUORITE, "No. 225"),
        (named("F m -3 m (225)"), FLUORITE, "No. 225"),
        (named("P2_1/c"), ["Li1 Li .1 .2 .3 1", "Li2 Li .3 .1 .7 1"], "No. 14"),
        ("_chemical_name_common α-Li2O\n" + named("Fm-3m"), FLUORITE, "No. 225"),
    ],
)
def test_a_space_group_is_read_as_cifs_state_it(symmetry, rows, group):
    model = first(cif(symmetry, rows))
    assert len(model.system.crystal.places) == 8
    assert group in model.understood["Space group"]
    assert "origins" not in warnings(model)


def test_multiplicities_choose_the_origin_and_without_evidence_it_is_said(beside):
    counted = beside(cif(named("Fd-3m"), ["Li1 Li 0 0 0 1 8"], more="symmetry_multiplicity"))
    assert (counted.species, warnings(counted)) == ({"Li": 256}, "")
    for rows, origin in (FIRST_ORIGIN, "first"), (SECOND_ORIGIN, "second"):
        model = beside(cif(named("Fd-3m"), rows[:1]))
        assert model.species == {"Li": 256}
        assert f"The {origin} is assumed" in warnings(model)


def test_operations_that_are_only_part_of_the_named_group(beside):
    model = beside(cif(named("Fm-3m") + IDENTITY, FLUORITE))
    assert model.species == {"Li": 256}
    assert "lists only 1" in warnings(model)
    relaxed = ["Li1 Li .004 0 0 1", "Li2 Li 0 .5 .5 1", "Li3 Li .5 0 .5 1", "Li4 Li .5 .5 0 1"]
    assert beside(cif(named("Fm-3m") + IDENTITY, relaxed)).species == {"Li": 128}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (cif(named("Q 5"), FLUORITE), "'Q 5' is not known"),
        (cif(named("Fm-3m"), FLUORITE, (4, 5, 6)), "does not have the shape"),
        (cif(named("Fm-3m"), ["Li1 Li ? 0 0 1"]), "has no position"),
        (cif(named("P 1"), FLUORITE, (4, 0, 6)), "flat|no cell"),
        (cif(named("Fd-3m:2"), SECOND_ORIGIN[1:]), "has Mn, O, but no 'Li'"),
    ],
    ids=["group", "shape", "position", "flat", "element"],
)
def test_a_cif_that_would_give_another_crystal_is_refused(beside, content, message):
    with pytest.raises(mx.InputError, match=message):
        beside(content)


def test_ions_keep_off_the_framework(beside):
    assert beside(cif(named("Fm-3m"), FLUORITE), species='"Li+".coverage = 0.5').particles == 256
    one_label = cif(named("Fm-3m"), ["A O 0 0 0 1", "A Li .25 .25 .25 1"])
    assert beside(one_label).particles == 256
    impurity = cif(named("Fm-3m"), ["Mg1 Mg 0 0 0 1"], name="impurity")
    both = beside(impurity + cif(named("Fm-3m"), FLUORITE))
    assert both.particles == 256
    assert "not 'impurity'" in warnings(both)


def test_a_large_cif_keeps_its_labels_and_its_last_atoms(beside):
    places = np.random.default_rng(0).uniform(0.1, 0.4, (2100, 3))
    rows = [f"O{at} O {x} {y} {z} 1" for at, (x, y, z) in enumerate(places)]
    content = cif(named("P 1"), [*rows, "Li1 Li 0 0 0 1", "Li2 Li .5 .5 .5 1"])
    assert beside(content).system.crystal.kinds.tolist() == ["Li", "Li"]
    assert beside(content, 'sites = ["Li2"]').system.crystal.kinds.tolist() == ["Li2"]


def test_a_shared_site_is_one_site(beside):
    rows = ["Li1 Li 0 0 0 .6", "Ti1 Ti 0 0 0 .2"]
    parts = {"species": "Li.coverage = 0.6\nTi.coverage = 0.2", "hops": 'species = "Li"'}
    model = beside(cif(named("Fm-3m"), rows), **parts)
    assert (counts(model), warnings(model)) == ({"Li": 154, "Ti": 51}, "")
    assert "Ti on 20% of Li1" in warnings(beside(cif(named("Fm-3m"), rows)))
    framework = beside(cif(named("Fm-3m"), [*rows, "Ti2 Ti .5 .5 .5 1"]), **parts)
    assert "'Li' may also take Ti2" in warnings(framework)


def test_a_first_file_keeps_each_sites_occupancy():
    rows = ["Li1 Li 0 0 0 .8", "Li2 Li .5 .5 .5 .2", "Ti1 Ti .5 .5 .5 .3"]
    system = first(cif(named("Fm-3m"), rows, (4, 4, 4))).system
    tables, rng = Tables(system), np.random.default_rng(0)
    shares = []
    for _ in range(20):
        arrangement = Arrangement(tables, rng)
        arrangement.relax(10)
        codes, kinds = arrangement.state.sites["code"], system.crystal.kinds[tables.basis]
        shares.append([np.mean(codes[kinds == k] == c) for k in ("Li1", "Li2") for c in (0, 1)])
    np.testing.assert_allclose(np.mean(shares, axis=0), [0.8, 0, 0.2, 0.3], atol=0.01)


def test_a_first_file_of_many_sites_keeps_their_occupancies_apart():
    grid = np.indices((4, 4, 4)).reshape(3, -1).T / 4
    rows = [f"Li{n} Li {x} {y} {z} {0.9 if n < 56 else 0.1}" for n, (x, y, z) in enumerate(grid)]
    model = first(cif(named("P 1"), rows))
    assert model.x == 0.8
    assert np.ptp(model.system.mobile[0].energies) == pytest.approx(2 * np.log(9), abs=0.01)


def test_a_first_file_connects_in_three_dimensions_or_says_why_not():
    channels = first(cif(named("P 1"), ["Li1 Li 0 0 0 .5"], (3, 5, 7)))
    assert channels.understood["Network of Li"] == "connects in 3 of 3 dimensions"
    layers = first(cif(named("P 1"), ["Li1 Li 0 0 0 .5"], (3, 3, 25)))
    assert neighbours(layers) == {4}
    assert "only 2 of the 3 dimensions" in warnings(layers)


def test_a_first_file_has_vacancies_among_many_obstacles():
    model = first(cif(named("Pm-3m"), ["Li1 Li 0 0 0 .03", "La1 La 0 0 0 .97"], (4, 4, 4)))
    assert model.system.sites - sum(counts(model).values()) >= 5
    assert "may cut every path" in warnings(model)


def test_the_command_line_describes_a_cif_and_writes_its_file(tmp_path, capsys):
    (tmp_path / "x.cif").write_text(content := cif(named("Fm-3m"), FLUORITE))
    assert main(["models", str(tmp_path / "x.cif"), "--text"]) == 0
    assert capsys.readouterr().out == file_for(content.encode(), "x.cif")
    assert "8 Li1" in describe_model(mx.load_model(tmp_path / "x.cif"))


def test_typed_space_groups():
    spinel = 'cell = 8.24\nsites.a = [0.125, 0.125, 0.125]\nspacegroup = "{}"'
    assert "two origins" in warnings(typed(spinel.format("Fd-3m")))
    for symbol in "Fd-3m:2", "227:2", "F d -3 m Z":
        model = typed(spinel.format(symbol))
        assert (model.particles, warnings(model)) == (256, "")
    for symbol in '"R-3m"', 166:
        model = typed(f"cell = [5, 5, 5, 33, 33, 33]\nsites.a = [0, 0, 0]\nspacegroup = {symbol}")
        assert (model.particles, neighbours(model)) == (32, {6})


@pytest.mark.parametrize(
    ("lattice", "count"),
    [
        ("cell = [[2.77, 0], [1.39, 2.40]]\nsites.a = [0, 0]", 6),
        ("cell = [[1, 0], [0.5, 0.866]]\nsites.a = [[0.333, 0.333], [0.667, 0.667]]", 3),
        ("cell = 4\nsites.a = [[0.002, 0, 0], [0, 0.5, 0.5], [0.5, 0, 0.499], [0.5, 0.5, 0]]", 12),
    ],
)
def test_rounded_and_relaxed_positions_keep_their_neighbours(lattice, count):
    model = typed(lattice)
    assert neighbours(model) == {count}
    assert "count as one shell" in warnings(model)


def test_dense_distances_do_not_chain_into_one_shell():
    lengths = 1.005 ** np.arange(100)
    assert np.bincount(shell_numbers(lengths)).max() <= 16


def test_a_distance_takes_all_bonds_up_to_it():
    assert neighbours(typed('type = "sc"', hops="distance = 1.414")) == {18}
    strained = "cell = [[1, 0], [0, 1.005]]\nsites.a = [0, 0]"
    model = typed(strained, hops="distance = 1")
    assert neighbours(model) == {2}
    assert "hardly further" in warnings(model)
    assert warnings(typed(strained, hops="distance = 1.01\n[[hops]]\ndistance = 1")) == ""
    paired = typed('type = "square"', hops="[[pairs]]\ndistance = 1.5\nenergy = 1")
    assert paired.understood["Pair 1"] == "Li–Li, 1 kT; neighbours: 4 at 1 a, 4 at 1.414 a"


def test_occupancy_and_vacancies_count_on_a_species_own_sites():
    oxygen, hops = '\nO = { vacancies = 19, sites = "X" }', 'species = "O"\nsites = "X"'
    yttrium = 'Y = { occupancy = 0.15, sites = "M" }'
    model = typed(ZIRCONIA, yttrium + oxygen, hops)
    assert (counts(model), warnings(model)) == ({"O": 493, "Y": 38}, "")
    assert model.understood["Species Y"] == "38 on 256 sites (14.84%) of M, fixed"
    filled = typed(ZIRCONIA, yttrium + oxygen + '\nZr = { vacancies = 0, sites = "M" }', hops)
    assert counts(filled) == {"O": 493, "Y": 38, "Zr": 218}
    covered = typed(ZIRCONIA, 'Y = { coverage = 0.15, sites = "M" }' + oxygen, hops)
    assert "Y fills 44.92% of its own" in warnings(covered)
    with pytest.raises(mx.InputError, match="leave a vacancy"):
        typed(ZIRCONIA, yttrium + oxygen.replace("19", "0"), hops)


def test_sites_without_hops_are_named_in_the_result():
    text = text_of(TWO_KINDS, "Li.coverage = 0.25", 'sites = ["A", "A"]')
    result = mx.simulate(mx.lattice_model(text), samples=256, seed=1)
    assert result.understood["Unused sites"] == "1 B"
    assert any("Li fills 50% of the rest" in each for each in result.warnings)
    assert typed(TWO_KINDS, "Li.occupancy = 0.25", 'sites = ["A", "A"]').particles == 16


def test_sites_in_closed_clusters_are_named():
    lattice = "cell = [[1, 0], [0, 4]]\nsites = { A = [0, 0], B = [[0, 0.5], [0.2, 0.5]] }"
    model = typed(lattice, hops='sites = ["A", "A"]\n[[hops]]\nsites = ["B", "B"]')
    assert model.understood["Network of Li"].startswith("connects in 1 of 2 dimensions")
    assert "(2 B) only into small clusters" in warnings(model)


def test_no_spectators_add_a_plain_zero():
    model = typed('type = "fcc"', hops='near = [{ species = "Li", shells = [1, 1], barrier = -1 }]')
    assert "gains 0, -1, -2" in model.understood["Hop 1, near 1"]


@pytest.mark.parametrize("name", examples())
def test_the_examples_leave_no_doubt(name):
    assert warnings(mx.load_model(name)()) == ""
