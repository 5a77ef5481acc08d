"""Whatever is set on a page, its screen, exports, reopened JSON and link have the same numbers."""

import csv
import html
import json
import re
import shlex

import pytest
from playwright.sync_api import expect

import memexp_engine as mx
from benchmarks.calibration import walks
from memexp.cli import main
from memexp_engine.figures.numbers import column, written

from ..readers.conftest import as_table
from .test_pages import download, upload

pytestmark = pytest.mark.slow
CLIPBOARD = {"permissions": ["clipboard-read", "clipboard-write"]}


def answers(tab):
    values = tab.page.locator(".answers .value")
    expect(values.first).to_contain_text("±")
    return {each.get_attribute("data-name"): each.inner_text() for each in values.all()}


def set_all(tab, typed):
    for label, text in typed.items():
        tab.type(label, text)
        expect(tab.field(label)).to_have_value(text)


def fit_between(tab, start, stop):
    tab.page.get_by_label("Explain Memory").click()
    tab.page.get_by_label("Fit from t").fill(start)
    tab.page.get_by_label("to", exact=True).fill(stop)
    tab.page.keyboard.press("Enter")
    expect(tab.page.get_by_role("button", name="Automatic window")).to_be_visible()


def copied(tab, what):
    tab.press(f"Copy {what}")
    return tab.page.evaluate("navigator.clipboard.readText()")


def repeated(tab, capsys):
    """What the copied command and the copied Python give."""
    capsys.readouterr()
    assert main([*shlex.split(copied(tab, "command"))[1:], "--json"]) == 0
    exec(copied(tab, "Python"), python := {})
    return json.loads(capsys.readouterr().out), python["result"].to_dict()


def check_exports(tab, folder, capsys, axis=None):
    """Returns the saved result, once every export is seen to have the screen's numbers."""
    shown = answers(tab)
    tab.page.get_by_text("Keep and share").click()
    saved = mx.load(download(tab, "JSON", folder))
    report = html.unescape(download(tab, "HTML", folder).read_text("utf-8"))
    with download(tab, "CSV", folder).open(encoding="utf-8-sig") as file:
        rows = [row for row in csv.DictReader(file) if row["error"] and not row["t"]]
    table = {written(mx.Estimate(float(row["value"]), float(row["error"]))) for row in rows}
    for name, text in shown.items():
        if "±" in text:
            own = saved.read(name, axis).estimate or saved.channel("tracer", axis).D_over_dmf
            estimate = saved.in_customary_unit(own, saved.label(name).unit)[0]
            assert text == written(estimate), name
            assert text in report or str(estimate) in report, name  # the latter as in a terminal
            assert text in table, name
    svg = download(tab, "SVG", folder).read_text("utf-8")
    assert "±" not in shown["exponent"] or f"x = {shown['exponent']}" in svg
    assert repeated(tab, capsys) == (saved.to_dict(),) * 2
    return saved


def check_a_run(tab, visit, folder, capsys, opener, axis=None):
    expect(tab.page).to_have_url(re.compile("samples="))
    shown, saved = answers(tab), check_exports(tab, folder, capsys, axis)
    behind = visit(copied(tab, "link").split("/", 3)[3])
    expect(behind.page).to_have_url(re.compile(f"samples={saved.samples}"))
    expect(behind.page.get_by_role("button", name="Continue")).to_be_visible()
    assert answers(behind) == shown
    behind.type(*opener[1:])
    expect(behind.page).not_to_have_url(re.compile(f"samples={saved.samples}"))
    behind.page.get_by_text("Keep and share").click()
    upload(behind, opener[0], folder / "memexp.json")
    expect(behind.page.locator(".status")).to_contain_text("A saved run")
    expect(behind.page.locator('.answers [data-name="D_T"]')).to_have_text(shown["D_T"])
    assert answers(behind) == shown
    return saved


def reopen(tab, folder):
    tab.page.get_by_text("Keep and share").click()
    upload(tab, "Open a saved JSON", folder / "memexp.json")


def test_explore(visit, tmp_path, capsys):
    tab = visit("?precision=0.00001&details=1", **CLIPBOARD)
    tab.choose("Preset", "Disordered, 900 K")
    tab.page.get_by_text("More settings").click()
    typed = {"Temperature": "650", "Coverage": "0.4", "Impurities": "0.02", "Size": "20"}
    typed |= {"Barrier": "40", "Interval": "2", "Seed": "7", "Time limit": "200"}
    set_all(tab, typed)
    tab.page.get_by_role("button", name="x", exact=True).click()
    tab.type("Target precision", "0.03")
    expect(tab.page.get_by_role("button", name="Continue")).to_be_visible()
    automatic = answers(tab)["exponent"]
    fit_between(tab, "2", "12")
    tab.press("collective")
    tab.press("tracer")
    expect(tab.page.locator(".answers")).to_contain_text("tracer, t = 2 to")
    assert answers(tab)["exponent"] != automatic
    opener = "Open a saved JSON", "Temperature", "900"
    saved = check_a_run(tab, visit, tmp_path, capsys, opener, "x")
    assert {*saved.parameters.values(), saved.tau0, saved.seed} == {650, 0.4, 0.02, 20, 40, 2, 7}


def test_build(visit, tmp_path, capsys):
    tab = visit("build?precision=0.02", **CLIPBOARD)
    lattice = 'lattice = { type = "square", size = 9 }'
    tab.write(f'parameters.x = 0.3\n{lattice}\nspecies.A.coverage = "x"\n[[hops]]')
    expect(tab.page).to_have_url(re.compile("model=file-.*x=0.3"))
    tab.type("x", "0.55")
    expect(tab.page).to_have_url(re.compile("x=0.55.*samples="))
    fit_between(tab, "1", "20")
    saved = check_a_run(tab, visit, tmp_path, capsys, ("Open a file or a CIF", "x", "0.1"))
    again = mx.simulate(download(tab, "Download", tmp_path), samples=saved.samples, seed=saved.seed)
    assert again.tracer.D == saved.tracer.D


def test_sweep(visit, tmp_path, capsys):
    tab = visit("sweep?model=llzo&T=600,700,800,900&style=Arrhenius&seconds=0.2", **CLIPBOARD)
    expect(tab.page.locator(".status")).to_contain_text("Done. 4 of 4")
    tab.choose("Quantity", "Centre of mass D (Å²/s)")
    tab.field("Values").fill("500,700,800,850")
    tab.field("Time limit").fill("10")
    tab.field("Target precision").fill("0.02")
    tab.press("Start")
    expect(tab.page).to_have_url(re.compile("T=500,.*samples="))
    tab.type("Fit T from:to", "600:900")
    fit = tab.page.get_by_text(re.compile("Effective barrier .* T = 700 to 850"))
    barrier, table = fit.inner_text(), tab.page.locator("table.numbers").inner_text()
    expect(tab.page.locator(".plot .bk-Figure")).to_have_count(1)

    tab.page.get_by_text("Keep and share").click()
    saved = mx.load(download(tab, "JSON", tmp_path))
    report = html.unescape(download(tab, "HTML", tmp_path).read_text("utf-8"))
    with download(tab, "CSV", tmp_path).open(encoding="utf-8-sig") as file:
        rows = list(csv.DictReader(file))
    assert barrier in report
    assert all(each in table for each in column([each.collective.D for each in saved.points]))
    for point, row in zip(saved.points, rows, strict=True):
        assert float(row["D_cm"]) == point.collective.D.value
        assert str(point.collective.D) in report
    for each in repeated(tab, capsys):
        assert each["points"] == saved.to_dict()["points"]

    behind, other = (
        visit(copied(tab, "link").split("/", 3)[3]),
        visit("sweep?model=lattice-gas&seed=2"),
    )
    reopen(other, tmp_path)
    tab.page.reload()
    for each in tab, behind, other:
        expect(each.page.locator("table.numbers")).to_have_text(table, use_inner_text=True)
        expect(each.page.get_by_text(barrier)).to_be_visible()
        expect(each.page.locator(".plot .bk-Figure")).to_have_count(1)


def test_spread(visit, tmp_path):
    tab = visit("spread?model=lattice-gas&size=32&seed=3")
    set_all(tab, {"Size": "48", "Coupling": "0.5", "Time window": "5:500"})
    tab.choose("Start", "rows-along")
    expect(tab.page).to_have_url(re.compile("start=rows-along"))
    tab.wait_for("equilibrium", "y")
    if tab.page.get_by_role("button", name="Stop").is_enabled():
        tab.page.get_by_role("button", name="Stop").click(force=True)
    expect(tab.page).to_have_url(re.compile("samples="))
    table = tab.page.locator("table.facts").inner_text()
    tab.press("Keep and share")
    saved = mx.load(download(tab, "JSON", tmp_path))
    assert all(each in table for each in column([D for _, D in saved.D_C.rows()]))
    behind = visit(tab.page.url.split("/", 3)[3])
    expect(behind.page.locator(".status")).to_contain_text("Done.")
    expect(behind.page.locator("table.facts")).to_have_text(table, use_inner_text=True)


def test_data(visit, tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    as_table(walks.persistent(6).positions(3000, 40, 3, 0)).to_csv("my beads.csv", index=False)
    tab = visit("data", **CLIPBOARD)
    remembering = "{ constructor(...given) { window.socket = super(...given) } }"
    tab.page.add_init_script(f"WebSocket = class extends WebSocket {remembering}")
    tab.page.reload()
    upload(tab, "Drop your files", tmp_path / "my beads.csv")
    for fold in "Parts and repairs", "More answers":
        tab.page.get_by_text(fold).click()
    typed = {"Time of one frame": "0.04", "Time unit": "s", "Length of one unit": "0.1"}
    typed |= {"Length unit": "µm", "Axes": "xy", "Frames": "100:", "Longest step": "50"}
    typed |= {"Temperature": "293", "Viscosity": "0.001", "Radius": "5e-7", "Exposure": "0.01"}
    set_all(tab, typed)
    tab.page.get_by_label("Leave out stuck tracks").check()
    tab.page.get_by_label("Remove the drift").check()
    expect(tab.page.get_by_role("table", name="What was understood")).to_contain_text("removed")
    fit_between(tab, "0,04", "0.3")
    shown, saved = answers(tab), check_exports(tab, tmp_path, capsys)
    assert len(saved.options) == len(typed) + 2
    assert list(saved.fit_windows.values()) == [(0.04, 0.3)]

    tab.page.context.set_offline(True)
    tab.page.evaluate("socket.close(4000)")
    expect(tab.page.get_by_role("alert")).to_contain_text("cannot be reached")
    tab.page.context.set_offline(False)
    expect(tab.page.get_by_role("alert")).to_contain_text("The server is back")
    tab.faults.clear()  # the requests that failed meanwhile
    assert answers(tab) == shown
    other = visit("data")
    upload(other, "Upload a trajectory", tmp_path / "memexp.json")
    assert answers(other) == shown


def test_a_tab_returns_with_more_kept_points_than_one_message_holds(visit):
    tab = visit("sweep?model=lattice-gas&size=8&coverage=0.2,0.6&precision=0.05")
    expect(tab.page.locator(".status")).to_contain_text("Done.")
    tab.page.evaluate("""async () => {
        const { src } = document.querySelector("[src$='server.js']")
        const { keep } = await import(src.replace("server.js", "keep.js"))
        for (let at = 0; at < 300; at++) await keep(`point ${at}`, "0".repeat(100000))
    }""")
    tab.page.reload()
    expect(tab.page.locator("table.numbers tr")).to_have_count(3)
    expect(tab.page.get_by_role("alert")).to_have_count(0)
