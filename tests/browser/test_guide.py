"""The guide to adding a model, as it stands in the manual."""

import json
import subprocess
import sys

import pytest
from playwright.sync_api import expect

from .driver import ROOT, Server

pytestmark = pytest.mark.slow

REGISTER = """
import re, pathlib, memexp_engine.models as models
text = pathlib.Path("docs/own-model.md").read_text(encoding="utf-8")
example = re.search("```python\\n(.*?)```", text, re.DOTALL)[1]
assert example.count("\\n") < 60
module = {"__name__": "example"}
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
        expect(tab.page.locator(".heading h2:visible")).to_have_count(5)
        tab.page.goto(f"{server.url}sweep?model=run-and-tumble&tumbling=0.2,0.5&seconds=0.2")
        expect(tab.page.locator("table.numbers a")).to_have_text(["0.2", "0.5"])
        tab.page.close()
        assert not server.tracebacks
