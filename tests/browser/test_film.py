"""The film of the system."""

import pytest
from playwright.sync_api import expect

from .driver import ENDLESS

# Counts the server's messages, and lets a test hide the tab, which headless Chromium never does.
WATCH = """
window.messages = 0
const Socket = WebSocket, animate = requestAnimationFrame, waiting = []
window.WebSocket = class extends Socket {
    constructor(...all) {
        super(...all)
        this.addEventListener("message", ({ data }) => { window.messages += data.length > 500 })
    }
}
window.requestAnimationFrame = (step) => document.hidden ? waiting.push(step) : animate(step)
window.hide = (hidden) => {
    Object.defineProperty(document, "hidden", { value: hidden, configurable: true })
    document.dispatchEvent(new Event("visibilitychange"))
    waiting.splice(0).forEach((callback) => requestAnimationFrame(callback))
}"""


def watched(visit, address, script=WATCH):
    tab = visit(address)
    tab.page.add_init_script(script)
    tab.page.reload()
    return tab


def spot(tab):
    return [int(each) for each in tab.film("spot").split(",")]


@pytest.mark.slow
def test_the_film_moves_between_messages_and_after_the_numbers_have_converged(visit):
    tab = watched(visit, "?model=brownian&barrier=0&precision=0.05")
    expect(tab.page.locator(".status")).to_contain_text("Converged to ±5%")
    tab.wait_for_film("reel", "value > 1")
    messages, painted = tab.page.evaluate("messages"), int(tab.film("painted"))
    places = set()
    while int(tab.film("painted")) < painted + 120:
        places.add(tab.film("spot"))
        tab.page.wait_for_timeout(50)
    assert len(places) > 4
    assert tab.page.evaluate("messages") - messages < 12


@pytest.mark.slow
def test_a_click_tags_a_particle_whose_back_hops_are_counted(visit):
    tab = visit(f"?model=lattice-gas&size=12&coverage=0.9&{ENDLESS}")
    speed = tab.page.get_by_role("combobox", name="Film speed")
    expect(tab.page.locator(".film .key")).to_contain_text("1 s of film =")
    speed.select_option("still")
    tab.page.wait_for_timeout(500)
    first, (x, _), size = tab.film("tagged"), spot(tab), tab.canvas.bounding_box()
    far = {"x": size["width"] / 2 + (80 if x < size["width"] / 2 else -80), "y": size["height"] / 2}
    tab.canvas.click(position=far)
    tab.wait_for_film("tagged", f"value != {first}")
    assert spot(tab) == pytest.approx([far["x"], far["y"]], abs=1.4 * size["width"] / 12)
    speed.select_option("4×")
    tab.wait_for_film("backHops", "value > 0")
    assert int(tab.film("backHops")) < int(tab.film("hops"))

    tab.press("Enlarge")
    assert tab.canvas.bounding_box()["width"] > 2 * size["width"]
    tab.page.keyboard.press("Escape")
    assert tab.canvas.bounding_box()["width"] == size["width"]


@pytest.mark.slow
def test_a_hidden_tab_is_sent_nothing(visit):
    tab = watched(visit, f"?{ENDLESS}")
    tab.wait_for_film("reel", "value > 0")
    tab.wait_for_change()
    tab.page.evaluate("hide(true)")
    tab.page.wait_for_timeout(2000)  # for what was under way
    messages = tab.page.evaluate("messages")
    tab.page.wait_for_timeout(3000)
    assert tab.page.evaluate("messages") == messages
    reel = tab.film("reel")
    tab.page.evaluate("hide(false)")
    tab.wait_for_change()
    tab.wait_for_film("reel", f"value > {reel} + 1")


@pytest.mark.slow
def test_reduced_motion_starts_still_and_a_box_turns_when_dragged(visit):
    tab = visit("?model=fluid&particles=108", reduced_motion="reduce")
    expect(tab.page.locator(".film .key")).to_contain_text("1 s of film =")
    expect(tab.page.get_by_role("combobox", name="Film speed")).to_have_value("still")
    tab.page.wait_for_timeout(1000)
    before, tagged = tab.film("spot"), tab.film("tagged")
    tab.page.wait_for_timeout(1000)
    assert tab.film("spot") == before
    size = tab.canvas.bounding_box()
    assert spot(tab) == pytest.approx(
        [size["width"] / 2, size["height"] / 2], abs=size["width"] / 8
    )
    tab.canvas.drag_to(tab.canvas, target_position={"x": 20, "y": 40})
    tab.wait_for_film("spot", f"value != '{before}'")
    assert tab.film("tagged") == tagged


@pytest.mark.slow
@pytest.mark.parametrize(
    "script",
    [
        "delete window.OffscreenCanvas",
        "delete HTMLCanvasElement.prototype.transferControlToOffscreen",
        "window.Worker = class extends Worker { constructor(address) { super(address) } }",
    ],
    ids=["offscreen canvas", "transfer", "module workers"],
)
def test_an_older_browser_loses_only_the_film(visit, script):
    tab = watched(visit, f"?{ENDLESS}", script)
    expect(tab.page.locator(".screen")).to_have_text("The film needs a newer browser.")
    tab.wait_for_change()


@pytest.mark.slow
def test_a_fault_in_the_film_is_shown_in_its_place_and_the_plots_go_on(visit):
    script = "Worker.prototype.postMessage = () => { throw Error('broken') }"
    tab = watched(visit, f"?{ENDLESS}", script)
    failure = tab.page.locator(".failure")
    expect(failure).to_contain_text("Error: broken")
    assert failure.bounding_box()["width"] <= tab.page.locator(".screen").bounding_box()["width"]
    tab.wait_for_change()
    assert set(tab.faults) == {"broken"}
    tab.page.close()
    tab.faults.clear()
