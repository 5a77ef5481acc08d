"""The guide to adding a model, as it stands in the manual."""

import pytest
from playwright.sync_api import expect

from ..runs.test_model_files import GUIDE
from .driver import Server

pytestmark = pytest.mark.slow


def test_the_guides_example_appears_on_the_pages(visit, tmp_path):
    (tmp_path / "swimmers.py").write_text(GUIDE[0], encoding="utf-8")
    with Server("--model", str(tmp_path / "swimmers.py")) as server:
        tab = visit("?speed=2", url=server.url)
        assert tab.wait_for_curve()[0] == pytest.approx(1)
        expect(tab.field("Tumbling")).to_have_value("0.2")
        expect(tab.page.locator(".heading h2:visible")).to_have_count(5)
        tab.wait_for_film("reel", "value > 0")
        tab.page.goto(f"{server.url}sweep?model=run-and-tumble&tumbling=0.2,0.5&seconds=0.2")
        expect(tab.page.locator("table.numbers a")).to_have_text(["0.2", "0.5"])
        tab.page.close()
        assert not server.tracebacks


def test_help_opens_the_manual_without_the_internet(visit):
    tab = visit("build", width=390)
    tab.page.goto(tab.page.get_by_role("link", name="Help").evaluate("link => link.href"))
    expect(tab.page.get_by_role("heading", level=1)).to_have_text("The lattice file")
    tab.page.get_by_role("link", name="tutorial").click()
    tab.page.wait_for_function("document.querySelector('main img')?.naturalWidth > 0")
    assert tab.page.evaluate("document.documentElement.scrollWidth") <= 390
    assert tab.page.request.get(tab.page.url.replace("2-your", "..%2F..%2F2")).status == 404
    assert tab.page.request.get(tab.page.url.partition("/tutorials")[0]).url.endswith("index.md")
    tab.page.get_by_role("link", name="memexp", exact=True).click()
    tab.wait_for_curve()
