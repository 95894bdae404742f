import pytest
from playwright.sync_api import expect

from tests.browser.lab import PATIENCE

pytestmark = pytest.mark.browser
WAIT = {"timeout": PATIENCE * 1000}


def test_pairs_change_by_mouse_and_by_keyboard(lab):
    notebook = lab.run(
        "import mechtutor as mt\nfrom mechtutor.widgets.redundancy import PairBench\n"
        "PairBench(mt.load('hook-tilter'))"
    )
    view = notebook.view()
    view.get_by_role("button", name="Pair B: revolute").click()
    expect(view).to_contain_text("q by formula = 5, q by rank = 5", **WAIT)
    view.get_by_role("button", name="Pair C: revolute").press("Enter")
    expect(view).to_contain_text("q by formula = 4, q by rank = 5", **WAIT)
    expect(view).to_contain_text("link 2 slides along z", **WAIT)
    assert notebook.errors() == []
