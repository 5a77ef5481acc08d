"""The Build page, as a student uses it."""

import pytest
from playwright.sync_api import expect

from memexp.pages.build.keys import keys
from memexp_engine.models.lattice_files import examples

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
    assert "honeycomb" in tab.written()
    tab.write(FILE % "3 * w")
    tab.wait_for_curve("Math.abs(values[0] - 3) < 0.1")
    expect(tab.page.get_by_role("img", name="The cell")).to_be_visible()
    tab.type("w", "2")
    tab.wait_for_curve("Math.abs(values[0] - 6) < 0.2")

    tab.write(FILE % "3 * v")
    expect(tab.page.get_by_role("alert")).to_contain_text(
        "Line 9, hops.frequency: Unknown parameter"
    )
    expect(tab.page.locator(".wrong-number")).to_have_text("9")
    assert tab.wait_for_curve()[0] == pytest.approx(6, rel=0.05)
    tab.page.reload()
    assert tab.written() == FILE % "3 * v"
    tab.write(FILE % "5 * w")
    tab.wait_for_curve("Math.abs(values[0] - 10) < 0.3")
    expect(tab.page.get_by_role("alert")).to_have_count(0)
    expect(tab.page.locator(".wrong-number")).to_have_count(0)
    with tab.page.expect_download() as saved:
        tab.press("Download")
    assert saved.value.path().read_text() == (FILE % "5 * w").replace("= 1,", "= 2.0,")

    other = visit("build?" + tab.page.url.partition("?")[2])
    assert other.written() == FILE % "5 * w"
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
    tab.write(
        f'[lattice]\ncif = "{tmp_path.as_posix()}/salt.cif"\n[species]\nLi.count = 1\n[[hops]]'
    )
    expect(tab.page.get_by_role("alert")).to_contain_text("upload the CIF itself")


@pytest.mark.slow
def test_the_editor_completes_undoes_and_keeps_up_with_a_quick_hand(visit):
    tab = visit("build?precision=0.2")
    page, keyboard, mine = tab.page, tab.page.keyboard, FILE % "w"
    tab.write(mine)
    keyboard.type("barr")
    expect(page.locator(".ace_tooltip:visible")).to_contain_text("Of a hop")
    keyboard.press("Enter")
    for key in " = 0.125":  # each echo arrives about when the next key does
        keyboard.type(key, delay=260)
    mine += "barrier = 0.125"
    assert tab.written() == mine

    tab.choose("Example", examples()["spinel"].split('"')[1])
    assert tab.written("!text.includes('Mine')") == examples()["spinel"]
    cell = page.get_by_role("img", name="The arrow keys turn it")
    expect(page.locator(".stale")).to_have_count(0)
    before = cell.screenshot()
    cell.hover()
    page.mouse.down()
    cell.hover(position={"x": 20, "y": 20})
    page.mouse.up()
    assert cell.screenshot() != before
    cell.press("ArrowLeft")
    turned = cell.screenshot()
    cell.press("ArrowLeft")
    assert cell.screenshot() != turned

    page.get_by_role("combobox", name="Example").press("ControlOrMeta+z")
    assert tab.written() == mine
    expect(page.locator(".card", has_text="The cell")).to_contain_text("hop, 1 a")
    keyboard.press("Tab")
    expect(page.locator(".editor:focus-within")).to_have_count(0)

    offered = """async ([keys, before]) => {
        const address = new URL("completion.js", document.querySelector("[src$='frame.js']").src)
        return (await import(address)).completions(keys, before).map((each) => each.value)
    }"""
    for before, wanted, unwanted in (
        ("", "title", "size"),
        ("[", "lattice", "title"),
        ('units = { time = "s", ', "length", "title"),
        ("[lattice]\ncell = [\n[1, 0],\n[0, 1]]  # [species]\n", "size", "count"),
        ("[species]\nLi = { energies = { a = 1 }, ", "charge", "size"),
        ("[species.Li]\n", "count", "size"),
        ("species.Li.", "count", "size"),
        ("[parameters]\nT = { bounds = [1, 2], ", "unit", "count"),
        ("[[hops]]\n[[pairs]]\n", "energy", "barrier"),
        ("hops = [{ shell = 1 }, { ", "barrier", "energy"),
    ):
        found = page.evaluate(offered, [keys(), before])
        assert (wanted in found, unwanted in found) == (True, False), before
    for before in "# ", 'title = "a, ', "[lattice]\nsize = ", "[lattice]\nsize = [1,\n":
        assert page.evaluate(offered, [keys(), before]) == []
