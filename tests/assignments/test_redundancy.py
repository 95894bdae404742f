"""The assignment reasons dyad by dyad. Here its answers meet a rank taken another way."""

import math

import pytest

import mechtutor as mt
from mechtutor.exercises import Random, find_assignment
from tests.structure.redundancy.oracle import q_and_w

ASSIGNMENT = find_assignment("redundancy")


@pytest.fixture(params=range(6))
def variant(request):
    return ASSIGNMENT.variant(f"s{request.param}", course="test")


def test_the_proposal_has_the_stated_rank(variant):
    truth, data = variant.question("truth").answer, variant.data
    assert q_and_w(data.mechanism, data.proposal) == (sum(truth["q"]), truth["W"])
    assert variant.question("by_formula").answer == sum(truth["q"]) - 1


def test_the_linkage_turns_fully(variant):
    assert mt.solve(variant.data.mechanism, steps=24).assembled.all()


def test_a_design_earns_the_points_exactly_when_it_is_right(variant):
    m, question = variant.data.mechanism, variant.question("lean")
    kinds, random = list(question.answer.values()), Random(variant.student)
    hinges = [name for name in m.points if name != "O"]
    guesses = [dict(zip(random.shuffled(hinges), kinds, strict=False)) for _ in range(8)]
    others = mt.self_align(m, counts={"spherical": variant.data.spheres})[-2:]
    for pairs in [*guesses, *(dict(other.pairs) for other in others)]:
        verdict, right = question.check(pairs), q_and_w(m, pairs) == (0, 1)
        assert (verdict.credit, verdict.mistake) == ((1, "") if right else (0, "count trusted"))


@pytest.mark.parametrize(("alpha", "expected"), [(0, (1, 1)), (90, (0, 0))])
def test_the_example_in_the_question(alpha, expected):
    q_and_idle = ASSIGNMENT.variant("ada", course="test").question("q_and_idle").answer
    pairs = {"A": ("spherical", 0.0, 0.1, 0), "B": ("universal", 0.5, 0.1, alpha)}
    assert q_and_idle([{"O": 1, "A": 1, "B": 1, "C": -1}], pairs) == expected


def test_an_angle_left_in_degrees_is_caught(variant):
    question = variant.question("q_and_idle")

    def forgetful(loops, pairs):
        as_radians = {k: (*pair[:3], math.degrees(pair[3])) for k, pair in pairs.items()}
        return question.answer(loops, as_radians)

    assert question.check(forgetful).mistake == "degrees for radians"
