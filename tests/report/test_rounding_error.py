"""What is zero or steady in theory is shown so, and not as the rounding error that is left."""

import re

import numpy as np
import pytest

import mechtutor as mt
from mechtutor.widgets.quantities import quantity
from tests.report.test_report import Page


@pytest.mark.parametrize(
    "name", ["differential", "elliptic-trammel", "double-parallelogram", "cam-driven-linkage"]
)
def test_a_report_has_no_tiny_numbers(name):
    words = " ".join(Page(mt.analyse(mt.load(name)).html).words).split()
    text = re.sub(r"lever agrees to \S+", "", " ".join(words))
    assert re.findall(r".{30}\de[-−]\d\d", text) == []


def test_a_trammels_rod_turns_steadily_and_is_in_line_at_its_change_points():
    m = mt.load("elliptic-trammel")
    assert not quantity(mt.solve(m), "2.epsilon")[2].any()
    assert mt.quality(m).rows()[0][3:] == (90, 0, 180)


def test_a_steady_load_on_links_with_no_mass_needs_no_flywheel():
    m = mt.load("four-bar").replace(
        masses={}, loads=[{"link": 1, "torque": -10}], drivers=[{"link": 1, "rpm": 30}]
    )
    wheel = mt.flywheel(m, 0.05)
    assert (wheel.inertia, wheel.unevenness) == (0, 0)
    assert wheel.driving_torque == pytest.approx(10)
    assert wheel.speed == pytest.approx(np.pi)
    assert "No flywheel is needed" in mt.analyse(m).html


def test_a_travel_in_metres_is_given_as_finely_as_in_millimetres():
    m = mt.Mechanism(
        unit="m",
        points={"O": (0, 0), "A": (0, 0.03), "B": (0.04, 0)},
        links={"frame": ["O"], 1: ["O", "A"], 2: ["A", "B"], 3: ["B"]},
        sliders=[{"name": "G", "link": 3, "at": "B", "angle": 0}],
        drivers=[{"slider": "G", "stroke": 0.0033}],
    )
    assert "position 2 (travel 0.0006 m)" in mt.analyse(m, position=2).html
