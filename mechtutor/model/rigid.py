"""The motion of points and rigid links, in complex numbers: x + iy.

Multiplying by i turns a vector a right angle anticlockwise, so the textbook's ω × r is iωr.
Every quantity is an array over positions, or a plain number where it does not change.
"""

import math
from typing import Any, NamedTuple

import numpy as np

__all__ = [
    "AT_REST",
    "LinkMotion",
    "PointMotion",
    "Pose",
    "Travel",
    "cross",
    "dot",
    "two_circles",
    "xy",
]

Values = Any


def dot(a: Values, b: Values) -> Values:
    """The scalar product of two plane vectors, `a` and `b`."""
    return (a.conjugate() * b).real


def cross(a: Values, b: Values) -> Values:
    """The cross product of two plane vectors: positive when `b` is anticlockwise of `a`."""
    return (a.conjugate() * b).imag


def between_lines(a: Values, b: Values) -> Values:
    """The angle between the lines of two plane vectors, `a` and `b`, from 0° to 90°."""
    return np.degrees(np.arctan2(np.abs(cross(a, b)), np.abs(dot(a, b))))


def xy(z: Values, *, copy: bool | None = True) -> np.ndarray:
    """Turn complex numbers `z` into pairs (x, y) along a new last axis, of a `copy` or not."""
    return np.array(z, dtype=complex, copy=copy)[..., np.newaxis].view(float)


def two_circles(ac: Values, ab: Values, cb: Values, sign: Values) -> Values:
    """The vector AB to where circles of radius `ab` about A and `cb` about C meet.

    B is left of the vector `ac` for a `sign` of +1. If they do not meet, it is on the line AC.

    >>> complex(two_circles(8, 5, 5, 1))
    (4+3j)
    """
    square = abs(ac) ** 2.0
    # On one plain number, NumPy's functions take many times as long as Python's.
    inverse = 1 / square if type(square) is float and square else np.reciprocal(square)
    along = 0.5 + (ab**2 - cb**2) / 2 * inverse
    left = ab**2 * inverse - along * along
    across = math.sqrt(max(left, 0.0)) if type(left) is float else np.sqrt(np.maximum(left, 0.0))
    return ac * (along + 1j * sign * across)


class Pose(NamedTuple):
    """Where a link is: its point x, in its own axes, is at ``z + turn * x``."""

    z: Values = 0j
    turn: Values = 1 + 0j

    def carry(self, local: Values) -> Values:
        """Where the point at `local` is."""
        return self.z + self.turn * local


class PointMotion(NamedTuple):
    """A point's position `z`, velocity `v` and acceleration `a`."""

    z: Values
    v: Values
    a: Values

    def carry(self, arm: Values, omega: Values, epsilon: Values) -> "PointMotion":
        """The end of an `arm` from this point, which turns at `omega` and `epsilon`, in radians."""
        return PointMotion(
            self.z + arm, self.v + 1j * omega * arm, self.a + (1j * epsilon - omega**2) * arm
        )


class Travel(NamedTuple):
    """A distance `s` along a guide, with its velocity `v` and acceleration `a`."""

    s: Values
    v: Values
    a: Values


class LinkMotion(NamedTuple):
    """A link's point `anchor`, in its own axes, moves as `origin`; the link turns about it.

    `turn` is exp(iθ), with θ the link's rotation from its own axes, which are the sketch's.
    `omega` and `epsilon` are its rates, in rad/s and rad/s².
    """

    anchor: Values
    origin: PointMotion
    turn: Values
    omega: Values
    epsilon: Values

    def position(self, local: Values) -> Values:
        """Where the point at `local`, in the link's own axes, is."""
        return self.origin.z + self.turn * (local - self.anchor)

    def pose(self) -> Pose:
        """Where the link is, without its rates."""
        return Pose(self.position(0j), self.turn)

    def point(self, local: Values) -> PointMotion:
        """How the point at `local`, in the link's own axes, moves."""
        return self.origin.carry(self.turn * (local - self.anchor), self.omega, self.epsilon)

    def velocity(self, local: Values) -> Values:
        """The velocity of the point at `local`."""
        return self.origin.v + self.turn * (1j * (local - self.anchor) * self.omega)

    def acceleration(self, local: Values) -> Values:
        """The acceleration of the point at `local`."""
        arm = self.turn * (local - self.anchor)
        return self.origin.a + (1j * self.epsilon - self.omega**2) * arm

    def rows(self, index: Any) -> "LinkMotion":
        """The same link at the positions that `index` picks."""
        return self.with_values(*[v[index] if type(v) is np.ndarray else v for v in self.values()])

    def values(self) -> tuple[Values, ...]:
        """The six quantities that vary: z, v and a of the origin, turn, omega and epsilon."""
        return (*self.origin, self.turn, self.omega, self.epsilon)

    def with_values(self, *values: Values) -> "LinkMotion":
        """The same link with those six `values` replaced."""
        return LinkMotion(self.anchor, PointMotion(*values[:3]), *values[3:])


AT_REST = LinkMotion(0j, PointMotion(0j, 0j, 0j), 1 + 0j, 0.0, 0.0)
