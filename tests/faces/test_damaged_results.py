"""A saved file with impossible numbers is refused in one line, or else can be shown."""

import json
from pathlib import Path

import pytest

import memexp_engine as mx
from memexp import terminal
from memexp.cli import main
from memexp.exports.tables import to_csv
from memexp_engine.figures import comparison, memory, msd, partial_sums, spreading, sweep
from memexp_engine.figures.sweep_view import SweepView, styles_for
from memexp_engine.figures.view import View
from memexp_engine.runs.saved import from_json

SAVED = Path(__file__).parents[1] / "saved"


def places(value):
    """Each container and key, going into the first item of a list only."""
    keys = value if isinstance(value, dict) else [0] if isinstance(value, list) and value else []
    for key in keys:
        yield value, key
        yield from places(value[key])


def spoilt(value):
    if isinstance(value, list):
        return [], [None] * len(value), [0] * len(value)
    return (None, 0, -1, 1e308) if isinstance(value, int | float | None) else (None, type(value)())


def show(opened):
    if isinstance(opened, mx.Spreading):
        spreading.profiles(opened, scaled=True), spreading.diffusivity(opened)
        return terminal.describe_spreading(opened)
    if isinstance(opened, mx.Sweep):
        for style in styles_for(opened) if opened.points else ():
            sweep.figure(SweepView(opened, opened.quantities[0], style=style))
        return terminal.describe_sweep(opened) + to_csv(opened)
    for each in partial_sums, memory, msd, comparison:
        each.figure(View(opened, opened.main.name))
    return terminal.describe_result(opened) + to_csv(opened)


@pytest.mark.slow
@pytest.mark.parametrize("path", sorted(SAVED.glob("*.json")), ids=lambda path: path.stem)
def test_any_key_may_be_spoilt(path):
    saved, tried, refusals = json.loads(path.read_bytes()), set(), []
    for holder, key in places(saved):
        whole, kind = holder[key], (key, len(holder) if key else 0, holder is saved)
        for holder[key] in () if kind in tried else spoilt(whole):
            try:
                opened = from_json(json.dumps(saved).encode(), "it")
            except mx.InputError as error:
                refusals.append(str(error))
            else:
                assert show(opened)
        holder[key] = whole
        tried.add(kind)
    assert refusals
    assert not any("\n" in each for each in refusals)


@pytest.mark.parametrize("value", [0, -1, None])
@pytest.mark.parametrize("key", ["tau0", "particles", "samples"])
def test_the_command_line_names_the_impossible_number(key, value, tmp_path, capsys):
    saved = json.loads((SAVED / "release-0.2-mixture.json").read_bytes())
    (path := tmp_path / "run.json").write_text(json.dumps(saved | {key: value}))
    assert main(["run", str(path)]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert "is damaged" in line
    assert f"$.{key}" in line


def test_a_negative_error_is_refused():
    saved = json.loads((SAVED / "format-1-run.json").read_bytes())
    saved["tracer"]["D"]["error"] = -1
    with pytest.raises(mx.InputError, match=r"tracer\.D\.error` must not be negative"):
        from_json(json.dumps(saved).encode(), "it")
