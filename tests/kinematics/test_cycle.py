"""The true cycle: geared drivers, change points and higher groups need more than one turn."""

import math
import random

import numpy as np
import pytest
from numpy.testing import assert_allclose

import mechtutor as mt
from mechtutor.drawing.poses import cycle, timeline_of
from mechtutor.kinematics.quality import quality
from tests.linkages import bars, boom, change_point, four_bar, geared, grow, jamming_triad


def test_a_triad_that_jams_in_its_second_turn():
    m = jamming_triad()
    with pytest.warns(mt.MechanismWarning, match="cannot keep turning.*III"):
        motion = mt.solve(m, 12)
    ends = np.array([motion.limits.low.at, motion.limits.high.at])
    assert_allclose(ends - motion.crank_angle[0], [-8.7, 366.8], atol=0.05)
    assert motion.assembled.all()
    assert motion.turns is None
    assert [p.at for p in quality(motion).dead_points if p.kind == "limit"] == list(ends)
    assert not mt.solve_batch(m, 4, lengths={"P1-P4": [m.length("P1-P4")]}, warn=False).turns_fully
    assert np.ptp(cycle(m).crank_angle) == pytest.approx(np.ptp(ends), abs=0.01)
    assert np.isfinite(mt.solve(m, 9, cycle=True, warn=False).velocity("P1")).all()


def test_a_five_bar_geared_two_to_one_is_judged_over_two_turns():
    with pytest.warns(mt.MechanismWarning, match="only after 2 turns"):
        motion = mt.solve(geared(0.5), 8)
    assert_allclose(motion.turned, 45 * np.arange(8))
    t = np.linspace(0, 2 * math.tau, 200_001)
    span = abs(20j * np.exp(1j * t) - 100 + 25 * np.exp(0.5j * t))
    mu = np.degrees(2 * np.arcsin(span / 140))
    assert_allclose([mu.min(), mu.max()], [51.7, 170.5], atol=0.05)
    assert_allclose(quality(motion).groups[0].transmission_range, [mu.min(), mu.max()], atol=1e-5)
    whole = mt.solve(geared(0.5), 8, cycle=True)
    assert (whole.turns, whole.warnings) == (2, ())
    assert_allclose(whole.turned, 90 * np.arange(8))
    played = cycle(geared(0.5), 30)
    assert (len(played), timeline_of(played).loop) == (60, "repeat")


def test_a_change_point_doubles_the_cycle():
    found = quality(change_point())
    back, forth = (p.at for p in found.dead_points if p.kind == "dead centre")
    # The rocker turns back where crank and coupler are in line: O-B is 90, on either side.
    reach = math.degrees(math.acos((90**2 + 100**2 - 50**2) / (2 * 90 * 100)))
    assert_allclose([back, forth], [360 - reach, 720 + reach], atol=1e-5)
    assert (forth - back) / (720 - forth + back) == pytest.approx(1.40, abs=0.005)
    crossings = [p.at for p in found.dead_points if p.kind == "change point"]
    assert_allclose(crossings, [180, 540], atol=1e-4)


def test_a_batch_knows_the_cycle_of_each_design():
    lengths = {"A-B": [70, 69, 60, 40], "B-D": [70, 69, 75, 40]}
    with pytest.warns(mt.MechanismWarning, match="3 of 4 designs cannot"):
        batch = mt.solve_batch(geared(0.5), 16, lengths=lengths, cycle=True)
    assert list(batch.turns) == [2, 0, 0, 0]
    assert_allclose(batch.position("B")[0], mt.solve(geared(0.5), 16, cycle=True).position("B"))
    with pytest.warns(mt.MechanismWarning, match="1 of 2 designs do not repeat"):
        batch = mt.solve_batch(change_point(), 4, lengths={"A-B": [75, 70]})
    assert list(batch.turns) == [1, 2]


def test_drivers_that_never_come_round_together():
    m = geared(math.sqrt(2), rod=80)
    with pytest.warns(mt.MechanismWarning, match="does not repeat within 100 turns"):
        motion = mt.solve(m, 4)
    assert (motion.turns, motion.limits) == (None, None)
    assert "only its first turn" in mt.show(m, steps=8).content[-1]
    # Rods 0.2 short of the greatest span jam only when both cranks happen to point outwards.
    late = mt.solve(geared(math.sqrt(2), rod=72.4), 4, warn=False).limits
    t = np.radians(np.array([late.low.at, late.high.at]) - 90)
    assert_allclose(abs(20j * np.exp(1j * t) - 100 + 25 * np.exp(2**0.5 * 1j * t)), 144.8)
    assert np.ptp(t) > 3 * math.tau


def test_a_position_past_a_limit_keeps_the_gearing():
    motion = mt.solve(geared(0.5, rod=60), angles=90 + np.arange(0, 720, 10), warn=False)
    d = motion.point("D").z[motion.assembled]
    assert 0 < len(d) < 72
    assert_allclose(d, 100 - 25 * np.exp(0.5j * motion.phase[motion.assembled]))


def test_a_limit_beyond_the_stroke_is_no_limit():
    assert mt.solve(boom(stroke=199), 3).limits is None
    assert mt.solve(boom(stroke=199), travel=[201], warn=False).limits.high.at == pytest.approx(200)


def test_angles_count_whole_turns_however_few_the_steps():
    drag_link = four_bar(100, 90, 110, 30)
    fine = mt.solve(drag_link, 720).angle(3)
    assert_allclose(mt.solve(drag_link, 2).angle(3), fine[::360])
    assert_allclose(np.diff(mt.solve(drag_link, angles=[40, 760, -320]).angle(3)), [720, -1080])


def random_mechanism(seed):
    rng = random.Random(seed)
    if seed % 3 == 0:
        ratio = rng.choice([-2, -1, 1, 2, 3]) / rng.choice([1, 2, 3, 5])
        return geared(ratio, rod=rng.uniform(66, 80))
    if seed % 3 == 1:  # a change-point four-bar that drives a second dyad
        crank, coupler = rng.uniform(15, 30), rng.uniform(60, 90)
        rocker = rng.choice([100 + crank - coupler, 100 - crank + coupler])
        m = mt.assemble(four_bar(crank, coupler, rocker, angle=rng.uniform(20, 160)))
        points = dict(m.points) | {"D": (200, 250), "E": (300, rng.uniform(0, 100))}
        return bars(points, "OA AB CB BD ED", "OCE")
    kind = rng.choice(["triad", "sliding triad", "tetrad"])
    return grow(seed, [kind])[0]


#: Most random groups lock. These do not.
TURNING = [(0, "triad"), (22, "triad"), (8, "sliding triad"), (1, "tetrad"), (4, "tetrad")]


@pytest.mark.parametrize(
    "m", [*map(random_mechanism, range(36)), *(grow(seed, [kind])[0] for seed, kind in TURNING)]
)
def test_what_is_said_to_repeat_does_repeat_and_no_sooner(m):
    turns = mt.solve(m, 1, warn=False).turns
    motion = mt.solve(m, 1440 * (turns or 1), cycle=True, warn=False)
    z, v, a = np.array([motion.point(point) for point in m.points]).transpose(1, 2, 0)
    if turns is None:
        assert motion.assembled.all()
        ends = np.array([motion.limits.low.at, motion.limits.high.at])
        # Towards a true limit accelerations grow as the distance to the power −3/2.
        far, near = (mt.solve(m, angles=ends + np.r_[h, -h], warn=False) for h in (1e-2, 1e-4))
        peaks = [np.max([abs(x.point(p).a) for p in m.points], axis=0) for x in (far, near)]
        assert (peaks[1] > 100 * peaks[0]).all()
        return
    # Taylor's series from each step must land on the next, and from the last on the first.
    dt = motion.time[1]
    miss = abs(z + v * dt + a * dt**2 / 2 - np.roll(z, -1, axis=0)).max(axis=1)
    assert miss[-1] <= 2 * miss[:-1].max() < 0.01 * m.size
    assert all(abs(z[7 + 1440 * k] - z[7]).max() > 1e-3 for k in range(1, turns))


@pytest.mark.parametrize("scale", [1, 1 / 25.4, 0.3, 0.7, 3, 11, 17])
def test_a_limit_at_which_two_groups_lock_is_no_dead_centre(scale):
    m = mt.load("peaucellier")
    m = m.replace(
        points={name: (scale * x, scale * y) for name, (x, y) in m.points.items()},
        lengths={ends: scale * length for ends, length in m.lengths.items()},
    )
    found = [p.at for p in mt.quality(m).dead_points if p.kind == "dead centre"]
    # An arm stops when the crank OA is in line with the rod: OD is 125, CD 150 and CO 50.
    angle = 180 - np.degrees(np.arccos((125**2 + 50**2 - 150**2) / (2 * 125 * 50)))
    assert found == pytest.approx([-angle, angle], abs=1e-4)
