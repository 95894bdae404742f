"""The disc cam, with a sliding or rocking follower: a knife edge, a roller or a flat face.

The cam and the follower are both held by one link, the *carrier*, which is usually the frame. The
constraint is the cam's programme: the follower's travel on the carrier is s(φ), where φ is the
cam's turn on it. The profile follows by inversion: hold the cam, and take the carrier round it.
"""

import math
from collections.abc import Iterator
from itertools import pairwise
from typing import Annotated, Literal, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike
from pydantic import BeforeValidator, model_validator

from ..display import true_minus
from ..errors import MechanismError, MechtutorError, Remark
from ..fields import FRAME, Name, NotNegative, Number, OneOrMore, direction, keyword
from ..motion_laws import CamSegment, check_programme, follower_lift
from ..parts import HigherPair, Joint
from ..references import Place, require_on_link
from ..rigid import LinkMotion, PointMotion, Travel, Values, between_lines, cross, dot
from ..sized_chain import SizedChain
from . import geometry as geo
from .interface import Contact, Outline, PairGeometry, Seat, StandIn, kind_of


def _sense(word: object) -> object:
    word = keyword(word)
    same = ("counterclockwise", "counter-clockwise", "anti-clockwise", "ccw")
    return "anticlockwise" if word in same else "clockwise" if word == "cw" else word


class CamPair(PairGeometry):
    """A disc cam, the first of two `links`, and its follower.

    Attributes
    ----------
    at : str
        The follower's knife edge, the centre of its roller, or a point of its face.
    motion : tuple of CamSegment
        The programme, as the cam turns. A lift is along the follower's guide, or in degrees
        anticlockwise if the follower rocks.
    roller : float
        The roller's radius, in the mechanism's unit; 0 for a knife edge.
    face : "flat" or None
        A flat face is square to the guide, or along the rocker's arm.
    angle : float or None
        Another direction for a flat face, in degrees in the sketch.
    turns : "clockwise", "anticlockwise" or None
        The direction for which the cam is cut. By default, that in which it leaves the sketch.
    start : float
        How far into the programme the sketch is, in degrees.
    groove : bool
        Whether the roller runs in a groove, which can pull it as well as push.
    """

    kind: Literal["cam"]
    at: Name
    motion: Annotated[tuple[CamSegment, ...], OneOrMore]
    roller: NotNegative = 0.0
    face: Annotated[Literal["flat"] | None, BeforeValidator(keyword)] = None
    angle: Number | None = None
    turns: Annotated[Literal["clockwise", "anticlockwise"] | None, BeforeValidator(_sense)] = None
    start: Number = 0.0
    groove: bool = False

    @model_validator(mode="after")
    def _of_one_shape(self) -> Self:
        if self.face and self.roller:
            raise ValueError('give either roller = … or face = "flat", not both.')
        if self.angle is not None and not self.face:
            raise ValueError(
                'angle is the direction of a flat face. Add face = "flat", or drop it.'
            )
        if self.groove and not self.roller:
            raise ValueError("a groove holds a roller. Give the roller's radius: roller = ….")
        try:
            check_programme(self.motion)
        except MechtutorError as error:
            raise MechanismError(str(error), ("motion",)) from None
        return self

    @property
    def straight(self) -> bool:
        """Whether the follower has a flat face."""
        return bool(self.face)

    @property
    def rolls(self) -> bool:
        """Whether the follower has a roller."""
        return bool(self.roller)

    def mounting(self, m: SizedChain) -> tuple[str, str, str | Joint] | None:
        """Return the carrier in `m`, the cam's pivot, and the follower's pivot or slider."""
        cam, follower = self.links
        pivots = [
            (link, p) for p in m.links[cam] for link in m.links_at[p] if link not in self.links
        ]
        for carrier, centre in sorted(pivots, key=lambda pivot: pivot[0] != FRAME):
            for joint in m.joints:
                if kind_of(joint).slides and set(joint.links) == {carrier, follower}:
                    return carrier, centre, joint
            for point in m.links[follower]:
                if carrier in m.links_at[point] and m.points[point] != m.points[centre]:
                    return carrier, centre, point
        return None

    def check(self, m: SizedChain, place: Place) -> None:
        """Check that `m` holds both parts, and has room for a cam; errors point at `place`."""
        cam, follower = self.links
        require_on_link(m, self.at, follower, (*place, "at"))
        if not (mounting := self.mounting(m)):
            raise MechanismError(
                f'no link holds both cam "{cam}" on a hinge and follower "{follower}" on another '
                "hinge or a slider. The cam comes first in links, and a roller is not a link of "
                "its own: name the arm that carries it.",
                (*place, "links"),
            )
        if isinstance(pivot := mounting[2], str) and m.points[pivot] == m.points[self.at]:
            raise MechanismError(
                f'"{self.at}" is at the follower\'s pivot, so the cam has no arm to turn it by. '
                "Give the point that touches the cam.",
                (*place, "at"),
            )
        if (depth := -Cam(m, self).base_radius()) > -1e-9 * m.size:
            raise MechanismError(
                f"the follower comes {depth + 0.0:.4g} {m.unit} past the cam's centre, so no cam "
                f'is left there. Sketch "{self.at}" farther out, or make the roller or the lift '
                "smaller. A lift is positive along the guide's angle, or anticlockwise.",
                (*place, "at"),
            )


class CamProfile(NamedTuple):
    """A cam's shape at some angles of its turn, made by `Cam.profile`.

    Attributes
    ----------
    pitch, surface : ndarray
        Where the follower's point `at` is, and where it touches the cam: x + iy in the
        mechanism's unit, on the cam as it is sketched.
    normal : ndarray
        The surface's outward unit normal, x + iy.
    curvature_radius : ndarray
        The surface's radius of curvature, in the mechanism's unit; negative where it is hollow.
    pressure_angle : ndarray
        The angle between the normal and the follower's motion, in degrees from 0 to 90.
    undercut : ndarray of bool
        Where the surface crosses itself, so that it cannot be made.
    """

    pitch: np.ndarray
    surface: np.ndarray
    normal: np.ndarray
    curvature_radius: np.ndarray
    pressure_angle: np.ndarray
    undercut: np.ndarray


class Cam(Contact):
    """A cam and its follower, with their dimensions.

    Attributes
    ----------
    carrier : str
        The link that holds both.
    sense : int
        +1 if the programme runs as the cam turns anticlockwise on the carrier, or else −1.
    centre, tip : complex
        The cam's pivot and the follower's point `at`, each in its link's axes: as sketched, but
        for `[lengths]`.
    guide, pivot : complex or None
        The direction in which the follower slides, or the point about which it rocks.
    face : complex or None
        The unit normal of a flat face, pointing away from the cam.
    roller : float
        The roller's radius, in the mechanism's unit.
    """

    kind, noun, Table = "cam", "cam", CamPair

    def __init__(self, m: SizedChain, table: CamPair) -> None:
        super().__init__(m, table)
        cam, follower = table.links
        self.carrier, centre, held = table.mounting(m) or ("", "", "")
        self.sense = -1 if table.turns == "clockwise" else 1
        self.roller, self.one_sided = table.roller, not table.groove
        self.centre, self.tip = m.shapes[cam][centre], m.shapes[follower][table.at]
        self._shaft = m.shapes[self.carrier][centre]
        self._zero_turn = geo.sketched_turn(m, cam, centre) / geo.sketched_turn(
            m, self.carrier, centre
        )
        self._zero_lift = float(follower_lift(table.motion, table.start).s)
        self.guide: complex | None = None
        self.pivot: complex | None = None
        # `_home` is where the follower has the cam's centre at the sketch, in its own axes.
        if isinstance(held, Joint):
            start, self.guide = m.guide(held.name)
            shift = m.shapes[held.links[1]][held.point] - start
            home = self._shaft + (shift if held.links[1] == follower else -shift)
            wanted = self.tip + geo.sketched(m, centre) - geo.sketched(m, table.at)
            self._home = home + self.guide * dot(self.guide, wanted - home)
            face = self.guide
        else:
            self.pivot, self._stand = m.shapes[follower][held], m.shapes[self.carrier][held]
            line, arm = (geo.sketched(m, p) - geo.sketched(m, held) for p in (centre, table.at))
            face = 1j * geo.unit(self.tip - self.pivot)
            self._home = self.pivot - 1j * face * geo.unit(line / arm) * abs(
                self._shaft - self._stand
            )
        if table.angle is not None:
            face = 1j * direction(table.angle)
        outwards = math.copysign(1, dot(face, self.tip - self._home))
        self.face = face * outwards if table.face else None

    @property
    def pivot_link(self) -> str | None:
        """The carrier, unless the file says which way the cam turns."""
        return None if self.table.turns else self.carrier

    def turning(self, sense: int) -> "Cam":
        """Return the cam that is cut to turn in this `sense`."""
        turns = "anticlockwise" if sense > 0 else "clockwise"
        return Cam(self.m, self.table.model_copy(update={"turns": turns}))

    def _lift(self, angle: Values) -> Travel:
        """s, s′ and s″ from the sketch at the cam's `angle`, in lengths or radians throughout."""
        s, v, a, _ = follower_lift(self.table.motion, self.table.start + np.degrees(angle))
        scale = 1.0 if self.pivot is None else math.pi / 180
        return Travel(scale * (s - self._zero_lift), scale * v, scale * a)

    def _read(self, moved: LinkMotion) -> tuple[Travel, Travel]:
        """The cam's angle in its own direction, and the follower's travel, both on the carrier."""
        centre = moved.point(self.centre)
        if self.guide is not None:
            turn = geo.combined((self.sense, geo.spin(moved, self._zero_turn)))
            return turn, geo.advance(centre, self._home, -self.guide)
        assert self.pivot is not None
        line = geo.bearing(centre, self.pivot, self._home - self.pivot)
        zero = self._zero_turn * (self._home - self.pivot) / (self._shaft - self._stand)
        turn = geo.combined((self.sense, geo.spin(moved, zero)), (-self.sense, line))
        return turn, geo.combined((-1, line))

    def gap(self, moved: LinkMotion) -> Travel:
        """Return how far the follower is from where the programme has it."""
        turn, travel = self._read(moved)
        s, v, a = self._lift(turn.s)
        gap = Travel(travel.s - s, travel.v - v * turn.v, travel.a - a * turn.v**2 - v * turn.a)
        return gap if self.pivot is None else geo.arc_length(gap, abs(self.tip - self.pivot))

    def _inverted(self, angle: Values) -> LinkMotion:
        """The follower's motion round the cam, with derivatives by the cam's `angle`."""
        s, v, a = self._lift(angle)
        shaft = PointMotion(self._shaft, 0j, 0j)
        turn = self._zero_turn * np.exp(1j * self.sense * angle)
        if (guide := self.guide) is not None:
            origin = PointMotion(self._shaft + s * guide, v * guide, a * guide)
            follower = LinkMotion(self._home, origin, 1 + 0j, 0.0, 0.0)
        else:
            assert self.pivot is not None
            swing = (self._shaft - self._stand) / (self._home - self.pivot) * np.exp(1j * s)
            follower = LinkMotion(self.pivot, PointMotion(self._stand, 0j, 0j), swing, v, a)
        return geo.relative(follower, LinkMotion(self.centre, shaft, turn, self.sense, 0.0))

    def profile(self, angles: ArrayLike) -> CamProfile:
        """Return the cam's true shape where the follower touches it.

        Parameters
        ----------
        angles : array_like
            The cam's turn from the sketch, in degrees in its own direction.
        """
        follower = self._inverted(np.radians(np.asarray(angles, dtype=float)))
        z, v, a = follower.point(self.tip)
        with np.errstate(divide="ignore", invalid="ignore"):
            if self.face is None:
                # The follower goes round the cam backwards, so the outside is on that hand.
                normal = 1j * self.sense * geo.unit(v)
                surface = z - self.roller * normal
                bend = -self.sense * cross(v, a) / np.abs(v) ** 3
                radius, undercut, bears = 1 / bend - self.roller, bend * self.roller > 1, z
                if self.table.groove:
                    undercut = np.abs(bend) * self.roller > 1
            else:
                # The envelope of lines at a distance h, whose normal turns by ψ: ρ = h + d²h/dψ².
                normal, arm = follower.turn * self.face, z - self.centre
                rate, gain = follower.omega, follower.epsilon
                h, side = dot(normal, arm), cross(normal, arm)
                dh = rate * side + dot(normal, v)
                ddh = gain * side - rate**2 * h + 2 * rate * cross(normal, v) + dot(normal, a)
                surface = bears = self.centre + normal * (h + 1j * dh / rate)
                radius = h + (ddh - dh * gain / rate) / rate**2
                undercut = (radius < 0) | (rate * self.sense >= 0)
        way = follower.turn * self.guide if self.guide else 1j * (bears - follower.origin.z)
        pressure = between_lines(way, normal)
        return CamProfile(z, surface, normal, radius, pressure, undercut)

    def angles(self, count: int = 720) -> np.ndarray:
        """Return about `count` angles round the cam in degrees, with enough in a short segment."""
        ends = np.cumsum([0, *(segment.over for segment in self.table.motion)])
        parts = [
            np.linspace(start, end, max(24, round(count * (end - start) / 360)), endpoint=False)
            for start, end in pairwise(ends)
        ]
        return np.concatenate(parts) - self.table.start

    def base_radius(self) -> float:
        """Return the least distance from the cam's centre to the follower, in the file's unit."""
        follower = self._inverted(np.radians(self.angles()))
        arm = follower.position(self.tip) - self.centre
        if self.face is not None:
            return float(dot(follower.turn * self.face, arm).min())
        # Between two samples the point moves almost straight, and may pass over the centre.
        seen = arm * np.exp(1j * self.sense * np.radians(self.angles()))
        step = np.roll(seen, -1) - seen
        share = np.clip(-dot(step, seen) / np.maximum(np.abs(step) ** 2, 1e-300), 0, 1)
        return float(np.abs(seen + share * step).min() - self.roller)

    def _here(self, moved: LinkMotion) -> CamProfile:
        return self.profile(np.degrees(self._read(moved)[0].s))

    def touch(self, moved: LinkMotion) -> Seat:
        """Return the point of the profile that is under the follower, and its tangent."""
        here = self._here(moved)
        return Seat(moved.position(here.surface), -1j * moved.turn * here.normal)

    def pressure_angle(self, moved: LinkMotion) -> Values:
        """Return the angle between the normal and the follower's motion on its carrier."""
        return self._here(moved).pressure_angle

    def stand_in(self, moved: LinkMotion) -> StandIn:
        """Return the link from the cam's centre of curvature to the follower."""
        here = self._here(moved)
        centre = moved.position(here.surface - here.curvature_radius * here.normal)
        return (
            StandIn(centre, self.tip)
            if self.face is None
            else StandIn(centre, guide=1j * self.face)
        )

    @property
    def datums(self) -> tuple[str, str]:
        """The cam goes with its pivot, and the follower with its own or else with its tip."""
        _, centre, held = self.table.mounting(self.m)
        return centre, held if isinstance(held, str) else self.table.at

    def for_resizing(self) -> "Cam":
        """Return the cam held still, so that its timing stays and its profile is cut anew."""
        return _HeldCam(self.m, self.table)

    def particulars(self) -> list[str]:
        """Give the follower's shape, the cam's size and the programme."""
        unit, at = self.m.unit, self.table.at
        lift = f" {unit}" if self.pivot is None else "°"
        shape = f"roller of radius {self.roller:g} {unit} at {at}" if self.roller else ""
        return [
            shape or (f"flat face at {at}" if self.table.face else f"knife edge at {at}"),
            f"base radius {self.base_radius():.5g} {unit}",
            "turns anticlockwise" if self.sense > 0 else "turns clockwise",
            *(
                f"{row.law}, {true_minus(f'{row.lift:g}')}{lift} over {row.over:g}°"
                if row.lift
                else f"dwell over {row.over:g}°"
                for row in self.table.motion
            ),
        ]

    @property
    def written(self) -> HigherPair:
        """The entry as the file has it, without the direction that has been worked out."""
        return next(pair for pair in self.m.higher_pairs if pair.name == self.name)

    def resketched(self, moved: LinkMotion, turned: float) -> HigherPair:
        """Move the start of the programme, and turn a flat face with the follower."""
        start = round(self.table.start + np.degrees(self._read(moved)[0].s).item(), 10) % 360
        angle = None if self.table.angle is None else round(self.table.angle + turned, 10)
        # Elsewhere in the cycle the cam may be turning the other way, so its own is written down.
        table = self.written if start == self.table.start % 360 else self.turning(self.sense).table
        return table.model_copy(update={"start": start, "angle": angle})

    def remarks(self) -> Iterator[Remark]:
        """Say where the cam is undercut."""
        angles = self.angles()
        if (undercut := self.profile(angles).undercut).any():
            first = (angles[undercut][0] + self.table.start) % 360
            yield Remark(
                f'cam "{self.name}" is undercut, first at {first:.0f}° of its programme: its '
                "profile crosses itself, so a real follower would not keep to the motion given "
                "here. Make the cam larger, the roller smaller, or the segment longer.",
                "undercut",
            )

    def outlines(self, moved: LinkMotion) -> Iterator[Outline]:
        """Draw the true profile, and the follower's roller, edge or face."""
        cam, follower = self.links
        shape = self.profile(np.r_[self.angles(), 360 - self.table.start][:: -self.sense])
        yield Outline(cam, "body", (shape.surface,))
        size = float(np.abs(shape.pitch - self.centre).min())
        if self.face is not None:
            angles = np.radians(self.angles())
            inverted = self._inverted(angles)
            touched = self.profile(np.degrees(angles)).surface - inverted.position(self.tip)
            low, high = geo.span(np.r_[0, cross(inverted.turn * self.face, touched)])
            ends = np.clip([low - size / 6, high + size / 6], -20 * size, 20 * size)
            box = np.r_[1j * ends, 1j * ends[::-1] + size / 10, 1j * ends[0]]
            yield Outline(follower, "body", (self.tip + self.face * box,))
        elif self.roller:
            if self.table.groove:
                wall = shape.pitch + self.roller * shape.normal
                rim = geo.circle(self.centre, np.abs(wall - self.centre).max() + self.roller, 144)
                yield Outline(cam, "body", (rim, wall[::-1]))
            yield Outline(cam, "pitch", (shape.pitch,))
            yield Outline(follower, "body", (geo.circle(self.tip, self.roller, 48),))
        else:
            away = geo.unit(self.tip - self._home)
            if self.guide is not None:
                away = self.guide * math.copysign(1, dot(self.guide, away))
            wedge = np.array([0, 1 - 0.3j, 1 + 0.3j, 0]) * size / 4
            yield Outline(follower, "body", (self.tip + away * wedge,))


class _HeldCam(Cam):
    """A cam that is at the start of its programme however it is turned."""

    def _read(self, moved: LinkMotion) -> tuple[Travel, Travel]:
        return Travel(0.0, 0.0, 0.0), super()._read(moved)[1]
