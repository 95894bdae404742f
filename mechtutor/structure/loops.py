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
"""

from collections.abc import Sequence
from typing import NamedTuple

import networkx as nx
import numpy as np

from mechtutor.model.inputs import State
from mechtutor.model.mechanism import Mechanism
from mechtutor.model.parts import Joint
from mechtutor.model.rigid import LinkMotion, PointMotion

#: A loop is closed when its gap is below this share of the mechanism's size.
CLOSED = 1e-10


class Given(NamedTuple):
    """What is known before solving. Each array stacks a value and its two time derivatives."""

    turns: np.ndarray  # r, ω and ε of the earlier links that carry sliders
    travels: np.ndarray  # of the driven sliders
    points: np.ndarray  # of the earlier links

    def rows(self, index: np.ndarray | slice) -> "Given":
        """The same at some of the positions."""
        return Given(*(array[:, index] for array in self))


class LoopEquations:
    """The equations that `joints` put on `links`. Any other link in them is placed earlier."""

    def __init__(self, m: Mechanism, links: Sequence[str], joints: Sequence[Joint]) -> None:
        self.m, self.links = m, tuple(links)
        driven = {driver.slider for driver in m.drivers}
        sliders = sorted((j for j in joints if j.kind == "P"), key=lambda j: j.name in driven)
        self.driven = [j.name for j in sliders if j.name in driven]
        self.carriers = list(dict.fromkeys(k for j in sliders for k in j.links if k not in links))
        self.column = self._turn_columns(sliders)
        self.angles = len(set(self.column.values())) - len(self.carriers)
        self.unknowns = self.angles + len(sliders) - len(self.driven)
        self.guides = np.array([self.column[j.links[0]] for j in sliders], dtype=int)
        self.anchors = {link: next(iter(m.shapes[link].values())) for link in links}
        self.earlier: list[tuple[str, complex]] = []

        turns = self.angles + len(self.carriers)
        terms = np.zeros((turns + len(sliders) + 2 * len(joints), len(joints)), complex)
        incidence = np.zeros((len(links), len(joints)))
        for j, joint in enumerate(joints):
            for sign, link in zip((1, -1), joint.links, strict=True):
                if joint.kind == "P" and sign == 1:
                    local, along = m.guide(joint.name)
                    terms[turns + sliders.index(joint), j] = along
                else:
                    local = m.shapes[link][joint.point]
                if link in self.anchors:
                    incidence[self.links.index(link), j] = sign
                    terms[self.column[link], j] += sign * (local - self.anchors[link])
                else:
                    terms[turns + len(sliders) + len(self.earlier), j] = sign
                    self.earlier.append((link, local))
        terms = terms[: turns + len(sliders) + len(self.earlier)]
        u, singular, vt = np.linalg.svd(incidence)
        self.loops = terms @ vt[len(links) :].T / m.size
        self.origins = -terms @ (vt[: len(links)].T / singular) @ u.T
        self.square = 2 * self.loops.shape[1] == self.unknowns

    def _turn_columns(self, sliders: list[Joint]) -> dict[str, int]:
        """Number the turns: first the unknown ones, then those of the earlier links."""
        graph = nx.Graph(joint.links for joint in sliders)
        graph.add_nodes_from(self.links)
        sets = list(nx.connected_components(graph))
        free = [links for links in sets if links.isdisjoint(self.carriers)]
        column = {link: i for i, links in enumerate(free) for link in links}
        for i, carrier in enumerate(self.carriers, start=len(free)):
            column = dict.fromkeys(nx.node_connected_component(graph, carrier), i) | column
            column[carrier] = i
        return column

    def given(self, state: State) -> Given:
        """Collect what the equations need from the links placed so far."""

        def stack(items: list[tuple], kind: type) -> np.ndarray:
            array: np.ndarray = np.empty((3, len(state.phase), len(items)), kind)
            for i, item in enumerate(items):
                array[0, :, i], array[1, :, i], array[2, :, i] = item
            return array

        return Given(
            stack([state.links[link].values()[3:] for link in self.carriers], complex),
            stack([state.travel[name] for name in self.driven], float),
            stack([state.links[link].point(local) for link, local in self.earlier], complex),
        )

    def _split(self, q: np.ndarray, given: Given, order: int) -> tuple[np.ndarray, np.ndarray]:
        """All the turns and all the travels, known and unknown; or a derivative of them."""
        own = q[:, : self.angles] if order else np.exp(1j * q[:, : self.angles])
        return (
            np.concatenate([own, given.turns[order]], axis=1),
            np.concatenate([q[:, self.angles :] * self.m.size, given.travels[order]], axis=1),
        )

    def _terms(self, given: Given, *q: np.ndarray) -> np.ndarray:
        """The terms from q; their velocities from q and q'; their accelerations from all three."""
        order, on = len(q) - 1, self.guides
        r, s = self._split(q[0], given, 0)
        factor, slide = np.ones(1), s
        if order >= 1:
            omega, v = self._split(q[1], given, 1)
            factor = 1j * omega
            slide = v + factor[:, on] * s
        if order == 2:
            epsilon, a = self._split(q[2], given, 2)
            factor = 1j * epsilon - omega**2
            slide = a + 2j * omega[:, on] * v + factor[:, on] * s  # the middle one is Coriolis's
        return np.concatenate([factor * r, slide * r[:, on], given.points[order]], axis=1)

    def gaps(self, given: Given, *q: np.ndarray) -> np.ndarray:
        """The x and y of each loop's gap, as a share of the size; or a derivative, as above."""
        return (self._terms(given, *q) @ self.loops).view(float)

    def jacobian(self, given: Given, q: np.ndarray) -> np.ndarray:
        """The derivative of each gap by each unknown."""
        r, s = self._split(q, given, 0)
        columns = np.empty((len(q), self.unknowns, self.loops.shape[1]), complex)
        columns[:, : self.angles] = 1j * r[:, : self.angles, None] * self.loops[: self.angles]
        for k, on in enumerate(self.guides):
            along = r[:, on, None] * self.loops[r.shape[1] + k]
            if on < self.angles:
                columns[:, on] += 1j * s[:, k, None] * along
            if self.angles + k < self.unknowns:
                columns[:, self.angles + k] = self.m.size * along
        return columns.view(float).transpose(0, 2, 1)

    def newton(self, given: Given, guess: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Correct a good guess. Return q, and whether each position closed."""
        q = guess.copy()
        for left in range(8, -1, -1):
            gaps = self.gaps(given, q)
            misfit = np.abs(gaps).max(axis=1, initial=0)
            rows = np.flatnonzero((misfit > 1e-14) & (misfit < 10))
            if not (rows.size and left):
                break
            q[rows] -= _solve(self.jacobian(given.rows(rows), q[rows]), gaps[rows])
        return q, misfit < CLOSED

    def settle(self, given: Given, starts: int, rounds: int = 80) -> tuple[np.ndarray, np.ndarray]:
        """Close the loops at one position from the sketch, and from poses scattered around it.

        This is Levenberg and Marquardt's damped method, which copes with a poor guess and with a
        singular one. Return q for each start, and the misfit that is left.
        """
        given = given.rows(np.zeros(starts, dtype=int))
        spread = np.linspace(0, 1.2, starts)[:, None]
        q = spread * np.sin(np.arange(1, starts * self.unknowns + 1) ** 2).reshape(starts, -1)
        gaps = self.gaps(given, q)
        damping = np.full((starts, 1, 1), 1e-3)
        for _ in range(rounds):
            error = (gaps**2).sum(axis=1)
            jacobian = self.jacobian(given, q)
            slope = (gaps[:, None, :] @ jacobian)[:, 0]
            if not np.any((error > 1e-29) & ((slope**2).sum(axis=1) > 1e-14 * error)):
                break
            normal = jacobian.mT @ jacobian + damping * np.eye(self.unknowns)
            trial = q - _solve(normal, slope)
            trial_gaps = self.gaps(given, trial)
            better = (trial_gaps**2).sum(axis=1) < error
            q[better], gaps[better] = trial[better], trial_gaps[better]
            damping = np.clip(damping * np.where(better, 0.1, 8)[:, None, None], 1e-16, 1e6)
        return q, np.abs(gaps).max(axis=1, initial=0)

    def rates(self, given: Given, q: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Differentiate the equations in time. Return q', q'' and the Jacobian that gave both."""
        jacobian, zero = self.jacobian(given, q), np.zeros_like(q)
        velocity = -_solve(jacobian, self.gaps(given, q, zero))
        return velocity, -_solve(jacobian, self.gaps(given, q, velocity, zero)), jacobian

    def motions(self, given: Given, *q: np.ndarray) -> dict[str, LinkMotion]:
        """Turn q, q' and q'' into the motion of each link."""
        z, v, a = (self._terms(given, *q[: k + 1]) @ self.origins for k in range(3))
        r, omega, epsilon = (self._split(q[k], given, k)[0] for k in range(3))
        return {
            link: LinkMotion(
                self.anchors[link],
                PointMotion(z[:, i], v[:, i], a[:, i]),
                r[:, self.column[link]],
                omega[:, self.column[link]].real,
                epsilon[:, self.column[link]].real,
            )
            for i, link in enumerate(self.links)
        }


def _solve(matrices: np.ndarray, vectors: np.ndarray) -> np.ndarray:
    """Solve a stack of linear systems; by least squares where equations are repeated."""
    a, b = matrices, vectors[..., None]
    if a.shape[1] != a.shape[2]:
        a, b = a.mT @ a, a.mT @ b
    try:
        return np.linalg.solve(a, b)[..., 0]
    except np.linalg.LinAlgError:
        return (np.linalg.pinv(np.nan_to_num(a)) @ b)[..., 0]
