"""Following any group by Newton's method, from the sketch, in steps that it chooses itself.

The steps leave *knots*: solutions with their first two derivatives. A step is accepted only if
each of its ends predicts the other and the Jacobian keeps its sign, so it cannot land on another
assembly. Where the speeds grow without bound, or the steps shrink to nothing, the group locks. Any
position between the knots is then found by interpolating and correcting, whatever other positions
are asked for.
"""

import math
from collections.abc import Iterable

import numpy as np

from mechtutor.model.errors import AssemblyError, MechanismError
from mechtutor.model.inputs import State, inputs
from mechtutor.model.mechanism import Mechanism
from mechtutor.model.rigid import LinkMotion
from mechtutor.structure.groups import Group
from mechtutor.structure.loops import CLOSED, Given, LoopEquations

from .branch import Branch, Upstream, distance_from_sketch
from .group_solvers import Corrector
from .knots import SAME, Knots, joined, nearest_for_sure, same_assembly

#: The longest step, about 4°. It is no simple part of a turn, so knots miss the special positions.
STEP = 0.0713
#: The shortest step that is tried.
SHORTEST = 1e-10
#: A limit that the speeds point to is approached to within this phase.
AT_FOLD = 2e-9
#: Steps also fail this near a limit of an earlier group, which is not this one's doing.
AT_END = 1e-6
#: The steps that are tried at once to begin with: a whole turn.
BLOCK = 96
#: The most entries of Jacobians that are held at once.
MAX_ENTRIES = 1_000_000
#: The most positions that are solved at once, so that the arrays stay in the processor's cache.
MAX_ROWS = 3000
#: The most links in a group. Following so many takes 2.3 GB.
MAX_GROUP = 1000


class NewtonBranch(Branch):
    """A group with no closed form here: class III and up, a cylinder's, or a redundant one.

    It goes on from the knots of a `shorter` branch of the same group, if there is one.
    """

    def __init__(
        self,
        m: Mechanism,
        group: Group,
        upstream: Upstream,
        low: float,
        high: float,
        fastest: float,
        shorter: Branch | None = None,
    ) -> None:
        if len(group.links) > MAX_GROUP:
            raise MechanismError(
                f"a group is solved with at most {MAX_GROUP:,} links, and the one that has link "
                f'"{group.links[0]}" has {len(group.links):,}. Model a part of the machine.'
            )
        super().__init__(m, group, low, high, fastest)
        self.loops = LoopEquations(m, group.links, group.joints)
        self.correct = Corrector(group, self.loops)
        self.step = STEP / fastest
        self.rows = min(MAX_ROWS, max(BLOCK // 4, MAX_ENTRIES // (1 + self.loops.unknowns) ** 2))
        if isinstance(shorter, NewtonBranch) and low <= shorter.low and shorter.high <= high:
            begun, locked = shorter.knots, shorter.locks
        else:
            begun, locked = self._first_turn(upstream), [False, False]
        back = [] if locked[0] else self._march(upstream, begun.pick(slice(1)), low)
        ahead = [] if locked[1] else self._march(upstream, begun.pick(slice(-1, None)), high)
        self.knots: Knots = joined(
            *(part.pick(slice(None, None, -1)) for part in back[::-1]), begun, *ahead
        )
        reached = self.knots.phase[[0, -1]].tolist()
        self.locks = [reached[0] > low + AT_END, reached[1] < high - AT_END]
        if self.locks[0]:
            self.low = reached[0]
        if self.locks[1]:
            self.high = reached[1]
        if self.high - self.low < 1e-6:
            raise self._singular()
        signs = np.sign(self.knots.determinant)
        flips = (signs[1:] != signs[:-1]).nonzero()[0]
        self.change_points = np.array([self.knots.pick(slice(i, i + 2)).crossing() for i in flips])
        self.bridge(upstream)
        if not any(self.locks):
            turned = np.abs(
                self.knots.q[: self.loops.angles, -1] - self.knots.q[: self.loops.angles, 0]
            ).max(initial=0)
            self.fastest = max(fastest, float(turned / (high - low)) // 1)

    @property
    def method(self) -> str:  # type: ignore[override]
        """What corrects the positions: Newton's method, or a plugin."""
        return self.correct.name

    def _solve(self, state: State) -> dict[str, LinkMotion]:
        if len(state.phase) > self.rows:
            starts = range(0, len(state.phase), self.rows)
            return _chained(
                (self._solve(state.rows(slice(i, i + self.rows))) for i in starts), len(state.phase)
            )
        given, guess = self.loops.given(state), self.knots.interpolate(state.phase).T
        if self.correct.plugin or not (solved := self.loops.at(given, guess).polished()):
            q, closed = self.correct(state, given, guess)
            if not closed.all():
                q[np.abs(self.loops.gaps(given, q)).max(axis=1, initial=0) > 1e-7] = np.nan
            solved = self.loops.at(given, q)
        return solved.motions(*solved.rates())

    def returns(self, phase: float, span: float) -> bool:
        # Two assemblies may cross at one phase, but not at two so close together.
        q = self.knots.interpolate(np.array([phase, phase / 2, phase + span, phase / 2 + span]))
        return bool(same_assembly(q[:, :2], q[:, 2:], self.loops.angles).all())

    def _first_turn(self, upstream: Upstream) -> Knots:
        """Try up to a turn each way at once, with the sketch as the guess for every position.

        That is all there is to do for most machines. If the sketch is rough or singular, its
        assembly is searched for, and may be the only knot.
        """
        back, ahead = (self._steps(0.0, end, self.step, BLOCK) for end in (self.low, self.high))
        state, zero = upstream(np.concatenate([back[::-1], [0.0], ahead])), len(back)
        given, guess = self.loops.given(state), np.zeros((self.loops.unknowns, len(state.phase)))
        q, closed = self.correct(state, given, guess.T)
        solved, here = self.loops.at(given, q), slice(zero, zero + 1)
        if not (closed[zero] and nearest_for_sure(q[here], solved.jacobian[here])[0]):
            start = self._start(upstream)
            if start.phase[0] or not (closed[zero] and np.allclose(start.q.T, q[here], 0, SAME)):
                return start
        knots = Knots.of(state.phase, solved, inputs(self.m).speed)
        if not np.isfinite(knots.bend[:, zero]).all():
            return self._start(upstream)
        good = knots.steps_hold(self.loops.angles) & closed[:-1] & closed[1:]
        bad = np.flatnonzero(~good | (knots.determinant[:-1] * knots.determinant[1:] < 0))
        first, last = bad[bad < zero].max(initial=-1), bad[bad >= zero].min(initial=len(good))
        return knots.pick(slice(first + 1, last + 1))

    def _start(self, upstream: Upstream) -> Knots:
        """The assembly nearest the sketch; from a step beside it if the sketch is singular."""
        for phase in (0.0, self.step / 2, -self.step / 2):
            if not self.low <= phase <= self.high:
                continue
            given = self.loops.given(upstream(np.array([phase])))
            q, misfit = self.loops.settle(given, 1, rounds=0)
            if not misfit[0] < CLOSED or self._distances(given, q)[0] > 1e-9:
                starts = 64 if self.loops.unknowns < 30 else 4
                # If the sketch settles quickly, so does any start beside a nearer assembly.
                q, misfit = self.loops.settle(given, min(starts, 24), rounds=8)
                if not misfit[0] < 1e-8:
                    q, misfit = self.loops.settle(given, starts)
                if not (misfit < 1e-8).any() and not phase:
                    raise AssemblyError(
                        f"group {self.group.label} cannot close at the sketched position: a gap of "
                        f"about {np.nanmin(misfit) * self.m.size:.2g} {self.m.unit} is left. "
                        "Change a length, or sketch the driver at an angle that it can reach.",
                        self.group.links,
                    )
                q = q[[np.argmin(np.where(misfit < 1e-8, self._distances(given, q), np.inf))]]
            q, closed = self.loops.newton(given, q)
            stiffness = np.linalg.svd(
                np.nan_to_num(self.loops.jacobian(given, q)[0]), compute_uv=False
            )
            if closed[0] and stiffness.min(initial=1) > 1e-6 * stiffness.max(initial=1e-3):
                knot = Knots.of(np.array([phase]), self.loops.at(given, q), inputs(self.m).speed)
                if np.isfinite(knot.bend).all():
                    return knot
        raise self._singular()

    def _distances(self, given: Given, q: np.ndarray) -> np.ndarray:
        repeated = given.rows(np.zeros(len(q), dtype=int))
        return distance_from_sketch(self.m, self.loops.motions(repeated, q))

    def _singular(self) -> AssemblyError:
        return AssemblyError(
            f"group {self.group.label} is singular at the sketch and beside it: its links either "
            "cannot follow the driver or are free to move without it. Change a length or a guide.",
            self.group.links,
        )

    def _steps(self, start: float, end: float, step: float, count: int) -> np.ndarray:
        """Up to so many phases from `start` towards `end`, the last of them short if need be."""
        needed = math.ceil(abs(end - start) / step)
        phase = start + math.copysign(step, end - start) * np.arange(1, min(needed, count) + 1)
        if 0 < needed <= count:
            phase[-1] = end
        return phase

    def _march(self, upstream: Upstream, last: Knots, end: float) -> list[Knots]:
        """Step on from a knot towards `end`, until it is reached or the steps vanish."""
        path, step, count = [last], self.step, min(BLOCK, self.rows)
        while step > SHORTEST and (last := path[-1].pick(slice(-1, None))).phase[0] != end:
            phase = self._steps(last.phase[0], end, step, count)
            good = self._extend(path, upstream, phase, last.forecast(phase, STEP / self.step))
            if good == len(phase):
                step = min(self.step, 2.3 * step)
            elif abs(end - path[-1].phase[-1]) < AT_END:
                break
            else:
                step = self._close_in(path, upstream, end, step * (0.37 if good < 3 else 1))
            count = min(self.rows, max(6, 2 * good))
        return path[1:]

    def _close_in(self, path: list[Knots], upstream: Upstream, end: float, step: float) -> float:
        """Aim at the limit that the last knot suggests, for as long as the speeds bear that out.

        Returns the size of the steps to go on with: 0 if the speeds have grown all the way to it.
        Further steps would only wander in rounding error, which in a large group takes seconds.
        """
        growth = 1.0
        while True:
            last = path[-1].pick(slice(-1, None))
            left, gap = end - last.phase[0], last.to_fold()
            if growth > 2 and abs(gap) < AT_FOLD:
                return 0.0
            if not (gap * left > 0 and 10 * SHORTEST < abs(gap) < 20 * step):
                return step
            self._extend(path, upstream, *last.towards_fold(min(gap, left, key=abs)))
            growth = np.abs(path[-1].slope[:, -1]).max() / np.abs(last.slope).max()
            if not growth > 1.2:
                return step
            step = min(step, max(abs(gap) / growth**2 / 2, 2 * SHORTEST))

    def _extend(
        self, path: list[Knots], upstream: Upstream, phase: np.ndarray, guess: np.ndarray
    ) -> int:
        """Try some more knots, add those that stay on the assembly, and say how many did."""
        state = upstream(phase)
        given = self.loops.given(state)
        q, closed = self.correct(state, given, guess.T)
        new = Knots.of(phase, self.loops.at(given, q), inputs(self.m).speed)
        if good := self._accepted(upstream, joined(path[-1].pick(slice(-1, None)), new), closed):
            path.append(new.pick(slice(good)))
        return good

    def _accepted(self, upstream: Upstream, knots: Knots, closed: np.ndarray) -> int:
        """How many of the steps between these knots, from the first, stay on one assembly."""
        count = int(np.argmin(np.append(closed & knots.steps_hold(self.loops.angles), False)))
        signs = np.sign(knots.determinant[: count + 1])
        for i in np.flatnonzero(np.diff(signs)):
            # At a true change point the curve through both knots solves the equations all the way.
            # Where two assemblies only come close, it cuts the corner between them.
            pair = knots.pick(i + np.argsort(knots.phase[i : i + 2]))
            middle = np.array([pair.crossing()])
            gaps = self.loops.gaps(self.loops.given(upstream(middle)), pair.interpolate(middle).T)
            if not np.abs(gaps).max() < CLOSED:
                return int(i)
        return count


def _chained(parts: Iterable[dict[str, LinkMotion]], count: int) -> dict[str, LinkMotion]:
    """The motion of some links at `count` positions, from their motions at a few at a time."""
    whole: dict[str, LinkMotion] = {}
    start = 0
    for part in parts:
        for name, link in part.items():
            if name not in whole:
                whole[name] = link.with_values(*(np.empty(count, v.dtype) for v in link.values()))
            for array, values in zip(whole[name].values(), link.values(), strict=True):
                array[start : start + len(values)] = values
        start += len(values)
    return whole
