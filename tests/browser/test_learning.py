"""Lessons, the projector, the keyboard, accessibility, and the guide to adding a model."""

import json
import re
import subprocess
import sys

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from ..faces.test_lessons import LESSONS
from .driver import ROOT, Server

pytestmark = pytest.mark.slow


def test_every_step_opens_with_one_click_and_has_a_link(visit):
    tab = visit("learn")
    tab.wait_for_curve()
    steps = [
        (name, number, step)
        for name, lesson in LESSONS.items()
        for number, step in enumerate(lesson.steps, 1)
    ]
    for name, number, step in steps:
        expect(tab.page.get_by_role("heading", name=step.question)).to_be_visible()
        expect(tab.page).to_have_url(re.compile(f"lesson={name}&step={number}"))
        if step is not steps[-1][2]:
            tab.press("Next")
    assert tab.wait_for_curve()[0] > 0
    tab.page.get_by_text("Why?").press("Enter")
    expect(tab.page.locator("math[display=block]")).to_be_visible()
    assert tab.page.locator("canvas:visible").count() > 0


def test_presentation_mode_by_keyboard(visit):
    tab = visit()
    tab.wait_for_curve()
    for _ in range(30):
        tab.page.keyboard.press("Tab")
        if tab.page.get_by_role("switch", name="Present").evaluate("box => box.matches(':focus')"):
            break
    tab.page.keyboard.press("Space")
    expect(tab.page).to_have_url(re.compile("present=sums,memory"))
    expect(tab.page.locator(".heading h2:visible")).to_have_text(["Partial sums", "Memory"])


@pytest.mark.parametrize(
    ("address", "ready"),
    [
        ("?theme=dark", ".status.good"),
        ("sweep?model=lattice-gas&coverage=0.2,0.4&seconds=0.2", "table.numbers"),
        ("learn?lesson=6-inertia", ".status.good"),
    ],
)
def test_axe_finds_nothing_serious_in_our_markup(visit, address, ready):
    tab = visit(address)
    expect(tab.page.locator(ready)).to_be_visible()
    serious = [
        (violation["id"], node["html"][:150])
        for violation in Axe().run(tab.page).response["violations"]
        for node in violation["nodes"]
        if violation["impact"] in ("serious", "critical")
        and not re.search(r"bk-|Mui| sx=", node["html"].split(">")[0])  # Bokeh's and Material's
    ]
    assert serious == []


REGISTER = """
import re, pathlib, memexp_engine.models as models
text = pathlib.Path("docs/architecture.md").read_text(encoding="utf-8")
example = re.search("```python\\n(.*?)```", text, re.DOTALL)[1]
assert example.count("\\n") < 60
module = {"__package__": "memexp_engine.models", "__name__": "example"}
exec(example, module)
models.MODELS["run-and-tumble"] = module["RunAndTumble"]
"""


def test_the_guides_example_appears_everywhere(visit):
    script = REGISTER + "import sys, app.cli; sys.exit(app.cli.main())"
    command = "sweep run-and-tumble tumbling=0.2,0.5 --samples 20000 --seed 1 --json"
    arguments = command.split()
    for point in json.loads(
        subprocess.check_output([sys.executable, "-c", script, *arguments], cwd=ROOT)
    )["points"]:
        chance, D = point["parameters"]["tumbling"], point["tracer"]["D"]
        assert D["value"] == pytest.approx((2 - chance) / chance / 4, abs=3.5 * D["error"])
        assert D["error"] < 0.02 * D["value"]
    with Server(prelude=REGISTER) as server:
        tab = visit("?model=run-and-tumble&speed=2", url=server.url)
        assert tab.wait_for_curve()[0] == pytest.approx(1)
        expect(tab.field("Tumbling")).to_have_value("0.2")
        tab.page.close()
