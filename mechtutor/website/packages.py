"""The Python packages of the live edition.

What is plain Python is packed from this installation, so the browser runs the same code as the
desktop and the build needs no network. What is compiled comes from the Pyodide distribution.
"""

import hashlib
import io
import json
import shutil
import zipfile
from collections.abc import Iterable, Iterator, Mapping
from importlib import metadata
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from mechtutor import plugins
from mechtutor.model.errors import MechtutorError

from .bytecode import compiled

LOCK = "pyodide-lock.json"
_RUNTIME = ("pyodide.mjs", "pyodide.asm.mjs", "pyodide.asm.wasm", "python_stdlib.zip")
#: These serve the server, the grader or the terminal. jsonschema has a stand-in in `importer.py`.
_DESKTOP = {
    *("jupyterlab", "jupyterlab-widgets", "widgetsnbextension", "jupyter-core", "jsonschema"),
    *("nbgrader", "nbconvert", "alembic", "sqlalchemy", "cloudpickle", "nh3", "openpyxl", "tzdata"),
    *("typer", "rich", "pexpect", "psutil", "orjson"),
}
#: Taken from Pyodide. All else that mechtutor needs works without any compiled parts.
_PYODIDE_HAS = {
    *("numpy", "scipy", "sympy", "pydantic"),
    *("matplotlib", "contourpy", "pillow", "fonttools", "micropip"),
}
#: What every lesson's first cell needs, fetched while Python itself is starting.
_EARLY = (
    *("mechtutor", "lazy-loader", "numpy", "networkx", "markdown-it-py", "mdurl"),
    *("pydantic", "pydantic-core", "annotated-types", "typing-extensions", "typing-inspection"),
    *("ipython", "traitlets", "pygments", "stack-data", "executing", "asttokens", "pure-eval"),
    *("pyodide_kernel", "ipykernel", "comm", "matplotlib-inline"),
    *("ipywidgets", "anywidget", "psygnal"),
)
_BROWSER = {"extra": "", "sys_platform": "emscripten", "os_name": "posix"}
_COMPILED = (".so", ".pyd", ".dylib", ".dll")
_UNUSED_FOLDERS = {"..", "__pycache__", "tests", "labextension", "nbextension"}
#: What says where this installation is, or no longer holds for the packed files.
_LOCAL_RECORDS = {"RECORD", "direct_url.json", "INSTALLER", "REQUESTED"}

Files = dict[str, bytes]


def _is_compiled(found: metadata.Distribution) -> bool:
    return any(file.suffix in _COMPILED for file in found.files or ())


def _requirements(hosts: Iterable[str]) -> tuple[dict[str, metadata.Distribution], set[str]]:
    """Return what the course needs: the distributions to pack, and those to take from Pyodide."""
    packed, taken = dict[str, metadata.Distribution](), set[str]()

    def add(needed: str, *, ours: bool) -> None:
        name = str(canonicalize_name(needed))
        if name in packed or name in taken or name in _DESKTOP:
            return
        if name in _PYODIDE_HAS or (not ours and _is_compiled(metadata.distribution(name))):
            taken.add(name)
            return
        packed[name] = metadata.distribution(name)
        for inner in map(Requirement, packed[name].requires or ()):
            if inner.marker is None or inner.marker.evaluate(_BROWSER):
                add(inner.name, ours=ours)

    for name in ("mechtutor", "comm", "micropip"):
        add(name, ours=True)
    for name in hosts:
        add(name, ours=False)
    return packed, taken


def _is_used(parts: tuple[str, ...]) -> bool:
    return not (
        _UNUSED_FOLDERS.intersection(parts)
        or parts[-1] in _LOCAL_RECORDS
        or parts[-1].endswith((*_COMPILED, ".pth", ".pyc"))
        or any(part.startswith(".") for part in parts)
    )


def _folder(folder: Path, under: str) -> Files:
    return {
        f"{under}/{path.relative_to(folder).as_posix()}": path.read_bytes()
        for path in folder.rglob("*")
        if path.is_file() and _is_used(path.relative_to(folder).parts)
    }


def _installed(found: metadata.Distribution) -> Files:
    listed = (file for file in found.files or () if _is_used(file.parts))
    return {file.as_posix(): file.read_binary() for file in listed if Path(file.locate()).is_file()}


def topic_files(found: metadata.Distribution, *, answers: bool) -> Files:
    """Read a distribution that has topics, even if it is installed from a folder as editable."""
    files, ours = _installed(found), found.name == "mechtutor"
    points = [p for p in found.entry_points if p.group.startswith("mechtutor.")]
    homes = {}
    for top in {point.module.partition(".")[0] for point in points}:
        spec = find_spec(top)
        if spec and spec.submodule_search_locations:
            homes[top] = Path(spec.submodule_search_locations[0])
            files |= _folder(homes[top], top)
    roots = [Path(str(found.locate_file(""))), *(home.parent for home in homes.values())]
    topics = [plugins.topics().get(p.name) for p in points if p.group == "mechtutor.topics"]
    if not (answers or ours) and None in topics:
        return {}  # a topic that does not load cannot say where its answers are
    for topic in filter(None, topics):
        for folder in filter(None, (topic.lessons, topic.assignments)):
            if ours and not folder.is_relative_to(homes["mechtutor"]):  # as in a checkout
                files |= _folder(folder, f"mechtutor/_content/{folder.name}")
        if (private := topic.assignments) and not (answers or ours):
            for root in filter(private.resolve().is_relative_to, map(Path.resolve, roots)):
                under = f"{private.resolve().relative_to(root).as_posix()}/"
                files = {name: data for name, data in files.items() if not name.startswith(under)}
                files[under] = b""
    return files


def zipped(files: Mapping[str, bytes]) -> bytes:
    """Pack files so that the same files always give the same bytes."""
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w") as archive:
        for name in sorted(files):
            archive.writestr(zipfile.ZipInfo(name), files[name], zipfile.ZIP_DEFLATED)
    return out.getvalue()


def _modules(names: Iterable[str]) -> list[str]:
    tops = {name.partition("/")[0].removesuffix(".py") for name in names if name.endswith(".py")}
    return sorted(filter(str.isidentifier, tops))


def _kernel_wheels(extension: Path) -> Iterator[tuple[str, Files]]:
    for name in ("ipykernel", "piplite", "pyodide_kernel"):
        with zipfile.ZipFile(next(extension.glob(f"static/pypi/{name}-*.whl"))) as wheel:
            yield name, {file: wheel.read(file) for file in wheel.namelist()}


def pack(
    folder: Path, kernel_extension: Path, pyodide: Path | None, *, answers: bool
) -> dict[str, Any]:
    """Write a zip for each package, and return the catalogue that the browser's kernel reads.

    Without `answers`, the assignments of other packages' topics stay out, since each holds its
    solutions. A file's name has its hash, so no cache can hide a newer one.
    """
    points = metadata.entry_points()
    hosts = {
        str(canonicalize_name(point.dist.name))
        for group in ("mechtutor.topics", "mechtutor.group_solvers")
        for point in points.select(group=group)
        if point.dist
    }
    packed, taken = _requirements(hosts)
    contents = dict(_kernel_wheels(kernel_extension))
    for name, found in packed.items():
        contents[name] = topic_files(found, answers=answers) if name in hosts else _installed(found)
    # Pygments is large, and little of it is ever imported.
    early = {name: contents[name] for name in _EARLY if name in contents and name != "pygments"}
    for name, bytecode in compiled(early, pyodide).items():
        contents[name] |= bytecode
    folder.mkdir(parents=True)
    catalogue = {}
    for name, files in sorted(contents.items()):
        data = zipped(files)
        file = f"{name}-{hashlib.sha256(data).hexdigest()[:12]}.zip"
        (folder / file).write_bytes(data)
        catalogue[name] = {"file_name": file, "imports": _modules(files)}
    announced = sorted({*hosts, "matplotlib-inline"})
    return {
        "packed": catalogue,
        "fromPyodide": sorted(taken),
        "withEntryPoints": announced,
        "early": _EARLY,
    }


def pyodide_files(source: Path, catalogue: Mapping[str, Any]) -> dict[str, Any]:
    """Check a Pyodide distribution, and return its lock file cut down to what the site needs."""
    cure = "Give --pyodide the unpacked full distribution of Pyodide 314."
    if missing := [name for name in (LOCK, *_RUNTIME) if not (source / name).is_file()]:
        raise MechtutorError(f"{source} has no {missing[0]}. {cure}")
    try:
        lock = json.loads((source / LOCK).read_bytes())
        known = {str(canonicalize_name(name)): entry for name, entry in lock["packages"].items()}
    except (ValueError, LookupError, TypeError):
        raise MechtutorError(f"{source / LOCK} is not a lock file of Pyodide. {cure}") from None
    needed, waiting = {}, list(catalogue["fromPyodide"])
    while waiting:
        name = str(canonicalize_name(waiting.pop()))
        if name in needed or name in catalogue["packed"]:
            continue
        if name not in known or not (wheel := source / known[name]["file_name"]).is_file():
            raise MechtutorError(f"{source} lacks the package {name}. {cure}")
        if hashlib.sha256(wheel.read_bytes()).hexdigest() != known[name]["sha256"]:
            raise MechtutorError(f"{wheel} is not the file that {LOCK} lists. Download it again.")
        needed[name] = known[name]
        waiting += known[name]["depends"]
    for entry in needed.values():
        entry["depends"] = [name for name in entry["depends"] if canonicalize_name(name) in needed]
    return lock | {"packages": needed}


def copy_pyodide(source: Path, target: Path, catalogue: Mapping[str, Any]) -> None:
    """Copy Pyodide's runtime, and only those of its packages that the course needs."""
    lock = pyodide_files(source, catalogue)
    target.mkdir(parents=True)
    for name in (*_RUNTIME, *(entry["file_name"] for entry in lock["packages"].values())):
        shutil.copyfile(source / name, target / name)
    (target / LOCK).write_text(json.dumps(lock), encoding="utf-8")
