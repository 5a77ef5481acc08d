"""The Spread page: its links, its files, and what it exports."""

import csv
import html
import io
import json
import re
import runpy
import shlex
import sys

import pytest

import memexp_engine as mx
from memexp.cli import main
from memexp_engine.figures.numbers import written

from .viewer import Viewer


@pytest.mark.parametrize(
    ("link", "model"), [("spread", "lattice-gas"), ("spread?size=32&temperature=700", "ow110")]
)
def test_it_opens_on_the_lattice_gas_and_an_old_link_keeps_its_model(link, model):
    viewer = Viewer(link)
    assert f"model={model}&" in viewer.link
    assert "mistake" not in viewer.html
    viewer.leave()


@pytest.mark.slow
def test_the_exports_and_the_copied_command_give_what_is_on_the_screen(capsys):
    viewer = Viewer("spread?start=line&size=32&samples=32,4000").until("Done.")
    viewer.act("Keep and share")
    saved = json.loads(viewer.download("JSON"))
    rows = list(csv.DictReader(io.StringIO(viewer.download("CSV").decode("utf-8-sig"))))
    assert (rows[0]["quantity"], float(rows[0]["value"])) == ("D", saved["D"]["value"])
    assert float(rows[-1]["fick"]) == saved["profiles"][-1]["reference"][-1]
    assert viewer.download("PNG").startswith(b"\x89PNG")
    assert viewer.download("PDF").startswith(b"%PDF")
    assert b"memexp spread lattice-gas" in viewer.download("HTML")
    command, python = map(html.unescape, re.findall(r'data-copy="([^"]+)"', viewer.html))
    assert main([*shlex.split(command)[1:], "--json"]) == 0
    assert json.loads(capsys.readouterr().out) == saved
    exec(python, names := {})
    assert names["result"].to_dict() == saved
    viewer.leave()


@pytest.mark.slow
def test_a_draft_comes_from_build_and_stays_in_the_menu():
    text = mx.load_model("honeycomb").lattice_file.replace("A honeycomb adlayer", "<b>Mine</b>")
    build = Viewer(f"build?model={mx.lattice_model(text).link_name()}&J=0.5&theta=0.2")
    link = html.unescape(re.search(r'href="(spread\?.*?)"', build.until("Spread a").html)[1])
    build.leave()
    viewer = Viewer(link).until("erfc</span>")
    assert "J=0.5" in viewer.link
    assert not any(each in viewer.html for each in ("mistake", "theta", "<b>"))
    viewer.act(">Model<", "Percolation")
    assert "model=percolation" in viewer.link
    viewer.act(">Model<", "Your own: <b>Mine</b>")
    assert "model=file-" in viewer.link
    viewer.leave()


def test_a_link_to_a_mixture_says_why_it_cannot_spread():
    viewer = Viewer("spread?model=binary-alloy&c=0.2")
    assert "needs one mobile species" in viewer.html
    viewer.leave()


@pytest.mark.filterwarnings("ignore:.*found in sys.modules")
def test_it_offers_a_pdf_only_where_one_can_be_drawn(monkeypatch):
    def offered():
        return set(runpy.run_module("memexp.exports.spreading")["FORMATS"])

    assert offered() == {"json", "csv", "png", "svg", "pdf", "html"}
    monkeypatch.setitem(sys.modules, "matplotlib", None)  # as on a static site
    assert offered() == {"json", "csv", "png", "svg", "html"}


@pytest.mark.slow
def test_a_spreading_that_has_ended_can_be_restarted():
    viewer = Viewer("spread?start=line&size=32&samples=8,4000&window=2:8").until("Done.")
    viewer.act(">Restart<")
    viewer.until(lambda: re.search(r"\b\d{2,} bands", viewer.html))
    assert "samples=8," not in viewer.link
    assert all(each in viewer.link for each in ("start=line", "size=32", "window=2:8"))
    viewer.leave()


@pytest.mark.slow
def test_real_units_lead_with_the_customary_one_and_a_window_takes_the_times_as_shown():
    viewer = Viewer("spread?model=carbon-in-iron&start=line&samples=8,256").until("Done.")
    viewer.act("Time window", "1:5")
    assert re.search("they are [^e]* × 10⁻", viewer.until("No profile").html)
    viewer.act("Time window", "100 ns : 0,4 µs")
    assert "window=1e-07:4e-07" in viewer.link
    viewer.until("Done.").act("Keep and share")
    D = mx.Estimate(**json.loads(viewer.download("JSON"))["D"])
    assert f'data-name="D">{written(D * mx.Estimate(1e-16, 0))}<' in viewer.html
    assert f"cm²/s · {written(D)} Å²/s" in viewer.html
    viewer.leave()
