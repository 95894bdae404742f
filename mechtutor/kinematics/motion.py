"""The result of solving a mechanism."""

import cmath
import math
from collections.abc import Callable, Iterator
from functools import cached_property, partial
from typing import Any

import numpy as np

from mechtutor.model.display import by_number, html_table
from mechtutor.model.errors import Remark
from mechtutor.model.inputs import State, inputs
from mechtutor.model.mechanism import FRAME, Mechanism
from mechtutor.model.number_text import csv_pieces
from mechtutor.model.references import require
from mechtutor.model.rigid import LinkMotion, PointMotion, Travel, Values, dot, xy
from mechtutor.structure.contacts import contact, contact_remarks

from .contact_motion import ContactMotion, contact_motion
from .cycle import Route, cycle_of
from .limits import Limits, driver_position, limits_of

__all__ = ["Motion"]

Columns = dict[str, np.ndarray]

#: By what the steps cover, and whether the motion repeats.
_PART_OF_CYCLE = {
    ("turn", True): "the motion repeats only after {turns} turns of the first driver, and these "
    "steps cover one. For the whole cycle, ask for cycle=True (--cycle).",
    ("turn", False): "the motion does not repeat within {turns} turns of the first driver, and "
    "these steps cover one. For all {turns}, ask for cycle=True (--cycle).",
    ("cycle", False): "the motion does not repeat within {turns} turns of the first driver. "
    "These steps cover those turns.",
}


def reference_arm(m: Mechanism, link: str, dimensions: Any) -> Values:
    """The vector, in a link's own axes, whose direction is the link's angle.

    The `dimensions` are those of the mechanism itself, or of a stack of its designs.
    """
    first, *rest = list(dimensions.shapes[link].values()) or [0j]
    arms = [point - first for point in rest if np.any(point != first)]
    guides = (dimensions.guide(s.name)[1] for s in m.sliders if link in (s.link, s.on))
    return arms[0] if arms else next(guides, 1)


class Motion:
    """A mechanism at a series of positions, made by `mechtutor.solve`.

    Every array has a row for each position, which is NaN where `assembled` is false. Lengths are
    in the mechanism's unit, time in seconds, angles in degrees and their rates in radians.

    Attributes
    ----------
    mechanism : Mechanism
        What was solved.
    assembled : ndarray of bool
        Whether each position can be reached from the sketch.
    phase : ndarray
        Radians from the sketch, in the first driver's own direction: 2π to its turn, stroke or
        swing.
    """

    def __init__(
        self,
        m: Mechanism,
        phase: np.ndarray,
        route: Route,
        spread: str | None,
        state: State | None = None,
    ) -> None:
        self.mechanism, self.phase = m, phase
        self.assembled = ~np.isnan(route.phase)
        self._route, self._steps_over = route, spread
        self._owners: dict[str, tuple[LinkMotion, complex]] = {}
        self._whole = not any(route.survey.stops) or bool(self.assembled.all())
        self._state = state or route.survey.at(
            route.phase if self._whole else route.phase[self.assembled]
        )

    def __len__(self) -> int:
        return len(self.phase)

    def _spread(self, values: Values) -> np.ndarray:
        """A new array with a value for each position."""
        if self._whole:
            if isinstance(values, np.ndarray) and values.shape == self.phase.shape:
                return values.copy()
            return np.full(len(self), values)
        array = np.full(len(self), np.nan) * (1 + 1j if np.iscomplexobj(values) else 1)
        array[self.assembled] = values
        return array

    def _fresh(self, values: Values) -> np.ndarray:
        """The same of numbers that were worked out for this call alone, and so need no copy."""
        ready = self._whole and isinstance(values, np.ndarray) and values.shape == self.phase.shape
        return values if ready else self._spread(values)

    def _pairs(self, z: Values) -> np.ndarray:
        return xy(self._fresh(z), copy=None)

    def _link(self, link: str | int) -> LinkMotion:
        return self._state.links[require("link", str(link), self.mechanism.links)]

    @cached_property
    def _rank(self) -> dict[str, int]:
        return {link: i for i, link in enumerate(self._state.links)}

    def _owner(self, point: str) -> tuple[LinkMotion, complex]:
        """The earliest link that has a point, and where the point is in it."""
        if not (isinstance(point, str) and point in self._owners):
            m = self.mechanism
            link = min(m.links_at[require("point", point, m.points)], key=self._rank.__getitem__)
            self._owners[point] = self._state.links[link], m.shapes[link][point]
        return self._owners[point]

    @property
    def crank_angle(self) -> np.ndarray:
        """The first crank's direction from its pivot; for a cylinder, 360° to the stroke."""
        if inputs(self.mechanism).lead:
            return driver_position(self.mechanism, self.phase).round(11)
        return np.degrees(self.phase)

    @property
    def turned(self) -> np.ndarray:
        """Degrees that the first crank has turned from the sketch, counted in its own direction.

        For a cylinder, 360° to the stroke.
        """
        lead = inputs(self.mechanism).lead
        return np.degrees(self.phase * (abs(lead.rate) if lead else 1)).round(11)

    @property
    def turns(self) -> int | None:
        """The whole turns of the first driver after which the motion repeats.

        None if it locks, has a stroke or a swing, or does not repeat within 100 turns.
        """
        return cycle_of(self.mechanism).turns

    @property
    def time(self) -> np.ndarray:
        """Seconds from the sketch, at the first driver's steady speed."""
        return self.phase / inputs(self.mechanism).speed

    @property
    def driver_speed(self) -> float:
        """The first driver's speed, in rad/s or unit/s. Divide by it to get transfer functions."""
        drive = inputs(self.mechanism)
        rate = drive.lead.rate if drive.lead else driver_position(self.mechanism, 1.0)
        return rate * drive.speed

    def position(self, point: str) -> np.ndarray:
        """A `point`'s x and y."""
        link, local = self._owner(point)
        return self._pairs(link.position(local))

    def velocity(self, point: str) -> np.ndarray:
        """The x and y of a `point`'s velocity, in units/s."""
        link, local = self._owner(point)
        return self._pairs(link.velocity(local))

    def acceleration(self, point: str) -> np.ndarray:
        """The x and y of a `point`'s acceleration, in units/s²."""
        link, local = self._owner(point)
        return self._pairs(link.acceleration(local))

    def point(self, point: str) -> PointMotion:
        """A `point`'s position, velocity and acceleration, as complex numbers."""
        link, local = self._owner(point)
        return PointMotion(*map(self._fresh, link.point(local)))

    def link(self, link: str | int) -> LinkMotion:
        """A `link`'s motion, which can place any point given in the link's own axes."""
        motion = self._link(link)
        return motion.with_values(*map(self._spread, motion.values()))

    def rotation(self, link: str | int) -> np.ndarray:
        """The angle through which a `link` has turned from its sketch, in degrees."""
        return self._angle(str(link), 1)

    def angle(self, link: str | int) -> np.ndarray:
        """The direction from a `link`'s first point to its second, or else that of its guide.

        It lies within ±180° at the position nearest the sketch, and counts whole turns from there.
        """
        m, name = self.mechanism, require("link", str(link), self.mechanism.links)
        return self._angle(name, reference_arm(m, name, m))

    def _angle(self, link: str, arm: complex) -> np.ndarray:
        asked, motion = self.phase[self.assembled], self._link(link)
        if crank := next((c for c in inputs(self.mechanism).cranks if c.link == link), None):
            start = cmath.phase(cmath.rect(1, crank.offset) * arm)
            return self._fresh(np.degrees(start + crank.rate * asked))
        angle = np.angle(np.broadcast_to(motion.turn * arm, asked.shape))
        if len(angle) > 1:
            nearest = np.argmin(np.abs(asked))
            turned = self._turned(link, asked, angle)
            angle += math.tau * np.round(
                (angle[nearest] + turned - turned[nearest] - angle) / math.tau
            )
        return self._fresh(np.degrees(angle))

    def _turned(self, link: str, asked: np.ndarray, wrapped: np.ndarray) -> np.ndarray:
        """A link's angle with its whole turns, near enough to count them, from any zero."""
        reached, survey = self._state.phase, self._route.survey
        if self.limits is None and np.abs(np.diff(asked)).max() * survey.fastest < 0.02:
            return np.unwrap(wrapped)  # the steps are as close as the survey's
        turned = survey.rotation(link, reached)
        if turns := self.turns:
            start, end = survey.rotation(link, np.array([0, turns * math.tau]))
            turned += (asked - reached) / (turns * math.tau) * (end - start)
        return turned

    def omega(self, link: str | int) -> np.ndarray:
        """A `link`'s angular velocity in rad/s, anticlockwise positive."""
        return self._spread(self._link(link).omega)

    def epsilon(self, link: str | int) -> np.ndarray:
        """A `link`'s angular acceleration in rad/s², anticlockwise positive."""
        return self._spread(self._link(link).epsilon)

    def _guide(self, slider: str) -> tuple[LinkMotion, complex, Values]:
        origin, along = self.mechanism.guide(slider)
        carrier = self._state.links[self.mechanism.slider(slider).on]
        return carrier, origin, carrier.turn * along

    def guide(self, slider: str) -> tuple[np.ndarray, np.ndarray]:
        """The point of a `slider`'s guide from which travel is measured, and its direction."""
        carrier, origin, along = self._guide(slider)
        return xy(self._spread(carrier.position(origin))), xy(self._spread(along))

    def _travel(self, slider: str) -> Travel:
        carrier, origin, along = self._guide(slider)
        link, local = self._owner(self.mechanism.slider(slider).at)
        block, start = link.point(local), carrier.point(origin)
        s = dot(along, block.z - start.z)
        under = start.carry(s * along, carrier.omega, carrier.epsilon)
        return Travel(s, dot(along, block.v - under.v), dot(along, block.a - under.a))

    def slide(self, slider: str) -> np.ndarray:
        """How far a `slider` is along its guide from where it is sketched."""
        return self._spread(self._travel(slider).s)

    def slide_velocity(self, slider: str) -> np.ndarray:
        """A `slider`'s velocity relative to its guide, in units/s."""
        return self._spread(self._travel(slider).v)

    def slide_acceleration(self, slider: str) -> np.ndarray:
        """A `slider`'s acceleration relative to its guide, in units/s²."""
        return self._spread(self._travel(slider).a)

    def coriolis(self, slider: str) -> np.ndarray:
        """The x and y of a `slider`'s Coriolis acceleration, in units/s²."""
        carrier, _, along = self._guide(slider)
        return xy(self._spread(2j * carrier.omega * self._travel(slider).v * along))

    def contact(self, pair: str) -> ContactMotion:
        """Where the higher `pair` touches, its normal, and how fast its surfaces slide."""
        bound = contact(self.mechanism, pair)
        return contact_motion(bound, *map(self.link, bound.links))

    @cached_property
    def limits(self) -> Limits | None:
        """Where the first driver stops, in any turn, and which group locks; or None."""
        return limits_of(self.mechanism, self._route.stops)

    @property
    def methods(self) -> dict[str, str]:
        """How each group was solved, by its label."""
        return {branch.group.label: branch.method for branch in self._route.survey.branches}

    @cached_property
    def warnings(self) -> tuple[Remark, ...]:
        """The reason for every NaN, any limit, and any part of the cycle that the steps miss.

        Each is a string with a `kind`: "limits", "part-of-cycle", or a higher pair's own.
        """
        if self.limits is None:
            return (*self._part_of_cycle(), *contact_remarks(self.mechanism))
        text = [str(self.limits)]
        if missing := len(self) - int(self.assembled.sum()):
            text.append(f"{missing} of {len(self)} positions cannot be reached and have no values.")
        dead = sum(np.isnan(link.omega + link.origin.v) for link in self._state.links.values())
        if count := np.count_nonzero(dead):
            text.append(
                by_number(
                    int(count),
                    one="1 position is at a limit, where velocities and accelerations are "
                    "unbounded and have no values.",
                    many=f"{count} positions are at a limit, where velocities and accelerations "
                    "are unbounded and have no values.",
                )
            )
        return (Remark(" ".join(text), "limits"), *contact_remarks(self.mechanism))

    def _part_of_cycle(self) -> tuple[Remark, ...]:
        cycle = cycle_of(self.mechanism)
        if cycle.turns == 1 or inputs(self.mechanism).bounded or not self._steps_over:
            return ()
        turns = round(cycle.high / math.tau)
        text = _PART_OF_CYCLE.get((self._steps_over, cycle.turns is not None))
        return (Remark(text.format(turns=turns), "part-of-cycle"),) if text else ()

    def _point_columns(self, point: str) -> Columns:
        z, v, a = self.point(point)
        return {"x": z.real, "y": z.imag, "vx": v.real, "vy": v.imag, "ax": a.real, "ay": a.imag}

    def _link_columns(self, link: str, angle: Callable[[str], np.ndarray]) -> Columns:
        return {"angle": angle(link), "omega": self.omega(link), "epsilon": self.epsilon(link)}

    def _slider_columns(self, slider: str) -> Columns:
        return dict(zip("sva", map(self._spread, self._travel(slider)), strict=True))

    def _contact_columns(self, pair: str) -> Columns:
        return self.contact(pair).columns()

    def _tables(
        self, angle: Callable[[str], np.ndarray]
    ) -> dict[str, dict[str, Callable[[], Columns]]]:
        m = self.mechanism
        contacts: dict[str, Callable[[], Columns]] = {
            h.name: partial(self._contact_columns, h.name) for h in m.higher_pairs
        }
        return {
            "points": {point: partial(self._point_columns, point) for point in m.points},
            "links": {link: partial(self._link_columns, link, angle) for link in m.moving_links},
            "sliders": {s.name: partial(self._slider_columns, s.name) for s in m.sliders},
            **({"contacts": contacts} if contacts else {}),
        }

    def to_dict(self, *, lazy: bool = False) -> dict[str, Any]:
        """The JSON of ``mechtutor solve``, with arrays for its lists.

        If `lazy`, each point, link and slider has a function that gives its table when called.
        """
        tables = {
            key: {name: make if lazy else make() for name, make in table.items()}
            for key, table in self._tables(self.angle).items()
        }
        ends = self.limits and {"low": self.limits.low, "high": self.limits.high}
        return {
            "unit": self.mechanism.unit,
            "crank_angle": self.crank_angle,
            "time": self.time,
            "assembled": self.assembled,
            **tables,
            "turns": self.turns,
            "limits": ends
            and {k: end and {"at": end.at, "links": end.group.links} for k, end in ends.items()},
            "warnings": list(self.warnings),
        }

    def parts(self, size: int) -> Iterator["Motion"]:
        """The same motion in pieces of `size` positions, for work that would not fit in memory."""
        before = np.append(0, np.cumsum(self.assembled))
        for start in range(0, len(self), size):
            stop = min(start + size, len(self))
            rows = slice(start, stop)
            way = self._route._replace(phase=self._route.phase[rows])
            state = self._state.rows(slice(before[start], before[stop]))
            yield Motion(self.mechanism, self.phase[rows], way, self._steps_over, state)

    def csv_pieces(self) -> Iterator[str]:
        """The text of `to_csv`, a piece at a time."""
        m = self.mechanism
        angles = {link: self.angle(link) for link in m.moving_links}
        size = max(1000, 200_000 // (len(m.points) + len(m.links)))
        for i, part in enumerate(self.parts(size)):
            own = {link: angle[i * size : (i + 1) * size] for link, angle in angles.items()}
            columns = {"crank_angle": part.crank_angle, "time": part.time}
            columns["assembled"] = part.assembled.astype(int)
            for table in part._tables(own.__getitem__).values():
                for name, make in table.items():
                    columns |= {f"{name}.{key}": array for key, array in make().items()}
            yield from csv_pieces(columns, header=not i)

    def to_csv(self) -> str:
        """The same as a table: a row for each position, and columns such as ``B.vx``."""
        return "".join(self.csv_pieces())

    def __repr__(self) -> str:
        return f"<Motion of {self.mechanism!r}: {self.assembled.sum()} of {len(self)} positions>"

    def _repr_html_(self) -> str:
        m = self.mechanism
        header = ["Point", *(f"{axis} {end}, {m.unit}" for axis in "xy" for end in ("from", "to"))]
        header += [f"top speed, {m.unit}/s", f"top acceleration, {m.unit}/s²"]
        rows = []
        for name in (point for point in m.points if point not in m.links[FRAME]):
            z, v, a = self.point(name)
            extremes = [f.reduce(axis) for axis in (z.real, z.imag) for f in (np.fmin, np.fmax)]
            rows.append([name, *extremes, np.fmax.reduce(np.abs(v)), np.fmax.reduce(np.abs(a))])
        title = f"{m.name or 'Mechanism'}, {len(self)} positions"
        return html_table(header, rows, title, notes=self.warnings)
