"""Forces in gears, racks, slots and cams, against hand formulas and the balance of power."""

import math
import warnings

import numpy as np
import pytest

import mechtutor as mt
from mechtutor.dynamics.reduced_friction import ReducedFriction
from mechtutor.model import follower_lift
from tests import higher_pairs as hp
from tests.higher_pairs import MOTION, ODD

TAN, COS = math.tan(math.radians(20)), math.cos(math.radians(20))
PUSH = [{"link": "follower", "at": "T", "force": (0, -100)}]


def loaded(m, **tables):
    """With a mass off the first point of every link, and weight."""
    masses = {
        link: {"mass": 1 + i, "centre": m.links[link][-1], "inertia": 0.002 * (1 + i)}
        for i, link in enumerate(m.moving_links)
    }
    loads = [{"link": m.moving_links[-1], "torque": 3}]
    return m.replace(masses=masses, gravity=9.81, loads=loads, **tables)


@pytest.mark.parametrize("torque", [8, -8])
@pytest.mark.parametrize("internal", [False, True])
def test_teeth_always_push_apart(torque, internal):
    m = hp.two_gears(internal=internal, loads=[{"link": 2, "torque": torque}])
    result = mt.forces(m, 3, warn=False)
    radius, line = (0.12, -0.6 - 0.8j) if internal else (0.04, 0.6 + 0.8j)
    force = result.reaction(2, "K") @ [1, 1j] / line
    assert force.imag == pytest.approx(torque / radius * (-1 if internal else 1))
    assert force.real == pytest.approx(8 / radius * TAN)
    assert result.pair_load("O") == pytest.approx(8 / radius / COS)
    assert np.abs(result.contact_force("K")) == pytest.approx(8 / radius / COS)
    assert result.driving_torque == pytest.approx(torque / (-2 if internal else 2))


def test_planets_share_the_load():
    result = mt.forces(ODD["planetary-reducer"], 5, cycle=True, warn=False)
    assert result.driving_torque == pytest.approx(50)
    for pair in ("S1", "S2", "S3", "R1", "R2", "R3"):
        assert result.pair_load(pair) == pytest.approx(50 / 0.03 / 3 / COS)
    assert [note.kind for note in result.warnings] == ["redundant"]


def test_a_differential_splits_the_torque_by_the_teeth():
    result = mt.forces(ODD["differential"], 3, warn=False)
    assert (result.efforts["1"], result.efforts["3"]) == (pytest.approx(30), pytest.approx(60))


def test_a_cam_pushes_along_its_normal():
    result = mt.forces(hp.sliding_cam(loads=PUSH), 24)
    lift = follower_lift(MOTION, 15 * np.arange(24))
    slope = (lift.v - 10) / (90 + lift.s)
    assert result.reaction("follower", "K") == pytest.approx(np.c_[-100 * slope, [100] * 24])
    assert result.contact_force("K") == pytest.approx(100 * np.hypot(1, slope))
    assert result.driving_torque == pytest.approx(100 * lift.v / 1000, abs=1e-9)


def test_a_flat_face_rubs():
    m = hp.sliding_cam("flat", loads=PUSH, friction=[{"pairs": "K", "coefficient": 0.1}])
    lift = follower_lift(MOTION, 15 * np.arange(24))
    assert mt.forces(m, 24).driving_torque == pytest.approx(0.1 * (lift.v + 0.1 * (90 + lift.s)))


def test_a_follower_leaves_above_the_speed_that_its_load_can_hold():
    # The greatest deceleration of a cycloidal rise is 2π h ω² / β², at three quarters of it.
    rpm = math.sqrt(100 / 2 * (math.pi / 2) ** 2 / (math.tau * 0.025)) * 60 / math.tau
    tables = {"loads": PUSH, "masses": {"follower": {"mass": 2, "centre": "T"}}}
    assert not mt.forces(hp.sliding_cam(rpm=0.99 * rpm, **tables)).warnings
    assert not mt.forces(hp.sliding_cam(rpm=2 * rpm, pair={"groove": True}, **tables)).warnings
    for steps in (360, 4):  # four steps miss the place
        with pytest.warns(mt.MechanismWarning, match='would leave cam "cam" at 65° to 70°'):
            mt.forces(hp.sliding_cam(rpm=1.01 * rpm, **tables), steps)


@pytest.mark.parametrize("name", ODD)
def test_the_drive_supplies_the_growth_of_energy(name):
    m = loaded(ODD[name], springs=[])
    angles = mt.solve(m, 1, warn=False).crank_angle[0] + np.array([7.0, 41, 203, 291])
    result = mt.forces(m, angles=angles, warn=False)
    assert result.mismatch < 1e-9

    def energy(shift):
        motion, total = mt.solve(m, angles=angles + shift, warn=False), 0
        for link, body in m.masses.items():
            z, v, _ = (x / 1000 for x in motion.point(body.centre[0]))
            total += body.mass * (abs(v) ** 2 / 2 + 9.81 * z.imag)
            total += body.inertia * motion.omega(link) ** 2 / 2
        return total - 3 * np.radians(motion.rotation(m.moving_links[-1]))

    expected = (energy(0.005) - energy(-0.005)) / math.radians(0.01)
    assert result.driving_torque == pytest.approx(expected, rel=1e-5, abs=1e-5)
    reduced = mt.reduce(m, angles=angles, warn=False)
    by_reduction = reduced.inertia_slope * result.speed**2 / 2 - reduced.torque
    assert by_reduction == pytest.approx(expected, rel=1e-5, abs=1e-5)


@pytest.mark.parametrize("name", ["geared-five-bar", "fixed_cam", "swinging_rack"])
def test_tabulated_friction_counts_the_force_that_parts_the_teeth(name):
    m = loaded(ODD[name], friction=[{"coefficient": 0.08, "radius": 6}])
    result = mt.forces(m, 12, warn=False)
    assert result.mismatch < 1e-9
    table = ReducedFriction(result.motion)
    q = np.radians(result.crank_angle)
    found = [table.torque(x, result.speed[0], 1, 0, 1e12) for x in q]
    assert found == pytest.approx(result.friction_torque, rel=1e-6)


def test_a_run_and_a_flywheel_report_a_follower_that_leaves():
    """With no spring, only its weight holds the follower: it leaves where s″ ω² < −g."""
    masses = {"follower": {"mass": 1, "centre": "T"}, "cam": {"inertia": 50}}
    m = hp.sliding_cam(masses=masses, gravity=9.81)
    critical = math.sqrt(9.81e3 / -follower_lift(MOTION, np.arange(360)).a.min())
    slow, fast = (
        m.replace(drivers=[{"link": "cam", "rpm": share * critical * 30 / math.pi}])
        for share in (0.97, 1.03)
    )
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        mt.flywheel(slow, 0.01)
        mt.simulate(slow, 7 / critical, speed=0.97 * critical)
    with pytest.warns(mt.MechanismWarning, match="would leave"):
        mt.flywheel(fast, 0.01)
    with pytest.warns(mt.MechanismWarning, match="would leave"):
        mt.simulate(fast, 7 / critical, speed=1.03 * critical)


def test_positions_beyond_a_limit_of_a_geared_group_raise_no_numpy_warning():
    points = {"O": (0, 0), "A": (0, 12), "B": (90, 60), "C": (150, 110), "D": (160, 40)}
    points |= {"E": (110, 200), "F": (260, 20), "H": (290, -60)}
    links = dict(enumerate(["OA", "AB", "BCD", "CE", "DF", "FH"], start=1)) | {"frame": "OEH"}
    m = mt.Mechanism(
        points=points,
        links={name: list(ends) for name, ends in links.items()},
        higher_pairs=[hp.gear("3", "6", "DF", (20, 40))],
        drivers=[1],
    )
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        (group,) = mt.quality(mt.solve(m, 4, warn=False)).groups
    assert np.isnan(group.margin).any()


def test_friction_is_the_same_when_positions_are_taken_in_parts(monkeypatch):
    m = loaded(hp.slotted_lever(), friction=[{"coefficient": 0.1, "radius": 4}])
    whole = mt.forces(m, 50).friction_torque
    monkeypatch.setattr("mechtutor.dynamics.kinetostatics.MAX_BYTES", 200_000)
    monkeypatch.setattr("mechtutor.dynamics.equilibrium.AT_ONCE", 40)
    assert mt.reduce(m, 50).torque_by_kind["friction"] == pytest.approx(whole)
