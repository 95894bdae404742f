import pytest

import mechtutor as mt
from mechtutor.exercises.placements import SelfAligningPairs

TILTER = mt.load("hook-tilter")
BALLS = dict.fromkeys("CDF", "spherical")
QUESTION = SelfAligningPairs(TILTER, BALLS, keep=["A"])


@pytest.mark.parametrize(
    "answer",
    [
        {"b": "ball", "d": "S", "i": "Spherical", "A": "revolute"},
        {"B": "spherical", "C": "universal", "I": "spherical", "F": "universal"},
        TILTER.with_pairs(BALLS),
    ],
)
def test_any_right_placement_is_accepted(answer):
    assert QUESTION.check(answer).credit == 1


@pytest.mark.parametrize(
    ("answer", "mistake", "words"),
    [
        (dict.fromkeys("BIF", "spherical"), "count trusted", "rod 4 spins"),
        (dict.fromkeys("BIF", "spherical"), "count trusted", "Loop A–B–C–D"),
        (dict.fromkeys("BI", "spherical"), "too few freedoms added", "force along z"),
        (dict.fromkeys("BCDF", "spherical"), "too many freedoms added", "rod 2 spins"),
        (dict.fromkeys("ADF", "spherical"), "kept pair changed", "A"),
        ({"Z": "spherical"}, "", "Z"),
        ({"B": "wobbly"}, "", "wobbly"),
        ({"F'": "spherical"}, "", "is a slider"),
        ({"B": 3}, "", "B"),
        (["B", "C"], "", "Give a dictionary"),
    ],
)
def test_a_wrong_one_is_told_why(answer, mistake, words):
    verdict = QUESTION.check(answer)
    assert (verdict.credit, verdict.mistake) == (0, mistake)
    assert words in verdict.message


def test_only_the_pairs_on_offer_may_be_used():
    question = SelfAligningPairs(TILTER, BALLS, counts={"spherical": 3, "cylindrical": 0})
    rods = {"B": "spherical", "C": "cylindrical", "I": "spherical", "F": "cylindrical"}
    assert question.check(BALLS).credit == 1
    assert "2 spherical and 2 cylindrical" in question.check(rods).message


def test_a_jammed_chain_is_not_self_aligning():
    m = mt.load("four-bar")
    pairs = {"A": "spherical", "B": {"kind": "revolute", "axis": [1, 2, 3]}}
    found = mt.redundancy(m.with_pairs(pairs))
    assert (found.redundant, found.mobility, found.self_aligning) == (0, 0, False)
    question = SelfAligningPairs(m, {"A": "spherical", "B": "cylindrical"})
    assert "jam" in question.check(pairs).message
