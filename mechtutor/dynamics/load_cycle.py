"""The cycle of the forces: that of the motion, or longer if a load takes longer to repeat."""

import math
from collections.abc import Iterator
from numbers import Integral

import numpy as np
from numpy.typing import ArrayLike

from mechtutor.kinematics.cycle import cycle_of
from mechtutor.kinematics.motion import Motion
from mechtutor.kinematics.plain_wheels import BACK, linkage_turns, plain_wheels
from mechtutor.kinematics.solver import phases, solve, solve_at
from mechtutor.model.errors import MechtutorError, Remark
from mechtutor.model.inputs import MAX_CYCLE
from mechtutor.model.mechanism import Mechanism, remembered

from .load_tables import gaps, repeats
from .torsion import winds_up


def load_turns(m: Mechanism) -> int | None:
    """The turns of the first crank after which the motion and all that loads it repeat, if ever."""
    return round(turns) if cycle_of(m).turns and (turns := working_turns(m)) else None


@remembered
def working_turns(m: Mechanism) -> float | None:
    """The same, but for balanced plain wheels if those keep the motion from repeating."""
    if (turns := linkage_turns(m)) is None:
        return None
    if any(winds_up(spring, m, turns) for spring in m.springs if spring.links):
        return None
    counts = np.arange(1, math.floor(MAX_CYCLE / turns) + 1)
    if not cycle_of(m).turns:
        counts = counts[counts * turns * math.tau <= cycle_of(m).high + BACK]
        ends = solve_at(m, np.append(0, counts) * turns * math.tau)
        places = [ends.link(link).turn for link in _unbalanced_wheels(m)]
        counts = counts[sum((abs(z[1:] - z[0]) for z in places), 0 * counts) < BACK]
    for cycles in counts.tolist():
        if all(repeats(load, m, cycles, turns) for load in m.loads):
            return cycles * turns
    return None


def _unbalanced_wheels(m: Mechanism) -> Iterator[str]:
    """The plain wheels that have a torsion spring, or a mass or a force away from the hub."""
    wound = {link for spring in m.springs for link in spring.links}
    used = {load.at for load in m.loads}
    used.update(point for part in m.springs for point in part.between)
    used.update(point for part in m.dampers for point in part.between)
    for link, hub in plain_wheels(m).items():
        shape = m.shapes[link]
        places = [z for point, z in shape.items() if point in used]
        if (body := m.masses.get(link)) and body.mass:
            centre = [shape[point] for point in body.centre or list(shape)[:1]]
            places.append(sum(centre) / len(centre))
        if link in wound or any(abs(z - hub) > BACK * m.size for z in places):
            yield link


def loaded_motion(
    m: Mechanism,
    steps: int | None,
    angles: ArrayLike | None,
    travel: ArrayLike | None,
    cycle: bool,
    most: int,
) -> tuple[Motion, list[str]]:
    """Solve at the positions asked for, at `most` so many, and say what they leave out."""
    turns, own = load_turns(m), cycle_of(m).turns
    stepped = angles is None and travel is None
    count = len(phases(m, steps, angles, travel)) if not isinstance(steps, Integral) else steps
    if cycle and stepped and steps is None:
        count *= turns or own or 1
    if count > most:
        raise MechtutorError(
            f"{count:,} positions are more than the limit of {most:,} for the forces in this "
            "mechanism. Ask for fewer, or solve them in parts."
        )
    if cycle and stepped and turns and turns != own:
        motion = solve_at(m, phases(m, count, None, None) * turns)
    else:
        motion = solve(m, steps, angles=angles, travel=travel, cycle=cycle, warn=False)
    notes: list[str] = [*motion.warnings, *gaps(motion)]
    if stepped and turns != own and not (cycle and turns):
        if turns:
            text = (
                f"the loads repeat after {turns} turns of the crank, and these steps cover one. "
                "For all of them, ask for the whole cycle: cycle=True, or --cycle."
            )
        else:
            text = (
                f"the loads do not repeat within {MAX_CYCLE} turns of the crank, so later turns "
                "have other forces. For those, give the crank's angles."
            )
        notes.append(Remark(text, "longer-load-cycle"))
    return motion, notes
