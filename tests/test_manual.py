"""The README and the manual: their links lead somewhere, and their examples run."""

import re
from pathlib import Path

import pytest

import mechtutor as mt

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    text = (ROOT / page).read_text(encoding="utf-8")
    return re.findall(rf"^```{language}\n(.*?)^```", text, re.DOTALL | re.MULTILINE)


def examples(page):
    """Run a page's Python, and return the names that it leaves."""
    space = {}
    exec("\n".join(blocks(page, "python")), space)
    return space


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    prose = re.sub(r"(`+).*?\1", "", page.read_text(encoding="utf-8"), flags=re.DOTALL)
    targets = re.findall(r"\]\((?!\w+:)([^)#]+)", prose)
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_readme_lists_every_page_and_runs():
    readme = PAGES[0].read_text(encoding="utf-8")
    assert [page.name for page in PAGES[1:] if f"docs/{page.name}" not in readme] == []
    assert examples("README.md")["motion"].assembled.all()


def test_the_api_page_runs_and_has_every_name():
    space = examples("docs/api.md")
    assert space["parts"].formula == "I(1) + I(6) → III(2,3,4,5)"
    assert space["batch"].turns_fully.all()
    text = (ROOT / "docs" / "api.md").read_text(encoding="utf-8")
    assert [name for name in mt.__all__ if name not in text] == []


def test_the_examples_of_the_file_format_make_one_mechanism():
    m = mt.loads("\n".join(blocks("docs/file-format.md", "toml")))
    assert m.length("A-B") == 160
    assert (len(m.pairs), len(m.higher_pairs)) == (2, 1)
