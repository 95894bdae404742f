"""Answers as people type them."""

import cProfile
import math
import pstats

import numpy as np
import pytest
import sympy as sp

import mechtutor as mt
from mechtutor.exercises import (
    Choice,
    Design,
    Expression,
    Function,
    Groups,
    Integer,
    Mistake,
    Names,
    Number,
    Parts,
    Verdict,
)

r, phi = sp.symbols("r varphi")
DOUBLE = Expression("r*sin(2*phi)")
DYADS = Groups([["rod", "rocker"], ["link", "ram"]])
NUMBERED = Groups([[2, 3], [4, 5]])
RIGHT = {
    Number(0.35): [
        0.35,
        "0,35",
        (0, 35),
        ",35",
        " 3.5e-1 ",
        "7/20",
        "x = 0.35",
        sp.Rational(7, 20),
    ],
    Number(35, "mm"): [35, "35 mm", "35mm", "3,5 cm", "0.035 m", "35 мм", np.array([35.1])],
    Number(-1250, "N*m"): ["−1250", "-1 250 N·m", "-1.25 kN m", "-1,25 кН·м", "-1250 Nm"],
    Number(20, "deg", period=360): ["20°", "20 deg", "-340°", "pi/9 rad", "19°59′", "20 град"],
    Number(math.pi / 9, "rad"): ["20°", "π/9", sp.pi / 9],
    Number(2 * math.pi, "rad/s"): ["60 rpm", "2pi", "6,28 рад/с", "60 об/мин", "6.28 1/s"],
    Number(9.81, "m/s^2"): ["9,81 m/s²", "981 cm/s2", "9.81 м/с^2"],
    Number([3, -4.5], "m"): [(3, -4.5), 3 - 4.5j, "(3; -4,5)", "3, -4.5", ["300 cm", "-4,5"]],
    Integer(3): [3, 3.0, "3", "iii", np.int64(3), sp.Integer(3)],
    Choice(True): [True, "Yes", " YES.", np.True_],
    Choice("RRP", ["RRR", "RRP"]): ["rrp", "RRР"],  # the last letter is Cyrillic
    DOUBLE: [2 * r * sp.sin(phi) * sp.cos(phi), "2r sin(φ) cos(φ)", "s = r·sin(2 phi)"],
    Names(["B", "D"]): [{"D", "B"}, "d, b", "b d", "D and В", ("b", "d")],
    NUMBERED: [[(5, 4), {3, 2}], "(5 4) (2 3)", "2-3, 4-5", "4,5; 3,2", "II(2,3) → II(4,5)"],
    DYADS: ["(RAM, Link) (Rocker, rod)", [["Link", "ram"], ["ROD", "rocker"]]],
}


@pytest.mark.parametrize(
    ("question", "typed"), [(q, x) for q, forms in RIGHT.items() for x in forms], ids=lambda _: ""
)
def test_each_way_of_writing_the_answer_is_right(question, typed):
    assert question.check(typed).credit == 1, question.check(typed)


@pytest.mark.parametrize("question", RIGHT, ids=lambda q: type(q).__name__)
def test_a_blank_is_not_answered_and_nonsense_earns_nothing(question):
    assert {question.check(blank).status for blank in (..., None, "", " ")} == {"unanswered"}
    for junk in ("???", "((", math.nan, math.inf, [[[]]], {"a": 1}, len, object(), "9" * 5000):
        assert question.check(junk).credit == 0


@pytest.mark.parametrize(
    ("question", "typed", "mistake"),
    [
        (Number(35, "mm"), -35, "wrong sign"),
        (Number(35, "mm"), 0.035, "wrong unit"),
        (Number(0.5, "rad"), 28.65, "degrees for radians"),
        (Number(30, "deg"), 0.5236, "radians for degrees"),
        (Number(2 * math.pi, "rad/s"), 60, "rpm for rad/s"),
        (DOUBLE, "-r sin(2 phi)", "wrong sign"),
        (Integer(7, mistakes=[Mistake("frame counted", 8)]), "8", "frame counted"),
    ],
)
def test_a_classic_slip_is_named_and_earns_nothing(question, typed, mistake):
    verdict = question.check(typed)
    assert (verdict.credit, verdict.mistake) == (0, mistake)


@pytest.mark.parametrize(
    ("question", "typed", "words"),
    [
        (Number(35, "mm"), "35 kg", "Give the answer in mm"),
        (Number([1, 2]), [1, 2, 3], "a list of 2 numbers"),
        (Integer(3), 2.5, "not a whole number"),
        (Choice("a", "abc"), "d", "not one of the choices"),
        (DOUBLE, "r*sin(2*psi)", "does not depend on `psi`"),
        (DOUBLE, "r*sin(2*phi", "every bracket closed"),
        (Names("B", among="ABC"), "Q", "no `Q` in this task"),
    ],
)
def test_an_answer_of_the_wrong_kind_is_told_what_is_wanted(question, typed, words):
    verdict = question.check(typed)
    assert verdict.status == "unreadable"
    assert words in verdict.message


def test_a_number_is_right_within_one_per_cent():
    assert [Number(200).check(x).credit for x in (197.9, 198, 202, 202.1)] == [0, 1, 1, 0]


def test_parts_groups_and_requirements_earn_their_shares():
    parts = Parts({"n": Integer(7), "p5": Integer(10, weight=3)})
    assert parts.check({"N": 6, "p₅": 10}).credit == 0.75
    assert parts.check([7, ...]).credit == 0.25
    assert NUMBERED.check("(2 3) (4 6)").credit == 0.5
    assert NUMBERED.check("(2 3) (4 5) (2 4) (3 5)").credit == 0.5
    assert Groups([[2, 3], [4, 5]], ordered=True).check("(4 5) (2 3)").credit == 0.5
    design = Design(4, lambda x: {"even": x % 2 == 0, "small": x < 5, "positive": x > 0})
    assert design.check(6).credit == pytest.approx(2 / 3)


def test_what_a_student_types_stays_text():
    for verdict in (Choice("a", "ab").check("`<img src=x>"), Verdict(0, value="<img src=x>")):
        html = verdict.html(points="0 of 1")
        assert "<img" not in html
        assert "&lt;img" in html


def test_hints_come_only_with_an_answer_that_is_not_right():
    question = Integer(3, hints=["Count.", "Count again."])
    assert "Hint 2 of 2" in question.check(4).html()
    assert "Hint" not in question.check(3).html()


SINE = Function(
    math.sin,
    lambda random: random.uniform(0.1, 1.5),
    mistakes=[Mistake("degrees", lambda x: math.sin(math.radians(x)))],
)


def test_a_function_is_judged_by_what_it_returns():
    assert SINE.check(lambda x: np.cos(x - np.pi / 2)).credit == 1
    assert SINE.check(lambda x: np.sin(np.radians(x))).mistake == "degrees"
    assert SINE.check(lambda x: ...).status == "unanswered"
    assert "ZeroDivisionError" in SINE.check(lambda x: x / 0).message
    assert "right in 0 of 8" in SINE.check(lambda x: x).message
    assert "with `def`" in SINE.check(0.5).message


def test_a_function_that_calls_a_solver_earns_nothing_unless_that_is_allowed():
    four_bar = mt.load("four-bar")

    def borrowed(x):
        return mt.mobility(four_bar).value * math.sin(x)

    assert SINE.check(borrowed).status == "library"
    assert Function(math.sin, SINE.inputs, allow=["mechtutor.structure"]).check(borrowed).credit


def test_a_function_can_be_checked_under_a_profiler_which_then_goes_on():
    def afterwards():
        pass

    with cProfile.Profile() as profile:
        verdict = SINE.check(np.sin)
        afterwards()
    assert verdict.credit == 1
    assert "afterwards" in pstats.Stats(profile).get_stats_profile().func_profiles
