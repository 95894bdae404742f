"""The example of docs/authoring.md, written out as an installed topic."""

import os
import re
import sys
from contextlib import contextmanager
from pathlib import Path

import pytest

from mechtutor import plugins

DOCS = Path(__file__).parents[1] / "docs"


def write_example(folder: Path) -> Path:
    """Write the topic into `folder`. With that folder on the import path, it is installed."""
    text = (DOCS / "authoring.md").read_text(encoding="utf-8")
    for name, _, body in re.findall(r"<!-- file: (\S+) -->\n(`+)\w+\n(.*?)\n\2\n", text, re.S):
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(body + "\n", encoding="utf-8")
    (folder / "piston_topic.py").write_text(
        "from pathlib import Path\nfrom mechtutor import Topic\nhere = Path(__file__).parent\n"
        "topic = Topic(title='Pistons', lessons=here/'course', assignments=here/'assignments')\n",
        encoding="utf-8",
    )
    info = folder / "piston_topic-1.dist-info"
    info.mkdir()
    (info / "METADATA").write_text("Name: piston-topic\nVersion: 1\n", encoding="utf-8")
    (info / "entry_points.txt").write_text(
        "[mechtutor.topics]\npistons = piston_topic:topic\n", encoding="utf-8"
    )
    return folder


@contextmanager
def installed(folder: Path):
    """Have the topic in `folder` installed, here and in any process that is started."""
    with pytest.MonkeyPatch.context() as patch:
        patch.syspath_prepend(folder)
        patch.setenv("PYTHONPATH", str(folder), prepend=os.pathsep)
        plugins.topics.cache_clear()
        try:
            yield folder
        finally:
            sys.modules.pop("piston_topic", None)
            plugins.topics.cache_clear()


@pytest.fixture(scope="module")
def topic(tmp_path_factory):
    """The example, installed for one module of tests. Jupyter's own files go beside it."""
    jupyter = tmp_path_factory.mktemp("jupyter")
    folder = write_example(tmp_path_factory.mktemp("topic"))
    with installed(folder), pytest.MonkeyPatch.context() as patch:
        for name in ("JUPYTER_DATA_DIR", "JUPYTER_CONFIG_DIR"):
            patch.setenv(name, str(jupyter / name))
        yield folder
