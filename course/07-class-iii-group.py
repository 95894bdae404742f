"""The checks of lesson 7."""

import cmath
import math

import mechtutor as mt
from mechtutor.exercises import Function, Integer, Mistake, Number, exercise


def _area(c, d, k):
    return ((d - c).conjugate() * (k - c)).imag / 2


@exercise
def spurious():
    def is_spurious(root, sketched):
        return _area(*root) * _area(*sketched) < 0

    def triangles(random):
        c = complex(random.uniform(-5, 5), random.uniform(-5, 5))
        side = cmath.rect(random.uniform(2, 5), random.uniform(0, math.tau))
        ratio = complex(random.uniform(0, 1), random.choice([-1, 1]) * random.uniform(0.4, 1))
        moved = side * cmath.rect(1, random.uniform(0, math.tau))
        other = random.choice([ratio, ratio.conjugate()])
        return [1j * c, 1j * c + moved, 1j * c + moved * other], [c, c + side, c + side * ratio]

    return Function(
        is_spurious,
        triangles,
        trials=24,
        mistakes=[
            Mistake(
                "sketch taken as anticlockwise",
                lambda root, sketched: _area(*root) < 0,
                "The sketch may be clockwise, as that of the shears is. Compare the two signs.",
            ),
            Mistake(
                "answer reversed",
                lambda root, sketched: not is_spurious(root, sketched),
                "Your function says True for the real roots. It should for the spurious ones.",
            ),
        ],
        hints=[
            "Find the signed area of each triangle.",
            "The cross product of `u` and `v` is `(np.conj(u) * v).imag`.",
        ],
    )


@exercise
def halvings():
    def needed(arc):
        return math.ceil(math.log2(arc / 0.01))

    arc = 600 * math.radians(20)
    return Integer(
        needed(arc / 2),
        mistakes=[
            Mistake(
                "whole bracket taken as the error",
                needed(arc),
                "That is enough, but not the least. How far can the middle be from the root?",
            ),
            Mistake("degrees for radians", needed(600 * 20 / 2), "An arc is radius times radians."),
        ],
        hints=["Turn the bracket into a length of arc.", "The error is at most $w/2^{N+1}$."],
    )


@exercise
def upwards():
    def rod_angles(crank):
        found = mt.assemblies(mt.load("rolling-cut-shears"), angle=crank)
        rods = found.position("C") - found.position("A")
        return [math.degrees(math.atan2(y, x)) for x, y in rods]

    def rising(crank):
        return next(angle for angle in rod_angles(crank) if 0 < angle < 90)

    return Number(
        rising(90),
        "deg",
        atol=0.05,
        period=360,
        mistakes=[
            Mistake("the machine's assembly", rod_angles(90)[0], "There the rod hangs down."),
            Mistake("cranks as sketched", rising(0), "Turn the cranks to 90° first."),
        ],
        hints=[
            "`pivots` and `residual` take radians.",
            "Upwards and to the right is between 0° and 90°. Is that a bracket?",
        ],
    )


@exercise
def singular():
    return Number(
        29 / 7,
        mistakes=[
            Mistake(
                "height of the crossing",
                16 / 3,
                "That is where AC and BD cross. K lies on the way from M to that point.",
            )
        ],
        hints=["Find where the lines AC and BD cross.", "The line MK must pass through it too."],
    )
