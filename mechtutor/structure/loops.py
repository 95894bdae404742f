"""The vector loop equations of a set of links, and Newton's method on them.

Each pair says that one point, reached through either of its links, is the same point:

    z_a + r_a·p_a  =  z_b + r_b·p_b              for a hinge,
    z_a + r_a·(g + s·d)  =  z_b + r_b·p_b        for a slider with its guide on a,

where z is a link's origin, r = exp(iθ) its turn, p and g points in its axes, d the guide's
direction and s the travel. The origins enter linearly, so adding the equations around each loop
removes them. The unknowns q that remain are one angle for each set of links that sliders keep
parallel, and the travel of each slider that is not driven.

Every equation is then a constant combination of *terms*: the turns r, the products s·r, and the
points of links placed earlier. Velocities and accelerations are the same combination of the
terms' derivatives. Arrays have a row for each position.

A motor between two links adds the equation θ_a − θ_b = φ. A higher pair adds one of its own, a
function of the relative motion of its two links. Its row of the Jacobian is its rate when one
unknown at a time has a unit rate. Links that only higher pairs hold in place have two more
unknowns, after the travels: the x and y of one of their points.
"""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cached_property
from types import MappingProxyType
from typing import Any, NamedTuple, cast

import numpy as np

from mechtutor.model.inputs import State, inputs
from mechtutor.model.mechanism import Mechanism, remembered
from mechtutor.model.newton import LAST, Rows, System, damped, linear_solver, newton
from mechtutor.model.pairs import KINDS, Contact, LowerPair, kind_of
from mechtutor.model.pairs.geometry import relative
from mechtutor.model.parts import Joint
from mechtutor.model.rigid import LinkMotion, PointMotion, Travel, Values

from .loop_layout import layout_of

#: A loop is closed when its gap is below this share of the mechanism's size.
CLOSED = 1e-10


class Given(NamedTuple):
    """What is known before solving. Each array stacks a value and its two time derivatives."""

    turns: np.ndarray  # r, ω and ε of the earlier links that carry sliders, and of the motors
    travels: np.ndarray  # of the driven sliders
    points: np.ndarray  # of the earlier links

    def rows(self, index: Rows) -> "Given":
        """The same at some of the positions."""
        return Given(*(array[:, index] for array in self))


class LoopEquations:
    """The equations that `joints` put on `links`. Any other link in them is placed earlier.

    With the `dimensions` of several designs, the rows are each design's positions in turn.
    """

    def __init__(
        self,
        m: Mechanism,
        links: Sequence[str],
        joints: Sequence[Joint],
        bound: Mapping[str, Contact] | None = None,
        dimensions: Any = None,
    ) -> None:
        self.m, self.links = m, tuple(links)
        self.layout = layout = layout_of(m, self.links, tuple(joints))
        self.angles, self.unknowns, self.square = layout.angles, layout.unknowns, layout.square
        self.column, self.carriers, self.driven = layout.column, layout.carriers, layout.driven
        self.constraints = [(bound or contacts(m))[joint.name] for joint in layout.higher]
        #: The shape that all designs add to an array of positions: () for a single one.
        self.designs: tuple[int, ...] = (dimensions.count,) if dimensions else ()
        dimensions = dimensions or m
        self.anchors = {link: next(iter(dimensions.shapes[link].values())) for link in links}
        self.earlier: list[tuple[str, Values]] = [(link, 0j) for link in layout.touched]
        pairs = self._pair_equations(dimensions)
        #: What each term counts for in each loop, and in each link's origin.
        self.loops, self.origins = pairs @ layout.to_loops / m.size, pairs @ layout.to_origins

    def _pair_equations(self, dimensions: Any) -> np.ndarray:
        """What each term counts for in each pair's equation, the origins apart."""
        layout, entries = self.layout, []
        points = layout.turns + len(layout.sliders)
        for j, joint in enumerate(layout.lower):
            first, along, second = cast(LowerPair, kind_of(joint)(dimensions, joint)).ends()
            if along is not None:
                entries.append((layout.turns + layout.sliders.index(joint), j, along))
            for sign, link, local in zip((1, -1), joint.links, (first, second), strict=True):
                if link in self.anchors:
                    entries.append((self.column[link], j, sign * (local - self.anchors[link])))
                else:
                    entries.append((points + len(self.earlier), j, sign))
                    self.earlier.append((link, local))
        points += len(self.earlier)
        entries += [(points + k, len(layout.lower) + k, -1) for k in range(len(layout.floating))]
        shape = points + len(layout.floating), len(layout.to_loops)
        pairs = np.zeros(shape + ((*self.designs, 1) if self.designs else ()), complex)
        for term, pair, value in entries:
            pairs[term, pair] += value
        return np.moveaxis(pairs[..., 0], -1, 0) if self.designs else pairs

    def given(self, state: State) -> Given:
        """Collect what the equations need from the links placed so far."""
        shape = (*self.designs, len(state.phase))

        def stack(items: list[tuple], kind: type) -> np.ndarray:
            array: np.ndarray = np.empty((3, len(items), *shape), kind)
            for i, item in enumerate(items):
                array[0, i], array[1, i], array[2, i] = item
            return array.reshape(3, len(items), math.prod(shape)).mT

        turning = [state.links[link] for link in self.carriers]
        turning += [state.motors[motor] for motor in self.layout.motors]
        return Given(
            stack([link[2:] for link in turning], complex),
            stack([state.travel[name] for name in self.driven], float),
            stack([state.links[link].point(local) for link, local in self.earlier], complex),
        )

    def at(self, given: Given, q: np.ndarray) -> "Polygons":
        """The loops with these values of the unknowns."""
        return Polygons(self, given, q)

    def gaps(self, given: Given, q: np.ndarray, *rates: np.ndarray) -> np.ndarray:
        """As `Polygons.gaps`."""
        return self.at(given, q).gaps(*rates)

    def jacobian(self, given: Given, q: np.ndarray) -> np.ndarray:
        """As `Polygons.jacobian`."""
        return self.at(given, q).jacobian

    def rates(self, given: Given, q: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Differentiate the equations in time. Return q', q'' and the Jacobian that gave both."""
        polygons = self.at(given, q)
        return *polygons.rates(), polygons.jacobian

    def motions(self, given: Given, q: np.ndarray, *rates: np.ndarray) -> dict[str, LinkMotion]:
        """As `Polygons.motions`."""
        return self.at(given, q).motions(*rates)

    def coordinates(self, placed: Mapping[str, LinkMotion]) -> np.ndarray:
        """The unknowns q at which the links, and those that they slide on, are so `placed`."""
        m = self.m
        turns = {self.column[link]: placed[link].turn for link in self.links}
        q = [np.angle(turns[i]) for i in range(self.angles)]
        for joint in self.layout.free_sliders:
            start, along = m.guide(joint.name)
            moved = relative(placed[joint.links[1]], placed[joint.links[0]])
            block = moved.position(m.shapes[joint.links[1]][joint.point])
            q.append(((block - start) / along).real / m.size)
        for link in self.layout.floating:
            shift = (placed[link].position(self.anchors[link]) - self.anchors[link]) / m.size
            q += [shift.real, shift.imag]
        count = max((np.size(link.turn) for link in placed.values()), default=1)
        return np.array([np.broadcast_to(x, count) for x in q], float).reshape(-1, count).T.copy()

    def system(self, given: Given) -> System:
        """The equations for Newton's method. If one position is given, it serves every guess."""

        def evaluate(q: np.ndarray, rows: Rows) -> tuple[np.ndarray, Callable[[], np.ndarray]]:
            if self.designs and len(q) < count:  # each design must keep all its rows
                every = np.zeros((count, self.unknowns), order="F")
                every[rows] = q
                polygons = self.at(given, every)
                return polygons.gaps()[rows], lambda: polygons.jacobian[rows]
            known = (
                given
                if len(q) == count
                else given.rows(rows if count > 1 else np.zeros(len(q), int))
            )
            polygons = self.at(known, q)
            return polygons.gaps(), lambda: polygons.jacobian

        count = given.points.shape[1]
        return evaluate

    def newton(self, given: Given, guess: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Correct a good guess. Return q, and whether each position closed."""
        q, misfit = newton(self.system(given), guess)
        return q, misfit < CLOSED

    def settle(self, given: Given, starts: int, rounds: int = 80) -> tuple[np.ndarray, np.ndarray]:
        """Close the loops at one position from the sketch, and from poses scattered around it.

        Return q for each start, and the misfit that is left.
        """
        spread = np.linspace(0, 1.2, starts)[:, None]
        q = spread * np.sin(np.arange(1, starts * self.unknowns + 1) ** 2).reshape(starts, -1)
        return damped(self.system(given), q, rounds=rounds)


class Polygons:
    """The vectors of the loops at some positions, whether or not they close.

    Arguments and results have a row for each position. Within, the positions run along the last
    axis, where NumPy is several times as fast.
    """

    def __init__(self, loops: LoopEquations, given: Given, q: np.ndarray, r: Values = None) -> None:
        self.loops, self.layout, self.given, self.q = loops, loops.layout, given, q
        self.r, self.s = self._split(q, 0, r)
        self._position = self._terms()

    def _split(self, q: np.ndarray, order: int, r: Values = None) -> tuple[np.ndarray, np.ndarray]:
        """All the turns and all the travels, known and unknown; or a derivative of them.

        `r` is exp(iθ) of the unknown angles, if that is at hand.
        """
        layout, given = self.layout, self.given
        turns, travels = q.T[: layout.angles], q.T[layout.angles : layout.moves]
        if not order:
            turns = np.exp(1j * turns, order="C") if r is None else r
        if layout.turns > layout.angles:
            known = given.turns[order].T
            turns = np.concatenate([turns, known.real if order else known])
        if layout.sliders:
            travels = np.concatenate([travels * self.loops.m.size, given.travels[order].T])
        return turns, travels

    def _terms(self, *rates: np.ndarray) -> np.ndarray:
        """The terms; with q' their velocities; with q' and q'' their accelerations."""
        order, layout, r, s, on = len(rates), self.layout, self.r, self.s, self.layout.guides
        factor: Values = 1
        if order >= 1:
            omega, v = self._split(rates[0], 1)
            factor = 1j * omega
        if order == 2:
            epsilon, a = self._split(rates[1], 2)
            factor = 1j * epsilon - omega**2
        terms = [factor * r if order else r, self.given.points[order].T]
        if layout.sliders:
            slide = s
            if order == 1:
                slide = v + factor[on] * s
            if order == 2:
                slide = a + 2j * omega[on] * v + factor[on] * s  # the middle one is Coriolis's
            terms.insert(1, slide * r[on])
        if layout.floating:
            x = (self.q, *rates)[order].T[layout.moves :] * self.loops.m.size
            start = 0 if order else np.array([[self.loops.anchors[k]] for k in layout.floating])
            terms.append(start + x[::2] + 1j * x[1::2])
        return np.concatenate(terms)

    def _sum(self, terms: np.ndarray, weights: np.ndarray) -> np.ndarray:
        """Add up the terms, once for each column of `weights`."""
        if not self.loops.designs:
            return weights.T @ terms
        sums = weights.mT @ terms.reshape(len(terms), len(weights), -1).swapaxes(0, 1)
        return sums.swapaxes(0, 1).reshape(weights.shape[-1], terms.shape[-1])

    def gaps(self, *rates: np.ndarray) -> np.ndarray:
        """The x of each loop's gap, then each y, then each motor's and each higher pair's gap.

        They are shares of the size, or radians. With q' it is their rate, and with q'' too their
        acceleration.
        """
        order, layout = len(rates), self.layout
        sums = self._sum(self._terms(*rates) if rates else self._position, self.loops.loops)
        gaps = [sums.real, sums.imag]
        if layout.motors and rates:
            gaps.append(layout.motor_rows @ self._split(rates[-1], order)[0])
        elif layout.motors:
            gaps.append(np.angle(np.exp(1j * layout.motor_rows @ np.angle(self.r))))
        if layout.higher:
            links = self._touched() | self.motions(*rates)
            gaps += [gap[order][None] for gap in self._contact_gaps(links)]
        return np.concatenate(gaps).T

    @cached_property
    def jacobian(self) -> np.ndarray:
        """The derivative of each gap by each unknown."""
        layout, slopes = self.layout, self._slopes(self.loops.loops)
        rows = [slopes.real, slopes.imag]
        if layout.motors:
            rows.append(np.zeros((len(layout.motors), *slopes.shape[1:])))
            rows[-1][:, : layout.angles] = layout.motor_rows[:, : layout.angles, None]
        if layout.higher:
            gaps = self._contact_gaps(self._nudged())
            rows += [np.broadcast_to(gap.v, (1, *slopes.shape[1:])) for gap in gaps]
        return np.concatenate(rows).transpose(2, 0, 1)

    def _slopes(self, weights: np.ndarray) -> np.ndarray:
        """The derivative by each unknown of some sums of the terms: (sums, unknowns, positions)."""
        layout, size = self.layout, self.loops.m.size
        r, s = (self._by_design(array) for array in (self.r, self.s))
        weights = weights.T[..., None]
        slopes = np.empty((len(weights), layout.unknowns, *r.shape[1:]), complex)
        np.multiply(
            1j * weights[:, : layout.angles], r[: layout.angles], slopes[:, : layout.angles]
        )
        for k, on in enumerate(layout.guides):
            along = weights[:, layout.turns + k] * r[on]
            if on < layout.angles:
                slopes[:, on] += 1j * s[k] * along
            if layout.angles + k < layout.moves:
                slopes[:, layout.angles + k] = size * along
        if layout.floating:
            shifts = size * weights[:, -len(layout.floating) :]
            slopes[:, layout.moves :: 2], slopes[:, layout.moves + 1 :: 2] = shifts, 1j * shifts
        return slopes.reshape(*slopes.shape[:2], len(self.q))

    def _by_design(self, array: np.ndarray) -> np.ndarray:
        """Give several designs an axis of their own, before that of the positions."""
        designs = self.loops.designs
        return array.reshape(len(array), *designs, len(self.q) // designs[0]) if designs else array

    @cached_property
    def _solve(self) -> Callable[[np.ndarray], np.ndarray]:
        return linear_solver(self.jacobian)

    def polished(self) -> "Polygons | None":
        """The exact solution, if one short step of Newton's method reaches it; or else None."""
        if not self.layout.square:
            return None
        change = self._solve(gaps := self.gaps())
        if not (longest := np.abs([change.T, gaps.T]).max(initial=0)) < LAST:
            return None
        turned = change.T[: self.layout.angles]  # so little that three terms of exp are exact
        r = self.r[: len(turned)] * (1 - 0.5 * turned * turned - 1j * turned)
        exact = Polygons(self.loops, self.given, self.q - change, r)
        if longest < CLOSED:  # the Jacobian has not changed either
            exact._solve = self._solve
        return exact

    def rates(self) -> tuple[np.ndarray, np.ndarray]:
        """Differentiate the equations in time, and solve them for q' and q''."""
        zero, solve = np.zeros_like(self.q), self._solve
        velocity = -solve(self.gaps(zero))
        return velocity, -solve(self.gaps(velocity, zero))

    def motions(self, *rates: np.ndarray, only: str | None = None) -> dict[str, LinkMotion]:
        """The motion of each link, or `only` one, given q' and q''. A rate not given is zero."""
        loops, links, origins = self.loops, self.loops.links, self.loops.origins
        if only is not None:
            links, origins = (only,), origins[..., [links.index(only)]]
        rest = [np.zeros(self.layout.turns + len(loops.links))] * (2 - len(rates))
        terms = [self._position, *(self._terms(*rates[: k + 1]) for k in range(len(rates)))]
        z, v, a = [self._by_design(self._sum(term, origins)) for term in terms] + rest
        turns = [self.r, *(self._split(rate, k + 1)[0] for k, rate in enumerate(rates))]
        r, omega, epsilon = [self._by_design(turn) for turn in turns] + rest
        columns = ((i, link, loops.column[link]) for i, link in enumerate(links))
        return {
            link: LinkMotion(
                loops.anchors[link], PointMotion(z[i], v[i], a[i]), r[k], omega[k], epsilon[k]
            )
            for i, link, k in columns
        }

    def _touched(self) -> dict[str, LinkMotion]:
        """The motion of the earlier links that higher pairs touch."""
        links = {}
        for i, link in enumerate(self.layout.touched):
            column = self.layout.column[link] - self.layout.angles
            turn, omega, epsilon = self.given.turns[:, :, column]
            origin = PointMotion(*self.given.points[:, :, i])
            links[link] = LinkMotion(0j, origin, turn, omega.real, epsilon.real)
        return links

    def _nudged(self) -> dict[str, LinkMotion]:
        """The links when each unknown in turn has a unit rate: velocities get an axis for that."""
        layout, unknown = self.layout, np.arange(self.layout.unknowns)[:, None]
        links = {
            name: link.with_values(link.origin.z, 0j, 0j, link.turn, 0.0, 0.0)
            for name, link in self._touched().items()
        }
        velocities = self._slopes(self.loops.origins)
        for (name, link), v in zip(self.motions().items(), velocities, strict=True):
            omega = 1.0 * ((unknown == layout.column[name]) & (unknown < layout.angles))
            links[name] = link.with_values(link.origin.z, v, 0j, link.turn, omega, 0.0)
        return links

    def _contact_gaps(self, links: Mapping[str, LinkMotion]) -> Iterator[Travel]:
        zero = np.zeros(len(self.q))
        for contact in self.loops.constraints:
            with np.errstate(invalid="ignore"):  # a position that is not reached is NaN
                gap = contact.gap(relative(*(links[link] for link in contact.links)))
            yield Travel(*(zero + value / self.loops.m.size for value in gap))


@remembered
def contacts(m: Mechanism) -> Mapping[str, Contact]:
    """The higher pairs that have their geometry, by name.

    A cam is cut for the direction in which it sets off from the sketch. Unless the file gives that,
    the drivers are moved until it shows; at the start of a programme it makes no difference yet.
    """
    kinds = cast(Mapping[str, type[Contact]], KINDS)
    found = {pair.name: kinds[pair.kind](m, pair) for pair in m.higher_pairs if pair.described}
    if not found:
        return found
    drive, q = inputs(m), None
    for phase in np.arange(0, math.tau if m.drivers else 0, 0.1) / drive.fastest:
        if not (waiting := {name: c.pivot_link for name, c in found.items() if c.pivot_link}):
            break
        state = drive.at(np.array([phase]))
        links = state.links
        if not {*waiting.values(), *(found[name].links[0] for name in waiting)} <= links.keys():
            free = [link for link in m.moving_links if link not in links]
            loops = LoopEquations(m, free, m.all_joints, found)
            given = loops.given(state)
            with np.errstate(all="ignore"):
                q = (loops.settle(given, 1) if q is None else loops.newton(given, q))[0]
                links = links | loops.motions(given, q, *loops.rates(given, q)[:2])
        for name, carrier in waiting.items():
            spin = np.ravel(links[found[name].links[0]].omega - links[carrier].omega)[0]
            if abs(spin) > 1e-9 * drive.speed:
                found[name] = found[name].turning(1 if spin > 0 else -1)
    return MappingProxyType(found)
