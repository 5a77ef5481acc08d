"""The Build page, as a student uses it."""

import re

import pytest
from playwright.sync_api import expect

from ..models.test_lattice_mistakes import CIF
from .test_pages import upload

FILE = """title = "<b>Mine"
[parameters]
w = { value = 1, bounds = [0.5, 4] }
[lattice]
type = "square"
[species]
A = { count = 1 }
[[hops]]
frequency = "%s"
"""


@pytest.mark.slow
def test_a_file_is_edited_mended_linked_and_swept(visit):
    tab = visit("build")
    editor, cell = tab.page.get_by_label("Lattice file"), tab.page.locator(".sketch")
    expect(editor).to_have_value(re.compile("honeycomb"), timeout=90_000)
    editor.fill(FILE % "3 * w")
    tab.wait_for_curve("Math.abs(values[0] - 3) < 0.1")
    expect(cell).to_be_visible()
    tab.type("w", "2")
    tab.wait_for_curve("Math.abs(values[0] - 6) < 0.2")

    editor.fill(FILE % "3 * v")
    expect(tab.page.get_by_role("alert")).to_contain_text(
        "Line 9, hops.frequency: Unknown parameter"
    )
    expect(editor).to_have_attribute("style", "--line: 9")
    assert tab.wait_for_curve()[0] == pytest.approx(6, rel=0.05)
    tab.page.reload()
    expect(editor).to_have_value(FILE % "3 * v")
    editor.fill(FILE % "5 * w")
    tab.wait_for_curve("Math.abs(values[0] - 10) < 0.3")
    expect(tab.page.get_by_role("alert")).to_have_count(0)
    with tab.page.expect_download() as saved:
        tab.press("Download")
    assert saved.value.path().read_text() == (FILE % "5 * w").replace("= 1,", "= 2.0,")

    other = visit("build?" + tab.page.url.partition("?")[2])
    expect(other.page.get_by_label("Lattice file")).to_have_value(FILE % "5 * w")
    expect(other.field("w")).to_have_value("2")
    other.page.get_by_role("link", name="Sweep this").click()
    expect(other.page.locator("table.numbers a").first).to_be_visible(timeout=30_000)
    expect(visit("").page.get_by_text("Mine")).to_have_count(0)


@pytest.mark.slow
def test_a_cif_becomes_a_file_and_a_path_is_refused(visit, tmp_path):
    (tmp_path / "salt.cif").write_text(CIF)
    tab = visit("build?model=binary-alloy")
    tab.wait_for_curve()
    tab.press("B")
    tab.wait_for_curve("values[0] > 0.04")
    upload(tab, "Open a file or a CIF", tmp_path / "salt.cif")
    expect(tab.page.locator(".answers")).to_contain_text("Å²/s")
    expect(tab.page.locator(".card", has_text="The cell")).to_contain_text("hop, 3.54 Å")
    editor = tab.page.get_by_label("Lattice file")
    editor.fill(
        f'[lattice]\ncif = "{tmp_path.as_posix()}/salt.cif"\n[species]\nLi.count = 1\n[[hops]]'
    )
    expect(tab.page.get_by_role("alert")).to_contain_text("upload the CIF itself")
