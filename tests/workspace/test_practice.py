"""Practice with no instructor, and the progress that the contents page shows."""

import json
from pathlib import Path

import pytest

from mechtutor import MechtutorError
from mechtutor.exercises import begin, checks, find_assignment
from mechtutor.workspace import build_workspace, contents, practice, practice_desk

pytestmark = pytest.mark.usefixtures("work")


def progress(work):
    return json.loads((work / "progress.json").read_text(encoding="utf-8"))


def test_variants_are_fresh_and_a_number_brings_one_back():
    assert len({practice("piston", 1).crank for _ in range(12)}) > 1
    first, again = practice("piston", "stroke", variant=7), practice("piston", 1, variant=7)
    assert first._repr_mimebundle_() == again._repr_mimebundle_()
    assert "Find the stroke" in first._repr_mimebundle_()["text/html"]


def test_hints_come_in_steps_and_then_the_solution_with_this_variants_numbers():
    task = practice("piston", "stroke")
    first, second, third = (task.hint()._repr_html_() for _ in range(3))
    assert "Draw the two dead centres" in first
    assert "in one line" not in first
    assert "in one line" in second
    assert "no further hint" in third
    solution = task.solution()._repr_html_()
    assert f"2 \\cdot {task.crank}" in solution
    assert f"{2 * task.crank} mm" in solution


def test_a_variant_counts_once_and_not_after_its_solution_was_seen(work):
    task, peeked = practice("piston", 1), practice("piston", 1)
    assert task.check(task.crank).mistake == "radius for stroke"
    assert not (work / "progress.json").exists()
    peeked.solution()
    for solved in (task, task, peeked):
        assert solved.check(f"{solved.crank / 5} cm".replace(".", ",")).credit == 1
    assert progress(work)["practice"] == {"piston": {"stroke": 1}}
    assert "1 solved in practice" in contents()._repr_html_()


def test_no_student_id_or_course_gives_the_draws_of_a_practice_variant(monkeypatch):
    piston = find_assignment("piston")
    monkeypatch.setattr(piston, "vary", lambda random: {"x": random.integer(0, 2**60)})
    practised = {piston.practice_variant(n).data.x for n in range(50)}
    graded = {
        piston.variant(student, course=course).data.x
        for n in range(50)
        for student in (str(n), piston.practice_variant(n).student)
        for course in ("practice", "self-study", "piston", "")
    }
    assert (len(practised), practised & graded) == (50, set())


def test_practice_passes_over_a_variant_that_happens_to_be_ones_graded_one(work, monkeypatch):
    build_workspace(work, student="ada", course="tmm")
    piston = find_assignment("piston")
    monkeypatch.setattr(piston, "vary", lambda r: {"crank": r.choice([30, 40]), "rod": 200})
    graded = piston.variant("ada", course="tmm").data.crank
    assert {practice("piston", 1, variant=n).crank for n in range(20)} == {70 - graded}


@pytest.mark.parametrize(
    ("arguments", "words"),
    [({"question": "strok"}, "stroke"), ({"question": 9}, "travel"), ({"variant": "x"}, "whole")],
)
def test_a_bad_request_gets_a_message(arguments, words):
    with pytest.raises(MechtutorError, match=words):
        practice("piston", **arguments)


def test_the_desk_has_a_box_for_each_part():
    desk = practice_desk()
    desk._question.value = "outer"
    x, moving = desk._fields.children
    x.value, moving.value = f"{desk.task.rod + desk.task.crank} mm", "Yes"
    desk._check.click()
    assert "Partly right" in desk._verdict.value
    desk._question.value = "travel"
    assert (desk._fields.children, desk._verdict.value) == ((), "")
    assert "def travel" in desk._shown.value


def test_progress_keeps_the_best_result_and_shows_on_the_contents_page(work):
    assert "Begin with" in contents()._repr_html_()
    check, task = checks("90-stroke"), begin("piston", student="ada")
    check("stroke", 80)
    check("stroke", 1)
    task.check("stroke", 2 * task.crank)
    task.check("outer", {"moving": "no"})
    assert progress(work) == {
        "format": 1,
        "lessons": {"90-stroke": {"stroke": 1}},
        "assignments": {"piston": {"stroke": 1, "outer": 0.5, "travel": 0}},
        "practice": {},
    }
    build_workspace(work)
    page = (work / "contents.ipynb").read_text(encoding="utf-8")
    for words in ("1 of 1 right", "1 of 3 right", "Go on with"):
        assert words in page


@pytest.mark.parametrize("damage", [b'{"format": 1, "less', b"[]", b'{"format": 1, "lessons": 3}'])
def test_a_damaged_file_is_set_aside(work, damage):
    (work / "progress.json").write_bytes(damage)
    assert "Begin with" in contents()._repr_html_()
    checks("90-stroke")("stroke", 80)
    assert (work / "progress.damaged").read_bytes() == damage
    assert progress(work)["lessons"] == {"90-stroke": {"stroke": 1}}


def test_a_newer_file_is_left_as_it_is(work):
    (work / "progress.json").write_text('{"format": 2}')
    assert checks("90-stroke")("stroke", 80).credit == 1
    assert progress(work) == {"format": 2}


def test_a_failed_write_loses_neither_the_old_progress_nor_the_check(work, monkeypatch):
    def full(*_):
        raise OSError(28, "No space left on device")

    checks("90-stroke")("stroke", 80)
    before, task = progress(work), practice("piston", 1)
    monkeypatch.setattr("os.fsync", full)
    assert task.check(2 * task.crank).credit == 1
    assert progress(work) == before
    assert not list(work.glob("*.tmp"))


def test_nothing_is_written_outside_a_workspace(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert checks("90-stroke")("stroke", 80).credit == 1
    assert not list(Path().rglob("progress.json"))
