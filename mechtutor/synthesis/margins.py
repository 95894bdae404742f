"""Whether a design turns freely: how near it is to locking, and on which assembly it runs."""

import numpy as np

from mechtutor.kinematics.motion import Motion
from mechtutor.kinematics.quality import Linearised
from mechtutor.kinematics.solver import solve
from mechtutor.model.mechanism import Mechanism
from mechtutor.structure.assur import decompose


def signed_margins(motion: Motion) -> np.ndarray:
    """For each group and position, the determinant of the loop equations with unit columns.

    For a dyad that is the sine of the transmission angle. It is zero where the group locks or
    meets another assembly, and so a change of sign shows a change of assembly.
    """
    margins = []
    for group in decompose(motion.mechanism).groups:
        here = Linearised(motion, group)
        if not here.loops.square:
            continue
        lengths = np.maximum(np.linalg.norm(here.jacobian, axis=1, keepdims=True), 1e-12)
        margins.append(np.linalg.det(here.jacobian / lengths))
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
