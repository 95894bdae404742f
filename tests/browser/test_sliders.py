"""Sliders in JupyterLab, which moves each to its nearest step as it draws it."""

import math

import pytest
from playwright.sync_api import expect

pytestmark = [pytest.mark.browser, pytest.mark.xdist_group("browser")]

PUMP = """
import mechtutor as mt
pump = mt.Mechanism(
    points={"O": (0, 0), "A": (0, 300), "B": (900, 0)},
    links={"frame": ["O"], 1: ["O", "A"], 2: ["A", "B"], 3: ["B"]},
    sliders=[{"link": 3, "at": "B", "angle": 0}],
    drivers=[1],
)
motion = mt.solve(pump, 12)
(view := mt.show(motion, lengths="A-B", playing=False))
"""


def test_a_length_between_two_steps_is_not_rounded(lab):
    notebook, rod = lab.run(PUMP), "view.mechanism.length('A-B')"
    readout = notebook.panel.locator(".widget-readout")
    assert notebook.evaluate(rod) == pytest.approx(math.hypot(300, 900))
    assert notebook.evaluate("view.motion is motion")
    expect(readout).to_have_text("948.7")
    for length, text in ((800, "800"), (701.3, "701.3")):
        notebook.evaluate(f"bool(view.set(**{{'A-B': {length}}}))")
        expect(readout).to_have_text(text)
        assert notebook.wait().evaluate(rod) == pytest.approx(length)
    notebook.slider("A–B").press("ArrowRight")
    expect(readout).to_have_text("706.3")
    assert notebook.errors() + lab.page_errors == []
