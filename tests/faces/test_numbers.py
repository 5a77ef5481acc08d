"""How pages and figures write numbers."""

import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from memexp.markup import typeset
from memexp_engine import Estimate
from memexp_engine.figures.description import Axis
from memexp_engine.figures.numbers import column, without_e, written, written_time

from ..browser.driver import value_of


@pytest.mark.parametrize(
    ("number", "text"),
    [
        (Estimate(0.0060843, 0.0000061), "(6.084 ± 0.006) × 10⁻³"),
        (Estimate(1.372e7, 2.1e5), "(1.372 ± 0.021) × 10⁷"),
        (Estimate(-0.28651, 0.00204), "−0.2865 ± 0.0020"),
        (Estimate(1713.2, 52), "1710 ± 50"),
        (Estimate(0.5, 0.0999), "0.50 ± 0.10"),
        (Estimate(-1e-9, 2e-5), "(0.0 ± 2.0) × 10⁻⁵"),
        (Estimate(0.25, 0), "0.25"),
        (Estimate(0, 0), "0"),
        (Estimate(0.25, math.inf), "0.25 ± ∞"),
        (3.7e-8, "3.7 × 10⁻⁸"),
        (1e-8, "10⁻⁸"),
        (1200.0, "1200"),
    ],
)
def test_a_number(number, text):
    assert written(number) == text


@given(st.floats(-10, 10), st.floats(1e-9, 100), st.integers(-40, 40))
def test_rounding_moves_a_value_by_a_small_part_of_its_error(value, error, power):
    estimate = Estimate(value * 10.0**power, error * 10.0**power)
    assert abs(value_of(written(estimate)) - estimate.value) < 0.15 * estimate.error


def test_a_column_and_an_axis_share_a_power():
    small, large = Estimate(2e-5, 1e-6), Estimate(3e-4, 1e-5)
    assert column([small, None, large]) == ["(0.200 ± 0.010) × 10⁻⁴", "—", "(3.00 ± 0.10) × 10⁻⁴"]
    assert column([small, Estimate(3, 0.1)]) == ["(2.00 ± 0.10) × 10⁻⁵", "3.00 ± 0.10"]
    assert Axis("S(t) (a²/MCS)", limits=(0, 0.005)).scale() == (-3, "S(t) (10⁻³ a²/MCS)")
    assert Axis("P(x)", limits=(0, 2e5)).scale() == (5, "P(x) (10⁵)")
    assert Axis("t (s)", True, (1e-9, 1e-5)).scale() == (0, "t (s)")


def test_a_time_gets_the_unit_that_suits_it():
    assert written_time(3.71e-8, "s", digits=2) == "37 ns"
    assert written_time(999.9, "ps") == "1 ns"
    assert written_time(2e5, "MCS") == "2 × 10⁵ MCS"


def test_a_message_loses_its_e_but_names_and_settings_keep_theirs():
    assert without_e("from 2.5e-07 to 1e+06.") == "from 2.5 × 10⁻⁷ to 10⁶."
    assert without_e(kept := "dt=1e-05 in run-1e-05 and 1e-05.csv") == kept
    assert typeset("<MCSx> D_DMF") == "&lt;MCSx&gt; D<sub>DMF</sub>"
