"""Figures and methods for a paper, and sweeps laid over each other."""

import html
import re
from pathlib import Path

import matplotlib.figure
import pytest

import memexp_engine as mx
from benchmarks.calibration import walks
from memexp.cli import main
from memexp_engine.figures import sweep as sweep_figure
from memexp_engine.figures.bibliography import WORKS
from memexp_engine.figures.plots import PLOTS
from memexp_engine.figures.sweep_view import SweepPin, SweepView, chosen_view
from memexp_engine.models import MODELS
from memexp_engine.results.outputs import kind_of

from ..contract.test_release import SAVED
from .viewer import Viewer


@pytest.fixture(scope="module")
def sweep():
    axes = {"temperature": [1000, 1400, 2000], "coverage": [0.2, 0.45]}
    return mx.sweep("ow110", axes, size=10, samples=20_000, seed=1)


def new_axes():
    return matplotlib.figure.Figure().subplots()


def test_a_sweep_draws_only_what_was_asked_for_into_the_users_axes(sweep):
    ax = new_axes()
    assert sweep.plot("D_T_over_dmf", ax) is ax
    drawn = [y for line in ax.lines for y in line.get_ydata()]
    assert sorted(drawn) == sorted(each.tracer.D_over_dmf.value for each in sweep.points)
    assert " ".join(ax.get_title().split()) == "O/W(110): Δ = 43.7 meV, c = 0, L = 10"
    assert len(sweep.plot("D_cm", new_axes()).lines) == 2
    fits = sweep_figure.figure(chosen_view(sweep, overlay="fit")).layers
    assert len({each.colour for each in fits if each.name == "Arrhenius fit"}) == 2
    assert "<img" in sweep._repr_html_()
    with pytest.raises(mx.InputError, match="Did you mean cutoff"):
        sweep.plot("cut-off", ax)


@pytest.mark.parametrize("name", [*PLOTS, "order"])
def test_a_result_draws_each_plot_under_its_model_and_state(sweep, name):
    ax = sweep.points[0].plot(name, new_axes(), channel="D_cm")
    assert "O/W(110): T = 1000 K, θ = 0.2" in " ".join(ax.get_title().split())
    assert ax.has_data()


@pytest.mark.slow
def test_a_fit_that_is_asked_for_is_printed_and_heads_its_figure(tmp_path, capsys):
    command = "sweep carbon-in-iron T=600,800,1000 --samples 4096 --seed 1 --overlay fit --figure"
    assert main([*command.split(), str(figure := tmp_path / "fit.svg")]) == 0
    barrier = re.search(r"Effective barrier \S+ ± \S+ meV", capsys.readouterr().out)[0]
    assert barrier in figure.read_text("utf-8")


@pytest.mark.parametrize(("page", "label"), [("", "Open a saved"), ("data", "Upload a traj")])
def test_a_saved_sweep_is_sent_to_its_own_page(sweep, page, label):
    viewer = Viewer(page)
    if not page:
        viewer.act("Keep and share")
    viewer.upload(label, ("mine.json", sweep.to_json().encode()))
    assert viewer.until("mine.json is a sweep: open it on the Sweep page.")


def test_a_journals_figure_is_a_column_wide_and_its_text_is_text(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    command = "sweep lattice-gas size=6 coverage=0.2,0.4 --samples 256 --quantity D_cm --journal"
    for name in "a.svg", "a.pdf", "a.pdf":
        assert main([*command.split(), "--figure", name]) == 0
        assert kind_of(name) == "figure"
    svg, pdf = Path("a.svg").read_text("utf-8"), Path("a.pdf").read_bytes()
    assert re.search(r"<text[^>]* 8px[^>]*>Centre of mass D", svg)
    assert float(re.search(rb"MediaBox \[ 0 0 (\S+)", pdf)[1]) == pytest.approx(86 / 25.4 * 72)
    assert b"/Type3" not in pdf


def assert_cites_its_bibtex(subject):
    cited = ",".join(re.findall(r"\\cite\{(.*?)\}", subject.methods())).split(",")
    assert set(cited) == set(re.findall(r"^@\w+\{(\w+),", subject.bibtex(), re.M))
    assert subject.bibtex().count("{") == subject.bibtex().count("}")


def test_the_methods_of_a_run_and_of_a_sweep(sweep):
    text = sweep.points[0].methods()
    for fact in "O/W(110)", "T = 1000 K", "16 independent replicas of 20 particles", "20,000":
        assert fact in text
    for fact in "equilibrated by moving", "τ₀ = 4 MCS", "standard error", mx.__version__:
        assert fact in text
    assert "over 1000, 1400 and 2000 K" in sweep.methods()
    assert "did not converge" in mx.simulate("ow110", size=10, samples=16).methods()


def test_the_methods_of_data_claim_no_simulation():
    result = mx.analyze(walks.free().positions(400, 8, 2, 0), dt=0.5)
    assert "trajectories of 8 particles" in result.methods()
    assert "dt = 0.5" in result.methods()
    assert not re.search("replica|equilibrated|seed", result.methods())


@pytest.mark.parametrize("path", sorted(SAVED.glob("*.json")), ids=lambda path: path.stem)
def test_old_files_have_methods_that_do_not_claim_todays_estimator(path):
    if not isinstance(saved := mx.load(path), mx.Spreading):
        assert_cites_its_bibtex(saved)
        assert "Bayesian" not in saved.methods()


def test_every_source_is_in_the_manual():
    manual = " ".join(
        (Path(__file__).parents[2] / "docs/bibliography.md").read_text("utf-8").split()
    )
    for work in WORKS.values():
        assert work.title
        assert all(each in manual for each in (work.doi, work.title, work.journal, str(work.year)))
    for model in MODELS.values():
        assert set(model.citations) <= WORKS.keys()
        assert model.how_equilibrated


def test_a_pin_of_another_model_is_drawn_where_the_axes_agree(sweep):
    gas = mx.sweep("lattice-gas", {"coverage": [0.2, 0.4]}, size=8, samples=4096, seed=1)
    file = mx.sweep("honeycomb", {"theta": [0.1, 0.6]}, size=4, J=0, samples=4096, seed=1)
    pins = SweepPin(file, "#123456", "file"), SweepPin(sweep, "#654321", "hot")
    view = SweepView(gas, "D_T_over_dmf", pinned=pins)
    assert list(map(view.obstacle, pins)) == ["", "another parameter"]
    figure = sweep_figure.figure(view)
    [line] = (each for each in figure.layers if each.label == "file")
    assert list(line.y) == [each.tracer.D_over_dmf.value for each in file.points]
    assert figure.x.limits[0] < 0.1 < 0.6 < figure.x.limits[1]


@pytest.mark.slow
def test_the_sweep_page_keeps_its_pins_labels_its_table_and_copies_the_methods():
    link = "sweep?model=lattice-gas&size=8&tau0=1,2&precision=0.1&quantity=jump_rate"
    first = Viewer(link).until("Done.")
    assert "<th>Interval τ₀ (MCS)</th><th>Jump rate Γ (1/MCS)</th>" in re.sub(
        "</?abbr.*?>", "", first.html
    )
    first.act(">Pin<")
    second = (
        Viewer(f"{link}&coverage=0.3", first.leave()).until("Done.").until("Unpin coverage=0.5")
    )
    second.until("this sweep").act("Keep and share", "turn")
    assert "coverage θ = 0.3" in html.unescape(second.html)
    assert "Copy BibTeX" in second.html
    assert second.download("PDF").startswith(b"%PDF")
    second.act("Unpin", "open " + re.search(r"remove (#\w+)", second.html)[1])
    assert "coverage=0.5" in second.until("Opened.").link
    second.act("Unpin", "remove " + re.search(r"remove (#\w+)", second.until("Unpin").html)[1])
    second.until(lambda: "Unpin" not in second.html)
    assert not any(name.startswith("#") for name in second.leave())


def test_one_number_of_samples_in_a_link_serves_every_point():
    viewer = Viewer("sweep?model=lattice-gas&size=8&coverage=0.2,0.4&samples=64").until("Stopped")
    assert "2 of 2" in viewer.html
    viewer.leave()
