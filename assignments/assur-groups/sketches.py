"""Random mechanisms that are easy to read: grown group by group, with no link near another.

Points are x + iy in whole millimetres and every test is exact arithmetic on them, so a variant is
the same on every platform.
"""

import cmath
import math
from itertools import combinations

from mechtutor import Mechanism

STEPS = [
    10 * complex(x, y) for x in range(-10, 11) for y in range(-10, 11) if 49 <= x * x + y * y <= 110
]
GUIDES = [40, 40j, 30 + 30j, 30 - 30j]
CLEARANCE = 38
WIDTH, HEIGHT = 520, 280
LETTERS = "OABCDEFGHKLMNSTUVXYZ"


class Crowded(Exception):
    """There is no room for the next link."""


def dot(a, b):
    return a.real * b.real + a.imag * b.imag


def cross(a, b):
    return a.real * b.imag - a.imag * b.real


def askew(a, b):
    """Whether two lines differ by 35° or more."""
    return 3 * cross(a, b) ** 2 >= dot(a, a) * dot(b, b)


def clear_of(point, a, b):
    along, offset = b - a, point - a
    if 0 < dot(offset, along) < dot(along, along):
        return cross(along, offset) ** 2 >= CLEARANCE**2 * dot(along, along)
    return min(dot(offset, offset), dot(point - b, point - b)) >= CLEARANCE**2


def apart(one, other):
    """Whether two bars neither cross nor crowd each other."""
    for a, b in (one, one[::-1]):
        for c, d in (other, other[::-1]):
            if a == c:
                return dot(b - a, d - c) < 0 or askew(b - a, d - c)
    (a, b), (c, d) = one, other
    if cross(b - a, c - a) * cross(b - a, d - a) < 0 > cross(d - c, a - c) * cross(d - c, b - c):
        return False
    return clear_of(a, c, d) and clear_of(b, c, d) and clear_of(c, a, b) and clear_of(d, a, b)


def far_from_concurrent(*lines):
    """Whether three lines, each through two points, are far from meeting in one point."""
    rows = [(b - a, cross(a, b)) for a, b in lines]
    determinant = sum(int(rows[i][1] * cross(rows[i - 2][0], rows[i - 1][0])) for i in range(3))
    return determinant**2 >= 30**2 * math.prod(int(dot(along, along)) for along, _ in rows)


class Sketch:
    """A mechanism as it grows from its crank. Link 0 is the frame, and link 1 the crank."""

    def __init__(self, random):
        self.random = random
        #: The point at which the next group is attached.
        self.outlet = random.choice([30 + 40j, -30 + 40j, 40 + 30j, -40 + 30j])
        self.links = [[0j], [0j, self.outlet]]
        self.bars = [(0j, self.outlet)]
        self.sliders = []
        self.groups = []
        self.inner_hinges = []

    def place(self, propose):
        """Add the first set of bars that `propose` offers and that fits; return its first point."""
        for _ in range(25):
            bars = propose()
            if bars and self.fits(bars):
                self.bars += bars
                return bars[0][0]
        raise Crowded

    def fits(self, bars):
        """Whether there is room for bars, each from a new point."""
        if {new for new, _ in bars} & {end for bar in self.bars for end in bar}:
            return False
        ends = [end for bar in self.bars + bars for end in bar]
        xs, ys = [z.real for z in ends], [z.imag for z in ends]
        return (
            max(xs) - min(xs) <= WIDTH
            and max(ys) - min(ys) <= HEIGHT
            and all(apart(*two) for two in combinations(bars, 2))
            and all(apart(new, old) for new in bars for old in self.bars)
        )

    def reach(self, start, across=None):
        """Return the far end of a new bar, which is not in line with `across`."""

        def propose():
            step = STEPS[self.random.integer(0, len(STEPS) - 1)]
            return [(start + step, start)] if across is None or askew(step, across) else None

        return self.place(propose)

    def apex(self, a, b):
        """Return a new point with bars to `a` and to `b`."""
        near = [a + step for step in STEPS if 59.9 < abs(a + step - b) < 105.1]
        if not near:
            raise Crowded

        def propose():
            point = self.random.choice(near)
            return [(point, a), (point, b)] if askew(point - a, point - b) else None

        return self.place(propose)

    def guide(self, at, allowed):
        """Return the direction of a new guide through a point."""

        def propose():
            along = self.random.choice(GUIDES)
            return [(at + along, at), (at - along, at)] if allowed(along) else None

        return self.place(propose) - at

    def add(self, *links, pivots=(), hinges=()):
        """Add a group's links, and return their numbers."""
        self.groups.append(list(range(len(self.links), len(self.links) + len(links))))
        self.links += map(list, links)
        self.links[0] += pivots
        self.inner_hinges = list(hinges)
        return self.groups[-1]

    def grow(self, kind, compound=False):
        """Attach a group to the last one: at one of its hinges if `compound`, or at a new point."""
        if self.groups:
            if compound:
                self.outlet = self.random.choice(self.inner_hinges)
            elif self.inner_hinges:
                bars = [self.links[k] for k in self.groups[-1] if len(self.links[k]) == 2]
                link = self.random.choice(bars)
                self.outlet = self.apex(*link)
                link.append(self.outlet)
        getattr(self, kind.lower())(self.outlet)

    def rrr(self, start):
        knee = self.reach(start)
        pivot = self.reach(knee, across=knee - start)
        self.add([start, knee], [knee, pivot], pivots=[pivot], hinges=[knee])

    def rrp(self, start):
        pin = self.reach(start)
        along = self.guide(pin, lambda along: askew(1j * along, pin - start))
        _, block = self.add([start, pin], [pin], hinges=[pin])
        self.sliders.append((block, 0, pin, along))

    def rpr(self, start):
        def propose():
            step = self.random.choice(STEPS)
            return [(start + step, start), (start - step / 2, start)]

        pivot = self.place(propose)
        self.outlet = start - (pivot - start) / 2
        block, lever = self.add([start], [pivot, self.outlet], pivots=[pivot])
        self.sliders.append((block, lever, start, pivot - start))

    def rpp(self, start):
        side = self.random.choice([2j, -2j])

        def propose():
            slot = self.random.choice([*GUIDES, *(-along for along in GUIDES)])
            corner, end = start + slot, start + slot + side * slot
            return [(corner, start), (start - slot, start), (end, corner)]

        corner = self.place(propose)
        stem = side * (corner - start)
        block, yoke = self.add([start], [corner, corner + stem])
        self.sliders += [(block, yoke, start, corner - start), (yoke, 0, corner + stem, stem)]

    def iii(self, start):
        a = self.reach(start)
        b = self.reach(a)
        c = self.apex(a, b)
        leashes = [(start, a), (self.reach(b), b), (self.reach(c), c)]
        if not far_from_concurrent(*leashes):
            raise Crowded
        self.add([a, b, c], *leashes, pivots=[leashes[1][0], leashes[2][0]], hinges=[a, b, c])

    def iv(self, start):
        a = self.reach(start)
        b = self.apex(start, a)
        c = self.reach(a, across=b - a)
        d = self.apex(b, c)
        pivot = self.apex(c, d)
        if not far_from_concurrent((a, c), (b, d), (start, pivot)):
            raise Crowded
        links = [start, a, b], [a, c], [b, d], [c, d, pivot]
        self.add(*links, pivots=[pivot], hinges=[a, b, c, d])

    def finish(self, name):
        """Return the mechanism, its links numbered at random, and its groups in solving order."""
        number = ["frame", "1", *map(str, self.random.shuffled(range(2, len(self.links))))]
        places = dict.fromkeys(z for link in self.links[1:] for z in link)
        letter = dict(zip(places, LETTERS, strict=False))
        links = {number[k]: [letter[z] for z in link] for k, link in enumerate(self.links)}
        mechanism = Mechanism(
            name=name,
            note="The dimensions are illustrative.",
            points={letter[z]: (z.real, z.imag) for z in places},
            links={k: links[k] for k in ["frame", *sorted(number[1:], key=int)]},
            sliders=[
                {
                    "name": slider,
                    "link": number[link],
                    "on": number[on],
                    "at": letter[at],
                    "angle": round(math.degrees(cmath.phase(along)) % 180, 6),
                }
                for slider, (link, on, at, along) in zip(
                    LETTERS[len(places) :], self.sliders, strict=False
                )
            ],
            drivers=[{"link": "1"}],
        )
        return mechanism, [sorted(int(number[k]) for k in group) for group in self.groups]


def sketch(random, name, kinds, compound_at=None):
    """Return a mechanism of these groups, each hung from the last, and the groups' links."""
    while True:
        growing = Sketch(random)
        try:
            for place, kind in enumerate(kinds):
                growing.grow(kind, compound=place == compound_at)
        except Crowded:
            continue
        return growing.finish(name)
