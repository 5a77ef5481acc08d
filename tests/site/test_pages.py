"""The published pages, in a browser."""

import gzip
import json
import re
import shutil
from pathlib import Path
from urllib.parse import urljoin

import pytest
from defusedxml import ElementTree
from playwright.sync_api import expect

import memexp_engine as mx
from memexp.hosts.site.packages import PURE
from memexp_engine.models.lattice_files import examples

from ..browser.driver import ENDLESS, Tab
from .conftest import publish
from .host import StaticHost

pytestmark = pytest.mark.slow


def download(tab, label):
    with tab.page.expect_download() as started:
        tab.page.get_by_role("button", name=label, exact=True).click()
    return Path(started.value.path())


def test_explore_follows_a_link_and_a_field_and_has_its_film_pins_and_downloads(visit):
    tab = visit(f"?model=lattice-gas&coverage=0.9&seed=3&{ENDLESS}")
    assert tab.wait_for_curve()[0] == pytest.approx(0.022, rel=0.1)
    tab.wait_for_film("painted", "value > 10")
    tab.press("Pin")
    tab.type("Coverage", "0.2")
    assert tab.wait_for_curve("values[0] > 0.1")[0] == pytest.approx(0.2, rel=0.05)
    expect(tab.page).to_have_url(re.compile(r"/lab/\?.*coverage=0.2&"))
    tab.press("Pause")
    tab.page.get_by_text("Keep and share").click()
    assert mx.load(download(tab, "JSON")).parameters["coverage"] == 0.2
    assert "D_T" in download(tab, "CSV").read_text("utf-8-sig")
    assert "Partial sums" in ElementTree.parse(download(tab, "SVG")).getroot().itertext()
    assert download(tab, "PNG").read_bytes().startswith(b"\x89PNG")
    assert "data:image/svg+xml" in download(tab, "HTML").read_text("utf-8")
    tab.page.reload()
    expect(tab.page.locator(".pin")).to_contain_text("coverage=0.9")


def test_the_lecturers_lesson_and_models_run(visit):
    tab = visit("learn?lesson=99-own")
    tab.wait_for_curve()
    expect(tab.page.locator("typeset-equation svg")).to_be_visible()
    expect(tab.page.get_by_alt_text("A sketch")).to_be_visible()
    tab.page.get_by_role("link", name="Open in Explore").click()
    expect(tab.page.locator("button.chosen")).to_contain_text("Our net")
    tab.choose_model("Drunkard")
    assert tab.wait_for_curve("values[0] > 0.4")[0] == pytest.approx(0.5, rel=0.05)


def test_build_runs_a_file_with_a_space_group_and_names_a_mistake(visit):
    tab = visit("build")
    tab.write(examples()["spinel"])
    expect(tab.page).to_have_url(re.compile("model=spinel"))
    tab.wait_for_curve()
    tab.write(examples()["spinel"].replace("[lattice]", "[latice]"))
    expect(tab.page.get_by_role("alert").first).to_contain_text("latice")


def test_build_says_that_it_reads_no_cif(visit):
    tab = visit("build")
    tab.written()
    file = {"name": "salt.cif", "mimeType": "text/plain", "buffer": b"data_salt\n_cell_length_a 5"}
    tab.page.locator("input[type=file]").first.set_input_files(file)
    expect(tab.page.get_by_role("alert").first).to_contain_text("cannot read a CIF")


def test_spread_gives_its_result(visit):
    tab = visit("spread?model=lattice-gas&size=32")
    tab.page.get_by_text("Keep and share").click()
    expect(tab.page.get_by_role("button", name="JSON")).to_be_enabled()
    assert isinstance(mx.load(download(tab, "JSON")), mx.Spreading)
    assert ElementTree.parse(download(tab, "SVG")).findall(".//{*}path")


def test_sweep_and_data_name_their_remedy(visit):
    for address in "sweep?model=ow110", "data":
        expect(visit(address).page.get_by_role("alert")).to_contain_text("Install memexp")


def test_every_link_of_its_html_leads_to_one_of_its_files(site):
    for page in site.rglob("*.html"):
        html, own = page.read_text("utf-8"), f"/lab/{page.relative_to(site).as_posix()}"
        base = urljoin(own, "../" if "<base" in html else "")
        for link in re.findall(r'(?<!<base) (?:href|src)="(?!https:)([^"#]+)', html):
            assert (site.parent / urljoin(base, link)[1:]).exists(), f"{own} links to {link}"


def test_it_has_the_licences_and_nothing_private(site):
    licences = (site / "licences.txt").read_text("utf-8-sig").lower()
    for name in *PURE, "numpy", "msgspec", "bokeh", "numba", "pyodide":
        assert re.search(f"^=+\n{name}", licences, re.MULTILINE), name
    packages = gzip.decompress(next(site.rglob("packages.bin")).read_bytes())
    names = [name for name, _ in json.loads(packages.partition(b"\n")[0])]
    assert [name for name in names if "99-own" in name]
    assert not [name for name in names if "marks" in name]
    assert str(Path.home()).encode() + b"/." not in packages


def test_it_works_offline_and_a_new_version_replaces_it_whole(browser, site, tmp_path):
    folder = shutil.copytree(site, tmp_path / "lab")
    with StaticHost(folder) as host:
        tab = Tab(browser, host.url)
        tab.page.wait_for_function("navigator.serviceWorker.controller")
        expect(tab.page.locator("button.chosen")).to_contain_text("Our net")
        [earlier] = tab.page.evaluate("caches.keys()")
        assert publish(folder).returncode == 0
        tab.page.reload()
        [assets] = folder.glob("assets-*")
        tab.page.locator(f"button.chosen img[src^={assets.name}]").wait_for()
        [later] = tab.page.evaluate("caches.keys()")
        assert later != earlier
    tab.page.goto(f"{host.url}learn?lesson=1-no-memory")  # the host is gone
    tab.wait_for_film("painted", "value > 0")
    tab.page.goto(f"{host.url}manual/glossary.html")
    expect(tab.page.get_by_role("heading", level=1)).to_contain_text("Glossary")
    tab.page.close()
