"""`memexp.live` in a real JupyterLab."""

import json
import os
import secrets
import subprocess
import sys
import time

import nbformat
import pytest
from playwright.sync_api import expect

from .driver import ROOT, Tab

CELLS = [
    'import memexp\ngas = memexp.live("lattice-gas", coverage=0.3, precision=0.05)\ngas',
    """class Drunkards(memexp.Walk):
    def start(self, rng): return None
    def step(self, state, rng): return rng.normal(size=(self.walkers, 2))
own = memexp.live(Drunkards, precision=0.05)
own""",
    'print("coverage is", gas.result.parameters["coverage"])\nown.close()',
]


@pytest.fixture
def lab(tmp_path):
    """The address of a notebook of these cells, in a JupyterLab with no settings of the user's."""
    notebook = nbformat.v4.new_notebook(cells=[*map(nbformat.v4.new_code_cell, CELLS)])
    notebook.metadata.kernelspec = {"name": "python3", "display_name": "Python 3"}
    nbformat.write(notebook, tmp_path / "live.ipynb")
    folders = "JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR", "IPYTHONDIR"
    own = dict.fromkeys(folders, str(home := tmp_path / "home"))
    own |= {"JUPYTER_TOKEN": (token := secrets.token_hex()), "PYTHONPATH": str(ROOT)}
    options = [
        *("--no-browser", "--allow-root", "--ip=127.0.0.1", "--port=0", "--expose-app-in-browser"),
        *("--LabApp.news_url=None", "--LabApp.extension_manager=readonly"),
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    ]
    command = [sys.executable, "-m", "jupyterlab", *options]
    with subprocess.Popen(command, cwd=tmp_path, env=os.environ | own) as server:
        try:
            while not (written := [*home.glob("jpserver-*-open.html")]):
                assert server.poll() is None
                time.sleep(0.1)
            facts = written[0].with_name(written[0].name.replace("-open.html", ".json"))
            yield f"{json.loads(facts.read_text())['url']}lab/tree/live.ipynb?token={token}"
        finally:
            server.terminate()


@pytest.mark.slow
def test_two_live_pages_in_jupyterlab(browser, lab, tmp_path):
    page = (tab := Tab(browser, lab, height=2000)).page
    expect(page.locator("#jp-main-statusbar")).to_contain_text("| Idle")

    def command(name):
        page.evaluate("name => { jupyterapp.commands.execute(name) }", name)

    command("notebook:run-cell-and-select-next")
    command("notebook:run-cell-and-select-next")
    gas, own = (page.frame_locator("iframe[title=memexp]").nth(at) for at in range(2))
    for frame in gas, own:
        expect(frame.locator(".status")).to_contain_text("Converged")
        expect(frame.locator(".screen canvas[data-painted]")).to_be_visible()
        expect(frame.locator(".bk-Figure").first).to_be_visible()
    assert gas.locator("button.chosen img").evaluate("picture => picture.naturalWidth")
    expect(gas.get_by_role("link")).to_have_count(0)

    gas.get_by_role("button", name="Pin", exact=True).click()
    field = gas.get_by_role("textbox", name="Coverage").first
    field.fill("0.6")
    field.press("Enter")
    expect(gas.locator(".pin")).to_contain_text("coverage=0.3")
    expect(own.locator(".pin")).to_have_count(0)

    page.locator(".jp-Cell .jp-InputPrompt").nth(0).click()
    command("notebook:move-cell-down")  # which loads a frame again
    command("notebook:move-cell-up")
    expect(gas.locator(".pin")).to_contain_text("coverage=0.3")

    page.locator(".jp-Cell .jp-InputPrompt").nth(2).click()
    command("notebook:run-cell")
    expect(page.locator(".jp-OutputArea").nth(2)).to_contain_text("coverage is 0.6")
    expect(page.locator("iframe[title=memexp]")).to_have_count(1)
    page.evaluate("jupyterapp.commands.execute('docmanager:save').then(() => {})")
    saved = (tmp_path / "live.ipynb").read_text("utf-8")
    assert "coverage is 0.6" in saved
    assert len(saved) < 10_000
    assert not tab.faults
    page.close()
