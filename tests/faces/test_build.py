"""What the Build page shows of a file: its cell, what was understood, and the keys it offers."""

import tomllib
from fnmatch import fnmatch

import numpy as np
import pytest

import memexp_engine as mx
from memexp.pages.build.keys import keys
from memexp_engine.figures import cell
from memexp_engine.models.lattice.files.model import FileModel
from memexp_engine.models.lattice_files import examples

from .viewer import Viewer

FILE = 'lattice = { type = "%s", size = 6 }\nspecies.A.count = 1\n[[hops]]\nshell = %s'


def drawn(model, kind):
    return np.concatenate(
        [each.points for each in cell.describe(model).shapes if each.kind == kind]
    )


@pytest.mark.parametrize(
    ("kind", "shell", "count"),
    [("chain", 1, 5), ("square", 1, 24), ("sc", 1, 12), ("sc", [1, 2, 3], 12 + 12 + 4)],
)
def test_each_hop_in_view_is_drawn_once(kind, shell, count):
    assert len(drawn(mx.lattice_model(FILE % (kind, shell))(), "hops")) == count


def test_each_site_has_all_its_hops_even_those_that_leave_the_cell():
    sites = "sites.a = [[0.1, 0.2, 0.3], [0.7, 0.6, 0.9]]"
    lattice = f"[lattice]\ncell = [3, 4, 5, 80, 95, 100]\n{sites}\nsize = 6"
    model = mx.lattice_model(f"species.A.count = 1\n{lattice}\n[[hops]]\nshell = [1, 2, 3, 4, 5]")()
    ends, wanted = drawn(model, "hops"), np.bincount(model.system.hops[0].bonds[:, 0])
    found = [np.isclose(ends, site).all(axis=2).sum() for site in drawn(model, "sites")]
    assert found == wanted.tolist()


def dotted(value, path=""):
    if isinstance(value, dict):
        for name, each in value.items():
            yield from dotted(each, f"{path}.{name}".lstrip("."))
    elif isinstance(value, list) and isinstance(value[0], dict):
        for each in value:
            yield from dotted(each, path)
    else:
        yield path


def test_the_manual_gives_help_for_every_key_of_the_examples():
    for key in {key for text in examples().values() for key in dotted(tomllib.loads(text))}:
        assert any(fnmatch(key, known) for known in keys()), key
    assert keys()["species.*.charge"] == "In elementary charges. Default: 0"
    assert keys()["hops.rule"].endswith("Default: metropolis")
    assert not {"hops.energy", "pairs.barrier"} & keys().keys()


def test_the_cell_and_what_was_understood_follow_the_model_and_nothing_else(monkeypatch):
    described, describe = [], cell.describe
    monkeypatch.setattr(cell, "describe", lambda model: described.append(model) or describe(model))
    understood = property(lambda model: {"<b>Sites": f"{model.system.sites} in all"})
    monkeypatch.setattr(FileModel, "understood", understood)
    viewer = Viewer("build")
    viewer.write(FILE % ("sc", 1))
    assert "<dt>&lt;b&gt;Sites</dt><dd>216 in all</dd>" in viewer.html
    viewer.act('aria-label="Axis"', "x")
    viewer.write("a mistake")
    assert (len(described), "axis=x" in viewer.link) == (2, True)
