"""A lattice file's mistakes and limits, and the other files that it may draw on."""

import base64
import re
import zlib
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import memexp_engine as mx
from memexp_engine.models import find_model
from memexp_engine.models.lattice_files import examples, file_for
from memexp_engine.runs.commands import violations
from memexp_engine.runs.live import Setup

SOUND = """[parameters]
J = { value = 1, bounds = [-2, 2] }
[lattice]
type = "square"
size = 8
[species]
A = { coverage = 0.5 }
[[pairs]]
energy = "J"
[[hops]]
shell = 1
[[hops]]
shell = 2
"""
DIMERS = "cell = [[1, 0], [0, 1]]\nsites.a = [[0, 0], [0.1, 0]]"
CIF = """data_salt
_symmetry_space_group_name_H-M 'F m -3 m'
_cell_length_a 5.0(1)
_cell_length_b 5.0
_cell_length_c 5.0
_cell_angle_alpha 90
_cell_angle_beta 90
_cell_angle_gamma 90
loop_
_atom_site_label
_atom_site_type_symbol
_atom_site_fract_x
_atom_site_fract_y
_atom_site_fract_z
_atom_site_occupancy
Cl1 Cl 0.5 0.5 0.5 1
Li1 Li 0 0 0 0.75
"""


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("shell = 2", "shel = 2", "Line 13, hops.shel: Unknown key 'shel'. Did you mean shell?"),
        ('"square"', '"sqare"', "Line 4, lattice.type: .* Did you mean square?"),
        ('"square"', "square", "Line 4 is not TOML.* need quotes"),
        ("coverage = 0.5", "count = 65", "Line 7, species.A: That makes 65 particles for 64 sites"),
        ("coverage = 0.5", "coverage = 1", "Line 7, .* leave a vacancy"),
        ("coverage = 0.5", "vacancies = 70", "Line 7, .* more than the 64 sites"),
        ("coverage = 0.5", "coverage = 0", "No particle can move"),
        ("size = 8", "size = 1", "Line 8, pairs.shell: .* size of at least 2"),
        ("size = 8", "size = 1000", "Line 5, .* limit is 262,144"),
        ("size = 8", "size = 2.5", "Line 5, .* a whole number"),
        ("shell = 2", "shell = 13", "Line 13, .* from 1 to 12"),
        ("shell = 2", "distance = 0.5", "Line 13, hops.distance: .* first shell is at 1"),
        ("shell = 2", "distance = 1e20", "Line 13, hops.distance: .* too far out"),
        ("shell = 2", "shell = 2\ndistance = 2", "Line 14, .* not both"),
        ("coverage = 0.5", "coverage = 0.5, occupancy = 0.5", "Line 7, .* Give one of"),
        ('"J"', '"K"', "Line 9, pairs.energy: Unknown parameter 'K'"),
        ('"J"', '"1 / (J - 1)"', "no finite value"),
        ('"J"', '"9 ** 9 ** 9 ** 9"', "no finite value"),
        ('"J"', "\"__import__('os').getcwd()\"", "Use only numbers, parameters"),
        ('"J"', '"J.real"', "Use only numbers, parameters"),
        ('"J"', f'"{"-" * 20}J"', "nested more than 12 deep"),
        ('"J"', "1e4", "Line 9, .* from -250 to 250 kT"),
        ("J = {", "seed = {", "Line 2, .* uses the name seed itself"),
        ("[-2, 2]", "[2, 3]", "Line 2, parameters.J.bounds"),
        ("[parameters]", 'units.energy = "eV"\n[parameters]', "At temperature: This is missing"),
        (
            "A = {",
            "".join(f"B{n} = {{ count = 1 }}\n" for n in range(6)) + "A = {",
            "up to 6 species",
        ),
        ("[[pairs]]", "#\n" * 40_000, "up to 65,536 characters"),
        ("size = 8", "size = " + "[\n" * 3000, "nested too deep"),
        ('type = "square"', 'cif = "/etc/hosts"', "Line 4, .* upload the CIF itself"),
        (
            'type = "square"',
            "cell = [3, 4, 5, 90, 90, 90]\nspacegroup = 225\nsites.a = [0, 0, 0]",
            "cubic shape",
        ),
        ('type = "square"', "cell = [[1, 0], [2, 0]]\nsites.a = [0, 0]", "The cell is flat"),
        ('type = "square"', DIMERS + "\nsites.b = [1, 0]", "lie in the same place"),
    ],
    ids=lambda text: text[:24],
)
def test_a_mistake_gets_one_line_with_its_place_and_remedy(old, new, message):
    with pytest.raises(mx.InputError, match=message) as raised:
        mx.lattice_model(SOUND.replace(old, new))
    assert "\n" not in str(raised.value)


def test_hops_that_lead_nowhere():
    with pytest.raises(mx.InputError, match="only small clusters of sites, so it cannot diffuse"):
        mx.lattice_model(SOUND.replace('type = "square"', DIMERS).replace("shell = 2", ""))


VALUES = [
    "-1",
    "0",
    "1e400",
    "nan",
    '""',
    '"x"',
    "[]",
    "[[1]]",
    "{}",
    "true",
    "3",
    "[1, 2]",
    "1979-05-27",
]


@settings(deadline=None, max_examples=300, derandomize=True)
@given(st.sampled_from(list(examples())), st.integers(0, 999), st.sampled_from(VALUES))
def test_any_value_in_any_place_gives_a_model_or_a_message(name, place, value):
    text = examples()[name]
    spots = list(re.finditer(r'(?<== )(\{.*\}|\[[^]]*\]|"[^"]+"|[-\d.e]+)|[\d.]+(?=[],])', text))
    spot = spots[place % len(spots)]
    try:
        assert (
            Setup.of(mx.lattice_model(text[: spot.start()] + value + text[spot.end() :]), {}).tau0
            > 0
        )
    except mx.InputError as error:
        assert "\n" not in str(error)


@pytest.mark.parametrize("name", examples())
def test_the_examples_keep_the_contract_across_their_sliders(name):
    model = find_model(name)
    assert (violations(model), model.link_name()) == ([], name)
    for parameter, declared in model.declared().items():
        for end in declared.bounds:
            assert model(**{parameter: end}).particles > 0


def test_the_manuals_file_runs():
    manual = (Path(__file__).parents[2] / "docs/lattices.md").read_text(encoding="utf-8")
    model = mx.lattice_model(re.search("```toml\n(.*?)```", manual, re.DOTALL)[1])
    result = mx.simulate(model, T=650.5, samples=2000)
    assert (list(result.species), result.transport.conductivity.unit) == (["Li", "Na"], "S")


def test_a_link_carries_the_file_within_a_limit():
    model = mx.lattice_model(SOUND)
    assert find_model(model.link_name()) is model
    with pytest.raises(mx.InputError, match="cut off"):
        find_model(model.link_name()[:-9])
    with pytest.raises(mx.InputError, match="up to 65,536"):
        find_model("file-" + base64.urlsafe_b64encode(zlib.compress(b"#\n" * 10**7)).decode())


def test_a_cif_beside_the_file_is_written_into_it(tmp_path):
    (tmp_path / "salt.cif").write_text(CIF)
    text = '[lattice]\ncif = "salt.cif"\n{}\nsize = 3\n[species]\nLi = {{ count = 9 }}\n[[hops]]\n'
    for choice, kinds in ("", ["Li1"] * 4), ('sites = ["Cl", "Li1"]', ["Li1"] * 4 + ["Cl1"] * 4):
        (tmp_path / "salt.toml").write_text(text.format(choice), encoding="utf-16")
        crystal = mx.lattice_model(
            mx.load_model(tmp_path / "salt.toml").lattice_file
        )().system.crystal
        assert crystal.kinds.tolist() == kinds
        np.testing.assert_allclose(crystal.cell, 5 * np.eye(3))
    assert mx.lattice_model(file_for(CIF.encode(), "salt.cif"))().species == {"Li": 375}
    with pytest.raises(mx.InputError, match="no cell with sites"):
        file_for(b"no CIF", "salt.cif")
