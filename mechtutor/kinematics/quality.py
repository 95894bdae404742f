"""How well a mechanism passes on force: pressure and transmission angles, and dead points.

The *pressure angle* ϑ at a pair lies between the force that pushes a link and the way that the
pushed point can move. The *transmission angle* μ of a dyad lies between the two directions that
its velocity plan is drawn from: for three hinges, between its links. Always ϑ = |90° − μ|.

A group is *singular* where its links can move a little although its outer pairs are held. Its
*margin* says how far off that is: 0 at a singularity, 1 at best, and sin μ for a dyad.
"""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from mechtutor.model.display import html_table, html_text
from mechtutor.model.inputs import State, inputs
from mechtutor.model.mechanism import FRAME, Mechanism
from mechtutor.model.rigid import Travel, cross, dot
from mechtutor.structure.assur import decompose
from mechtutor.structure.groups import Group
from mechtutor.structure.loops import LoopEquations

from .limits import driver_position
from .motion import Motion
from .solver import solve

__all__ = ["DeadPoint", "GroupQuality", "Quality", "quality"]

#: A margin below this is a singularity.
SINGULAR = 1e-4

TABLE_HEADER = (
    "Group",
    "Least margin",
    "at",
    "Greatest pressure angle, °",
    "Transmission angle from, °",
    "to, °",
)


@dataclass(frozen=True)
class DeadPoint:
    """A special position, `at` the crank's angle in degrees or the cylinder's travel.

    At a "limit" the `links` lock and the driver can go no further. At a "change point" two of
    their assemblies cross. At a "dead centre" a rocker or a slider on the frame turns back, so
    that it could not drive the mechanism from there.
    """

    at: float
    kind: Literal["limit", "change point", "dead centre"]
    links: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class GroupQuality:
    """One group. The arrays follow the positions of the motion; the extremes, its whole cycle."""

    group: Group
    margin: np.ndarray
    #: From 0° to 90°, by pair: a dyad's inner pair, or the inner end of each leg of a larger group.
    pressure_angles: Mapping[str, np.ndarray]
    #: From 0° to 180°; None for a group that is not a dyad.
    transmission_angle: np.ndarray | None
    least_margin: float
    least_margin_at: float
    #: None for a group with no leg, that is, no two-hinged link on an outer pair.
    greatest_pressure_angle: float | None
    transmission_range: tuple[float, float] | None


@dataclass(frozen=True, eq=False, repr=False)
class Quality:
    """The `groups` of a mechanism in solving order, and its `dead_points` in one cycle."""

    mechanism: Mechanism
    groups: tuple[GroupQuality, ...]
    dead_points: tuple[DeadPoint, ...]

    def rows(self) -> list[tuple[Any, ...]]:
        """One row of the table for each group."""
        return [
            (
                g.group.label,
                g.least_margin,
                self._place(g.least_margin_at),
                g.greatest_pressure_angle,
                *(g.transmission_range or (None, None)),
            )
            for g in self.groups
        ]

    def notes(self) -> list[str]:
        """The dead points in words."""
        places: dict[tuple[str, tuple[str, ...]], list[str]] = {}
        for point in self.dead_points:
            places.setdefault((point.kind, point.links), []).append(self._place(point.at))
        return [
            f"{kind.capitalize()}{'s' * (len(at) > 1)} of link{'s' * (len(links) > 1)} "
            f"{', '.join(links)}: {', '.join(at)}."
            for (kind, links), at in places.items()
        ]

    def _place(self, at: float) -> str:
        unit = "°" if inputs(self.mechanism).lead else f" {self.mechanism.unit}"
        return f"{round(at, 2) + 0.0:.10g}{unit}"

    def to_dict(self) -> dict[str, Any]:
        """The same as JSON, with arrays for its lists."""
        return {
            "groups": [
                {"links": list(g.group.links)} | {k: v for k, v in vars(g).items() if k != "group"}
                for g in self.groups
            ],
            "dead_points": [vars(p) | {"links": list(p.links)} for p in self.dead_points],
        }

    def __repr__(self) -> str:
        margins = ", ".join(f"{g.group.label} {g.least_margin:.3f}" for g in self.groups)
        return f"<Quality: least margins {margins or 'none'}; {len(self.dead_points)} dead points>"

    def _repr_html_(self) -> str:
        notes = "".join(f"<p>{html_text(note)}</p>" for note in self.notes())
        return html_table(TABLE_HEADER, self.rows()) + notes


def quality(subject: Motion | Mechanism) -> Quality:
    """Judge a motion, or a mechanism at 360 steps. Extremes do not depend on the steps.

    >>> import mechtutor as mt
    >>> four_bar = quality(mt.load("hook-tilter")).groups[0]
    >>> [round(angle, 1) for angle in four_bar.transmission_range]
    [50.5, 93.5]
    """
    motion = subject if isinstance(subject, Motion) else solve(subject, warn=False)
    m = motion.mechanism
    cycle = _Cycle(m)
    groups, dead = [], list(_dead_centres(cycle))
    if cycle.limits:
        ends = (cycle.limits.low, cycle.limits.high)
        dead += [DeadPoint(end.at, "limit", end.group.links) for end in ends if end]
    for group in decompose(m).groups:
        judged, crossings = _judge(group, motion, cycle)
        groups.append(judged)
        dead += crossings
    return Quality(m, tuple(groups), tuple(sorted(dead, key=lambda point: point.at)))


def margin(motion: Motion, group: Group) -> np.ndarray:
    """How far a group is from a singularity, at each position.

    With the columns of the loop equations' Jacobian scaled to unit length, its least singular
    value σ depends on neither size nor numbering. For a dyad σ² = 1 − |cos μ|, which gives sin μ.
    """
    return Linearised(motion, group).margin()


def pressure_angles(motion: Motion, group: Group) -> dict[str, np.ndarray]:
    """The pressure angles of a group in degrees, by the pair at which each is measured."""
    return Linearised(motion, group).pressure_angles()


def transmission_angle(motion: Motion, group: Group) -> np.ndarray | None:
    """The transmission angle of a dyad in degrees, or None for a larger group."""
    if group.kind is None:
        return None
    driven = {driver.slider for driver in motion.mechanism.drivers}
    (middle,) = (joint for joint in group.inner if joint.name not in driven)
    centre = motion.point(middle.point).z
    hinges = [motion.point(joint.point).z for joint in group.outer if joint.kind == "R"]
    guides = [motion.guide(j.name)[1] @ [1, 1j] for j in (middle, *group.outer) if j.kind == "P"]
    if group.kind == "RRR":
        first, second = hinges[0] - centre, hinges[1] - centre
    elif len(guides) == 2:
        first, second = guides
    else:  # a hinge swings square to its radius, and a block runs along its guide
        first, second = 1j * ([*hinges, centre][1] - hinges[0]), guides[0]
    return np.degrees(np.arctan2(np.abs(cross(first, second)), dot(first, second)))


class Linearised:
    """A group's loop equations, differentiated at each position of a motion."""

    def __init__(self, motion: Motion, group: Group) -> None:
        m = motion.mechanism
        self.motion, self.group = motion, group
        self.loops = loops = LoopEquations(m, group.links, group.joints)
        earlier = {link for joint in group.outer for link in joint.links}
        state = State(
            motion.phase,
            {link: motion.link(link) for link in earlier},
            {name: Travel(motion.slide(name), 0.0, 0.0) for name in loops.driven},
        )
        self.given = loops.given(state)
        self.q = np.zeros((len(motion), loops.unknowns))
        for link in group.links:
            if loops.column[link] < loops.angles:
                self.q[:, loops.column[link]] = np.angle(motion.link(link).turn)
        free = [j.name for j in group.joints if j.kind == "P" and j.name not in loops.driven]
        for i, name in enumerate(free, start=loops.angles):
            self.q[:, i] = motion.slide(name) / m.size
        self.jacobian = np.nan_to_num(loops.jacobian(self.given, self.q))

    def margin(self) -> np.ndarray:
        lengths = np.maximum(np.linalg.norm(self.jacobian, axis=1, keepdims=True), 1e-6)
        least = np.linalg.svd(self.jacobian / lengths, compute_uv=False).min(axis=1, initial=1)
        return np.where(self.motion.assembled, least * np.sqrt(2 - least**2), np.nan)

    def pressure_angles(self) -> dict[str, np.ndarray]:
        motion, group, loops = self.motion, self.group, self.loops
        if (mu := transmission_angle(motion, group)) is not None:
            return {j.name: np.abs(90 - mu) for j in group.inner if j.name not in loops.driven}
        angles: dict[str, np.ndarray] = {}
        for i, outer in enumerate(group.outer):
            leg = set(outer.links) & set(group.links)
            for cylinder in (j for j in group.inner if j.name in loops.driven):
                leg |= set(cylinder.links) if leg & set(cylinder.links) else set()
            ends = [j for j in group.joints if len(leg & set(j.links)) == 1]
            tips = {j.point for j in ends} - {outer.point}
            if len(tips) == 1 and all(j.kind == "R" for j in ends) and len(leg) <= 2:
                (tip,) = tips
                along = motion.point(tip).z - motion.point(outer.point).z
                moved = self._pushed(i, along, next(j.links for j in ends if j.point == tip), tip)
                angle = np.arctan2(np.abs(cross(along, moved)), np.abs(dot(along, moved)))
                angles[tip] = np.fmax(np.degrees(angle), angles.get(tip, np.nan))
        return angles

    def _pushed(self, pair: int, along: np.ndarray, links: tuple[str, str], tip: str) -> np.ndarray:
        """How `tip` moves when one outer pair is pushed `along` its leg and the rest are held."""
        given = type(self.given)(*(array.copy() for array in self.given))
        for array in given:
            array[1:] = 0
        given.points[1, :, pair] = along
        still = np.zeros_like(self.q)
        gaps = self.loops.gaps(given, self.q, still)
        rates = -(np.linalg.pinv(self.jacobian, 1e-16) @ gaps[..., None])[..., 0]
        link = self.loops.motions(given, self.q, rates, still)[links[0]]
        return link.point(self.loops.m.shapes[links[0]][tip]).v


class _Cycle:
    """All of the cycle that can be reached, on a grid that is searched more finely on demand."""

    def __init__(self, m: Mechanism) -> None:
        self.m, self.lead = m, inputs(m).lead
        self.limits = solve(m, 4, warn=False).limits
        low, high = sorted(driver_position(m, p) for p in (0.0, math.tau))
        if self.limits:
            found = [end and end.at for end in (self.limits.low, self.limits.high)]
            low, high = (
                old if at is None else at for old, at in zip((low, high), found, strict=True)
            )
        self.turns = bool(self.lead) and not self.limits
        self.step = (high - low) / (count := round(720 * min(inputs(m).fastest, 20)))
        # A full turn is overrun, so that nothing hides at its ends.
        self.grid = low + self.step * np.arange(-self.turns, count + 1 + self.turns)
        self.motion = self.at(self.grid)

    def at(self, values: np.ndarray) -> Motion:
        if self.lead or not self.m.drivers:
            return solve(self.m, angles=values, warn=False)
        return solve(self.m, travel=values, warn=False)

    def zoom(
        self, measure: Callable[[Motion], np.ndarray], near: np.ndarray, rounds: int
    ) -> tuple[np.ndarray, np.ndarray]:
        """Find the least value of `measure` beside some points of the grid: where, and what."""
        at, rows = self.grid[near], np.arange(len(near))
        for width in self.step / 16.0 ** np.arange(rounds):
            trial = np.clip(at[:, None] + width * np.linspace(-1, 1, 33), *self.grid[[0, -1]])
            values = np.nan_to_num(measure(self.at(trial.ravel())), nan=np.inf).reshape(trial.shape)
            at = trial[rows, values.argmin(axis=1)]
        return at, values.min(axis=1)

    def least(self, measure: Callable[[Motion], np.ndarray]) -> float:
        best = np.nan_to_num(measure(self.motion), nan=np.inf).argmin(keepdims=True)
        return float(self.zoom(measure, best, 2)[1][0])

    def named(self, at: np.ndarray) -> list[float]:
        """Positions as they are reported: once each, and from 0° to 360° if the crank turns."""
        at = np.sort(np.round(at + 1e-5, 9) % 360 - 1e-5 if self.turns else at)
        distinct = at[np.diff(at, prepend=-np.inf) > self.step / 100]
        return [max(x, 0.0) if self.turns else x for x in np.round(distinct, 6).tolist()]


def _judge(group: Group, motion: Motion, cycle: _Cycle) -> tuple[GroupQuality, list[DeadPoint]]:
    coarse = np.nan_to_num(margin(cycle.motion, group), nan=1.0)
    inside = coarse[1:-1]
    dips = 1 + np.flatnonzero((inside <= coarse[:-2]) & (inside < coarse[2:]) & (inside < 0.1))
    at, least = cycle.zoom(lambda x: margin(x, group), np.append(dips, coarse.argmin()), 5)
    inner = np.abs(at[:, None] - cycle.grid[[0, -1]]).min(axis=1) > cycle.step / 100
    crossings = cycle.named(at[inner & (least < SINGULAR)])
    ends = (cycle.limits.low, cycle.limits.high) if cycle.limits else ()
    singular = bool(crossings) or any(end and end.group == group for end in ends)

    def worst_pressure(x: Motion) -> np.ndarray:
        return -np.max(list(pressure_angles(x, group).values()), axis=0)

    def mu(sign: int) -> float:
        return sign * cycle.least(lambda x: sign * np.asarray(transmission_angle(x, group)))

    here = Linearised(motion, group)
    angles, span = here.pressure_angles(), (mu(1), mu(-1)) if group.kind else None
    if span:
        greatest: float | None = max(abs(90 - end) for end in span)
    else:
        greatest = -cycle.least(worst_pressure) if angles else None
    judged = GroupQuality(
        group,
        here.margin(),
        angles,
        transmission_angle(motion, group),
        0.0 if singular else float(least.min()),
        cycle.named(at[[least.argmin()]])[0],
        90.0 if singular and angles else greatest,
        span,
    )
    return judged, [DeadPoint(x, "change point", group.links) for x in crossings]


def _dead_centres(cycle: _Cycle) -> Iterator[DeadPoint]:
    """Where each rocker and each slider on the frame turns back."""
    m = cycle.m
    for joint in (joint for joint in m.joints if FRAME in joint.links):
        (link,) = set(joint.links) - {FRAME}

        def speed(x: Motion, name: str = joint.name, link: str = link) -> np.ndarray:
            return x.omega(link) if name in m.points else x.slide_velocity(name) / m.size

        speeds = speed(cycle.motion) / inputs(m).speed
        moving = np.flatnonzero(np.abs(speeds) > 1e-9)
        turning = np.diff(np.sign(speeds[moving])) != 0
        if turning.any():
            near = (moving[:-1] + moving[1:])[turning] // 2
            at, _ = cycle.zoom(lambda x, speed=speed: np.abs(speed(x)), near, 5)  # type: ignore[misc]
            yield from (DeadPoint(x, "dead centre", (link,)) for x in cycle.named(at))
