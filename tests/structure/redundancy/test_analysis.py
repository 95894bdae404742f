import random

import numpy as np
import pytest

import mechtutor as mt
from mechtutor.model.pair_kinds import FREEDOMS
from tests.linkages import bars, double_parallelogram, four_bar, grow, jansen, shuffled
from tests.structure.redundancy.oracle import q_and_w

TILTER = mt.load("hook-tilter")
HINGES = ["revolute"] * 2 + ["cylindrical", "spherical", "spherical", "planar", "sphere-cylinder"]
SLIDERS = ["prismatic", "cylindrical", "slot", "planar", "cylinder-plane", "point-plane"]


def figures(m, **options):
    found = mt.redundancy(m, **options)
    return found.by_formula, found.redundant, found.mobility


def idle(m):
    return [str(freedom) for freedom in mt.redundancy(m).idle]


@pytest.mark.parametrize(
    ("name", "q", "w"),
    [("hook-tilter", 6, 1), ("parallel-shears", 15, 1), ("rolling-cut-shears", 6, 2)],
)
def test_every_formula_and_the_rank_give_the_published_count(name, q, w):
    found = mt.redundancy(mt.load(name))
    counts = found.formulas
    assert (counts.malyshev, counts.by_loops, counts.by_family, found.redundant) == (q,) * 4
    assert (found.mobility, found.idle, found.notes) == (w, (), ())
    for loop in found.loops:
        named = [c.direction for c in found.constraints if c.loop == loop]
        assert named == ["force along z", "torque about x", "torque about y"]


@pytest.mark.parametrize(
    ("a", "b", "expected"),
    [
        ("spherical", "cylindrical", (0, 0, 1)),
        ("spherical", "universal", (0, 0, 1)),
        ("spherical", "spherical-pin", (0, 0, 1)),
        ("spherical", "spherical", (-1, 0, 2)),
        ("cylindrical", "cylindrical", (1, 2, 2)),
        ("universal", "universal", (1, 1, 1)),
        ("sphere-cylinder", "revolute", (0, 0, 1)),
    ],
)
def test_the_classic_four_bars(a, b, expected):
    assert figures(four_bar().with_pairs({"A": a, "B": b})) == expected


@pytest.mark.parametrize("seed", range(60))
def test_random_chains_agree_with_a_count_of_contacts(seed):
    rng = random.Random(seed)
    groups = rng.choices(["RRR", "RRP", "RPR", "PRP", "triad", "tetrad"], k=rng.randint(1, 3))
    m, _ = grow(seed, groups)
    kinds = {j.key: rng.choice(HINGES if j.kind == "R" else SLIDERS) for j in m.joints}
    kinds = {key: kind for key, kind in kinds.items() if rng.random() < 0.6}
    found = mt.redundancy(m.with_pairs(kinds))
    assert (found.redundant, found.mobility) == q_and_w(m, kinds)
    assert len(found.constraints) == found.redundant
    assert len(found.idle) == found.mobility - 1 == found.redundant - found.by_formula


@pytest.mark.parametrize("kind", [kind for kind in FREEDOMS if kind != "prismatic"])
def test_each_kind_adds_its_freedoms(kind):
    found = mt.redundancy(TILTER.with_pairs({"C": kind}))
    assert found.mobility - found.redundant == -5 + FREEDOMS[kind] - 1


@pytest.mark.parametrize(("scale", "shift"), [(1e-6, 0), (1e5, 0), (1, 1e7), (1e-3j, 5)])
def test_scale_place_and_turn_do_not_matter(scale, shift):
    m = TILTER.replace(
        points={name: complex(*xy) * scale + shift for name, xy in TILTER.points.items()},
        sliders=[{"link": "5", "at": "F", "angle": 90 + np.degrees(np.angle(scale))}],
        unit="m",
    )
    assert figures(m.with_pairs(dict.fromkeys("IF", "spherical"))) == (2, 3, 2)
    assert mt.self_align(m).total == 24


@pytest.mark.parametrize("seed", range(3))
def test_the_order_of_the_file_does_not_matter(seed):
    m = mt.load("parallel-shears").with_pairs({"A": "s", "B": "s", "D": "c", "H": "u", "K": "s"})
    assert figures(shuffled(m, seed)[0]) == figures(m)


def test_idle_freedoms_are_named():
    assert idle(TILTER.with_pairs({"I": "s", "F": "s"})) == [
        "rod 4 spins about its own axis, the line I–F"
    ]
    assert idle(TILTER.with_pairs({"B": "c", "C": "c"})) == ["link 2 slides along z"]
    assert idle(TILTER.with_pairs({"B": "c", "D": "c", "F": "c"})) == [
        "links 2, 3 and 4 slide as one along z"
    ]
    assert idle(TILTER.with_pairs({"F": "s", "F'": "c"})) == ["link 5 turns about the guide of F'"]


def test_the_constraint_that_is_left_is_located():
    found = mt.redundancy(TILTER.with_pairs({"B": "s", "C": "c", "I": "s"}))
    assert [str(c) for c in found.constraints] == ["loop D–I–F–F': force along z through I"]
    found = mt.redundancy(four_bar().with_pairs({"A": "u", "B": "u"}))
    assert [c.direction for c in found.constraints] == ["torque about the line A–B"]


def test_a_difference_from_the_formula_is_explained():
    (note,) = mt.redundancy(TILTER.with_pairs({"B": "c", "C": "c"})).notes
    assert "idle" in note
    assert "1 too low" in note


@pytest.mark.parametrize("a", [(30, 40), (0, 50), (50, 0)])
def test_a_double_parallelogram_has_a_constraint_in_the_plane(a):
    found = mt.redundancy(double_parallelogram(a))
    assert (found.by_formula, found.redundant, found.mobility, found.idle) == (6, 7, 1, ())
    assert sum(c.in_plane for c in found.constraints) == 1
    assert "Chebyshev" in found.notes[0]


def test_a_crank_of_another_length_locks_the_parallelogram():
    assert figures(double_parallelogram().with_points({"Q": (205, 0)})) == (6, 6, 0)


def test_a_slot_releases_the_constraint_in_the_plane():
    found = mt.redundancy(double_parallelogram().with_pairs({"C": "slot"}))
    assert (found.by_formula, found.redundant, found.mobility, found.idle) == (6, 6, 1, ())


def test_a_special_sketch_is_left_behind():
    flat = bars({"O": (0, 0), "A": (40, 0), "B": (140, 0), "C": (100, 0)}, "OA AB CB", "OC")
    assert figures(flat) == (3, 3, 1)
    assert figures(flat, as_sketched=True) == (3, 4, 2)


def test_a_taut_chain_is_said_to_be_locked():
    taut = bars({"O": (0, 0), "A": (40, 0), "C": (100, 0)}, "OA AC", "OC", drivers=[])
    assert any("infinitely small" in note for note in mt.redundancy(taut).notes)


def test_a_wedge_is_of_the_fourth_family():
    wedge = mt.Mechanism(
        points={"A": (0, 0), "B": (10, 30)},
        links={"frame": [], 1: ["A"], 2: ["B"]},
        sliders=[
            {"link": 1, "at": "A", "angle": 0},
            {"link": 2, "at": "B", "angle": 90},
            {"link": 2, "on": 1, "at": "B", "angle": 20},
        ],
    )
    found = mt.redundancy(wedge)
    assert (found.redundant, found.mobility, found.formulas.by_family) == (4, 1, 4)
    assert "family 4" in found.notes[0]


def test_compound_hinges_and_exact_lengths():
    assert figures(jansen()) == (9, 9, 1)
    kinds = {"M/ML": "spherical", "L/PL": "cylindrical", "U": "spherical"}
    assert figures(jansen().with_pairs(kinds))[1:] == q_and_w(jansen(), kinds)


def test_an_open_chain_has_no_loop():
    arm = bars({"O": (0, 0), "A": (40, 0), "B": (60, 30)}, "OA AB", "O", drivers=[])
    assert figures(arm) == (0, 0, 2)


def test_a_cam_touching_along_a_line_has_one():
    cam = mt.Mechanism(
        points={"O": (0, 0), "K": (10, 30), "C": (90, 40)},
        links={"frame": ["O", "C"], 1: ["O"], 2: ["C", "K"]},
        higher_pairs=[{"links": [1, 2], "at": "K"}],
    )
    assert figures(cam) == (1, 1, 1)
    assert figures(cam.with_pairs({"K": "point-plane"})) == (0, 0, 1)


def test_a_skew_hinge_jams_a_four_bar_unless_it_aligns_itself():
    skew = {"C": {"kind": "revolute", "axis": [0.1, 0, 1]}}
    found = mt.redundancy(four_bar().with_pairs(skew))
    assert (found.redundant, found.mobility) == (2, 0)
    assert "jam" in found.notes[0]
    assert figures(four_bar().with_pairs(skew | {"A": "s", "B": "u"})) == (0, 0, 1)


@pytest.mark.parametrize(
    ("pairs", "words"),
    [
        ({"B": "prismatic"}, "is a hinge"),
        ({"F'": "spherical"}, "is a slider"),
        ({"B": "spherial"}, 'Did you mean "spherical"'),
        ({"B": {"kind": "revolute", "axis": [0, 0, 0]}}, "needs a direction"),
        ({"B": {"kind": "universal", "axis": "z"}}, "one axis along z"),
    ],
)
def test_a_pair_that_cannot_be_is_refused(pairs, words):
    with pytest.raises(mt.MechtutorError, match=words):
        mt.redundancy(TILTER.with_pairs(pairs))


def test_a_loose_link_and_a_wrong_argument_are_refused():
    loose = bars({"O": (0, 0), "A": (1, 0), "P": (2, 2), "Q": (3, 3)}, "OA PQ", "O")
    with pytest.raises(mt.StructureError, match="no pair joins link PQ"):
        mt.redundancy(loose)
    for function in (mt.redundancy, mt.self_align):
        with pytest.raises(mt.MechtutorError, match="expected a Mechanism"):
            function("hook-tilter")


def test_names_stay_text():
    m = four_bar()
    m = m.replace(links={"<b>" if k == "2" else k: points for k, points in m.links.items()})
    html = mt.redundancy(m.with_pairs({"A": "s", "B": "s"}))._repr_html_()
    assert "link &lt;b&gt; spins" in html
