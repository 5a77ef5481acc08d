import json
import pickle

import numpy as np
import pytest

from memexp_engine.data import AnalysisOptions, DataError, FluxOptions, Request, examine
from memexp_engine.text import decoded

EVERYTHING = {
    "dt": "0.04", "scale": 2, "axes": "y, X", "frames": slice(-90, None, 2), "select": "Li",
    "reference": "O", "molecules": True, "topology": "a.psf", "box": "3×4", "max_step": 1,
    "columns": {"x": "a", "z": None}, "drop_stuck": True, "exposure": 0.01, "charge": "Li=1 O=-2",
    "temperature": "20C,300K", "extrapolate": "0C", "radius": "0.5um", "viscosity": "1 mPa·s",
    "length_unit": "µm", "time_unit": "s",
}  # fmt: skip
SERIES = {"kind": "stress", "columns": "a,b", "units": "lj", "volume": "2", "temperature": 1}


@pytest.mark.parametrize(
    ("kind", "given"),
    [
        (AnalysisOptions, {}),
        (AnalysisOptions, EVERYTHING),
        (AnalysisOptions, {"timestep": 2, "remove_drift": True, "frames": "0:"}),
        (FluxOptions, SERIES),
    ],
)
def test_the_given_options_parse_back_from_json(kind, given):
    options = kind(**given)
    assert options.given.keys() == given.keys()
    assert kind(**json.loads(json.dumps(options.given))) == options


@pytest.mark.parametrize("encoding", ["cp1252", "utf-8", "utf-8-sig", "utf-16", "utf-32"])
@pytest.mark.parametrize("text", ["µ", "20 °C", 'unit = "Å"\r\nx = 1\r'])
def test_short_texts_in_each_encoding(text, encoding):
    assert decoded(text.encode(encoding)) == text.replace("\r\n", "\n").replace("\r", "\n")


def refusal(*sources):
    with pytest.raises(DataError) as caught:
        examine(Request(sources, AnalysisOptions()))
    return caught.value


def test_a_refusal_carries_what_was_understood_and_offers_a_series(tmp_path):
    (path := tmp_path / "flux.csv").write_text("Step,pxy\n" + "1,0.5\n" * 20)
    error = refusal(path)
    assert error.info.description == {"file": "flux.csv", "format": "table"}
    assert (error.info.header, error.info.first_rows[0]) == (["Step", "pxy"], ["1", "0.5"])
    assert [each.option for each in error.alternatives] == ["kind"]
    assert pickle.loads(pickle.dumps(error)).args == error.args


def test_a_refused_replica_is_named_once_whatever_its_name(tmp_path, walk):
    np.save(good := tmp_path / "good.npy", walk)
    (tmp_path / "table").write_text("Only a few words.")
    (tmp_path / "blank").write_text("")
    assert str(refusal(good, tmp_path / "table")).startswith("table: This seems to be text")
    assert str(refusal(good, tmp_path / "blank")) == "blank is empty."
    assert not refusal(good, tmp_path / "table").alternatives
