"""Whether a design turns freely: how near it is to locking, and on which assembly it runs."""

import numpy as np

from mechtutor.kinematics.motion import Motion
from mechtutor.kinematics.solver import solve
from mechtutor.model.inputs import State, inputs
from mechtutor.model.mechanism import Mechanism
from mechtutor.structure.assur import decompose
from mechtutor.structure.loops import LoopEquations


def signed_margins(motion: Motion) -> np.ndarray:
    """For each group and position, the determinant of the loop equations with unit columns.

    For a dyad that is the sine of the transmission angle. It is zero where the group locks or
    meets another assembly, and so a change of sign shows a change of assembly.
    """
    m = motion.mechanism
    travel = inputs(m).at(motion.phase).travel
    state = State(motion.phase, {link: motion.link(link) for link in m.links}, travel)
    margins = []
    for group in decompose(m).groups:
        loops = LoopEquations(m, group.links, group.joints)
        if not loops.square:
            continue
        q = np.zeros((len(motion), loops.unknowns))
        for link in group.links:
            if loops.column[link] < loops.angles:
                q[:, loops.column[link]] = np.angle(state.links[link].turn)
        free = [j.name for j in group.joints if j.kind == "P" and j.name not in travel]
        for column, name in enumerate(free, start=loops.angles):
            q[:, column] = motion.slide(name) / m.size
        jacobian = np.nan_to_num(loops.jacobian(loops.given(state), q))
        lengths = np.maximum(np.linalg.norm(jacobian, axis=1, keepdims=True), 1e-12)
        margins.append(np.linalg.det(jacobian / lengths))
    return np.reshape(margins, (len(margins), len(motion)))


def comes_back(m: Mechanism) -> bool:
    """Whether every point is back at the sketch after a turn, if the drivers are.

    A class III group can pass to another assembly within a turn without ever locking.
    """
    if not m.drivers or any(driver.link is None for driver in m.drivers):
        return True
    start = solve(m, 1, warn=False)
    end = solve(m, angles=start.crank_angle + 360 * np.sign(start.driver_speed), warn=False)
    back = {p: np.abs(end.position(p) - start.position(p)).max() < 1e-6 * m.size for p in m.points}
    driven = [point for driver in m.drivers for point in m.links[str(driver.link)]]
    return all(back.values()) or not all(back[point] for point in driven)
