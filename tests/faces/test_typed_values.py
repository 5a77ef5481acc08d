"""The pages' fields take a value as people type it."""

import re

import pytest

from memexp_engine.typed import plain

from .viewer import Viewer


@pytest.mark.parametrize(
    ("text", "unit", "bare"),
    [
        ("700 K", "K", "700"),
        ("43,7meV", "meV", "43.7"),
        ("−0,5 kT", "kT", "-0.5"),
        ("1/4", "", "0.25"),
        ("0.5 %", "", "0.005"),
        ("320 ns", "s", "3.2e-07"),
        ("2 us", "ns", "2000"),
        ("3 A", "Å", "3"),
    ],
)
def test_a_typed_value_becomes_a_bare_number(text, unit, bare):
    assert plain(text, unit) == bare


@pytest.mark.parametrize(
    "text", ["20 °C", "0.1 eV", "5%", "1,000", "-1,000", "1,2,3", "1/0", "1e99", ""]
)
def test_another_unit_or_a_doubtful_number_is_left_as_it_was_typed(text):
    assert plain(text, "K") == text


def test_explore_takes_a_unit_a_comma_and_a_percentage():
    viewer = Viewer("?model=ow110&size=12")
    viewer.act("Temperature T (K)", "700 K")
    viewer.act("Coverage θ", "0,25")
    viewer.act("More settings")
    viewer.act("Target precision", "1%")
    viewer.act("Temperature T (K)", "500 °C")
    assert "temperature must be a number" in viewer.html
    assert re.search(r"temperature=700&coverage=0\.25&.*precision=0\.01", viewer.link)
    viewer.leave()


@pytest.mark.parametrize(
    ("text", "shown"), [("0,125", "0.125"), ("1/8 a²/MCS", "0.125"), ("2e-8", "2 × 10⁻⁸")]
)
def test_a_prediction_counts_once_it_is_a_number_and_is_compared_in_its_unit(text, shown):
    viewer = Viewer("learn?lesson=2-tagged-and-crowd")
    viewer.act("Predict", "predict about half")
    assert "Type one number" in viewer.html
    viewer.act("Predict", f"predict {text}")
    assert f"You predicted <strong>{shown}</strong>" in viewer.html
    assert "Type one number" not in viewer.html
    viewer.until("The run gives <strong>0.")
    assert re.search(r"The run gives <strong>[^<]* a²/MCS", viewer.html)
    viewer.leave()


def test_a_sweeps_limits_take_a_percentage_and_a_unit_of_time():
    viewer = Viewer("sweep?model=lattice-gas&size=8&coverage=0.2,0.6&precision=0.2").until("Done.")
    viewer.act("More settings")
    viewer.act("Target precision", "10%")
    viewer.act("Time limit a point", "2 min")
    viewer.act(">Start<")
    assert "precision=0.1&seconds=120" in viewer.until("Done.").link
    viewer.leave()
