"""A lecturer's folder of lessons, and what a student does in them."""

import base64
import csv
import io
from html.parser import HTMLParser

import pytest

import memexp_engine as mx
from memexp.pages.learn.folder import Folder
from memexp.pages.learn.lessons import course, read_lessons
from memexp.pages.learn.text import rendered
from memexp.resources import LESSONS

from .viewer import Viewer

SVG = b'<svg xmlns="http://www.w3.org/2000/svg"/>'
MINE = """---
author: private
---
# Mine
<!-- a private note -->

Read this first. ![A cell](<figures/my cell.svg>)

## What is it about?

| Metal | $D$ |
|---|---|
| Ni | slow |

```python
## no step
```

## Which way?

```choices
[ ] Up
[x] *Down*
```

### Why?

It falls.

## How fast?

```run
model=lattice-gas size=10 predict=ratio
check D_dmf=0.125
```

## And a line?

```spread
start=line size=32 samples=8 sliders=coupling predict=D
```
"""


@pytest.fixture
def folder(tmp_path):
    (folder := tmp_path / "course" / "figures").mkdir(parents=True)
    (folder / "my cell.svg").write_bytes(SVG)
    (folder.parent / "mine.md").write_text(MINE)
    return folder.parent


def read(folder, text):
    (folder / "mine.md").write_text(f"# Mine\n## Why?\n{text}\n")
    return read_lessons(folder)["mine"].steps[0]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_step_of_text_has_the_introduction_its_image_and_a_table(folder, encoding):
    (folder / "mine.md").write_text(MINE, encoding, newline="\r\n")
    viewer = Viewer("learn", lessons=folder)
    for words in "Read this first.", base64.b64encode(SVG).decode(), "<td>Ni</td>", "Step 1 of 4":
        assert words in viewer.html
    assert not any(each in viewer.html for each in ("Open in Explore", "private"))
    viewer.act("Next step", "next")
    assert "Read this first." not in viewer.html


def test_answers_outlast_a_reload_and_can_be_handed_in(folder):
    viewer = Viewer("learn?lesson=mine&step=2", lessons=folder)
    assert not any(each in viewer.html for each in ("It falls", "Download my answers"))
    viewer.act("<em>Down</em>", "choose 7")
    viewer.act("<em>Down</em>", "choose 0")
    viewer.act("You chose", "choose 1")  # too late
    assert "The answer is: <strong><em>Down</em>" in viewer.html
    assert "It falls" in viewer.html
    viewer.act("Next step", "next")
    viewer.act("Predict", "predict -0.5")

    viewer = Viewer(viewer.link, viewer.leave(), lessons=folder)
    assert "You predicted <strong>-0.5</strong>" in viewer.until("The run gives <strong>0.").html
    assert all(f'data-name="{name}"' in viewer.html for name in ("D_T", "D_dmf", "ratio"))
    rows = csv.DictReader(io.StringIO(viewer.download("Download my answers").decode("utf-8-sig")))
    assert [(row["step"], row["question"], row["answer"]) for row in rows] == [
        ("2", "Which way?", "Up"),
        ("3", "How fast?", "-0.5"),
    ]
    viewer.leave()


def test_a_skipped_question_is_asked_again_and_damaged_answers_are_dropped(folder):
    viewer = Viewer("learn?lesson=mine&step=2", {"answers": "[[1]]"}, lessons=folder)
    viewer.act(">Skip<", "skip")
    assert "It falls" in viewer.html
    assert ">Skip<" in Viewer(viewer.link, viewer.leave(), lessons=folder).html


@pytest.mark.slow
def test_a_step_spreads_after_its_prediction_and_gives_way_to_a_run(folder):
    viewer = Viewer("learn?lesson=mine&step=4", lessons=folder).until("particles at t")
    assert 'data-name="D">—<' in viewer.html
    viewer.act("Predict", "predict 0.3")
    viewer.until("Done.")
    assert all(each in viewer.html for each in ("Gaussian", "You predicted", "8 bands"))
    viewer.act("Coupling", "hot")
    assert "coupling must be a number" in viewer.html
    viewer.act("Coupling", "1")
    viewer.until("Done.")
    assert "coupling=1" in viewer.html
    assert "You predicted" not in viewer.html
    viewer.act("← Back", "back")
    viewer.act(">Skip<", "skip")
    viewer.until('data-name="D_T">0.')
    assert "Gaussian" not in viewer.html
    viewer.leave()


def test_the_built_in_lessons_follow_ones_own_unless_left_out(folder):
    (folder / "6-inertia.md").write_text("# My inertia\n## Why?\n")
    lessons, ours = course(folder), list(read_lessons(LESSONS))
    ours.remove("6-inertia")
    assert list(lessons) == ["6-inertia", "mine", *ours]
    assert [each.number for each in lessons.values()][:3] == ["1", "2", "memexp 1"]
    assert list(course(folder, built_in=False)) == ["6-inertia", "mine"]


def test_a_lattice_file_is_found_beside_the_lesson(folder):
    text = mx.load_model("honeycomb").lattice_file + "# mine\n"
    (folder / "my alloy.toml").write_text(text)
    step = read(folder, '```run\nmodel="my alloy.toml" J=0 sliders=theta\n```')
    assert (step.state.model.lattice_file, step.state["J"]) == (text, 0)


def test_a_lesson_lists_the_files_that_it_needs(folder):
    names = {each.as_posix() for each in read_lessons(folder)["mine"].files()}
    assert names == {"mine.md", "figures/my cell.svg"}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("```run\nmodel=../outside.toml\n```", "outside the lessons' folder"),
        ("```run\nmodel=crystal.toml\n```", "outside the lessons' folder"),
        ("```run\nmodel=mine.py\n```", "runs no Python"),
        ("```rum\nmodel=dimer\n```", "in no ```run or ```spread block"),
        ("```run\nshow=D_X\n```", "Unknown quantity to show"),
        ("```spread\nmodel=dimer\n```", "Spreading needs a lattice"),
        ("```choices\nUp\nDown\n```", "begins with \\[ \\]"),
    ],
)
def test_a_mistake_names_its_step_and_no_path_leaves_the_folder(folder, text, message):
    (folder.parent / "outside.svg").write_bytes(SVG)
    (folder / "crystal.toml").write_text('[lattice]\ncif = "../outside.svg"')
    with pytest.raises(mx.InputError, match=f"mine.md, step 1: .*{message}"):
        read(folder, text)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("![](../outside.svg)", "outside the lessons' folder"),
        ("![](%2E%2E/outside.svg)", "outside the lessons' folder"),
        ("![](link.svg)", "outside the lessons' folder"),
        ("![](OUTSIDE)", "outside the lessons' folder"),
        ("![](lost.png)", "no file lost.png"),
        ("![](mine.md)", "kind of image '.md'"),
        ("![](large.png)", "over 2 MB"),
    ],
)
def test_an_image_that_cannot_be_read_gives_way_to_the_cause(folder, text, message):
    (outside := folder.parent / "outside.svg").write_bytes(SVG)
    (folder / "link.svg").symlink_to(outside)
    (folder / "large.png").write_bytes(bytes(2**21 + 1))
    shown = rendered(text.replace("OUTSIDE", str(outside)), Folder(folder))
    assert message in shown.unescape()
    assert "data:" not in shown


@pytest.mark.parametrize(
    "text",
    [
        "<img src=x onerror=f()>",
        r"$\text{<img src=x onerror=f()>}$",
        r"$\text{&lt;img src=x onerror=f()&gt;}$",
        r"$\href{javascript:f()}{a}$",
        r'$\color{" onclick="f()}{a}$',
        '$$a$$ ("onclick="f)',
        "[a](javascript:f())",
        "| <img src=x> |\n|---|",
        "```choices\n[ ] <img src=x>\n[x] b\n```",
    ],
)
def test_text_stays_text(folder, text):
    step, found = read(folder, text), []
    parser = HTMLParser()
    parser.handle_starttag = lambda name, attributes: found.append((name, dict(attributes)))
    parser.feed(step.watch + "".join(each.html for each in step.choices))
    for name, attributes in found:
        assert name != "img"
        assert not any(each.startswith("on") for each in attributes)
        assert attributes.get("href", "#").startswith("#")
