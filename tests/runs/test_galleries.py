"""Galleries: their files, the sharing of time, and what `memexp figures` writes."""

from contextlib import closing
from urllib.parse import parse_qsl, urlsplit

import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter

import memexp_engine as mx
from memexp.cli import main
from memexp.pages.learn.figures import links
from memexp.pages.sweep.form import plan_for
from memexp.resources import galleries
from memexp.widgets.state import State
from memexp_engine.analysis.derived import shapes
from memexp_engine.runs.galleries.cache import GalleryCache, packed, unpacked
from memexp_engine.runs.galleries.document import read_gallery
from memexp_engine.runs.galleries.executors import PoolExecutor
from memexp_engine.runs.galleries.scheduler import GalleryScheduler
from memexp_engine.runs.pool import Pool
from memexp_engine.runs.run import Run
from memexp_engine.runs.setup import Goal, Setup
from memexp_engine.runs.simulate import complete
from memexp_engine.runs.snapshot import Snapshot

from ..checks import assert_agrees
from .test_run import wait_until

SMALL = """
title = "<b>Mine</b>"

[[figure]]
name = "a"
caption = "Costs $5 <script>"
run = "lattice-gas size=8"
plot = "correlation"
inset = "sums"
compare = [{ quantity = "first_term", published = "<i>small" }]

[[figure]]
name = "b"
caption = "No memory"
run = "lattice-gas size=8 coverage=0.25,0.5"
quantity = "D_cm"
plot = "log-log"
marks = { "=half" = 0.5 }
compare = [{ quantity = "power", window = [0.25, 0.5] }, { quantity = "D_cm", at = "coverage=0.5" }]
"""


def written(tmp_path, text=SMALL):
    (path := tmp_path / "mine.toml").write_text(text, encoding="utf-8")
    return path


def run_until(study, enough):
    """Not for a given time, in which a busy machine might do nothing."""
    with closing(study.turns(PoolExecutor(Pool()), 600)) as turns:
        wait_until(lambda: next(turns) >= 0 and enough(), 600)


def test_the_papers_have_galleries_whose_links_open_their_states():
    ours = {name: read_gallery(path) for name, path in galleries().items()}
    assert set(ours) == {"ying-1998", "weiner-forman-1974", "khandkar-2009", "thesis"}
    assert [plate.entry.name for plate in ours["ying-1998"].plates] == list(map(str, range(1, 11)))
    for plate in (plate for each in ours.values() for plate in each.plates):
        opened = []
        for link in links(plate).values():
            query = dict(parse_qsl(urlsplit(link).query)) | {"seed": "0"}
            if plate.plan:
                view = "quantity", "axis", "style"
                opened += plan_for(
                    {k: v for k, v in query.items() if k not in view}
                ).setups.values()
            else:
                state, problems = State.from_query(query)
                assert (problems, state.setup.channels[state.channel].symbol) == (
                    [],
                    plate.entry.quantity,
                )
                opened.append(state.setup)
        assert [each.key for each in opened] == [each.key for each in plate.setups.values()]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_gallery_is_printed_as_it_was_read(tmp_path, capsys, encoding):
    text = SMALL.replace("Mine", "Grønbech")
    (path := tmp_path / "mine.toml").write_text(text, encoding=encoding)
    assert main(["figures", str(path), "--text"]) == 0
    assert capsys.readouterr().out == text


@pytest.mark.slow
def test_figures_are_written_from_sums_that_a_later_call_adds_to(tmp_path, capsys):
    path, out = written(tmp_path), tmp_path / "out"
    command = ["figures", str(path), "--out", str(out), "--seconds"]
    assert main([*command, "0.001"]) == 0
    assert "2 of 2 states have not run yet" in capsys.readouterr().out
    assert "Fig. b (provisional)" in (out / "index.html").read_text("utf-8")

    def study():
        return GalleryScheduler(read_gallery(path), GalleryCache(out / "sums"))

    first = study()
    run_until(first, lambda: not any(each.shortcomings for each in first.outcomes))
    before, second = first.outcomes[1].results["coverage=0.5"], study()
    assert second.outcomes[1].results["coverage=0.5"] == before
    run_until(second, lambda: second.outcomes[0].results[""].samples > before.samples)
    assert study().outcomes[0].results[""].samples > before.samples

    assert main([*command, "0.001"]) == 0
    assert "Warning" not in capsys.readouterr().out
    page, table = (out / "index.html").read_text("utf-8"), pd.read_csv(out / "figure-b.csv")
    assert not any(text in page for text in ("<b>", "<script>", "<i>", "provisional"))
    assert "'=half" in set(table.series)
    assert (out / "figure-a.svg").read_text("utf-8").count('id="axes_') == 2
    # Without interactions D_cm is known. The seeds are fresh, so the bound is a generous one.
    line = table[table.series == "expansion"]
    assert (abs(line.y - (1 - line.x) * 64 / (4 * 63)) < 6 * line.error).all()
    assert (line.error < 0.06 * line.y).all()

    next((out / "sums").iterdir()).write_bytes(b"PK\x03\x04 cut")
    assert main([*command, "1"]) == 2
    assert "is damaged: remove it" in capsys.readouterr().err


def test_two_runs_of_a_state_pool_into_one_with_a_smaller_error():
    runs = [
        Run(Setup.of("brownian", {"tilt": 1}, seed=n), Goal(samples=n), Pool())
        for n in (3200, 9600)
    ]
    for run in runs:
        complete(run)
    short, long = (run.snapshot for run in runs)
    joined = [
        a.joined(b) for a, b in zip(unpacked(packed(short.reports)), long.reports, strict=True)
    ]
    parts = [each.analysis.result for each in (short, long, Snapshot(short.setup, joined))]
    assert parts[2].samples == 12_800
    for read in lambda r: r.tracer.D_leading, lambda r: r.observables.drift_velocity:
        a, b, both = map(read, parts)
        assert both.value == pytest.approx((a.value + 3 * b.value) / 4, rel=1e-4)
    assert parts[2].tracer.D_leading.error < 0.6 * parts[0].tracer.D_leading.error
    assert_agrees(parts[2].tracer.D, parts[2].observables.D_exact.value, precision=0.02)


@pytest.mark.slow
def test_time_goes_where_the_error_is_largest(tmp_path):
    figure = '[[figure]]\nname="{0}"\ncaption=""\nplot="sums"\n'
    figure += 'run="brownian friction={0}"\nprecision={1}\n'
    precisions = enumerate([0.5, 0.5, 0.5, 1e-5], 1)
    text = 'title=""\n' + "".join(figure.format(*each) for each in precisions)
    study = GalleryScheduler(read_gallery(written(tmp_path, text)))

    def seconds():
        return [each.seconds for each in study._states.values()]

    run_until(study, lambda: min(seconds()) > 0 and sum(seconds()) > 12)
    assert seconds()[3] > 1.5 * np.mean(seconds()[:3])


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (
            'plot = "log-log"',
            'plot = "loglog"',
            "Figure b: Unknown plot 'loglog'. Did you mean log-log",
        ),
        ('inset = "sums"', 'insert = "sums"', "unknown field `insert`"),
        ('name = "a"', 'name = "../a"', r"figure\[0\].name"),
        ('name = "a"', 'name = "B"', "same name"),
        ("size=8 cov", "sise=8 cov", "Did you mean size"),
        ('"lattice-gas size=8"', '"lattice-gas \'size"', "No closing quotation"),
        ('"lattice-gas size=8"', '""', "Unknown model"),
        ('"lattice-gas size=8"', '"absent.toml"', "Cannot read"),
        ('at = "coverage=0.5"', 'at = "coverage=0.6"', "Choose from: coverage=0.25, coverage=0.5"),
        (', at = "coverage=0.5"', "", "Unknown at"),
        (", window = [0.25, 0.5]", "", "power needs a window"),
        ('"first_term"', '"power"', "Unknown quantity to compare"),
        ('plot = "log-log"', 'plot = "log-log"\naxis = "z"', "has no axis z"),
        ('plot = "log-log"', 'plot = "log-log"\ninset = "msd"', "single runs only"),
        ("title = ", "title ", "line 2"),
        ("title = ", "#" * 100_000, "at most 100,000 bytes"),
    ],
    ids=lambda text: text[:24],
)
def test_a_mistake_names_its_place_and_its_remedy(tmp_path, old, new, message):
    with pytest.raises(mx.InputError, match=message):
        read_gallery(written(tmp_path, SMALL.replace(old, new)))


def test_numbers_read_off_the_curves_of_a_known_walk():
    """C(k) = ρᵏ, so that S misses the share 2ρᵏ⁺¹/(1 + ρ) after k terms."""
    rho, noise = 0.8, np.random.default_rng(0).normal(size=(20_000, 200, 1))
    channel = mx.analyze(lfilter([1], [1, -rho], noise, axis=0)[100:].cumsum(axis=0)).tracer
    assert_agrees(shapes.first_term(channel), rho, precision=0.005)
    terms = np.log(0.1 * (1 + rho) / 2) / np.log(rho) - 1
    assert_agrees(shapes.terms_until(channel, 0.1), terms, precision=0.05)
    assert shapes.terms_until(channel, 1e-4) is None
    assert_agrees(shapes.msd_exponent(channel, (1, 2)), np.log2(2 + 2 * rho), precision=0.005)
    assert shapes.msd_exponent(channel, (1, 1e9)) is None
