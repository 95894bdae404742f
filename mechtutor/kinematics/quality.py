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

from mechtutor.model.display import html_table, link_list
from mechtutor.model.inputs import inputs
from mechtutor.model.mechanism import FRAME, Mechanism
from mechtutor.structure.assur import decompose
from mechtutor.structure.groups import Group

from .cycle import cycle_of
from .limits import rounded_position
from .motion import Motion
from .scan import Scan
from .solver import solve
from .transmission import Linearised, Measures

__all__ = ["DeadPoint", "GroupQuality", "Linearised", "Quality", "quality"]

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

#: By the kind of dead point, and whether there are several.
_DEAD_POINTS = {
    ("limit", False): "Limit of {links}: {places}.",
    ("limit", True): "Limits of {links}: {places}.",
    ("change point", False): "Change point of {links}: {places}.",
    ("change point", True): "Change points of {links}: {places}.",
    ("dead centre", False): "Dead centre of {links}: {places}.",
    ("dead centre", True): "Dead centres of {links}: {places}.",
}


@dataclass(frozen=True)
class DeadPoint:
    """A special position, made by `quality`.

    Attributes
    ----------
    at : float
        The crank's angle in degrees, or the cylinder's travel. The angle is from 0° to 360° if the
        cycle is one turn; otherwise it is counted on from the sketch, as `Motion.crank_angle` is.
    kind : str
        At a "limit" the links lock and the driver can go no further. At a "change point" two of
        their assemblies cross. At a "dead centre" a rocker or a slider on the frame turns back,
        so that it could not drive the mechanism from there.
    links : tuple of str
        The links concerned.
    """

    at: float
    kind: Literal["limit", "change point", "dead centre"]
    links: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class GroupQuality:
    """One group, made by `quality`. Arrays follow the motion; extremes cover the whole cycle.

    Attributes
    ----------
    group : Group
        The group judged.
    margin : ndarray
        How far it is from a singularity: 0 at one, 1 at best.
    pressure_angles : dict of ndarray
        From 0° to 90°, by pair: a dyad's inner pair, the inner end of a larger group's legs, or
        a higher pair.
    transmission_angle : ndarray or None
        From 0° to 180°; None for a group that is not a dyad.
    least_margin, least_margin_at : float
        The least margin, and the crank's angle in degrees or the cylinder's travel there.
    greatest_pressure_angle : float or None
        In degrees; None for a group with no leg, that is, no two-hinged link on an outer pair.
    transmission_range : tuple or None
        The least and the greatest transmission angle, in degrees.
    """

    group: Group
    margin: np.ndarray
    pressure_angles: Mapping[str, np.ndarray]
    transmission_angle: np.ndarray | None
    least_margin: float
    least_margin_at: float
    greatest_pressure_angle: float | None
    transmission_range: tuple[float, float] | None


@dataclass(frozen=True, eq=False, repr=False)
class Quality:
    """How well a mechanism passes on force, made by `quality`.

    Attributes
    ----------
    mechanism : Mechanism
        What was judged.
    groups : tuple of GroupQuality
        In solving order.
    dead_points : tuple of DeadPoint
        Those of the whole cycle, by rising angle or travel.
    """

    mechanism: Mechanism
    groups: tuple[GroupQuality, ...]
    dead_points: tuple[DeadPoint, ...]

    def rows(self) -> list[tuple[Any, ...]]:
        """One row of the table for each group."""
        return [
            (
                g.group.label,
                round(g.least_margin, 5),
                self._place(g.least_margin_at),
                *(
                    angle and round(angle, 3)
                    for angle in (g.greatest_pressure_angle, *(g.transmission_range or [None] * 2))
                ),
            )
            for g in self.groups
        ]

    def notes(self) -> list[str]:
        """The dead points in words."""
        places: dict[tuple[str, tuple[str, ...]], list[str]] = {}
        for point in self.dead_points:
            places.setdefault((point.kind, point.links), []).append(self._place(point.at))
        return [
            _DEAD_POINTS[kind, len(at) > 1].format(links=link_list(links), places=", ".join(at))
            for (kind, links), at in places.items()
        ]

    def _place(self, at: float) -> str:
        unit = "°" if inputs(self.mechanism).lead else f" {self.mechanism.unit}"
        return f"{rounded_position(self.mechanism, at, 2):.10g}{unit}"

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
        return html_table(TABLE_HEADER, self.rows(), notes=self.notes())


def quality(subject: Motion | Mechanism) -> Quality:
    """Judge how well a mechanism passes on force, over its whole cycle.

    Parameters
    ----------
    subject : Motion or Mechanism
        A motion gives the positions of the arrays; a mechanism is solved at 360 to each turn of
        its cycle. The extremes and the dead points do not depend on those positions.

    Returns
    -------
    Quality

    Examples
    --------
    >>> import mechtutor as mt
    >>> four_bar = quality(mt.load("hook-tilter")).groups[0]
    >>> [round(angle, 1) for angle in four_bar.transmission_range]
    [50.5, 93.5]
    """
    if isinstance(subject, Motion):
        motion = subject
    else:
        motion = solve(subject, cycle=bool(cycle_of(subject).turns), warn=False)
    m = motion.mechanism
    scan = Scan(m)
    groups, dead = [], list(_dead_centres(scan))
    if limits := scan.motion.limits:
        ends = (limits.low, limits.high)
        dead += [DeadPoint(end.at, "limit", end.group.links) for end in ends if end]
    for group in decompose(m).solving_groups:
        judged, crossings = _judge(group, motion, scan)
        groups.append(judged)
        dead += crossings
    return Quality(m, tuple(groups), tuple(sorted(dead, key=lambda point: point.at)))


def _judge(group: Group, motion: Motion, scan: Scan) -> tuple[GroupQuality, list[DeadPoint]]:
    # Squares and cosines stay smooth through a singularity, where the margin and μ have corners.
    whole = Measures(scan.motion, group)
    squares = np.nan_to_num(whole.margin**2, nan=1.0)
    near = np.append(scan.dips(squares, below=0.01), squares.argmin())
    at, least = scan.refine(squares, near, lambda x: Measures(x, group).margin ** 2)
    least = np.sqrt(np.maximum(least, 0))
    crossings = scan.named(at[scan.inside(at) & (least < SINGULAR)])
    singular = bool(crossings) or any(stop and stop.group == group for stop in scan.cycle.stops)

    def extreme(measure: Callable[[Measures], np.ndarray], sign: int) -> float:
        """The least of a measure for a `sign` of +1, and the greatest for −1."""
        values = np.nan_to_num(sign * measure(whole), nan=np.inf)
        best = values.argmin(keepdims=True)
        return sign * scan.refine(values, best, lambda x: sign * measure(Measures(x, group)))[1][0]

    here, span, greatest = Measures(motion, group), None, None
    if whole.transmission_angle is not None:
        cosines = (
            extreme(lambda x: np.cos(np.radians(np.asarray(x.transmission_angle))), sign)
            for sign in (-1, 1)
        )
        low, high = (math.degrees(math.acos(min(max(c, -1), 1))) for c in cosines)
        span, greatest = (low, high), max(abs(90 - low), abs(90 - high))
    elif whole.pressure_angles:
        greatest = float(extreme(lambda x: np.max(list(x.pressure_angles.values()), axis=0), -1))
    judged = GroupQuality(
        group,
        here.margin,
        here.pressure_angles,
        here.transmission_angle,
        0.0 if singular else float(least.min()),
        scan.named(at[[least.argmin()]])[0],
        90.0 if singular and greatest is not None else greatest,
        span,
    )
    return judged, [DeadPoint(x, "change point", group.links) for x in crossings]


def _dead_centres(scan: Scan) -> Iterator[DeadPoint]:
    """Where each rocker and each slider on the frame turns back."""
    m = scan.motion.mechanism
    for joint in (joint for joint in m.joints if FRAME in joint.links):
        (link,) = set(joint.links) - {FRAME}

        def speed(x: Motion, name: str = joint.name, link: str = link) -> np.ndarray:
            rate = x.omega(link) if name in m.points else x.slide_velocity(name) / m.size
            return rate / inputs(m).speed

        speeds = speed(scan.motion)
        if (near := scan.reversals(speeds)).size:
            at, _ = scan.refine(speeds, near, speed, np.abs)
            yield from (DeadPoint(x, "dead centre", (link,)) for x in scan.named(at))
