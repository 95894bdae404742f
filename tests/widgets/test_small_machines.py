"""Views of machines that fit on a desk, or are given in metres: no figure is rounded away."""

import math
import re

import pytest

import mechtutor as mt
from mechtutor.topics import cams_and_gears as cg
from mechtutor.topics.rolling_mill.rolling_cut import cut_view, measure_cut
from mechtutor.widgets import flywheel_view, show_forces

CRANK, ROD, FORCE, OMEGA = 0.02, 0.1, 0.2, 10 * math.pi
PUMP = mt.Mechanism(
    unit="m",
    points={"O": (0, 0), "A": (CRANK, 0), "B": (CRANK + ROD, 0)},
    links={"frame": ["O"], 1: ["O", "A"], 2: ["A", "B"], 3: ["B"]},
    sliders=[{"link": 3, "at": "B", "angle": 0}],
    drivers=[{"link": 1, "rpm": 300}],
    loads=[{"link": 3, "at": "B", "force": (-FORCE, 0)}],
    gravity=0,
)


def read(view, pattern):
    """The numbers that a view's texts have at each {} of a pattern, to within 2 %."""
    words = " ".join(item for item in view.content if isinstance(item, str))
    found = re.search(re.escape(pattern).replace(r"\{\}", r"([\d.]+)"), words)
    assert found, words
    return pytest.approx([float(number) for number in found.groups()], rel=0.02)


def test_a_small_flywheel():
    own = 1e-5
    view = flywheel_view(PUMP.replace(masses={1: {"inertia": own}}))
    assert [2 * CRANK * FORCE / (0.2 * OMEGA**2) - own] == read(view, "flywheel of {} kg")


def test_a_small_force():
    assert [FORCE / math.sqrt(1 - (CRANK / ROD) ** 2)] == read(show_forces(PUMP), "at {} N.")


def test_a_small_shaking_force():
    view = cg.shaking_view(PUMP.replace(masses={1: {"mass": 1e-4, "centre": "A"}}))
    assert read(view, "reaches {} N; its r.m.s. is {} N") == [1e-4 * CRANK * OMEGA**2] * 2


def test_a_small_rotor_and_no_rounding_error_once_it_is_balanced():
    view = cg.rotor_view([cg.Unbalance(0.02, 50, 0, 100)], (0, 400), (100, 300), 50, 100)
    whole = 0.001 * (100 * math.pi / 30) ** 2
    sentence = "carry {} N and {} N. The static unbalance is {} kg"
    assert [0.75 * whole, 0.25 * whole, 0.001] == read(view, sentence)
    assert "carry 0.000 N and 0.000 N" in view.set(A=0.02).content[-1]


@pytest.mark.parametrize(
    ("mass", "rpm", "cause"),
    [((1, 5, 0, 1), 100, "give the masses"), (cg.Unbalance(1, 5, 0, 1), "fast", "the speed")],
)
def test_the_rotor_view_names_bad_input(mass, rpm, cause):
    with pytest.raises(mt.MechtutorError, match=cause):
        cg.rotor_view([mass], (0, 4), (1, 3), 5, rpm)


def test_a_cam_in_metres():
    rise = {"law": "cycloidal", "lift": 0.002, "over": 150}
    motion = [rise, rise | {"lift": -0.002}, {"law": "dwell", "over": 60}]
    view = cg.cam_view(cg.DiscCam(motion, 0.0425, unit="m"))
    # So low a rise bends the profile little more than its base circle.
    assert 0.038 < read(view, "profile {} m").expected[0] <= 0.0425


def test_a_cylinders_limit_in_metres():
    points = {"O": (0, 0), "A": (0, 0.0033), "B": (0.0044, 0)}
    pushed = PUMP.replace(points=points, drivers=[{"slider": "B'", "stroke": 0.01}])
    assert read(mt.show(pushed), " {} m") == [0.0033 + 0.0055 - 0.0044]


def test_a_planetary_train_is_shown_with_its_own_ring():
    view = cg.planetary_view(cg.Planetary(18, 27, 75))
    assert "Teeth 18, 27 and 75" in view.content[1]
    assert "the ring needs 72 teeth" in view.content[2]
    assert "Teeth 18, 30 and 78" in view.set(planet=30).content[1]


@pytest.mark.parametrize(
    ("options", "verdict"), [({}, "over 0.00025"), ({"limits": (0.02, 0.01)}, "within 0.02")]
)
def test_shears_in_metres_are_judged_and_drawn_as_in_millimetres(options, verdict):
    m = mt.assemble(mt.load("rolling-cut-shears"))
    points = {name: (x / 1000, y / 1000) for name, (x, y) in m.points.items()}
    view = cut_view(measure_cut(m.replace(unit="m", points=points), 14, 1.3), **options)
    usual = cut_view(measure_cut(m, 14000, 1300))
    assert f"({verdict})" in view.content[-1]
    assert [usual.cut.overlap_variation / 1000] == read(view, "variation {} m")
    assert [usual.cut.lift / 1000, 14] == read(view, "Lift {} m. R = {} m")
    assert view.content[1].box() == pytest.approx([x / 1000 for x in usual.content[1].box()])
    assert [view.controls[name].max for name in ("A-C", "6.angle")] == pytest.approx([0.05, 15])
