from types import SimpleNamespace

import numpy as np
import pytest
from numpy.testing import assert_allclose

import mechtutor as mt
from mechtutor import plugins
from mechtutor.model.errors import PluginWarning
from tests.linkages import four_bar


def two_circles(problem):
    a, c, guess = (
        xy @ [1, 1j] for xy in (problem.known["A"], problem.known["C"], problem.guess["B"])
    )
    angle = np.arccos((120**2 + abs(c - a) ** 2 - 80**2) / (240 * abs(c - a)))
    b = a + 120 * (c - a) / abs(c - a) * np.exp(1j * angle * np.sign(((guess - a) / (c - a)).imag))
    return {"B": np.column_stack([b.real, b.imag])}


def solve_with(monkeypatch, locate, accepts=lambda *_: True):
    solver = SimpleNamespace(accepts=accepts, locate=locate)
    monkeypatch.setattr(plugins, "group_solvers", lambda: {"mine": solver})
    motion = mt.solve(four_bar())
    assert_allclose(motion.angle(3)[0], 57.325, atol=5e-4)
    assert motion.assembled.all()
    return motion.methods["II(2,3)"]


def test_a_solver_can_take_over_a_dyad(monkeypatch):
    assert solve_with(monkeypatch, two_circles) == "mine"


@pytest.mark.parametrize(
    "locate",
    [
        lambda problem: 1 / 0,
        lambda problem: None,
        lambda problem: {"B": two_circles(problem)["B"] + 1},
        lambda problem: {"B": problem.guess["B"] * np.nan},
    ],
    ids=["raises", "returns nothing", "is wrong", "finds nothing"],
)
def test_a_broken_solver_is_named_and_the_answer_is_still_right(monkeypatch, locate):
    with pytest.warns(PluginWarning, match='"mine"'):
        assert solve_with(monkeypatch, locate) != "mine"


def test_a_solver_that_fails_to_answer_is_skipped(monkeypatch):
    with pytest.warns(PluginWarning, match="ZeroDivisionError"):
        assert solve_with(monkeypatch, two_circles, lambda *_: 1 / 0) == "closed form"
