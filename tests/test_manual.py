"""The tutorials work as they are written, and the manual agrees with the code."""

import re

import pytest

import memexp_engine as mx
from docs.scripts import api
from docs.scripts.tutorials import MANUAL, TUTORIALS, follow
from memexp.hosts.server.manual import page
from memexp_engine.figures.sweep_view import SweepView

from .checks import assert_agrees


@pytest.fixture
def followed(tmp_path):
    def run(number, name):
        follow(TUTORIALS[number - 1], tmp_path)
        assert (tmp_path / f"{name}.png").read_bytes().startswith(b"\x89PNG")
        return mx.load(tmp_path / f"{name}.json")

    return run


def test_the_four_plots(followed, capsys):
    result = followed(1, "crowd")
    first, second = capsys.readouterr().out.split("lattice-gas cov")[1:]
    assert "(provisional)" in first
    assert "(provisional)" not in second
    assert_agrees(result.tracer.D, 0.01273, 2e-5, precision=0.005)
    exact, found = 102 / (4 * 1023), result.collective.D
    # The run stops at an error that is relative to its own value.
    assert_agrees(found, exact, precision=0.005 * found.value / exact)


@pytest.mark.slow
def test_your_lattice(followed):
    view = SweepView(followed(2, "ions"))
    free, repelling = (view.arrhenius(each.points)[0].barrier for each in view.families)
    assert_agrees(free, 0.3 * 11604.5, precision=0.01)
    assert repelling.value > free.value + 5 * repelling.error


@pytest.mark.slow
def test_a_conductivity(followed):
    result = followed(3, "salt")
    assert result.transport.conductivity.converged
    assert_agrees(result.transport.conductivity.D, 8.608, precision=0.06)
    assert_agrees(result.observables.nernst_einstein, 1.5 * 8.608, precision=0.02)


def test_boltzmanns_constant(followed, capsys):
    result = followed(4, "beads")
    assert "--remove-drift" in capsys.readouterr().out
    assert result.tracer.converged
    assert_agrees(result.observables.boltzmann_constant, 1.380649e-23, precision=0.03)
    assert_agrees(result.observables.localisation_error, 0.08, precision=0.05)


def test_the_api_page_is_that_of_the_docstrings():
    assert api.PAGE.read_text("utf-8") == api.text(), "Run python -m docs.scripts.api"


def test_every_link_leads_to_a_page_a_heading_or_a_picture():
    root = MANUAL.parent
    for path in *MANUAL.rglob("*.md"), *root.glob("*.md"):
        prose = re.sub(r"(?ms)^(`{3,}).*?^\1$", "", path.read_text("utf-8"))
        for file, heading in re.findall(r"\]\((?!https:)([^)#]*)#?([^)]*)\)", prose):
            target = (path.parent / file).resolve() if file else path
            assert target.is_file(), f"{path.name} links to {file}"
            if heading:
                assert f'id="{heading}"' in page(target.relative_to(MANUAL).as_posix()), path.name


def test_the_citation_and_the_changelog_name_this_version():
    for name in "CITATION.cff", "CHANGELOG.md":
        assert f" {mx.__version__}\n" in (MANUAL.parent / name).read_text("utf-8")
