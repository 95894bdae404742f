"""The model answers to the two methods, and the triads on which they are tried.

A triad is its `outer` hinges A, B and M, the lengths of its `legs` AC, BD and MK, and its
`carrier`: C, D and K in any one position. Points are x + iy. Keywords switch on classic mistakes.
"""

import cmath
import math

import numpy as np

SIDES = [(0, 1), (0, 2), (1, 2)]


def is_anticlockwise(c, d, k):
    return ((k - c) / (d - c)).imag > 0


def by_distances(outer, legs, carrier, guess, *, tested=True):
    z = np.array([*guess, *outer], dtype=complex)
    bars = [(i, i + 3) for i in range(3)] + SIDES
    lengths = np.array([*legs, *(abs(carrier[i] - carrier[j]) for i, j in SIDES)])
    ends = np.array([np.eye(6)[i] - np.eye(6)[j] for i, j in bars])
    for _ in range(30):
        vectors = ends @ z
        jacobian = np.ascontiguousarray(2 * vectors[:, None] * ends[:, :3]).view(float)
        step = np.linalg.solve(jacobian, lengths**2 - abs(vectors) ** 2).view(complex)
        z[:3] += step
        if abs(step).max() < 1e-9:
            break
    spurious = is_anticlockwise(*z[:3]) != is_anticlockwise(*carrier)
    return None if spurious and tested else z[:3].tolist()


def residual(outer, legs, carrier, side, angle):
    (a, b, m), (c0, d0, k0) = outer, carrier
    k = m + cmath.rect(legs[2], angle)
    along = (legs[0] ** 2 - abs(k0 - c0) ** 2 + abs(k - a) ** 2) / (2 * abs(k - a))
    c = a + complex(along, side * math.sqrt(legs[0] ** 2 - along**2)) * (k - a) / abs(k - a)
    return abs(c + (k - c) * (d0 - c0) / (k0 - c0) - b) - legs[1]


def by_fictitious(outer, legs, carrier, side, low, high, halvings, *, tested=True, share=0.5):
    def gap(angle):
        return residual(outer, legs, carrier, side, angle)

    at_low = gap(low)
    if tested and at_low * gap(high) > 0:
        return None
    for _ in range(halvings):
        middle = (low + high) / 2
        low, high = (middle, high) if gap(middle) * at_low > 0 else (low, middle)
    return low + share * (high - low)


def triad(random):
    """A triad far from every singularity: its three arguments, and its true C, D and K."""

    def direction(degrees, spread):
        return cmath.rect(1, math.radians(degrees + random.uniform(-spread, spread)))

    c, d = 0j, random.uniform(1400, 2200) + 0j
    k = complex(random.uniform(500, 900), -random.uniform(600, 900))
    legs = [random.uniform(700, 1000), random.uniform(700, 1000), random.uniform(2000, 3000)]
    ways = direction(60, 10), direction(90, 10), direction(190, 10)
    points = [c, d, k, *(z + leg * way for z, leg, way in zip((c, d, k), legs, ways, strict=True))]
    if random.choice([True, False]):
        points = [z.conjugate() for z in points]
    turn, shift = direction(0, 180), 500 * direction(0, 180)
    placed = [z * turn + shift for z in points]
    return placed[3:], legs, points[:3], placed[:3]


def distance_trial(random):
    outer, legs, carrier, true = triad(random)
    if random.integer(0, 1):
        carrier = [z.conjugate() for z in carrier]
    return outer, legs, carrier, [z + cmath.rect(40, random.uniform(0, math.tau)) for z in true]


def fictitious_trial(random):
    outer, legs, carrier, (c, _, k) = triad(random)
    side, root = 1 if is_anticlockwise(outer[0], k, c) else -1, cmath.phase(k - outer[2])
    low, high = root - random.uniform(0.005, 0.04), root + random.uniform(0.005, 0.04)
    if random.integer(0, 2) == 0:
        low = (root + high) / 2
    return outer, legs, carrier, side, low, high, random.integer(4, 10)


def figures(z, theta, radius, start, end, *, rolling=1, passing=True, whole=True):
    x, y = z.real, z.imag
    cutting = (x >= start) & (x <= end) & ((y < y.mean()) | (not passing))
    rolled = x + rolling * radius * theta
    return np.ptp(y[cutting]), np.ptp(rolled[cutting]), np.ptp(y if whole else y[cutting])


def figures_trial(random):
    """A loop like that of the arc's centre: low and nearly level one way, and high the other."""
    phi = np.arange(120) * math.tau / 120 + random.uniform(0, math.tau)
    radius, reach = random.uniform(10_000, 15_000), random.uniform(850, 1100)
    theta = reach / radius * np.sin(phi)
    x = 1500 - radius * theta + random.uniform(2, 9) * np.cos(2 * phi)
    y = 12_000 - 70 * np.cos(phi) - random.uniform(30, 45) * np.sin(phi) ** 2
    return x + 1j * y, theta, radius, random.uniform(850, 950), random.uniform(2050, 2150)
