"""`mechtutor start`, the first time, again, and after an upgrade."""

import json
import re
import shutil
import subprocess
import sys
from http.client import HTTPConnection
from urllib.parse import unquote, urlsplit

import nbformat
import pytest

from mechtutor import plugins
from mechtutor.exercises.progress import MANIFEST
from mechtutor.model.errors import PluginWarning
from mechtutor.workspace import build_workspace
from tests.browser.lab import address_of

LESSON, ASSIGNMENT = "lessons/90-stroke.ipynb", "assignments/piston/piston.ipynb"


def edit(path, old, new):
    text = path.read_text(encoding="utf-8")
    assert old in text
    path.write_text(text.replace(old, new), encoding="utf-8")
    return path.read_bytes()


def upgrade(topic, words):
    edit(topic / "course" / "90-stroke.md", "**Exercise.**", f"{words} **Exercise.**")


def snapshot(folder):
    return {p: (p.read_bytes(), p.stat().st_mtime_ns) for p in folder.rglob("*") if p.is_file()}


def test_the_whole_course_is_written_and_the_contents_link_to_all_of_it(cli, tmp_path, monkeypatch):
    monkeypatch.setenv("JUPYTER_DATA_DIR", str(tmp_path / "jupyter"))
    folder = tmp_path / "мой курс"
    run = cli("start", folder, "--no-launch")
    assert (run.code, run.err) == (0, "")
    notebooks = {p.resolve(): nbformat.read(p, 4) for p in folder.rglob("*.ipynb")}
    page = notebooks.pop((folder / "contents.ipynb").resolve()).cells[0].outputs[0]
    links = re.findall(r'href="([^"#]+)"', page.data["text/html"])
    assert {(folder / unquote(link)).resolve() for link in links} == set(notebooks)
    assert {"01-links-pairs-mobility", "assur-groups", "practice", "sketchpad"} <= {
        path.stem for path in notebooks
    }
    for path, notebook in notebooks.items():
        text = "\n".join(cell.source for cell in notebook.cells)
        assert "BEGIN SOLUTION" not in text
        for link in re.findall(r"\]\((?!\w+:)([^()\s#]+\.ipynb)", text):
            assert (path.parent / link).is_file(), (path.name, link)


@pytest.mark.skipif(sys.platform == "win32", reason="there, JupyterLab outlives a killed parent")
def test_jupyterlab_is_started_on_the_contents_page(tmp_path, monkeypatch):
    for name in ("runtime", "data", "config"):
        monkeypatch.setenv(f"JUPYTER_{name.upper()}_DIR", str(tmp_path / name))
    command = [sys.executable, "-m", "mechtutor", "start", tmp_path / "work", "--"]
    command += ["--no-browser", "--ip=127.0.0.1", "--port=0"]
    with (tmp_path / "log").open("wb") as log:
        server = subprocess.Popen(command, stdout=log, stderr=log)
    try:
        connection = HTTPConnection(urlsplit(address_of(server, tmp_path)).netloc)
        connection.request("GET", "/")
        assert connection.getresponse().headers["Location"].startswith("/lab/tree/contents.ipynb")
        connection.close()
    finally:
        server.kill()
        server.wait()


def test_running_it_again_changes_no_work(cli, work):
    edit(work / LESSON, "answer = ...", "answer = 80")
    (work / ASSIGNMENT).write_bytes(b"not even a notebook")
    (work / "notes.txt").write_text("mine")
    before = snapshot(work / "lessons") | snapshot(work / "assignments")
    assert "as it was" in cli("start", work, "--no-launch").out
    assert snapshot(work / "lessons") | snapshot(work / "assignments") == before
    assert (work / "notes.txt").read_text() == "mine"


def test_an_upgrade_replaces_an_untouched_lesson_and_a_deleted_one_comes_back(topic, work):
    upgrade(topic, "Second edition.")
    (work / ASSIGNMENT).unlink()
    done = build_workspace(work)
    assert (done["upgraded"], done["added"]) == ([LESSON], [ASSIGNMENT])
    assert b"Second edition." in (work / LESSON).read_bytes()


def test_upgrades_go_beside_changed_work_however_many_there_are(cli, topic, work):
    mine = edit(work / LESSON, "answer = ...", "answer = 80")
    upgrade(topic, "Second edition.")
    assert "90-stroke (new).ipynb" in cli("start", work, "--no-launch").out
    assert "beside" not in build_workspace(work)
    also_mine = edit(work / "lessons/90-stroke (new).ipynb", "Second edition.", "My notes.")
    upgrade(topic, "Third edition.")
    assert build_workspace(work)["beside"] == ["lessons/90-stroke (new 2).ipynb"]
    assert (work / LESSON).read_bytes() == mine
    assert (work / "lessons/90-stroke (new).ipynb").read_bytes() == also_mine
    assert b"Third edition." in (work / "lessons/90-stroke (new 2).ipynb").read_bytes()


@pytest.mark.parametrize("damage", [None, b"", b"[1]", b'{"format": 1, "files": 3}'])
def test_work_survives_a_lost_or_damaged_record(work, damage):
    mine = edit(work / LESSON, "answer = ...", "answer = 80")
    (work / MANIFEST).unlink() if damage is None else (work / MANIFEST).write_bytes(damage)
    build_workspace(work)
    assert (work / LESSON).read_bytes() == mine


def test_a_newer_workspace_is_left_alone(cli, work):
    (work / MANIFEST).write_text(json.dumps({"format": 2}))
    before = snapshot(work)
    run = cli("start", work, "--no-launch")
    assert run.code == 2
    assert "newer mechtutor" in run.err
    assert snapshot(work) == before


def test_the_student_and_the_course_are_remembered(cli, work):
    cli("start", work, "--no-launch", "--student", "Иванов", "--course", "tmm")
    (work / ASSIGNMENT).unlink()
    cli("start", work, "--no-launch")
    text = "\n".join(cell.source for cell in nbformat.read(work / ASSIGNMENT, 4).cells)
    assert 'student = "Иванов"' in text
    assert 'course="tmm"' in text


def test_bad_arguments_get_a_message(cli, work):
    for arguments, words in [
        ([work / LESSON], "cannot make this folder"),
        ([work, "--student", " "], "student id is empty"),
        ([work / "my", "course"], "Quote a name with spaces"),
    ]:
        run = cli("start", *arguments, "--no-launch")
        assert run.code == 2
        assert words in run.err


def test_each_broken_part_of_a_plugin_is_named_and_the_rest_is_built(topic, tmp_path):
    broken = shutil.copytree(topic / "assignments/piston", topic / "assignments/broken")
    edit(broken / "questions.py", "def vary", "deff vary")
    lesson = shutil.copy(topic / "course/90-stroke.md", topic / "course/91-slow.md")
    edit(lesson, "hours: 1.5", "hours: many")
    edit(topic / "piston_topic-1.dist-info/entry_points.txt", ":topic\n", ":topic\nlost = no:x\n")
    plugins.topics.cache_clear()
    with pytest.warns(PluginWarning) as warned:
        added = build_workspace(tmp_path / "work")["added"]
    named = {re.search('"(.*?)"', str(warning.message))[1] for warning in warned}
    assert named == {"lost", "pistons: broken", "pistons: 91-slow"}
    assert sorted(name for name in added if "/" in name) == [ASSIGNMENT, LESSON]
