import math

import numpy as np
import pytest

import mechtutor as mt
from tests.kinematics import method_cases as cases
from tests.kinematics.newton_search import misfit, search


def direction(found, a, b):
    return np.sort(np.angle((found.position(b) - found.position(a)) @ [1, 1j]))


@pytest.mark.parametrize("scale", [1e-5, 1, 1e6])
def test_sauers_six_assemblies(scale):
    found = mt.assemblies(cases.sauer(scale=scale))
    published = [-0.673157486, -0.354740270, 0.037766761, 0.458878181, 0.977672895, 2.513852799]
    assert direction(found, "B1", "B2") == pytest.approx(published, abs=2e-9)
    assert found.complete


@pytest.mark.parametrize(("second", "count"), [(5, 4), (4, 2), (30, 0)])
def test_sauers_other_counts(second, count):
    found = mt.assemblies(cases.sauer(second))
    assert (len(found), found.complete) == (count, True)
    assert bool(found.notes) == (count == 0)


def test_nortons_four_bar_open_and_crossed():
    found = mt.assemblies(cases.four_bar())
    assert np.degrees(direction(found, "A", "B")) == pytest.approx([-60.978, 20.298], abs=1e-3)
    rockers = [mt.solve(m, 1).angle(3)[0] for m in found]
    assert rockers == pytest.approx([57.325, -98.005], abs=1e-3)


@pytest.mark.parametrize("sliders", [0, 1, 2, 3])
@pytest.mark.parametrize("topology", cases.TOPOLOGIES)
def test_a_random_search_finds_nothing_more(topology, sliders):
    random, tried = np.random.default_rng(sliders), 0
    for attempt in range(20):
        pairs = cases.TOPOLOGIES[topology]
        m = cases.random_group(random, pairs, min(sliders, len(pairs) - 1), not attempt + sliders)
        try:
            found = mt.assemblies(m)
        except mt.StructureError:  # a loop of sliders alone
            continue
        rows = np.array([found.position(p) @ [1, 1j] for p in m.points]).T
        assert found.complete
        assert rows[0] == pytest.approx([complex(*at) for at in m.points.values()])
        assert max(misfit(m, other) for other in found) < 1e-9
        for row in search(m, random, 40):
            assert np.abs(rows - row).max(axis=1).min() < 1e-6 * m.size
        if (tried := tried + 1) == 2:
            break
    assert tried


def test_similar_triangles_with_a_double_orientation():
    """Base and platform are equilateral and concentric, and the legs equal."""
    corners = np.exp(2j * np.pi * np.arange(3) / 3)
    found = mt.assemblies(cases.triad(3 * corners, 1j * corners, [3, 3, 3]))
    centred = np.abs(sum(found.position(f"B{i}") for i in (1, 2, 3)) @ [1, 1j]) < 1e-6
    turn = np.sort(np.angle(found.position("B1")[centred] @ [1, 1j]))
    assert turn == pytest.approx([-math.acos(1 / 6), math.acos(1 / 6)])
    assert found.complete


def test_collinear_joints_give_mirror_pairs():
    found = mt.assemblies(
        cases.triad([0j, 4 + 0j, 9 + 0j], [1 + 3j, 3 + 4j, 7 + 6j], [3.2, 4.1, 6.3])
    )
    points = found.position("B1") @ [1, 1j]
    assert len(found) in (2, 4, 6)
    assert all(np.abs(points - z.conjugate()).min() < 1e-8 for z in points)


def test_a_double_root_is_one_assembly_and_its_neighbours_two_or_none():
    """The three legs point at the origin, so the sketch is singular."""
    corners = np.array([1 + 0.2j, -0.7 + 1j, -0.3 - 1.1j])
    pivots = corners * [3, 4, 2.5]

    def near_sketch(extra):
        m = cases.triad(pivots, corners, np.abs(pivots - corners) + np.array([extra, 0, 0]))
        return np.sum(np.abs(mt.assemblies(m).position("B1") @ [1, 1j] - corners[0]) < 0.01)

    assert near_sketch(0) == 1
    assert {near_sketch(1e-8), near_sketch(-1e-8)} == {0, 2}


def test_dyads_at_a_dead_point():
    assert len(mt.assemblies(cases.four_bar(40, 100, 40, 100, angle=0))) == 1
    assert len(mt.assemblies(cases.slider_crank(40, 40))) == 1
    assert len(mt.assemblies(cases.double_parallelogram(), angle=0)) == 1


@pytest.mark.parametrize(
    "m",
    [
        cases.four_bar(100, 60, 60, 100, angle=0),
        cases.triad([0j, 4 + 0j, 1 + 2j], [3j, 4 + 3j, 1 + 5j], [3, 3, 3]),
    ],
)
def test_a_group_that_can_move_says_so(m):
    found = mt.assemblies(m)
    assert len(found) and not found.complete
    assert "infinitely many" in found.notes[0]


def test_lengths_that_close_only_in_another_assembly():
    tables = cases.four_bar().to_dict()
    tables["points"] |= {"D": [120, 20], "E": [90, -150]}
    tables["links"] |= {"frame": ["O", "C", "E"], "4": ["B", "D"], "5": ["E", "D"]}
    tables["lengths"] |= {"B-D": 50, "E-D": 50}
    m = mt.Mechanism(**tables)
    found = mt.assemblies(m)
    assert len(found) == 2 and (found.position("B")[:, 1] < 0).all()


@pytest.mark.parametrize(
    ("m", "count"),
    [
        (cases.slotted_lever(), 2),
        (cases.scotch_yoke(), 1),
        (cases.boom(), 2),
        (cases.double_parallelogram(), 1),
        (
            cases.slotted_lever().replace(
                links={"frame": ["O", "C", "D"], 1: ["O", "A"], 2: ["A"], 3: ["C"]}
            ),
            1,
        ),
    ],
)
def test_counts_with_sliders_cylinders_and_a_passive_link(m, count):
    found = mt.assemblies(m)
    assert (len(found), found.complete) == (count, True)


def test_the_solvers_position_is_among_them_at_any_angle():
    m = mt.load("parallel-shears")
    found = mt.assemblies(m, angle=200)
    assert found.position("H")[0] == pytest.approx(mt.solve(m, angles=200).position("H")[0])
    cut = mt.assemblies(m, limit=3)
    assert len(cut) == 3 and not cut.complete


@pytest.mark.parametrize(("legs", "complete"), [(5, True), (7, False)])
def test_large_groups_say_whether_the_list_is_complete(legs, complete):
    m = cases.random_group(np.random.default_rng(1), cases.ladder(legs))
    found = mt.assemblies(m)
    assert found.complete == complete
    assert len(found) % 2 == 0 or not complete
    assert max(misfit(m, other) for other in found) < 1e-9


def test_bad_positions():
    for options in ({"angle": [1, 2]}, {"travel": 3}, {"angle": math.nan}, {"limit": 0}):
        with pytest.raises(mt.MechtutorError):
            mt.assemblies(cases.four_bar(), **options)


def test_command(cli, tmp_path):
    mt.save(cases.sauer(5), path := tmp_path / "triad.toml")
    assert "4 real assemblies; the list is complete" in cli("assemblies", path).out
    assert cli("assemblies", path, "--angle", 3).code == 2
    data = cli("assemblies", path, "--json").json
    assert data["complete"]
    assert [math.dist(a["A2"], a["B2"]) for a in data["assemblies"]] == pytest.approx([5] * 4)
