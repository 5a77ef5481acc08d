import re
import sys
import time
from pathlib import Path

import pytest
from playwright.sync_api import expect

from memexp_engine.figures.colours import GHOST
from memexp_engine.models import MODELS

from .driver import ENDLESS, Server

HOPPING = "ow110", "steps"  # whose tagged particle may rest for long


def test_the_page_opens_running_fits_the_window_and_pauses(visit):
    tab = visit(f"?{ENDLESS}")
    assert tab.wait_for_curve()[0] == pytest.approx(0.00486, rel=0.03)
    expect(tab.page.locator(".summary")).to_contain_text(re.compile(r"undone.* (2[89]|30)% of"))
    expect(tab.page.locator(".chart:not(.blank) .bk-Figure")).to_have_count(3)
    expect(tab.page.locator("table.facts")).to_have_count(0)
    assert tab.page.locator("main").evaluate("box => box.scrollHeight <= box.clientHeight")
    tab.page.locator(".answers abbr", has_text="MCS").first.hover()
    expect(tab.page.get_by_role("tooltip")).to_contain_text("Monte Carlo step")

    tab.page.get_by_role("switch", name="Details").check()
    expect(tab.page.get_by_role("table", name="Also measured")).to_be_visible()
    for source, column in (
        ("partial_sums", "y"),
        ("memory", "y"),
        ("msd", "y"),
        ("profile", "y"),
    ):
        tab.wait_for_change(source, column)
    expect(tab.page.locator("table.bars .bar")).to_have_count(8)
    expect(tab.page.locator(".chart:not(.blank) .bk-Figure")).to_have_count(4)
    expect(tab.page).to_have_url(re.compile("model=ow110&temperature=590"))
    assert tab.page.locator("main").evaluate("box => box.scrollHeight <= box.clientHeight")

    tab.press("Pause")
    expect(tab.page.locator(".status")).to_contain_text(re.compile(r"Paused\..*samples"))
    tab.page.wait_for_timeout(1000)
    held = tab.column("partial_sums", "y")
    tab.page.wait_for_timeout(1500)
    assert tab.column("partial_sums", "y") == held

    rebuilt = tab.column("rebuilt_msd", "y")[-1]
    tab.page.get_by_role("slider", name="Terms k").press("Home")
    tab.wait_for("rebuilt_msd", "y", f"values.at(-1) > 1.5 * {rebuilt}")

    start = tab.wait_for("power_law", "x")[0]
    x, y = tab.page.evaluate("""() => {
        const box = [...Bokeh.index.all_views()]
            .find(({ model }) => model.name == "fit_window" && model.visible)
        const canvas = box.plot_view.canvas_view.el.getBoundingClientRect()
        return [canvas.left + box.bbox.left, canvas.top + box.bbox.vcenter]
    }""")
    tab.page.mouse.move(x, y)
    tab.page.mouse.down()
    tab.page.mouse.move(x + 40, y, steps=5)
    tab.page.mouse.up()
    tab.wait_for("power_law", "x", f"values[0] > 2 * {start}")
    tab.press("Automatic window")
    tab.wait_for("power_law", "x", f"values[0] == {start}")

    tab.press("collective")
    tab.page.get_by_role("checkbox", name="overlay plain").check()
    tab.wait_for("plain_memory", "y")
    expect(tab.page.get_by_role("heading", name="Memory by drift correlation")).to_be_visible()
    tab.press("Resume")
    tab.wait_for_change()

    tab.press("Pause")
    tab.page.wait_for_timeout(500)
    longest = tab.column("partial_sums", "x")[-1]
    tab.press("Restart")
    tab.wait_for("partial_sums", "x", f"values.length == 0 || values.at(-1) < {longest}")
    tab.wait_for_change()


def test_parameters_presets_and_mistakes(visit):
    tab = visit(f"?{ENDLESS}")
    tab.wait_for_curve()
    tab.type("Temperature", "900")
    tab.wait_for_curve("values[0] > 0.03")
    expect(tab.page).to_have_url(re.compile("temperature=900"))
    expect(tab.page.get_by_role("combobox", name="Preset")).to_have_value("Disordered, 900 K")

    tab.type("Impurities", "0.9")
    expect(tab.page.get_by_role("alert")).to_contain_text("coverage 0.45 plus impurities 0.9")
    expect(tab.field("Impurities")).to_have_value("0")
    tab.wait_for_change()

    slider = tab.page.get_by_role("slider", name="Coverage")
    slider.focus()
    for _ in range(20):  # faster than the server answers
        tab.page.keyboard.press("ArrowRight", delay=40)
    expect(tab.page).to_have_url(re.compile("coverage=0.65&"))
    expect(tab.page.get_by_role("alert")).to_have_count(0)
    tab.choose("Preset", "Dilute")
    expect(tab.field("Coverage")).to_have_value("0.1")
    expect(slider).to_have_value("0.1")
    tab.wait_for_film("particles", "value == 90")


@pytest.mark.slow
def test_every_model_runs_and_draws_itself(visit):
    tab = visit(f"?details=1&{ENDLESS}")
    for key, model in reversed(MODELS.items()):
        leading = tab.wait_for_curve()[0]
        tab.choose_model(model.title)
        expect(tab.page).to_have_url(re.compile(f"model={key}&"))
        preset = model.presets[model.quick_preset or next(iter(model.presets))].title
        expect(tab.page.get_by_role("combobox", name="Preset")).to_have_value(preset)
        tab.wait_for_curve(f"Math.abs(values[0] / {leading} - 1) > 0.05")
        expect(tab.page.locator(".film .key")).to_contain_text("1 s of film =")
        tab.wait_for_film("spot", f"value != '{tab.film('spot')}' || {model.key in HOPPING:d}")
        tab.wait_for("profile", "y")


@pytest.mark.slow
def test_a_link_applies_its_good_values_and_viewers_do_not_touch_each_other(visit):
    link = f"?model=lattice-gas&coverage=0.9&coupling=<b>hot</b>&seed=3&a=²&{ENDLESS}"
    first, second = visit(link), visit(link)
    assert first.wait_for_curve()[0] == pytest.approx(0.022, rel=0.1)
    expect(first.page.get_by_role("alert").first).to_contain_text("not '<b>hot</b>'")
    expect(first.page).to_have_url(re.compile("coverage=0.9&coupling=0&.*seed=3"))
    first.press("Pause")
    first.type("Coverage", "0.2")
    first.wait_for_curve("values[0] > 0.15")
    assert second.wait_for_change()[0] < 0.03
    expect(second.field("Coverage")).to_have_value("0.9")


def samples(tab):
    words = tab.page.locator(".status").text_content()
    return int(re.search(r"([\d,]+) samples", words)[1].replace(",", ""))


@pytest.mark.slow
def test_a_run_stops_at_its_target_and_can_be_continued(visit):
    tab = visit("?model=lattice-gas&precision=0.02&theme=dark", width=390, height=844)
    expect(tab.page.locator(".status")).to_contain_text("Converged to ±2%")
    before = samples(tab)
    tab.press("Settings")
    tab.type("Coverage", "7")
    tab.page.get_by_role("alert").click(trial=True)  # which fails if the settings cover it
    tab.press("Continue")
    expect(tab.page).to_have_url(re.compile(r"precision=0\.0[01]\d*&theme=dark"))
    expect(tab.page.locator(".status")).to_contain_text(re.compile(r"Converged to ±[01]"))
    assert samples(tab) > before


@pytest.mark.slow
def test_what_is_being_typed_outlasts_the_frames_and_a_mistake_is_taken_back(visit):
    tab = visit(f"?{ENDLESS}")
    tab.wait_for_curve()
    tab.field("Temperature").fill("70")
    tab.wait_for_change()
    tab.wait_for_change()
    expect(tab.field("Temperature")).to_have_value("70")
    tab.page.keyboard.press("Enter")
    expect(tab.page.get_by_role("alert")).to_contain_text("from 200 to 5000")
    expect(tab.field("Temperature")).to_have_value("590")


@pytest.mark.slow
def test_curves_follow_a_drag_and_the_last_state_stays_as_a_ghost(visit):
    tab = visit(f"?model=lattice-gas&coverage=0.2&{ENDLESS}")
    before = tab.wait_for_curve()[0]
    track = tab.page.get_by_role("slider", name="Coverage").bounding_box()
    mouse, height = tab.page.mouse, track["y"] + track["height"] / 2
    mouse.move(track["x"] + 0.2 * track["width"], height)
    mouse.down()
    for share, most in (0.6, 0.11), (0.85, 0.045):
        mouse.move(track["x"] + share * track["width"], height, steps=5)
        tab.wait_for_curve(f"values[0] < {most}")
    tab.wait_for_film("particles", "value > 800")
    expect(tab.page.locator(".key").first).to_contain_text("before: coverage=0.2")
    assert tab.column(f"partial_sums {GHOST}", "y")[0] == pytest.approx(before, rel=0.02)
    mouse.up()
    expect(tab.page).to_have_url(re.compile(r"coverage=0\.8\d"))
    tab.wait_for(f"partial_sums {GHOST}", "y", "values.length == 0")


FAIL_WHEN_HOT = """
from memexp_engine.figures.colours import GHOST
from memexp_engine.models.lattice.square import LatticeReplica
advance = LatticeReplica.advance
LatticeReplica.advance = lambda it, n: advance(it, n) if it.model.temperature < 2000 else 1 / 0
"""


@pytest.mark.slow
def test_a_failure_shows_a_closed_tab_frees_its_workers_and_ctrl_c_ends_the_server(visit):
    with Server(prelude=FAIL_WHEN_HOT) as server:
        tab = visit(f"?temperature=3000&{ENDLESS}", url=server.url)
        expect(tab.page.locator(".status")).to_contain_text("ZeroDivisionError")
        tab.type("Temperature", "600")
        tab.wait_for_change()
        if sys.platform == "linux":
            tasks = Path(f"/proc/{server.process.pid}/task")
            busy, deadline = len(list(tasks.iterdir())), time.monotonic() + 15
            tab.page.close()
            while len(list(tasks.iterdir())) >= busy:
                assert time.monotonic() < deadline
                time.sleep(0.1)
        assert server.stop() == 0
