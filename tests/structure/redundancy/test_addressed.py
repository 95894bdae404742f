from itertools import product

import pytest

import mechtutor as mt
from mechtutor.structure.redundancy import addressed_replacement, count_solutions
from tests.linkages import grow
from tests.structure.redundancy.oracle import q_and_w

SHEARS = mt.load("parallel-shears")
#: The four decompositions of Gudimova (2023), read from her address equations.
PUBLISHED = [
    "C D H G O2 K L N R | O1 A B | M O | E F",
    "O1 A B C D H G O2 | K L N M O R | E F",
    "C E F G O2 K M O R | O1 A B | L N | D H",
    "O2 K L N R | O1 A B | M O | C D E F H G",
]
RODS = ["A B", "D H", "E F", "L N", "M O"]


@pytest.mark.parametrize("splits", [PUBLISHED, None], ids=["published", "automatic"])
def test_the_paper_is_reproduced(splits):
    method = addressed_replacement(SHEARS, splits)
    assert list(method.counts) == [(9 - i, 2 * i - 1, 8 - i) for i in range(1, 9)]
    assert list(method.common) == [(7, 3, 6), (6, 5, 5), (5, 7, 4), (4, 9, 3)]
    found = method.addresses((6, 5, 5))
    assert found.count == len({tuple(s.values()) for s in found.solutions}) == 32
    for solution in found.solutions:
        assert {k for k in solution if solution[k] == 5} == {"O1", "O2", "C", "K", "G", "R"}
        assert all({solution[key] for key in rod.split()} == {4, 3} for rod in RODS)
    assert all(placement.self_aligning for placement in found.placements)
    assert q_and_w(SHEARS, found.placements[11].pairs) == (0, 1)
    assert method.addresses().total == (6, 5, 5)


def test_the_parts_have_the_published_solutions():
    contour, dyad, rod, _ = addressed_replacement(SHEARS, PUBLISHED).splits[0].parts
    assert (len(contour.links), contour.mobility) == (7, 3)
    assert contour.solutions == ((6, 0, 3), (5, 2, 2), (4, 4, 1), (3, 6, 0))
    assert dyad.solutions == ((1, 1, 1),)
    assert (rod.mobility, rod.solutions) == (-1, ((0, 1, 1),))


def test_the_other_common_totals_have_no_addresses():
    method = addressed_replacement(SHEARS, PUBLISHED)
    assert [method.addresses(total).count for total in method.common] == [0, 32, 0, 0]
    assert "contradict" in method.addresses((7, 3, 6)).summary()


@pytest.mark.parametrize(("n", "w"), [(1, -1), (2, 0), (5, 1), (6, 2), (7, 3)])
def test_the_count_solutions_are_all_that_there_are(n, w):
    every = [
        (a, b, c)
        for a, b, c in product(range(13), repeat=3)
        if 2 * (a + b + c) == 3 * n - w and 5 * a + 4 * b + 3 * c == 6 * n - w
    ]
    assert sorted(count_solutions(n, w)) == every


@pytest.mark.parametrize("seed", range(8))
def test_it_aligns_other_mechanisms(seed):
    m, _ = grow(seed, [["RRR", "RRP", "RRR"], ["triad", "RRR"], ["RRR", "tetrad"]][seed % 3])
    method = addressed_replacement(m)
    best = next(p for p in method.addresses().placements if p.self_aligning)
    assert q_and_w(m, best.pairs) == (0, 1)
    assert "Address equations" in method._repr_html_()


@pytest.mark.parametrize(
    ("split", "words"),
    [
        ("A B C D", "leaves out I, F and F'"),
        ("A B C D | D I F F'", "in two parts"),
        ("B C | A D I F F'", "not joined to the frame"),
    ],
)
def test_a_bad_split_is_refused(split, words):
    with pytest.raises(mt.MechtutorError, match=words):
        addressed_replacement(mt.load("hook-tilter"), split)


def test_a_total_that_is_not_common_is_refused():
    with pytest.raises(mt.MechtutorError, match="not a common total"):
        addressed_replacement(SHEARS).addresses((8, 1, 7))
