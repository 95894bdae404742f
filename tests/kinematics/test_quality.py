import json
import math

import numpy as np
import pytest

import mechtutor as mt
from mechtutor.cli.common import print_json
from mechtutor.kinematics.quality import quality
from mechtutor.model.rigid import cross
from tests.kinematics import method_cases as cases


def corner(a, b, opposite):
    return math.degrees(math.acos((a * a + b * b - opposite**2) / (2 * a * b)))


def places(result, kind):
    return [point.at for point in result.dead_points if point.kind == kind]


@pytest.mark.parametrize("steps", [3, 100])
def test_four_bar_follows_the_cosine_rule_whatever_the_steps(steps):
    motion = mt.solve(cases.four_bar(), steps)
    result = quality(motion)
    (dyad,) = result.groups
    diagonal = np.linalg.norm(motion.position("A") - [100, 0], axis=1)
    mu = np.array([corner(120, 80, d) for d in diagonal])
    assert dyad.transmission_angle == pytest.approx(mu)
    assert dyad.pressure_angles["B"] == pytest.approx(abs(90 - mu))
    assert dyad.margin == pytest.approx(np.sin(np.radians(mu)))
    assert dyad.transmission_range == pytest.approx((corner(120, 80, 60), corner(120, 80, 140)))
    assert dyad.greatest_pressure_angle == pytest.approx(90 - corner(120, 80, 60))
    assert places(result, "dead centre") == pytest.approx(
        [corner(160, 100, 80), 180 + corner(80, 100, 80)], abs=1e-5
    )


def test_offset_slider_crank():
    result = quality(cases.slider_crank(offset=20))
    (dyad,) = result.groups
    assert dyad.greatest_pressure_angle == pytest.approx(math.degrees(math.asin(60 / 160)))
    assert dyad.least_margin_at == pytest.approx(270, abs=1e-4)
    expected = np.degrees([math.asin(20 / 200), math.pi + math.asin(20 / 120)])
    assert places(result, "dead centre") == pytest.approx(expected, abs=1e-5)


def test_a_dead_centre_at_the_sketch_is_listed_once():
    m = mt.assemble(cases.slider_crank(), angle=0)
    assert places(quality(m), "dead centre") == pytest.approx([0, 180], abs=1e-5)


@pytest.mark.parametrize(
    "m", [cases.slotted_lever(60), cases.scotch_yoke(), cases.shaper(), cases.boom()]
)
def test_the_margin_of_every_dyad_is_the_cosine_of_its_pressure_angle(m):
    for dyad in quality(mt.solve(m, 12)).groups:
        (angle,) = dyad.pressure_angles.values()
        assert dyad.margin == pytest.approx(np.cos(np.radians(angle)))


def test_limits_of_a_crank_that_cannot_turn():
    result = quality(mt.solve(cases.four_bar(60, 70, 50), 8, warn=False))
    limit = corner(60, 100, 120)
    assert places(result, "limit") == pytest.approx([-limit, limit])
    assert places(result, "change point") == []
    assert result.groups[0].least_margin == 0
    assert np.isnan(result.groups[0].margin).any()


def test_change_points_of_a_parallelogram():
    result = quality(cases.four_bar(40, 100, 40, 100))
    assert places(result, "change point") == pytest.approx([0, 180], abs=1e-3)
    assert "Change points of links 2, 3: 0°, 180°." in result.notes()


def test_a_leg_of_a_triad_pushes_about_the_meeting_point_of_the_other_two():
    motion = mt.solve(mt.load("rolling-cut-shears"), 6)
    a, b, c, d, k, m = (motion.point(name).z for name in "ABCDKM")
    pole = m + (k - m) * cross(b - m, d - b) / cross(k - m, d - b)
    expected = np.degrees(np.arcsin(abs(np.cos(np.angle((c - pole) / (c - a))))))
    (group,) = quality(motion).groups
    assert group.pressure_angles["C"] == pytest.approx(expected)
    assert set(group.pressure_angles) == set("CDK")
    assert group.transmission_angle is None


def test_json_and_table(capsys):
    result = quality(mt.solve(mt.load("parallel-shears"), 4))
    print_json(result.to_dict())
    data = json.loads(capsys.readouterr().out)
    assert [len(group["margin"]) for group in data["groups"]] == [4, 4, 4]
    assert "IV(4,6,7,10)" in result._repr_html_()


def test_the_solve_command_reports_it(cli, tmp_path):
    mt.save(cases.four_bar(), path := tmp_path / "m.toml")
    data = cli("solve", path, "--steps", 4, "--json").json["quality"]
    # The cosine rule, with the crank along the frame: diagonals of 60 and 140.
    cosines = (120**2 + 80**2 - np.array([60, 140]) ** 2) / (2 * 120 * 80)
    assert data["groups"][0]["transmission_range"] == pytest.approx(np.degrees(np.arccos(cosines)))
    assert len(data["groups"][0]["margin"]) == 4
    assert [point["kind"] for point in data["dead_points"]] == ["dead centre"] * 2
    assert "Dead centres of link 3" in cli("solve", path).out
