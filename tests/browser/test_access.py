"""Every page at three sizes, in both themes, under axe-core, and by keyboard alone."""

import re
import time

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from memexp_engine.models import MODELS
from memexp_engine.readers.example import example_tracks

from .driver import ENDLESS

pytestmark = pytest.mark.slow

SIZES = (390, 844), (1280, 720), (1440, 900)
CLIPPED = """elements => elements.filter(element => {
    let frame = element
    const above = (node) => node.parentElement
    const isCard = (node) => getComputedStyle(node).borderRadius == "8px"
    while (frame != document.body && !isCard(frame)) frame = above(frame)
    const text = document.createRange()
    text.selectNodeContents(element)
    const [inner, outer] = [text.getBoundingClientRect(), frame.getBoundingClientRect()]
    const below = frame != document.body && inner.bottom > outer.bottom + 1
    return inner.width && (inner.left < outer.left || inner.right > outer.right + 1 || below)
}).map(element => element.textContent)"""
WORDS = ".answer > div, .bars :is(td, th), .heading h2, .key, .status p, .notice, nav a, .lesson"
WORDS += ", .summary"


def overflows(tab):
    excess = tab.page.locator("main").evaluate("box => box.scrollWidth - box.clientWidth")
    page = [f"the page, by {excess} px"] if excess > 0 else []
    return tab.page.locator(WORDS).evaluate_all(CLIPPED) + page


def assert_nothing_is_clipped(tab):
    for width, height in SIZES:
        tab.page.set_viewport_size({"width": width, "height": height})
        tab.page.wait_for_timeout(200)
        deadline = time.monotonic() + 5  # on a busy machine the plots take longer to follow
        while (found := overflows(tab)) and time.monotonic() < deadline:
            tab.page.wait_for_timeout(100)
        assert not found, f"{found} at {width} px on {tab.page.url}"


def serious_violations(tab):
    return [
        (violation["id"], node["html"][:150])
        for violation in Axe().run(tab.page).response["violations"]
        for node in violation["nodes"]
        if violation["impact"] in ("serious", "critical")
    ]


@pytest.mark.parametrize(
    ("address", "button", "ready"),
    [
        ("?size=7", "Keep and share", ".status.good"),
        ("?present=dmf,memory", "", ".status.good"),
        ("learn?lesson=4-when-dmf-fails&present=1", "", ".status.good"),
        ("sweep?model=lattice-gas&coverage=0.2,0.4&coupling=0,1&seconds=0.2", "", ".status.good"),
        ("learn?lesson=2-tagged-and-crowd", "", "form.guess"),
        ("spread?model=lattice-gas&size=48", "", "table.facts"),
        ("build?model=llzo&precision=0.2", "", ".cell [tabindex]"),
        ("data", "Try an example", "table.bars"),
    ],
)
def test_a_page_is_whole_and_accessible_in_both_themes(visit, address, button, ready):
    tab = visit(address)
    if button:
        tab.press(button)
    expect(tab.page.locator(ready)).to_be_visible()
    assert serious_violations(tab) == []
    tab.press("Toggle theme")
    expect(tab.page).to_have_url(re.compile("theme=dark"))
    assert_nothing_is_clipped(tab)
    assert serious_violations(tab) == []


def test_every_models_numbers_are_whole_and_fit_the_window(visit):
    tab = visit()
    for model in MODELS.values():
        tab.choose_model(model.title)
        expect(tab.page.locator(".subject")).to_contain_text(model.title)
        expect(tab.page.locator("table.bars")).to_be_visible()
        assert_nothing_is_clipped(tab)
        main = tab.page.locator("main")
        assert main.evaluate("box => box.scrollHeight <= box.clientHeight"), model.key


def test_a_number_too_long_for_its_tile_keeps_every_digit(visit):
    tab = visit("data")
    tab.press("Try an example")
    expect(tab.page.locator("table.bars")).to_be_visible()
    number, value = "(1.2345678 ± 0.0000012) × 10⁻¹⁵", tab.page.locator(".value[data-name=D_T]")
    value.evaluate("(value, number) => value.textContent = number", number)
    assert_nothing_is_clipped(tab)
    expect(value).to_have_text(number)


def test_the_theme_follows_to_the_next_page(visit):
    tab = visit("data")
    tab.press("Toggle theme")
    expect(tab.page).to_have_url(re.compile("theme=dark"))
    tab.page.get_by_role("link", name="Sweep").click()
    expect(tab.page.get_by_text("Ready-made sweeps")).to_be_visible()
    expect(tab.page.locator("html.dark")).to_be_visible()


def test_explore_by_keyboard_alone(visit):
    tab = visit(f"?{ENDLESS}")
    page, role = tab.page, tab.page.get_by_role
    tab.wait_for_curve()
    keyboard = tab.tab_to(role("button", name="Model"))
    keyboard.press("Enter")
    expect(page.locator(".gallery button").first).to_be_focused()
    keyboard.press("Tab")
    keyboard.press("Enter")
    expect(page).to_have_url(re.compile("model=lattice-gas"))

    tab.tab_to(tab.field("Coverage"))
    expect(page.get_by_text("Share of the sites that hold a particle")).to_be_visible()
    keyboard.type("0.9")
    keyboard.press("Enter")
    expect(page).to_have_url(re.compile("coverage=0.9&"))
    tab.tab_to(role("switch", name="Details")).press("Space")
    tab.tab_to(role("button", name="x", exact=True)).press("Enter")
    expect(page).to_have_url(re.compile("axis=x"))

    tab.wait_for("power_law", "x", "values[1] > 50")
    tab.tab_to(page.get_by_label("Explain Memory")).press("Enter")
    tab.wait_for_change("memory", "y")  # new frames must not close it
    for label, end in ("Fit from", "4"), ("to", "40"):
        tab.tab_to(role("textbox", name=re.compile(rf"^{label}\b"))).type(end)
    keyboard.press("Enter")
    tab.wait_for("power_law", "x", "values[0] > 3.9 && values[1] < 41")
    tab.tab_to(role("button", name="Automatic window")).press("Enter")
    tab.wait_for("power_law", "x", "values[1] > 50")

    tab.tab_to(role("switch", name="Present")).press("Space")
    expect(page).to_have_url(re.compile("present=sums,memory"))


def test_present_is_a_few_keys_away_and_a_long_page_scrolls_by_keyboard(visit):
    tab = visit("?model=lattice-gas&size=8&precision=0.05")
    keyboard = tab.page.keyboard
    tab.wait_for_curve()
    for key in "Tab", "Enter", "Tab", "Tab", "Space":
        keyboard.press(key)
    expect(tab.page).to_have_url(re.compile("present="))
    keyboard.press("p")
    expect(tab.page).not_to_have_url(re.compile("present="))
    for present in True, False:  # with the focus where a drag leaves it
        tab.page.get_by_role("slider", name="Coverage").press("p")
        expect(tab.page.locator(".stage.large")).to_have_count(int(present))
    expect(tab.page).not_to_have_url(re.compile("present="))

    tab.page.set_viewport_size({"width": 390, "height": 600})
    tab.page.reload()
    tab.page.locator(".cards").wait_for()
    keyboard.press("PageDown")
    tab.page.wait_for_function("document.querySelector('main').scrollTop > 0")


def test_an_upload_by_keyboard_alone(visit, tmp_path):
    (tmp_path / "tracks.csv").write_text(example_tracks(), encoding="utf-8")
    tab = visit("data")
    with tab.page.expect_file_chooser() as chooser:
        tab.tab_to(tab.page.get_by_text("Upload a trajectory")).press("Enter")
    chooser.value.set_files(tmp_path / "tracks.csv")
    expect(tab.page.locator(".status")).to_contain_text("Not converged")
    tab.tab_to(tab.page.get_by_role("checkbox", name="Remove the drift")).press("Space")
    expect(tab.page.locator(".status")).to_contain_text("Converged.")
    expect(tab.page.locator(".value[data-name=D_T]")).to_have_text(
        re.compile(r"0\.(4[6-9]|5[0-4])")
    )
