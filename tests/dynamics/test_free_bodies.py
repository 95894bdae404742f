"""Whatever is cut out of a mechanism is in equilibrium, and can be drawn."""

from xml.etree import ElementTree

import numpy as np
import pytest

import mechtutor as mt
from mechtutor.drawing.forces import force_polygon, free_body, group_by_group, lever
from mechtutor.dynamics.free_bodies import cut_out, table
from mechtutor.model.rigid import cross
from mechtutor.widgets.force_view import show_forces
from tests.dynamics.test_kinetostatics import MACHINES, loaded


def texts(picture):
    root = ElementTree.fromstring(picture.svg())
    return ["".join(t.itertext()).strip("\u200b") for t in root.iterfind(".//{*}text")]


@pytest.mark.parametrize("name", MACHINES)
def test_every_group_and_link_balances(name):
    m = loaded(name, friction=True)
    result = mt.forces(m, 7, warn=False)
    known = np.isfinite(sum(w.force for w in result.by_joint.values()))
    assert known.any()
    scale = max(abs(w.force[known]).max() for w in result.by_joint.values())
    for part in (*mt.decompose(m).stages, *m.moving_links, m.moving_links):
        actions = [term.action for term in cut_out(result, part).terms]
        assert abs(sum(a.force for a in actions)[known]).max() < 1e-9 * scale
        moment = sum(a.torque + cross(a.at, a.force) for a in actions)
        assert abs(moment[known]).max() < 1e-8 * scale


def test_the_table_of_a_three_four_five_press():
    press = mt.Mechanism(
        points={"O": (0, 0), "A": (0, 30), "B": (40, 0)},
        links={"frame": ["O"], 1: ["O", "A"], 2: ["A", "B"], 3: ["B"]},
        sliders=[{"link": 3, "at": "B", "angle": 0}],
        drivers=["1"],
        loads=[{"link": 3, "at": "B", "force": (1000, 0)}],
    )
    rows = {row[0]: row[2:5] for row in table(mt.forces(press, 1), "II(2,3)", 0)}
    assert list(rows) == ["R_{12}", "F_{L}", "R_{03}", "R_{32}"]
    assert rows["R_{12}"] == pytest.approx([-1000, 750, 1250])
    assert rows["R_{03}"] == pytest.approx([0, -750, 750])
    assert rows["R_{32}"] == pytest.approx([1000, -750, 1250])


def test_the_pictures_name_what_acts():
    result = mt.forces(mt.load("hook-tilter"), angles=60)
    assert {"R34", "R05", "FL", "G4", "G5", "I", "F"} <= set(texts(free_body(result, "II(4,5)")))
    assert {"R12", "R03", "R43", "R32"} <= set(texts(force_polygon(result, "II(2,3)")))
    assert {"p", "f", "FL", "Md"} <= set(texts(lever(result)))


@pytest.mark.parametrize("name", ["parallel-shears", "excavator-boom", "double-parallelogram"])
def test_groups_are_drawn_last_first(name):
    m = loaded(name)
    said = texts(group_by_group(mt.forces(m, 12, warn=False)))
    bodies = [text.removeprefix("Free body of ") for text in said if text.startswith("Free body")]
    assert bodies == [stage.label for stage in reversed(mt.decompose(m).stages)]


def test_what_cannot_be_drawn_is_named():
    m = mt.load("hook-tilter")
    with pytest.raises(mt.MechtutorError, match=r"result of mechtutor\.forces"):
        free_body(m, "2")
    with pytest.raises(mt.MechtutorError, match=r'Did you mean "II\(2,3\)"'):
        free_body(mt.forces(m, 1), "II(2, 3)")
    with pytest.raises(mt.MechtutorError, match=r"Add \[masses\]"):
        show_forces(m.replace(masses={}, loads=[]))


def test_the_view_scales_the_loads_and_shows_the_lever():
    view = show_forces(mt.load("hook-tilter"), "lever")
    assert "Zhukovsky" in view.content[1][0].title
    assert "with a mean of 0." in view.set(load=0).content[-1]
    assert "efficiency" in view.set(load=100, friction=0.1, part="II(4,5)").content[-1]
    assert not view.message


def test_the_command_writes_the_diagrams(cli, tmp_path):
    out = tmp_path / "groups.svg"
    assert cli("forces", "shaper", "--diagrams", out, "--step", 3).code == 0
    assert "Force polygon of II(4,5)" in out.read_text(encoding="utf-8")
    run = cli("forces", "shaper", "--diagrams", out, "--step", 30)
    assert (run.code, "no step 30" in run.err) == (2, True)


def test_the_figures_in_the_lessons_prose():
    tilter = mt.load("hook-tilter")
    slow, fast = (mt.forces(tilter, speed=rpm * np.pi / 30) for rpm in (30, 120))
    stroke = np.ptp(slow.motion.position("F")[:, 1]) / 1000
    assert stroke == pytest.approx(0.5156, abs=5e-5)
    for result in (slow, fast):
        assert result.driving_torque.mean() == pytest.approx(20_000 * stroke / 2 / np.pi, abs=0.5)
    extremes = fast.driving_torque.min(), fast.driving_torque.max(), fast.pair_load("D").max() / 10
    assert extremes == pytest.approx((-5400, 7400, 11_000), abs=50)
    assert slow.crank_angle[slow.driving_torque.argmax()] == pytest.approx(100, abs=3)
    assert slow.crank_angle[slow.pair_load("D").argmax()] == 389
    assert -mt.forces(tilter, angles=60).lever_moments["bloom"] / 20 == pytest.approx(167, abs=0.5)
