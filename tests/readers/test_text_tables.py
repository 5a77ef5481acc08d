import bz2
import gzip
import json
import pickle
import re

import numpy as np
import pytest

import memexp_engine as mx
from memexp.cli import main
from memexp_engine.readers import example

from ..checks import assert_agrees
from .conftest import as_table


@pytest.fixture(scope="module")
def clean(walk):
    return as_table(walk[:80, :12]).to_csv(index=False, float_format="%.4f")


@pytest.fixture
def analysed(tmp_path):
    def analyse(content, **options):
        (tmp_path / "tracks.csv").write_bytes(
            content.encode() if isinstance(content, str) else content
        )
        return mx.analyze(tmp_path / "tracks.csv", **options)

    return analyse


def european(text):
    return text.replace(",", ";").replace(".", ",")


VARIANTS = {
    "tabs": lambda text: text.replace(",", "\t"),
    "spaces": lambda text: "# " + text.replace(",", "  "),
    "decimal commas": european,
    "Excel": lambda text: ("sep=;\r\n" + european(text).replace("\n", "\r\n")).encode("utf-8-sig"),
    "UTF-16": lambda text: text.replace(",", "\t").encode("utf-16"),
    "code page and title": lambda text: ("Größe 1 µm, Probe 3\n\n" + text).encode("cp1252"),
    "upper case": str.upper,
    "blank rows": lambda text: text.replace("\n7,", "\n\n,,,\n7,"),
    "quoted": lambda text: '"' + text.strip().replace(",", '","').replace("\n", '"\n"') + '"',
    "no final line end": str.strip,
    "cut off": lambda text: text + "80,0,3",
    "true minus signs": lambda text: text.replace("-", "−"),
    "gzip": lambda text: gzip.compress(text.encode()),
}


@pytest.mark.parametrize("variant", VARIANTS)
def test_a_file_saved_another_way_gives_the_same_result(analysed, clean, variant):
    assert analysed(VARIANTS[variant](clean)).tracer == analysed(clean).tracer


def test_trackmate(analysed, clean):
    head = (
        "LABEL,ID,TRACK_ID,POSITION_X,POSITION_Y,POSITION_Z,POSITION_T,FRAME\n"
        "Observable,Spot ID,Track ID,X,Y,Z,T,Frame\nLabel,Spot ID,Track ID,X,Y,Z,T,Frame\n"
        ",,,(micron),(micron),(micron),(sec),\n"
    )
    cells = (line.split(",") for line in clean.splitlines()[1:])
    rows = [
        f"ID{n},{n},{track},{x},{y},0.0,{int(frame) / 4},{frame}"
        for n, (frame, track, x, y) in enumerate(cells)
    ]
    result = analysed(head + "\n".join(["ID-1,-1,,99.0,99.0,0.0,0.0,0", *rows, ""]))
    assert (result.particles, result.units.diffusion) == (12, "micron²/sec")
    assert result.tracer.D.value == pytest.approx(4 * analysed(clean).tracer.D.value)


def test_columns_can_be_named(analysed, clean):
    renamed = clean.replace("frame,particle,x,y", "bild,nr,a,b")
    with pytest.raises(mx.InputError, match="Cannot find coordinates among the columns 'bild, nr"):
        analysed(renamed)
    chosen = {"frame": "bild", "particle": "nr", "x": "a", "y": "b"}
    assert analysed(renamed, columns=chosen).tracer == analysed(clean).tracer


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda text: text.replace(".", ","), "more cells than the header"),
        (
            lambda text: text.replace("\n3,3,", "\n3,3,about "),
            "in data row 40, which is not a number",
        ),
        (lambda text: re.sub(r"(?m)$(?<=\d)", ",1.5,2.5", text.split("\n", 1)[1]), "no header row"),
        (
            lambda text: "frame\tx\n" + "".join(f"{n}\t1,{n:03}\n" for n in range(50)),
            "decimal comma or a thousands",
        ),
        (lambda text: b"", "empty"),
        (lambda text: pickle.dumps(np.zeros(99)), "a Python pickle"),
        (lambda text: bytes(range(256)), "binary file"),
        (lambda text: gzip.compress(text.encode())[:-99], "damaged"),
        (lambda text: bz2.compress(b"0" * 2**20) * 200, "unpacks to more than"),
    ],
)
def test_an_ambiguous_or_broken_file_is_refused_with_its_cause(analysed, clean, spoil, message):
    with pytest.raises(mx.InputError, match=message):
        analysed(spoil(clean))


def test_objects_in_an_npy_file_are_never_unpickled(tmp_path):
    np.save(tmp_path / "objects.npy", np.array([{}] * 50))
    with pytest.raises(mx.InputError, match="plain numbers"):
        mx.analyze(tmp_path / "objects.npy")


def test_the_example_through_the_command_line(tmp_path, capsys):
    (tmp_path / "example.csv").write_text(example.example_tracks(), encoding="utf-8")
    assert main(["analyze", str(tmp_path / "example.csv"), "--remove-drift", "--json"]) == 0
    tracer = json.loads(capsys.readouterr().out)["tracer"]
    assert tracer["converged"]
    assert_agrees(mx.Estimate(**tracer["D"]), example.D, precision=0.08)
