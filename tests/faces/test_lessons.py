"""Every number that a lesson states, against a short run of its step."""

import re
from decimal import Decimal
from functools import cache

import pytest
from markupsafe import escape

import memexp_engine as mx
from memexp.cli import main
from memexp.pages.learn.lessons import read_lessons
from memexp.pages.learn.quantities import reading
from memexp.resources import ASSETS
from memexp_engine.figures.view import View

from ..checks import assert_agrees
from ..runs.test_spreading import spread
from .viewer import Viewer

LESSONS = read_lessons(ASSETS / "lessons")
STEPS = {
    f"{name}-{number}": step
    for name, lesson in LESSONS.items()
    for number, step in enumerate(lesson.steps, 1)
}
BUDGETS = 0.5, 1.5, 4, 10  # nominal CPU seconds; a step may take 15 s on two cores
PRECISION = 0.1


@cache
def short_run(key, budget):
    setups = (step.state.setup for step in STEPS.values() if step.state)
    setup = next(each for each in setups if each.key == key)
    samples = round(budget / max(setup.model.cost(setup.tau0), 4e-6))
    return mx.simulate(
        type(setup.model), **setup.model.values, tau0=setup.tau0, seed=1, samples=samples
    )


def measure(step, quantity):
    """From the shortest run that is precise enough to test a claim."""
    if step.spread:
        values = dict(step.spread)
        bands = 512 if values.get("start") == "line" else 16
        return spread(values.pop("model"), values.pop("start", "full"), bands, **values).D
    for budget in BUDGETS:
        view = View(short_run(step.state.setup.key, budget), step.state.channel, step.state.axis)
        if quantity == "status":
            return view.channel.status
        estimate, converged = reading(view, quantity)
        if estimate and converged and estimate.relative_error < 0.8 * PRECISION:
            return estimate
    return pytest.fail(f"{quantity} = {estimate} is imprecise, or has not converged")


@pytest.mark.slow
@pytest.mark.parametrize("name", STEPS)
def test_a_steps_claims_hold(name):
    step = STEPS[name]
    assert all((step.claims, step.watch, step.why))
    for quantity, claim in step.claims.items():
        if quantity == "status":
            assert measure(step, quantity) == claim
            continue
        assert claim.replace("-", "−") in step.watch + step.why
        rounding = 0.5 * 10.0 ** Decimal(claim).as_tuple().exponent * ("." in claim)
        assert_agrees(measure(step, quantity), float(claim), rounding / 3.5, precision=PRECISION)


NOT_OF_THE_RUN = {"10-boltzmann-constant-2": {"0.43"}}  # the radius of the Data page's example


@pytest.mark.parametrize("name", STEPS)
def test_each_decimal_in_a_steps_prose_is_checked_or_is_a_setting(name):
    step = STEPS[name]
    prose = re.sub(r"<typeset-equation.*?</typeset-equation>|<.*?>", "", step.watch + step.why)
    settings = step.spread or step.state.setup.settings
    known = {*step.claims.values(), *map(str, settings.values()), *NOT_OF_THE_RUN.get(name, ())}
    assert set(re.findall(r"-?\d+\.\d+", prose.replace("−", "-"))) <= known


@pytest.mark.slow
@pytest.mark.parametrize("lesson", LESSONS)
def test_a_step_shows_the_numbers_that_it_states_and_no_others(lesson):
    viewer = Viewer(f"learn?lesson={lesson}")
    for step in LESSONS[lesson].steps:
        viewer.until(f">{escape(step.question)}<")
        if step.predict or step.choices:
            viewer.act(">Skip<", "skip")
        stated = {"D_T" if name == "status" else name for name in [*step.claims, step.predict]}

        def shown():
            return dict(re.findall(r'class="value" data-name="(.*?)">(.*?)<', viewer.html))

        viewer.until(lambda: "—" not in shown().values())
        assert stated - {""} <= shown().keys() == set(step.show)
        viewer.act("← Back", "next")
    viewer.leave()


def test_a_teachers_text_is_typeset_and_stays_text(tmp_path):
    (tmp_path / "mine.md").write_text(
        "# Mine\n## Why?\n```run\nmodel=dimer\n```\n<script>x</script> $a^2$"
    )
    (step,) = read_lessons(tmp_path)["mine"].steps
    assert "<msup>" in step.watch
    assert "<script>" not in step.watch


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ("size=7", "size 7 is odd"),
        ("sliders=temperatur", "Unknown slider 'temperatur'. Did you mean temperature?"),
        ("predict=viscosity", "Unknown quantity to predict 'viscosity'"),
    ],
)
def test_a_teachers_mistake_is_named_before_the_server_starts(tmp_path, capsys, setting, message):
    (tmp_path / "mine.md").write_text(f"# Mine\n## Why?\n```run\nmodel=ow110 {setting}\n```\n")
    assert main(["--lessons", str(tmp_path), "--no-browser"]) == 2
    assert f"mine.md, step 1: {message}" in capsys.readouterr().err


def test_our_lessons_are_listed_without_setting_up_their_models(monkeypatch):
    monkeypatch.delattr("memexp_engine.runs.setup.Setup.of")
    titles = [lesson.title for lesson in read_lessons(ASSETS / "lessons").values()]
    assert titles == [lesson.title for lesson in LESSONS.values()]
