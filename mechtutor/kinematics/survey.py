"""The path that a mechanism takes from its sketch: every group's branch, and how far they reach.

A survey is made once for a mechanism and does not depend on the positions that are asked for, so
four steps and 3,600 give the same assembly.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, zip_longest

import numpy as np

from mechtutor.model.errors import MechanismError
from mechtutor.model.inputs import State, inputs
from mechtutor.model.mechanism import FRAME, Mechanism, remembered
from mechtutor.model.pairs.geometry import relative
from mechtutor.structure.assur import decompose
from mechtutor.structure.contacts import require_geometry
from mechtutor.structure.groups import Group
from mechtutor.structure.loops import contacts

from .branch import Branch, Upstream
from .continuation import NewtonBranch
from .driven_links import DrivenBranch
from .dyad_branch import DyadBranch
from .dyad_links import dyad_of
from .group_solvers import plugin_for

#: The survey runs this far past each end, so that a change point at an end is seen whole.
OVERRUN = 0.1003
#: The most turns of any driver that are followed, for a motion that does not repeat.
MAX_TURNS = 1000


@dataclass(frozen=True)
class Stop:
    """A `phase` that the drivers cannot pass, because `group` locks."""

    phase: float
    group: Group


class Survey:
    """The branches of a mechanism from `back` turns before the sketch to `ahead` turns after.

    It reaches from the phase `low` to `high`. `stops` says what locks at each, if anything does.
    What a `shorter` survey has found is not searched for again.
    """

    def __init__(self, m: Mechanism, back: int, ahead: int, shorter: "Survey | None") -> None:
        self.m, self.inputs, self.back, self.ahead = m, inputs(m), back, ahead
        self.low, self.high = -back * math.tau - OVERRUN, ahead * math.tau + OVERRUN
        self.stops: tuple[Stop | None, Stop | None] = (None, None)
        self.branches: list[Branch] = []
        #: The most turns that any link makes to one of the first driver, and at least 1.
        self.fastest = self.inputs.fastest
        self._placed_by: dict[str, int] = {}
        #: While the groups are followed: the links on the grid, and how many branches those are.
        self._grid: tuple[State, int] | None = None
        require_geometry(m)
        if max(back, ahead) * self.fastest > MAX_TURNS:
            raise MechanismError(
                f"a driver would have to be followed for more than {MAX_TURNS} turns. "
                "Ask for angles nearer the sketch, or lower the ratio."
            )
        driven = {FRAME, *(crank.link for crank in self.inputs.cranks)}
        stages = (stage for stage in decompose(m).solving if stage.links[0] not in driven)
        with np.errstate(all="ignore"):
            self._follow(stages, shorter.branches if shorter else [])
        if m.higher_pairs:
            links = self.at(np.linspace(self.low, self.high, 97)).links
            for pair in contacts(m).values():
                pair.check_motion(relative(*(links[link] for link in pair.links)))

    def _follow(self, stages: Iterable[Group], known: list[Branch]) -> None:
        m = self.m
        for group, part in zip_longest(stages, known):
            branch: Branch
            upstream = self._upstream(group)
            if group.group_class == 1:
                branch = DrivenBranch(m, group, self.low, self.high, self.fastest)
            elif (dyad := dyad_of(m, group)) and not plugin_for(m, group):
                branch = DyadBranch(dyad, upstream, self._so_far, self.low, self.high, self.fastest)
            else:
                branch = NewtonBranch(m, group, upstream, self.low, self.high, self.fastest, part)
            self._placed_by |= dict.fromkeys(group.links, len(self.branches))
            self.branches.append(branch)
            if any(branch.locks) or branch.fastest > self.fastest:
                self.low, self.high, self.fastest = branch.low, branch.high, branch.fastest
                self.stops = (
                    Stop(self.low, group) if branch.locks[0] else self.stops[0],
                    Stop(self.high, group) if branch.locks[1] else self.stops[1],
                )
                self._grid = None
        self._grid = None

    def _so_far(self) -> State:
        """The links so far on the grid, and then at the sketch. Only dyads ask for them."""
        grid, done = self._grid or (self.inputs.at(np.append(self.grid(), 0.0)), 0)
        for branch in self.branches[done:]:
            grid.links |= branch.locate(grid)
        self._grid = grid, len(self.branches)
        return grid

    def _upstream(self, group: Group) -> Upstream:
        """A function that places only what a group hangs on, directly or through others."""
        count = len(self.branches)

        def place(phase: np.ndarray) -> State:
            needed: set[int] = set()
            waiting = [group]
            while waiting:
                last = waiting.pop()
                links = chain(*(joint.links for joint in last.outer), *last.motors)
                new = {self._placed_by.get(link, count) for link in links} - needed
                needed |= new
                waiting += [self.branches[i].group for i in new if i < count]
            return self._place([self.branches[i] for i in sorted(needed) if i < count], phase)

        return place

    def grid(self) -> np.ndarray:
        """Phases about a degree apart; closer near a limit, where links move fastest."""
        count = max(360, round(math.degrees(self.high - self.low) * self.fastest))
        if any(self.stops):
            x = (1 - np.cos(np.linspace(0, math.pi, 2 * count))) / 2
            return self.low + (self.high - self.low) * x
        return self.low + np.arange(count) * ((self.high - self.low) / (count - 1))

    def _place(self, branches: list[Branch], phase: np.ndarray) -> State:
        state = self.inputs.at(phase)
        for branch in branches:
            state.links |= branch.place(state)
        return state

    def at(self, phase: np.ndarray) -> State:
        """Place every link at phases within reach."""
        with np.errstate(all="ignore"):
            return self._place(self.branches, phase)

    def repeats_after(self, turns: int) -> bool:
        """Whether every group is back in its assembly, after turns that bring the drivers back."""
        return all(branch.returns(OVERRUN / 2, turns * math.tau) for branch in self.branches)

    def rotation(self, link: str, phase: np.ndarray) -> np.ndarray:
        """Roughly how far a link has turned at some phases, in radians, whole turns included."""
        grid = self._on_grid
        turn = np.broadcast_to(grid.links[link].turn, grid.phase.shape)
        known = np.isfinite(turn)
        return np.interp(phase, grid.phase[known], np.unwrap(np.angle(turn[known])))

    @cached_property
    def _on_grid(self) -> State:
        state = self.inputs.at(self.grid())
        with np.errstate(all="ignore"):
            for branch in self.branches:
                state.links |= branch.locate(state)
        return state


@remembered
def _surveys(_: Mechanism) -> dict[tuple[int, int], Survey]:
    return {}


def survey(m: Mechanism, back: int = 0, ahead: int = 1, shorter: Survey | None = None) -> Survey:
    """Return the survey over so many turns, making it if this is the first call for it."""
    made = _surveys(m)
    if (back, ahead) not in made:
        made[back, ahead] = Survey(m, back, ahead, shorter)
    return made[back, ahead]
