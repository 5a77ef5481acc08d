"""Options as people type them."""

import pytest

import memexp_engine as mx
from memexp_engine.data import AnalysisOptions


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ({"dt": "40 ms"}, {"dt": 0.04, "time_unit": "s"}),
        ({"dt": "1/25"}, {"dt": 0.04}),
        ({"dt": "0,04", "time_unit": "s"}, {"dt": 0.04, "time_unit": "s"}),
        ({"dt": "1/25 s", "exposure": "10ms"}, {"dt": 0.04, "exposure": 0.01, "time_unit": "s"}),
        ({"timestep": "2 fs", "time_unit": "ps"}, {"timestep": 0.002, "time_unit": "ps"}),
        ({"dt": "1e-3 min"}, {"dt": 0.001, "time_unit": "min"}),
        ({"scale": "0.1 µm"}, {"scale": 0.1, "length_unit": "µm"}),
        ({"scale": "160 nm/px", "length_unit": "um"}, {"scale": 0.16, "length_unit": "um"}),
        ({"temperature": "300 K"}, {"temperature": [300]}),
        ({"temperature": ["20,5 °C", "−10C"]}, {"temperature": [293.65, 263.15]}),
        ({"radius": "0,5 µm", "viscosity": "1 mPa s"}, {"radius": 5e-7, "viscosity": 1e-3}),
    ],
)
def test_a_value_is_taken_with_its_unit(typed, meant):
    options = AnalysisOptions(**typed)
    assert options.given == meant
    assert AnalysisOptions(**meant) == options


@pytest.mark.parametrize(
    ("typed", "message"),
    [
        ({"dt": "1,000"}, "two ways: write 1000 or 1.000"),
        ({"dt": "25 Hz"}, "Unknown unit 'Hz'"),
        ({"dt": "3 µm"}, "Unknown unit 'µm'"),
        ({"dt": "40 ms", "time_unit": "ticks"}, "Unknown unit 'ticks'"),
        ({"dt": "1/0"}, "must be a number"),
        ({"temperature": "70 F"}, "Unknown unit of temperature"),
    ],
)
def test_what_is_not_understood_is_refused(typed, message):
    with pytest.raises(mx.InputError, match=message):
        AnalysisOptions(**typed)
