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
OWN_VALUES = """
from mechtutor.topics.cams_and_gears.gears.widgets import cutting_view
from mechtutor.widgets import Explorer, slider
friction = {"f": slider("Friction", 0, 0.4, 0.125, step=0.01)}
display(*(views := [cutting_view(12, 5 / 17), Explorer(lambda f: f"f = {f}", friction)]))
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


def test_a_users_own_values_are_not_rounded_to_a_views_steps(lab):
    notebook = lab.run(OWN_VALUES)
    readouts = notebook.panel.locator(".widget-readout")
    assert notebook.evaluate("[view.values for view in views]") == [
        {"teeth": 12, "shift": pytest.approx(5 / 17)},
        {"f": pytest.approx(0.125)},
    ]
    expect(readouts).to_have_text(["12", "0.294", "0.125"])
    notebook.slider("Friction").press("ArrowLeft")
    expect(readouts.last).to_have_text("0.120")
    assert notebook.errors() + lab.page_errors == []
