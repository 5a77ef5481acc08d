"""Programs, files and links that were made for release 0.2 (commit 4bb40a8) keep working."""

import json
from pathlib import Path

import pytest

import memexp_engine as mx
from memexp.pages.learn.lessons import read_lessons
from memexp_engine.runs.galleries.document import read_gallery

from .surface import surface
from .test_release import SAVED, lost

RELEASE = json.loads(Path(__file__).with_name("release-0.2.json").read_text(encoding="utf-8"))
KINDS = {
    "mixture": mx.Result,
    "tracks": mx.Result,
    "flux": mx.Result,
    "arrhenius": mx.Sweep,
    "file-sweep": mx.Sweep,
}
LATTICE = SAVED / "release-0.2-lattice.toml"
LATTICE_IN_A_LINK = (
    "file-eNpdkcFOwzAMhu95iijnakrXgcSBA5yQmDhNXKoessy0kdqkJM4QII48GS-GnW5M4lLF9u__s110OIK8lWr3FqQLP"
    "sngpZF2MM7L8CKt6SEpkb3DRLJPOYLvceCOn29VSXRTaU_0Bg-xf-cInpX8EgjTDNFgjgtBCdHOJpoJEGLqxK4YHs2YuX6t"
    "dSX3IfsDg9qGw3qtdVdJprPDI0EOwRazizejyDhCAiTXIWDxxfNmDwGpj2E3WhftaBCdhU5YGEeGtU0lGdQSs-k6kRxCWt2"
    "VkubSOXW_pFZXFz0FpfzBsI0oR3AnqV7pNfHSDJZSndi6MpoNR5q9h6JYkxedO5awpvmezEmUPW-y-VcWLR3R0f0IuvjyTG"
    "rraEn-duLvPxC-Yf0QZpa_RHjN4C2XaqgbsTcxOohF2YiYl3tN7jAH51GJX9JEnjM"
)


def test_no_name_argument_flag_default_or_preset_is_lost():
    assert list(lost(RELEASE, surface())) == []


@pytest.mark.parametrize("name", KINDS)
def test_a_saved_file_opens_whole_and_saves_again(name, tmp_path):
    path = SAVED / f"release-0.2-{name}.json"
    opened = mx.load(path)
    assert type(opened) is KINDS[name]
    assert list(lost(json.loads(path.read_text("utf-8")), opened.to_dict())) == []
    assert "<table" in opened._repr_html_()
    opened.save(tmp_path / "again.json")
    assert mx.load(tmp_path / "again.json") == opened


@pytest.mark.parametrize("source", [LATTICE, LATTICE_IN_A_LINK, SAVED / "release-0.2-mixture.json"])
def test_a_lattice_file_its_link_and_its_result_describe_the_same_crystal(source):
    old = mx.load(SAVED / "release-0.2-mixture.json")
    new = mx.simulate(source, samples=4096, seed=2)
    assert {name: each.particles for name, each in new.species.items()} == {"Li": 12, "Na": 4}
    assert (new.parameters, new.tau0) == (old.parameters, old.tau0)
    assert new.tracer.D_dmf.value == pytest.approx(
        old.tracer.D_dmf.value, abs=4 * old.tracer.D_dmf.error
    )


def test_a_lesson_and_a_gallery_open_whole():
    first, second = read_lessons(SAVED)["release-0.2-lesson"].steps
    assert (first.sliders, first.predict) == (("coverage", "tau0"), "ratio")
    assert (second.plots, second.state.model.key) == (("fits",), "fcc-vacancy")
    sweep, runs = read_gallery(SAVED / "release-0.2.gallery.toml").plates
    assert (len(sweep.setups), sweep.entry.marks) == (5, {"half": 0.5})
    assert [each.model.values["T"] for each in runs.setups.values()] == [600, 900]


# The browser tests open these.
LINKS = {
    "build?model=llzo&x=6": "garnet",
    f"build?model={LATTICE_IN_A_LINK}&T=700": "Two ions on a chain of cages",
    f"?model={LATTICE_IN_A_LINK}&view=species.Li": "plotted: species.Li",
    "learn?lesson=release-0.2-lesson&step=2": "And with a single vacancy?",
    "learn?figures=release-0.2": "A tagged particle slows down",
}
