import shutil
import subprocess
import sys

import pytest

from memexp.resources import ASSETS
from memexp_engine.models.lattice_files import examples

from ..browser.conftest import browser  # noqa: F401
from ..browser.driver import ROOT, Tab
from .host import StaticHost

LESSON = "# Our own lesson\n## Does it hop?\n```run\nmodel=our-net-file\n```\nIt has $D$.\n"
LESSON += "\n![A sketch](logo.svg)\n"
WALK = """
import memexp

class Drunkard(memexp.Walk):
    def step(self, state, rng):
        return rng.normal(size=(self.walkers, 2))
"""


def publish(*arguments):
    """In a process of its own, since it adds to the menu of models."""
    script = "import sys, memexp.cli; sys.exit(memexp.cli.main())"
    command = [sys.executable, "-c", script, "publish", *arguments]
    return subprocess.run(command, cwd=ROOT, capture_output=True, text=True)


@pytest.fixture(scope="session")
def site(tmp_path_factory):
    """With a lecturer's lesson, lattice file and Python model besides ours."""
    own = tmp_path_factory.mktemp("lecturer")
    (lessons := own / "lessons").mkdir()
    shutil.copy(ASSETS / "logo.svg", lessons)
    (lessons / "99-own.md").write_text(LESSON)
    (lessons / "marks.csv").write_text("private")
    untitled = (each for each in examples()["honeycomb"].splitlines() if each[:5] != "title")
    (own / "net.toml").write_text("\n".join(['title = "Our net"', *untitled]), "utf-8")
    (own / "walk.py").write_text(WALK)
    folder = tmp_path_factory.mktemp("host") / "lab"
    done = publish(folder, "--lessons", lessons, "--model", own / "net.toml", own / "walk.py")
    assert done.returncode == 0, done.stderr
    return folder


@pytest.fixture(scope="session")
def host(site):
    with StaticHost(site) as running:
        yield running


@pytest.fixture
def visit(browser, host):  # noqa: F811
    """Opens tabs, and fails on an error in one or a call to another host."""
    tabs = []

    def open_tab(address="", url=host.url):
        tabs.append(Tab(browser, url + address))
        return tabs[-1]

    yield open_tab
    faults = [fault for tab in tabs for fault in tab.faults]
    for tab in tabs:
        tab.page.close()
    assert not faults
