"""The pusher's model answers are written without the solver, so each checks the other."""

import numpy as np
import pytest

import mechtutor as mt
from mechtutor.exercises import find_assignment
from mechtutor.kinematics.quality import quality


@pytest.mark.parametrize("student", ["ada", "boris", "chen"])
def test_the_solver_gives_the_same_answers(student):
    variant = find_assignment("dyad-kinematics").variant(student, course="tmm")
    m = variant.data.pusher
    x = mt.solve(m)
    drawn = [x.omega(3), x.epsilon(3), x.slide_velocity("H"), x.slide_acceleration("H")]
    assert variant.question("drawn").check([values[0] for values in drawn]).credit == 1
    turn = [np.ptp(x.slide("H")), quality(m).groups[0].transmission_range[0]]
    assert variant.question("turn").check(turn).credit == 1
    longer = m.with_lengths({"O-A": variant.question("new_crank").answer})
    assert np.ptp(mt.solve(longer).slide("H")) == pytest.approx(variant.data.wanted, abs=0.1)
