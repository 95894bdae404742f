"""The kernel's half of the live views."""

import json

import numpy as np
import pytest

import mechtutor as mt
from mechtutor.drawing import Scene
from mechtutor.widgets.explorer import Explorer, slider
from mechtutor.widgets.page import still
from mechtutor.widgets.quantities import quantity


@pytest.fixture
def pump():
    return mt.Mechanism(
        points={"O": (0, 0), "A": (0, 30), "B": (40, 0)},
        links={"frame": ["O"], 1: ["O", "A"], 2: ["A", "B"], 3: ["B"]},
        sliders=[{"link": 3, "on": "frame", "at": "B", "angle": 0}],
        drivers=[{"link": 1, "rpm": 60}],
    )


def test_the_page_is_json_and_its_frames_take_about_a_byte_a_number(pump):
    page = mt.show(pump, velocities=True).stage.page
    json.dumps(page | {"buffer": None}, allow_nan=False)
    steps, columns = np.frombuffer(page["buffer"][:8], "<f4")
    assert len(page["buffer"]) < 1.5 * steps * columns
    assert page["timeline"]["values"] == pytest.approx(range(360))


def test_a_slider_changes_its_own_length_and_no_other(pump):
    view = mt.show(pump, lengths=True).set(**{"O-A": 20})
    assert np.ptp(view.motion.position("B")[:, 0]) == pytest.approx(40)
    assert view.mechanism.length("A-B") == pytest.approx(50)


def test_lengths_that_cannot_close_leave_the_last_picture_and_a_reason():
    view = mt.show(m := mt.load("hook-tilter"), lengths={"B-C": (10, 2000)})
    page = view.stage.page
    assert "Links 2 and 3 cannot close" in view.set(**{"B-C": 10}).message
    assert view.stage.page is page
    assert view.set(**{"B-C": m.length("B-C")}).message == ""


def test_a_chain_that_cannot_move_is_drawn_with_the_reason(pump):
    view = mt.show(pump.replace(sliders=[]))
    assert view.motion is None
    assert "Too few drivers" in view.content[1]


def test_quantities_are_plotted_by_name(pump):
    motion = mt.solve(pump, steps=4)
    assert quantity(motion, "A.v")[2] == pytest.approx([30 * 2 * np.pi] * 4)
    assert quantity(motion, "B.x")[2] == pytest.approx([40, 20, 40, 80])
    with pytest.raises(mt.MechtutorError, match="omega"):
        mt.show(pump, plot="2.omgea")


@pytest.mark.parametrize(
    ("low", "high", "value", "step", "readout"),
    [
        (0, 90, 42, 1, "42"),
        (0, 90, 7.25, 0.25, "7.25"),
        (0, 90, 10 / 3, 10 / 9, "3.3"),
        (42.5, 90, 42.5, 1, "42.5"),
        (0, 42.5, 42.5, 1, "42.5"),
    ],
)
def test_a_slider_holds_and_shows_a_value_between_its_steps(low, high, value, step, readout):
    made = slider("r", low, high, value, step=1)
    assert made.step == pytest.approx(step)
    assert format(made.value, made.readout_format) == readout


def test_a_handle_moves_its_slider_from_where_the_drag_began():
    def build(x):
        return [Scene().dot(x, drag=("x", None)), f"x = {x:g}"]

    view = Explorer(build, {"x": slider("x", 0, 10, 2, step=0.5)})
    for by, expected in [(1.1, "x = 3"), (2.4, "x = 4.5"), (99, "x = 10")]:
        view.stage.drag = {"gesture": 1, "names": ["x", None], "by": [by, 0]}
        assert view.content[1] == expected


def test_the_stand_in_is_a_picture_with_no_script(pump):
    bundle = still(mt.show(pump, plot="B.x").content, "name")
    assert bundle["text/html"].count("<img") == 2
    assert "<script" not in bundle["text/html"]
    assert bundle["image/svg+xml"].startswith("<svg")
