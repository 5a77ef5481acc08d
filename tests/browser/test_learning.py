"""Lessons and the projector."""

import re
import shutil

import pytest
from playwright.sync_api import expect

from memexp.resources import ASSETS
from memexp.widgets.card_grid import FIRST_PLOTS

from ..faces.test_lessons import LESSONS
from ..runs.test_galleries import SMALL
from .driver import ENDLESS, Server

pytestmark = pytest.mark.slow


def test_every_step_opens_with_one_click_runs_and_has_a_link(visit):
    tab = visit("learn")
    steps = [
        (name, number, step)
        for name, lesson in LESSONS.items()
        for number, step in enumerate(lesson.steps, 1)
    ]
    for name, number, step in steps:
        expect(tab.page.get_by_role("heading", name=step.question)).to_be_visible()
        expect(tab.page).to_have_url(re.compile(f"lesson={name}&step={number}"))
        title = step.state.model.title if step.state else "Lattice gas"
        expect(tab.page.locator(".subject")).to_contain_text(title)
        if step.predict or step.choices:
            tab.page.get_by_role("button", name="Skip", exact=True).click()
        expect(tab.page.locator(".sliders .parameter")).to_have_count(len(step.sliders))
        expect(tab.page.locator(".answer .value")).to_have_count(len(step.show))
        expect(tab.page.locator(".answer .value").first).not_to_have_text("—")
        expect(tab.page.locator(".heading h2:visible")).to_have_count(len({*step.plots, "system"}))
        if "math block" in step.why:
            tab.page.get_by_text("Why?").click()
            expect(tab.page.locator(".math.block svg").first).to_be_visible()
        if step is not steps[-1][2]:
            tab.press("Next")
    expect(tab.page.get_by_role("button", name="Next")).to_be_disabled()


def test_a_step_waits_for_a_prediction_and_then_follows_its_slider(visit):
    tab = visit("learn?lesson=2-tagged-and-crowd")
    tab.wait_for_film("reel", "value > 1")
    expect(tab.page.locator(".value[data-name=D_T]")).to_have_text("—")
    assert tab.column("partial_sums", "y") == []
    tab.page.get_by_role("textbox", name="Predict").press_sequentially("0,125")
    tab.press("Run")
    guess = tab.page.locator("p.guess")
    expect(guess).to_have_text(re.compile(r"You predicted 0\.125 for DT\. The run gives 0\.08[89]"))
    tab.page.get_by_role("slider", name="Coverage").press("End")
    tab.wait_for_curve("values[0] < 0.005")
    expect(guess).to_have_count(0)


def test_axes_follow_a_theme_that_changes_during_a_prediction_and_a_phone_shows_them(visit):
    tab = visit("learn?lesson=2-tagged-and-crowd&theme=default", width=390, height=844)
    chart = tab.page.locator(".chart.blank")
    chart.scroll_into_view_if_needed()
    tab.page.wait_for_function("Bokeh.documents.some((each) => each.roots()[0]?.below)")
    tab.press("Toggle theme")
    tab.page.wait_for_function(
        """() => Bokeh.documents.flatMap((each) => each.roots()).find((each) => each.below)
            .below[0].axis_line_color == getComputedStyle(document.querySelector(".chart")).color"""
    )
    tops = [tab.page.locator(each).bounding_box()["y"] for each in (".chart", ".film", ".shelf")]
    assert tops == sorted(tops)


def test_a_presenters_remote_explains_and_then_goes_on(visit):
    tab = visit("learn?lesson=6-inertia&present=1", width=1280, height=720)
    tab.wait_for_curve()
    explanation, keyboard = tab.page.locator(".lesson details p").first, tab.page.keyboard
    keyboard.press("PageDown")
    expect(explanation).to_be_visible()
    keyboard.press("PageDown")
    expect(tab.page).to_have_url(re.compile("step=2&present=1"))
    expect(explanation).to_be_hidden()
    keyboard.press("ArrowLeft")
    expect(tab.page).to_have_url(re.compile("step=1&present=1"))


def test_the_remote_works_after_a_slider_or_a_menu_and_the_arrows_stay_with_the_slider(visit):
    tab = visit("learn?lesson=2-tagged-and-crowd&step=2&present=1")
    slider = tab.page.get_by_role("slider", name="Coverage")
    slider.press("ArrowLeft")
    expect(tab.field("Coverage")).to_have_value("0.89")
    slider.press("PageDown")
    expect(tab.page.locator(".lesson details p").first).to_be_visible()
    expect(slider).to_have_value("0.89")
    tab.page.get_by_role("combobox", name="Lesson").press("PageDown")
    expect(tab.page).to_have_url(re.compile("lesson=2-tagged-and-crowd&step=3"))


def test_presentation_mode_shows_two_large_plots_in_the_order_asked_for(visit):
    tab = visit(f"?present=dmf,sums&{ENDLESS}")
    titles = tab.page.locator(".heading h2:visible")
    expect(titles).to_have_count(2)
    bars, sums = (titles.filter(has_text=each).bounding_box() for each in ("mean-field", "sums"))
    assert bars["x"] < sums["x"]
    expect(tab.page.locator(".subject")).to_be_visible()
    expect(titles.first).not_to_have_css("font-size", "14px")

    tab.page.get_by_role("switch", name="Present").click()
    expect(titles).to_have_count(len(FIRST_PLOTS))
    expect(titles.first).to_have_css("font-size", "14px")
    expect(tab.page.locator(".subject")).to_be_hidden()
    tab.wait_for_change("memory", "y")


def test_a_sweep_is_presented_and_its_link_says_so(visit):
    tab = visit("sweep?model=lattice-gas&size=8&coverage=0.2,0.6&precision=0.05")
    expect(tab.page.locator(".status")).to_contain_text("Done.")
    tab.page.get_by_role("switch", name="Present").check()
    expect(tab.page).to_have_url(re.compile("present=1"))
    tab.page.reload()
    expect(tab.page.locator(".heading h2")).not_to_have_css("font-size", "14px")
    assert tab.page.locator(".plot .bk-Figure").last.bounding_box()["height"] > 600


def test_a_teachers_gallery_is_computed_on_the_page_and_opens_live(visit, tmp_path):
    shutil.copy(ASSETS / "lessons" / "1-no-memory.md", tmp_path)
    (tmp_path / "mine.gallery.toml").write_text(SMALL, encoding="utf-8")
    with Server("--lessons", str(tmp_path)) as server:
        tab = visit("learn", url=server.url)
        expect(tab.page.get_by_role("link", name="Ying et al., 1998")).to_be_visible()
        tab.page.get_by_role("link", name="<b>Mine</b>").click()
        expect(tab.page.locator(".status")).to_contain_text("2 of 2 figures have converged")
        expect(tab.page.locator(".plate").first).to_contain_text("Costs $5 <script>")
        assert tab.wait_for("correlation", "y")[0] < 0
        tab.page.get_by_role("link", name="Open live").last.click()
        expect(tab.field("Values")).to_have_value("0.25,0.5")
        expect(tab.page.locator("table.numbers tr")).to_have_count(3)
        tab.page.close()
        assert not server.tracebacks
