"""What `mechtutor site` refuses, and what it packs for the browser."""

import hashlib
import json
import subprocess
import sys
import warnings
from importlib import metadata

import pytest

from mechtutor import MechtutorError
from mechtutor.website import building, packages
from tests.example_topic import installed, write_example


def test_a_folder_with_other_files_is_left_alone(tmp_path, monkeypatch):
    monkeypatch.setattr(building, "require_extra", lambda: None)
    (tmp_path / "thesis.tex").write_text("mine")
    with pytest.raises(MechtutorError, match="is not a site that mechtutor wrote"):
        building.build_site(tmp_path)
    assert [path.name for path in tmp_path.iterdir()] == ["thesis.tex"]


def test_a_distribution_is_checked_against_its_lock(tmp_path):
    wanted = {"fromPyodide": ["numpy"], "packed": {}}
    with pytest.raises(MechtutorError, match=r"has no pyodide-lock\.json"):
        packages.pyodide_files(tmp_path, wanted)
    for name in ("pyodide.mjs", "pyodide.asm.mjs", "pyodide.asm.wasm", "python_stdlib.zip"):
        (tmp_path / name).touch()
    numpy = {"file_name": "n.whl", "sha256": hashlib.sha256(b"good").hexdigest(), "depends": []}
    lock = {"packages": {"numpy": numpy, "pandas": {}}}
    (tmp_path / "pyodide-lock.json").write_text(json.dumps(lock))
    with pytest.raises(MechtutorError, match="lacks the package numpy"):
        packages.pyodide_files(tmp_path, wanted)
    (tmp_path / "n.whl").write_bytes(b"cut")
    with pytest.raises(MechtutorError, match="is not the file that"):
        packages.pyodide_files(tmp_path, wanted)
    (tmp_path / "n.whl").write_bytes(b"good")
    assert packages.pyodide_files(tmp_path, wanted) == {"packages": {"numpy": numpy}}


def test_a_courses_site_leaves_out_a_plugins_answers(tmp_path):
    package = write_example(tmp_path / "piston_topic")
    (package / "piston_topic.py").rename(package / "__init__.py")
    (package / "piston_topic-1.dist-info").rename(tmp_path / "piston_topic-1.dist-info")
    with installed(tmp_path):
        found = metadata.distribution("piston-topic")
        public, private = (packages.topic_files(found, answers=given) for given in (False, True))
    assert "piston_topic/assignments/piston/questions.py" in private
    assert [name for name in public if "assignments" in name] == ["piston_topic/assignments/"]
    assert any("course/" in name for name in public)


def test_the_library_needs_no_server_and_loads_no_large_package_for_a_first_picture():
    absent = "jupyterlab jupyter_server nbgrader sqlalchemy nh3 typer scipy sympy matplotlib"
    script = f"""
import sys
sys.modules.update(dict.fromkeys({absent.split()}))
import mechtutor as mt, mechtutor.workspace, mechtutor.classroom.in_notebook
mt.show(mt.load("rolling-cut-shears")), mt.sketch(), mt.exercises.checks("05-dyads")
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")


@pytest.mark.parametrize("loads", [True, False])
def test_nor_do_answers_beside_a_plugins_module_go_out(loads, tmp_path):
    write_example(tmp_path)
    files = [p.relative_to(tmp_path).as_posix() for p in tmp_path.rglob("*") if p.is_file()]
    (tmp_path / "piston_topic-1.dist-info" / "RECORD").write_text(",,\n".join(files) + ",,\n")
    if not loads:
        (tmp_path / "piston_topic.py").write_text("raise ImportError")
    with installed(tmp_path), warnings.catch_warnings(action="ignore"):
        found = metadata.distribution("piston-topic")
        public, private = (packages.topic_files(found, answers=given) for given in (False, True))
    assert "assignments/piston/questions.py" in private
    assert [name for name in public if name.startswith("assignments/piston")] == []
