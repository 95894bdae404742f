"""The path that a mechanism takes from its sketch: every group's branch, and how far they reach.

A survey is made once for a mechanism and does not depend on the positions that are asked for, so
four steps and 3,600 give the same assembly.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mechtutor.model.errors import MechanismError
from mechtutor.model.inputs import State, inputs
from mechtutor.model.mechanism import Mechanism, remembered
from mechtutor.model.rigid import LinkMotion
from mechtutor.structure.assur import decompose
from mechtutor.structure.groups import Group

from .branch import AT_LIMIT, Branch
from .continuation import NewtonBranch
from .dyad_branch import DyadBranch
from .dyad_links import Slide, dyad_of
from .group_solvers import plugin_for

#: The survey runs this far past each end, so that a change point at an end is seen whole.
OVERRUN = 0.1003
#: The most turns of any driver that are followed, for a motion that does not repeat.
MAX_TURNS = 1000


class PushedBranch(Branch):
    """A link that a cylinder moves along a link placed earlier."""

    method = "driven"

    def _solve(self, state: State) -> dict[str, LinkMotion]:
        link = self.group.links[0]
        joint = next(joint for joint in self.group.outer if joint.name in state.travel)
        slide = Slide(self.m, joint, link)
        return {link: slide.block(state.links, 0j, state.travel[joint.name])}


@dataclass(frozen=True)
class Stop:
    """A `phase` that the drivers cannot pass, because `group` locks."""

    phase: float
    group: Group


class Survey:
    """The branches of a mechanism from `back` cycles before the sketch to `ahead` cycles after."""

    def __init__(self, m: Mechanism, back: int, ahead: int) -> None:
        self.inputs = inputs(m)
        self.low, self.high = -back * math.tau - OVERRUN, ahead * math.tau + OVERRUN
        self.stops: list[Stop | None] = [None, None]
        self.branches: list[Branch] = []
        if m.higher_pairs:
            raise MechanismError(
                f'higher pair "{m.higher_pairs[0].name}" has no profile, so the motion cannot be '
                "found. Replace it by a link with two hinges, or a slot by a block on a guide."
            )
        if max(back, ahead) * self.inputs.fastest > MAX_TURNS:
            raise MechanismError(
                f"a driver would have to be followed for more than {MAX_TURNS} turns. "
                "Ask for angles nearer the sketch, or lower the ratio."
            )
        stages = [s for s in decompose(m).stages if s.links[0] not in self.at(np.zeros(0)).links]
        with np.errstate(all="ignore"):
            self._follow(m, stages)

    def _follow(self, m: Mechanism, stages: list[Group]) -> None:
        grid, start = self._grid(), self.at(np.zeros(1))
        for group in stages:
            branch: Branch
            if group.group_class == 1:
                branch = PushedBranch(m, group, self.low, self.high)
            elif (dyad := dyad_of(m, group)) and not plugin_for(m, group):
                branch = DyadBranch(dyad, self.at, grid, start)
            else:
                branch = NewtonBranch(m, group, self.at, self.low, self.high)
            self.branches.append(branch)
            self.low, self.high = branch.low, branch.high
            for i, end in enumerate((self.low, self.high)):
                if branch.locks[i]:
                    self.stops[i] = Stop(end, group)
            if group is stages[-1]:
                break
            start.links |= branch.place(start)
            if any(branch.locks):
                grid = self._grid()
            else:
                grid.links |= branch.place(grid)

    def _grid(self) -> State:
        """The links so far, about every degree; closer near a limit, where they move fastest."""
        count = max(360, round(math.degrees(self.high - self.low) * self.inputs.fastest))
        x = np.linspace(0, 1, count)
        if any(self.stops):
            x = (1 - np.cos(np.linspace(0, math.pi, 2 * count))) / 2
        return self.at(self.low + (self.high - self.low) * x)

    def at(self, phase: np.ndarray) -> State:
        """Place every link at phases within reach."""
        state = self.inputs.at(phase)
        with np.errstate(all="ignore"):
            for branch in self.branches:
                state.links |= branch.place(state)
        return state

    @cached_property
    def repeats(self) -> bool:
        """Whether the mechanism is back at its sketch after one cycle, and goes on the same way."""
        if any(self.stops) or not self.inputs.repeats:
            return False
        links = self.at(np.array([0, math.tau]) + OVERRUN / 2).links.values()
        pairs = (np.broadcast_to(v, 2) for link in links for v in (link.turn, link.origin.z))
        return all(abs(a - b) <= 1e-7 * max(1, abs(a)) for a, b in pairs)


@remembered
def _surveys(_: Mechanism) -> dict[tuple[int, int], Survey]:
    return {}


def survey(m: Mechanism, back: int = 0, ahead: int = 1) -> Survey:
    """Return the survey over so many cycles, making it if this is the first call for it."""
    made = _surveys(m)
    if (back, ahead) not in made:
        made[back, ahead] = Survey(m, back, ahead)
    return made[back, ahead]


def route(m: Mechanism, phase: np.ndarray) -> tuple[Survey, np.ndarray]:
    """Find how to get to each phase. Return a survey, and the phase within it or NaN.

    A position beyond a limit of the first crank is reached, if it can be, by turning the other way.
    """
    found = survey(m)
    first, last = float(phase.min()), float(phase.max())
    if not any(found.stops):
        if first >= 0 and last <= math.tau:
            return found, phase
        if found.repeats:
            return found, phase % math.tau
    if found.inputs.lead:
        found = survey(m, 1, 1)
    back = math.ceil(-first / math.tau) if first < found.low and not found.stops[0] else 0
    ahead = math.ceil(last / math.tau) if last > found.high and not found.stops[1] else 0
    if back or ahead or (first < 0 and not found.inputs.lead):
        found = survey(m, max(back, 1), max(ahead, 1))
    low, high = found.low - AT_LIMIT, found.high + AT_LIMIT
    if found.inputs.lead:
        phase = phase - math.tau * np.ceil(np.maximum(phase - high, 0) / math.tau)
        phase = phase + math.tau * np.ceil(np.maximum(low - phase, 0) / math.tau)
    within = (phase >= low) & (phase <= high)
    return found, np.where(within, np.clip(phase, found.low, found.high), np.nan)
