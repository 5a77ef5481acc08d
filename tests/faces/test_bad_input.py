"""One mistake, one message: in the API, the terminal and a link alike."""

import pytest

import memexp_engine as mx
from memexp.cli import main
from memexp.widgets.state import State
from memexp_engine.models.lattice.square import LatticeModel

MISTAKES = [
    ("ow111", {}, "Unknown model 'ow111'. Did you mean ow110?"),
    ("ow110", {"temprature": "700"}, "Did you mean temperature?"),
    ("ow110", {"temperature": "-5"}, "temperature must be a number from 200 to 5000 K"),
    ("ow110", {"temperature": "nan"}, "temperature must be a number"),
    ("ow110", {"temperature": "inf"}, "temperature must be a number"),
    ("ow110", {"temperature": "²"}, "temperature must be a number"),
    ("ow110", {"size": "31"}, "size 31 is odd"),
    ("ow110", {"size": "30.5"}, "size must be a whole number"),
    ("lattice-gas", {"size": "513"}, "from 6 to 512"),
    ("lattice-gas", {"coverage": "0.8", "impurities": "0.3"}, "coverage 0.8 plus impurities 0.3"),
    ("lattice-gas", {"coverage": "0"}, "leaves no particles"),
]


@pytest.fixture(autouse=True)
def no_kernel_may_run(monkeypatch):
    monkeypatch.setattr(LatticeModel, "replica", lambda *arguments: pytest.fail("reached a kernel"))


@pytest.mark.parametrize(("model", "values", "expected"), MISTAKES)
def test_a_mistake_gets_the_same_message_everywhere(model, values, expected, capsys):
    with pytest.raises(mx.InputError) as caught:
        mx.simulate(model, **values)
    message = str(caught.value)
    assert expected in message

    assert main(["run", model, *(f"{name}={value}" for name, value in values.items())]) == 2
    assert capsys.readouterr() == ("", f"memexp: {message}\n")

    _, problems = State.from_query({"model": model, **values})
    assert len(problems) == 1
    assert problems[0].startswith(message)


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({"temperature": float("nan")}, "temperature"),
        ({"temperature": True}, "temperature"),
        ({"temperature": [500, 600]}, "temperature"),
        ({"temperature": 10**400}, "temperature"),
        ({"seconds": 0}, "seconds"),
        ({"samples": 3}, "samples"),
        ({"seconds": 1, "precision": 0.1}, "only one of"),
        ({"seed": -1}, "seed"),
        ({"threads": 0}, "threads"),
        ({"preset": "hot"}, "preset 'hot'"),
        ({"size": 512, "tau0": 10**5}, "too long"),
    ],
)
def test_bad_options_are_refused(options, expected):
    with pytest.raises(ValueError, match=expected):
        mx.simulate("ow110", **options)


@pytest.mark.parametrize(
    "arguments",
    [
        "run",
        "walk",
        "models nothing",
        "run ow110 temperature",
        "run ow110 size=8 size=10",
        "run ow110 --sconds 1",
        "run ow110 --out /no/such/folder/run.json",
        "--port 99999",
    ],
)
def test_a_bad_command_exits_2_with_one_line(arguments, capsys):
    assert main(arguments.split()) == 2
    printed = capsys.readouterr()
    assert (printed.out, printed.err.count("\n")) == ("", 1)


def test_a_link_keeps_its_good_values_whatever_their_order():
    query = {"impurities": "0.7", "size": "many", "coverage": "0.1", "coupling": "-3", "seed": "3"}
    state, problems = State.from_query({**query, "model": "lattice-gas"})
    assert state.setup.model.values == {
        "coverage": 0.1,
        "coupling": -3,
        "impurities": 0.7,
        "size": 32,
    }
    assert state.setup.seed == 3
    assert [problem.split()[0] for problem in problems] == ["size"]
    assert State.from_query(state.to_query())[0].setup.key == state.setup.key
