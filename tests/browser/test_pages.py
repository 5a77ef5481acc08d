"""Sweeps, uploads, pins and downloads, and a server for a class."""

import re
import signal
import time
import urllib.request

import numpy as np
import pytest
from playwright.sync_api import expect

import memexp_engine as mx
from benchmarks.calibration import walks
from memexp_engine.figures.colours import PINS
from memexp_engine.figures.numbers import written

from ..readers.conftest import as_table
from .driver import ENDLESS, Server, Tab

pytestmark = pytest.mark.slow


def download(tab, label, folder):
    with tab.page.expect_download() as started:
        tab.press(label)
    started.value.save_as(folder / started.value.suggested_filename)
    return folder / started.value.suggested_filename


def upload(tab, label, path):
    with tab.page.expect_file_chooser() as chooser:
        tab.page.get_by_text(label).click()
    chooser.value.set_files(path)


def test_a_run_is_pinned_saved_and_opened_again(visit, tmp_path):
    tab = visit(f"?temperature=700&{ENDLESS}", permissions=["clipboard-read", "clipboard-write"])
    cool = tab.wait_for_curve()[0]
    tab.press("Pin")
    tab.type("Temperature", "1000")
    tab.wait_for_curve(f"values[0] > 2 * {cool}")
    assert tab.wait_for(f"partial_sums {PINS[0]}", "y")[0] == pytest.approx(cool, rel=0.05)

    tab.press("Pause")
    tab.page.get_by_text("Keep and share").click()
    saved = mx.load(download(tab, "JSON", tmp_path))
    assert saved.parameters.temperature == 1000
    assert written(saved.tracer.D) in download(tab, "HTML", tmp_path).read_text(encoding="utf-8")
    tab.press("Copy command")
    expect(tab.page.locator("[data-copied]")).to_be_visible()
    assert f"--samples {saved.samples}" in tab.page.evaluate("navigator.clipboard.readText()")

    tab.press("temperature=700")
    expect(tab.field("Temperature")).to_have_value("700")
    upload(tab, "Open a saved JSON", tmp_path / "memexp.json")
    expect(tab.page.locator(".status")).to_contain_text("A saved run")
    expect(tab.page.locator(".answers")).to_contain_text(written(saved.tracer.D))
    expect(tab.field("Temperature")).to_have_value("1000")
    tab.page.get_by_label("Explain Memory").click()
    expect(tab.page.get_by_text("A saved result keeps the window")).to_be_visible()

    tab.choose_model("Dimer")
    expect(tab.page.get_by_role("button", name="other units: not drawn")).to_be_visible()
    tab.wait_for_curve("values[0] < 0.02")
    assert tab.column(f"partial_sums {PINS[0]}", "y") == []


def test_a_ready_made_sweep_runs_and_its_points_open_in_explore(visit, tmp_path):
    tab = visit("sweep")
    expect(tab.page.get_by_role("link", name="Fig. 4")).to_have_attribute(
        "href", "sweep?model=ow110&preset=fig4"
    )
    expect(tab.page).to_have_url(re.compile("temperature=460,500"))
    tab.page.goto(
        tab.page.url.partition("?")[0] + "?model=ow110&preset=fig4&size=12&precision=0.001"
    )
    expect(tab.page.locator("table.numbers tr")).to_have_count(10)
    expect(tab.page.get_by_text(re.compile(r"Effective barrier .* meV"))).to_be_visible()
    tab.press("Cancel")
    expect(tab.page.locator(".status")).to_contain_text("Cancelled. 9 of 9 points")
    tab.page.get_by_text("Keep and share").click()
    assert len(mx.load(download(tab, "JSON", tmp_path)).points) == 9

    x, y = tab.page.evaluate("""() => {
        const dots = [...Bokeh.index.all_views()].find(view => view.model.data_source?.data.link)
        const canvas = dots.plot_view.canvas_view.el.getBoundingClientRect()
        return [canvas.left + dots.glyph.sx[0], canvas.top + dots.glyph.sy[0]]
    }""")
    with tab.page.expect_popup() as opened:
        tab.page.mouse.click(x, y)
    expect(opened.value).to_have_url(re.compile(r"/\?model=ow110&temperature=\d+&"))
    opened.value.close()

    tab.choose_model("Lattice gas")
    expect(tab.field("Values")).to_have_value("0.1:0.9:5")
    tab.page.get_by_role("slider", name="Points").first.press("ArrowLeft")
    tab.type("From", "0.3")
    expect(tab.field("Values")).to_have_value("0.3:0.9:4")
    tab.field("Values").fill("0.2,7")
    tab.press("Start")
    expect(tab.page.get_by_role("alert")).to_contain_text("coverage must be a number from 0 to 1")
    tab.field("Values").fill("0.2,0.6")
    tab.choose("And sweep", "Impurities c")
    tab.field("Second values").fill("0,0.1")
    tab.field("Time limit").fill("0.5")
    tab.press("Start")
    expect(tab.page.locator(".status")).to_contain_text("Done. 4 of 4 points")
    tab.press("heat map")
    expect(tab.page).to_have_url(re.compile(r"coverage=0.2,0.6&impurities=0,0.1.*style=heat"))
    upload(tab, "Open a saved JSON", tmp_path / "memexp.json")
    expect(tab.page.locator("table.numbers tr")).to_have_count(10)


def test_a_field_stays_selected_while_the_server_fills_it(visit):
    tab = visit("sweep?model=lattice-gas&coverage=0.2,0.6&coupling=0,1&size=8&samples=64")
    expect(tab.page.locator("table.numbers tr")).to_have_count(5)
    tab.field("Second values").select_text()
    tab.page.get_by_role("combobox", name="And sweep").evaluate("""(menu) => {
        menu.value = "Impurities c"
        for (const type of ["input", "change"]) {
            menu.dispatchEvent(new Event(type, { bubbles: true }))
        }
    }""")
    expect(tab.field("Second values")).to_have_value("0:0.3:6")
    tab.page.keyboard.insert_text("0,0.1")
    expect(tab.field("Second values")).to_have_value("0,0.1")


def test_an_upload_is_analysed_corrected_and_deleted(visit, tmp_path):
    path, scratch = tmp_path / "<img src=x>.csv", tmp_path / "server"
    scratch.mkdir()
    # Over 20 MB, which a single websocket message could not carry.
    as_table(walks.free().positions(2400, 200, 2, 0)).rename(columns={"y": "<b>up"}).to_csv(
        path, index=False
    )
    assert path.stat().st_size > 20 * 2**20
    with Server(prelude=f"import tempfile; tempfile.tempdir = {str(scratch)!r}") as server:
        tab = visit("data", url=server.url)
        tab.press("Try an example")
        expect(tab.page.get_by_text("drift together")).to_be_visible()
        upload(tab, "Upload a trajectory", path)
        expect(tab.page.locator(".answers")).to_contain_text("length²/frame")
        assert tab.wait_for_curve()[0] == pytest.approx(0.5, rel=0.02)
        tab.type("Time of one frame", "0.1")
        tab.wait_for_curve("Math.abs(values[0] - 5) < 0.1")
        tab.page.get_by_text("Columns, box and topology").click()
        tab.press("Point at the columns")
        tab.choose("Column <b>up", "y")
        expect(tab.page.get_by_role("table", name="What was understood")).to_contain_text(
            "y column<b>up"
        )

        with (tmp_path / "huge.csv").open("wb") as file:
            file.truncate(251 * 2**20)
        upload(tab, "Upload a trajectory", tmp_path / "huge.csv")
        expect(tab.page.get_by_role("alert")).to_contain_text("up to 250 MB")
        (tmp_path / "empty.csv").touch()
        upload(tab, "Upload a trajectory", tmp_path / "empty.csv")
        expect(tab.page.get_by_role("alert")).to_contain_text("is empty")
        expect(tab.page.locator(".answers")).to_be_hidden()

        assert not server.tracebacks
        assert len(list(scratch.glob("memexp-upload-*"))) == 1
        tab.page.close()
        deadline = time.monotonic() + 20
        while list(scratch.glob("memexp-*")):
            assert time.monotonic() < deadline
            time.sleep(0.1)


@pytest.mark.slow
def test_a_table_is_pointed_at_and_mended_with_its_remedies(visit, tmp_path):
    for seed in 0, 1:
        rng = np.random.default_rng(seed)
        links = (rng.random((400, 40, 1)) < 0.005) * rng.normal(0, 10, (400, 40, 2))
        table = as_table(walks.free().positions(400, 40, 2, seed) + links.cumsum(axis=0))
        table.set_axis(["bild", "nr", "a", "b"], axis=1).to_csv(
            tmp_path / f"{seed}.csv", index=False
        )
    tab = visit("data")
    upload(tab, "Upload a trajectory", sorted(tmp_path.glob("*.csv")))
    expect(tab.page.get_by_role("alert")).to_contain_text("Cannot find coordinates")
    expect(tab.page.locator(".columns")).to_contain_text("Column bild")
    for column, role in ("bild", "frame"), ("nr", "particle"), ("a", "x"), ("b", "y"):
        tab.choose(f"Column {column}", role)
        expect(tab.page.get_by_role("status")).not_to_have_text("Reading.")
    expect(tab.page.get_by_role("table", name="What was understood")).to_contain_text("y columnb")
    expect(tab.page.get_by_role("table", name="What was understood")).to_contain_text("replicas2")
    expect(tab.page.locator(".card", has_text="The tracks")).to_contain_text("long steps")
    tab.page.get_by_role("button", name="Longest step:").click()
    expect(tab.page.get_by_role("status")).to_have_text("Converged.")
    assert tab.wait_for_curve()[0] == pytest.approx(0.5, rel=0.04)
    expect(tab.page.get_by_label("Longest step")).not_to_have_value("")


def test_sigterm_deletes_the_uploads(visit, tmp_path):
    with Server(prelude=f"import tempfile; tempfile.tempdir = {str(tmp_path)!r}") as server:
        tab = visit("data", url=server.url)
        tab.press("Try an example")
        expect(tab.page.get_by_role("button", name="Remove the drift")).to_be_visible()
        assert list(tmp_path.glob("memexp-upload-*"))
        assert server.stop(signal.SIGTERM) == 128 + signal.SIGTERM
        tab.page.close()
        tab.faults.clear()  # it has lost its server
    assert not list(tmp_path.glob("memexp-*"))


def test_a_password_a_prefix_a_full_house_and_a_restart(browser, monkeypatch):
    monkeypatch.setenv("MEMEXP_PASSWORD", "walk")
    with Server("--prefix", "lab") as server:
        assert "login" in urllib.request.urlopen(server.url).url
        tab = Tab(browser, server.url + "data")
        tab.page.locator("[name=username]").fill("student")
        tab.page.locator("[name=password]").fill("walk")
        tab.page.locator("[type=submit]").click()
        expect(tab.page.get_by_text("Bring your own trajectory")).to_be_visible()
        tab.page.get_by_role("link", name="Learn").click()
        tab.page.get_by_text("Why?").click()
        expect(tab.page.locator(".math.block svg").first).to_be_visible()
        assert not tab.faults
        tab.page.close()

    monkeypatch.delenv("MEMEXP_PASSWORD")
    with Server("--max-viewers", "1") as server:
        tab = Tab(browser, server.url)
        tab.wait_for_curve()
        tab.type("Temperature", "900")
        expect(tab.page).to_have_url(re.compile("temperature=900"))
        latecomer = Tab(browser, server.url)
        expect(latecomer.page.get_by_role("alert")).to_contain_text("reload this page")
        latecomer.page.close()
    expect(tab.page.get_by_role("alert")).to_contain_text("The server has stopped")
    with Server(port=server.port):
        expect(tab.page.get_by_role("alert")).to_contain_text("The server is back")
        tab.wait_for_curve("values[0] > 0.03")
        tab.page.close()


def test_pins_and_finished_points_outlast_a_reload_and_a_restart(browser):
    with Server() as server:
        tab = Tab(browser, server.url + "?model=lattice-gas&coverage=0.3&size=16&precision=0.02")
        expect(tab.page.locator(".status")).to_contain_text("Converged to")
        tab.press("Pin")
        pinned = tab.wait_for(f"partial_sums {PINS[0]}", "y")
        tab.page.reload()
        assert tab.wait_for(f"partial_sums {PINS[0]}", "y") == pinned

        tab.page.get_by_role("link", name="Sweep this: Coverage").click()
        expect(tab.page).to_have_url(re.compile("sweep.*coverage=0.01:0.99:6.*size=16"))
        tab.field("Time limit").fill("0.3")
        tab.field("Target precision").fill("0.0001")
        tab.press("Start")
        expect(tab.page).to_have_url(re.compile("seconds=0.3"))
        expect(tab.page.locator(".status")).to_contain_text("Done. 6 of 6")
        numbers = tab.page.locator("table.numbers").inner_text()
        tab.page.wait_for_timeout(500)  # for the browser to store the last point

    unable = "from memexp_engine.runs.live import sweep; sweep.Run = None"
    with Server(port=server.port, prelude=unable) as server:
        expect(tab.page.get_by_role("alert")).to_contain_text("The server is back")
        expect(tab.page.locator("table.numbers")).to_have_text(numbers, use_inner_text=True)
        tab.page.get_by_role("link", name="Explore").first.click()
        expect(tab.page.locator(".pin")).to_have_count(1)
        assert tab.wait_for(f"partial_sums {PINS[0]}", "y") == pinned
        tab.press("Unpin")
        expect(tab.page.locator(".pin")).to_have_count(0)
        tab.page.reload()
        tab.wait_for_curve()
        assert tab.page.locator(".pin").count() == 0
        tab.page.get_by_role("link", name="Sweep", exact=True).click()
        expect(tab.page.locator("table.numbers")).to_have_text(numbers, use_inner_text=True)
        tab.page.close()
        assert not server.tracebacks


def test_a_step_spreads(visit):
    tab = visit("spread?model=lattice-gas&coupling=hot&size=96")
    expect(tab.page.get_by_role("alert")).to_contain_text("coupling must be a number")
    expect(tab.field("Size")).to_have_value("96")
    assert sum(tab.wait_for("D_C", "y")) / 9 == pytest.approx(0.25, rel=0.15)
    tab.wait_for("equilibrium", "y")
    tab.choose("Start", "rows-along")
    tab.wait_for("D_C", "x", "values.length > 0 && values.at(-1) < 0.5")
    expect(tab.page).to_have_url(re.compile("start=rows-along"))
    tab.type("Size", "192")  # which takes minutes
    expect(tab.page).to_have_url(re.compile("size=192"))
    tab.press("Stop")
    expect(tab.page.locator(".status")).to_contain_text("Done.")
    tab.type("Time window", "1e8:1e9")
    expect(tab.page.get_by_role("alert")).to_contain_text("No profile lies in the window")


@pytest.mark.slow
def test_the_data_page_asks_for_what_a_flux_and_a_lab_course_need(visit, tmp_path):
    stress = np.diff(walks.persistent(3).positions(100_001, 1, 3, 0)[:, 0], axis=0)
    np.savetxt(path := tmp_path / "stress.dat", stress, "%.4f", header="p[1] p[2] p[3]")
    tab = visit("data")
    upload(tab, "Upload a trajectory", path)
    tab.press("Kind of flux: stress")
    for column in "123":
        tab.page.get_by_role("checkbox", name=f"Column p[{column}]").check()
    tab.press("Unit system: lj")
    for label, text in ("Volume", "2"), ("Temperature", "1"), ("Time between rows", "1"):
        entry = tab.page.get_by_role("alert").get_by_label(label)
        entry.fill(text)
        entry.press("Enter")
    expect(tab.page.locator(".answers")).to_contain_text("Viscosity")
    expect(tab.page.get_by_role("status")).to_have_text("Converged.")

    tab.press("Try an example")
    tab.page.get_by_role("button", name="Remove the drift").click()
    for label, text in ("Temperature", "20C"), ("Viscosity", "1 mPa·s"), ("Radius", "0.43 µm"):
        tab.type(label, text)
    expect(tab.page.locator('[data-name="boltzmann_constant"]')).to_contain_text("× 10⁻²³")
    expect(tab.page.locator(".card", has_text="Each track's D")).to_be_visible()
    with tab.page.expect_download() as saved:
        tab.press("Each track's D")
    assert saved.value.path().read_text("utf-8-sig").startswith("track,steps,D,D_error")
