"""The closed forms of the crank-rocker, against the general solver and Norton's four-bar."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import mechtutor as mt
from mechtutor.synthesis import crank_rocker as cr

TABLE = cr.CrankRocker(300, 900, 700, 1100)


def measured(drive, steps=7200):
    """The lift, the swing and the greatest pressure angle, read off a solved turn."""
    motion = mt.solve(drive.mechanism(), steps)
    rocker = motion.rotation(3)
    push, velocity = motion.point("B").z - motion.point("A").z, motion.point("B").z
    velocity = 1j * (velocity - motion.point("C").z)
    pressure = np.degrees(np.arcsin(np.abs(np.sin(np.angle(push / velocity)))))
    return (rocker.argmax() - rocker.argmin()) % steps * 360 / steps, np.ptp(rocker), pressure.max()


@pytest.mark.parametrize(
    "lengths", [(300, 900, 700, 1100), (40, 120, 80, 100), (300, 760, 700, 1100), (1, 4, 4, 1.5)]
)
def test_the_closed_forms_agree_with_the_solver(lengths):
    drive = cr.CrankRocker(*lengths)
    assert (drive.lift, drive.swing, drive.pressure_angle) == pytest.approx(
        measured(drive), abs=0.051
    )
    assert drive.time_ratio >= 1


@settings(max_examples=25)
@given(swing=st.floats(10, 120), margin=st.floats(1, 25), rocker=st.floats(0.1, 2000))
def test_a_central_design_meets_its_brief(swing, margin, rocker):
    limit = swing / 2 + margin
    drive = cr.central(swing=swing, rocker=rocker, pressure_angle=limit)
    assert measured(drive, 1440) == pytest.approx((180, swing, limit), abs=0.01)


def test_every_point_of_the_locus_is_central_and_a_longer_coupler_presses_less():
    found = cr.locus(50)
    for i in (5, 80, 199):
        drive = cr.CrankRocker(1, found.coupler[i], found.rocker, found.frame[i])
        assert measured(drive) == pytest.approx((180, 50, found.pressure_angle[i]), abs=0.01)
    assert (np.diff(found.pressure_angle) < 0).all()
    assert "ψ = 50°" in found._repr_svg_()


def test_the_table_of_settings():
    table = cr.settings(crank=300, frame=1100, rockers=np.arange(600, 801, 50))
    assert [measured(row)[0] for row in table.rows] == [180] * 5
    assert table.to_csv().splitlines()[3].startswith("700.0,900.0,")
    assert table._repr_html_().count("<tr>") == 6


@pytest.mark.parametrize("link", ["coupler", "rocker"])
def test_a_lift_in_165_degrees_is_explained_and_mended(link):
    found = cr.mis_set(TABLE, lift=165, link=link)
    assert measured(found)[0] == pytest.approx(165, abs=0.051)
    diagnosis = cr.diagnose(found)
    assert "lifts in 165.0° of crank and lowers in 195.0°" in str(diagnosis)
    assert "too small" in diagnosis._repr_html_()
    assert getattr(diagnosis.cures[link], link) == pytest.approx(getattr(TABLE, link))
    assert [measured(cure)[0] for cure in diagnosis.cures.values()] == [180, 180]


def test_a_central_drive_needs_no_cure_and_some_have_none():
    assert cr.diagnose(TABLE).is_central
    assert "reset both" in str(cr.diagnose(cr.CrankRocker(1, 4, 4, 1.5)))


def test_the_swing_depends_on_the_crank_and_rocker_alone():
    for row in cr.settings(crank=300, frame=1100, rockers=[400, 700, 1000]).rows:
        assert row.swing == pytest.approx(2 * math.degrees(math.asin(300 / row.rocker)))


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: cr.CrankRocker(300, 500, 700, 1100), "Grashof"),
        (lambda: cr.CrankRocker(-3, 9, 7, 11), "crank's length must be greater than zero"),
        (lambda: cr.CrankRocker(3, math.nan, 7, 11), "finite"),
        (lambda: cr.central(swing=60, rocker=1, pressure_angle=30), "more than half the swing"),
        (lambda: cr.central(swing=180, rocker=1, pressure_angle=30), "between 0° and 180°"),
        (lambda: cr.locus(50, longest=1), "longer than its crank"),
        (lambda: cr.settings(crank=3, frame=11, rockers=[12]), "shorter than the frame"),
        (lambda: cr.settings(crank=3, frame=11, rockers=[]), "at least one"),
        (lambda: cr.mis_set(TABLE, lift=20), "Measure the other links"),
        (lambda: cr.mis_set(TABLE, lift=165, link="crank"), "coupler"),
    ],
)
def test_impossible_data_is_named(call, cause):
    with pytest.raises(mt.MechtutorError, match=cause):
        call()
