"""The cut that rolling-cut shears make: overlap variation, slip and lift.

The upper knife is an arc of radius R about a point Z of its carrier. Ideally it rolls on a level
line, as a wheel does on a road: y_Z stays the same, and so does x_Z + Rθ, where θ is the carrier's
turn. The lowest point of the edge is always under Z, so the cut is the stretch that x_Z crosses.
"""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from mechtutor import Mechanism, MechtutorError, Motion, assemble, solve
from mechtutor.model import finite, html_table, positive, require
from mechtutor.synthesis import comes_back, dimension, is_angle, resized

__all__ = [
    "Cut",
    "Effect",
    "Sensitivity",
    "Stroke",
    "fit_arc",
    "measure_cut",
    "overlap_sensitivity",
    "working_stroke",
]

#: The dimensions of the shears in the letters of Chosta, Vladimirov and Sholeninov.
DIMENSIONS = (
    *("O-A", "F-B", "6.angle", "A-C", "B-D", "M-K", "C-D", "K.along", "K.across"),
    *("F.x", "F.y", "M.x", "M.y"),
)


class Stroke(NamedTuple):
    """The knife on its working pass, in order of rising x; made by `working_stroke`.

    Attributes
    ----------
    x, y : ndarray
        The arc's centre Z, in the mechanism's unit.
    turn, phase : ndarray
        The turn θ of the knife and that of the first crank, from the sketch, in radians.
    rates : ndarray
        The derivatives of x, y and θ by phase, per radian, in three rows.
    """

    x: np.ndarray
    y: np.ndarray
    turn: np.ndarray
    phase: np.ndarray
    rates: np.ndarray

    def at(self, x: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Interpolate y, θ and the phase, in radians, where Z passes each `x`: Hermite's cubics."""
        i = np.clip(np.searchsorted(self.x, x) - 1, 0, len(self.x) - 2)
        h = self.phase[i + 1] - self.phase[i]
        values = np.array([self.x, self.y, self.turn])
        a, rise = values[:, i], values[:, i + 1] - values[:, i]
        b, end = h * self.rates[:, i], h * self.rates[:, i + 1]
        c, d = 3 * rise - 2 * b - end, b + end - 2 * rise
        t = np.clip((x - a[0]) / rise[0], 0, 1)
        for _ in range(4):
            gap = a[0] + t * (b[0] + t * (c[0] + t * d[0])) - x
            slope = np.maximum(b[0] + t * (2 * c[0] + 3 * t * d[0]), 0.1 * rise[0])
            t = np.clip(t - gap / slope, 0, 1)
        _, y, turn = a + t * (b + t * (c + t * d))
        return y, turn, self.phase[i] + t * h


def working_stroke(motion: Motion, centre: str = "Z") -> Stroke:
    """Find the pass, from one turning point of x_Z to the next, on which Z goes lowest.

    `motion` covers one turn in equal steps, and `centre` names the point Z.
    """
    m = motion.mechanism
    knife = m.links_at[require("point", centre, m.points)][-1]
    z, v, _ = motion.point(centre)
    turn, count = np.radians(motion.rotation(knife)), len(motion)
    rising = np.roll(z.real, -1) > z.real
    ends = np.flatnonzero(rising != np.roll(rising, 1))
    if len(ends) < 2 or np.ptp(z.real) < 1e-9 * m.size:
        raise MechtutorError(f'"{centre}" does not move sideways, so the knife cannot roll.')
    passes = [np.arange(a, b + 1) for a, b in zip(ends, [*ends[1:], ends[0] + count], strict=True)]
    widest = max(np.ptp(z.real[steps % count]) for steps in passes)
    passes = [steps for steps in passes if np.ptp(z.real[steps % count]) > widest / 2]
    steps = min(passes, key=lambda steps: z.imag[steps % count].mean())
    steps = steps if rising[steps[0]] else steps[::-1]
    i = steps % count
    rates = np.array([v.real, v.imag, motion.omega(knife)])[:, i] / abs(motion.driver_speed)
    return Stroke(z.real[i], z.imag[i], turn[i], steps * math.tau / count, rates)


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class Cut:
    """What the knife does along the cut; made by `measure_cut`.

    Every length, in the attributes and the properties alike, is in the mechanism's unit.

    Attributes
    ----------
    motion : Motion
        The shears over one turn.
    knife, arc_centre : str
        The link that carries the knife, and its point Z.
    arc_radius : float
        The radius R of the edge.
    cut, travel : tuple of float
        The x of the two ends of the cut, and of Z's working pass.
    x, edge : ndarray
        Along the cut: where the lowest point of the edge is, and its height, y_Z − R.
    knife_angle, crank_angle : ndarray
        Along the cut: the knife's turn from the sketch and the first crank's angle, in degrees.
    lift : float
        The range of y_Z over the whole turn.
    """

    motion: Motion
    knife: str
    arc_centre: str
    arc_radius: float
    cut: tuple[float, float]
    travel: tuple[float, float]
    x: np.ndarray
    edge: np.ndarray
    knife_angle: np.ndarray
    crank_angle: np.ndarray
    lift: float

    @property
    def mechanism(self) -> Mechanism:
        """The shears that make this cut."""
        return self.motion.mechanism

    @property
    def opening(self) -> float:
        """How far the edge rises above its lowest place in the cut: the lift that is of use."""
        top = self.motion.position(self.arc_centre)[:, 1].max() - self.arc_radius
        return float(top - self.edge.min())

    @property
    def overlap_error(self) -> np.ndarray:
        """How much deeper than the middle of its range the edge is, along the cut."""
        return (self.edge.max() + self.edge.min()) / 2 - self.edge

    @property
    def sliding(self) -> np.ndarray:
        """x_Z + Rθ along the cut, from the middle of its range: zero in pure rolling."""
        rolled = self.x + self.arc_radius * np.radians(self.knife_angle)
        return rolled - (rolled.max() + rolled.min()) / 2

    @property
    def overlap_variation(self) -> float:
        """The range of y_Z over the cut."""
        return float(np.ptp(self.edge))

    @property
    def slip(self) -> float:
        """The range of x_Z + Rθ over the cut."""
        return float(np.ptp(self.sliding))

    def to_dict(self) -> dict[str, Any]:
        """The figures, as plain data."""
        names = ("knife", "arc_centre", "arc_radius", "cut", "overlap_variation", "slip", "lift")
        return {name: getattr(self, name) for name in names}

    def __repr__(self) -> str:
        return (
            f"<Cut: overlap variation {self.overlap_variation:.3g}, slip {self.slip:.3g}, "
            f"lift {self.lift:.4g} {self.motion.mechanism.unit}>"
        )

    def _repr_html_(self) -> str:
        unit, (start, end) = self.motion.mechanism.unit, self.cut
        digits = 3 if unit == "mm" else 6
        return html_table(
            [f"{name}, {unit}" for name in ("Overlap variation", "Slip", "Lift")],
            [[round(value, digits) for value in (self.overlap_variation, self.slip, self.lift)]],
            f"A cut from x = {start:.5g} to {end:.5g} {unit}; R = {self.arc_radius:.6g} {unit}",
        )


def measure_cut(
    shears: Mechanism,
    arc_radius: float,
    cut: float | tuple[float, float],
    *,
    arc_centre: str = "Z",
    steps: int = 720,
) -> Cut:
    """Solve the shears over a whole turn and measure their cut.

    Parameters
    ----------
    shears : Mechanism
        Driven by a crank.
    arc_radius : float
        Of the knife's edge, in the mechanism's unit.
    cut : tuple or float
        The two ends, (x0, x1), or else a length, which is laid in the middle of Z's travel.
    arc_centre : str
        The name of the point Z.
    steps : int
        How many positions are solved. The cut is interpolated between them.

    Examples
    --------
    >>> import mechtutor as mt
    >>> measure_cut(mt.load("rolling-cut-shears"), 14000, 1300)
    <Cut: overlap variation 18.2, slip 12.4, lift 146.9 mm>
    """
    radius = positive("the arc's radius", arc_radius)
    motion = solve(shears, steps, warn=False)
    if motion.limits is not None:
        raise MechtutorError(f"these shears cannot work: {motion.limits}")
    if not comes_back(shears):
        raise MechtutorError(
            "these shears cannot work: after one turn the knife is in another assembly. "
            "Lengthen the rods, or bring them nearer to upright."
        )
    if not shears.drivers or shears.drivers[0].link is None or steps < 12:
        raise MechtutorError("a cut is measured over a turn of a crank, in 12 steps or more.")
    stroke = working_stroke(motion, arc_centre)
    if np.shape(cut) == (2,):
        start, end = sorted(finite("each end of the cut", x) for x in np.ravel(cut).tolist())
        positive("the length of the cut", end - start)
    else:
        length = positive("the length of the cut", cut)
        start = float(stroke.x[0] + stroke.x[-1] - length) / 2
        end = start + length
    if start < stroke.x[0] or end > stroke.x[-1]:
        raise MechtutorError(
            f"the knife rolls only from x = {stroke.x[0]:.5g} to {stroke.x[-1]:.5g} {shears.unit}, "
            f"and the cut runs from {start:.5g} to {end:.5g}. Shorten or move the cut, or rock "
            "the knife further."
        )
    x = np.linspace(start, end, 401)
    y, turn, phase = stroke.at(x)
    height = motion.position(arc_centre)[:, 1]
    return Cut(
        motion=motion,
        knife=shears.links_at[arc_centre][-1],
        arc_centre=arc_centre,
        arc_radius=radius,
        cut=(start, end),
        travel=(float(stroke.x[0]), float(stroke.x[-1])),
        x=x,
        edge=y - radius,
        knife_angle=np.degrees(turn),
        crank_angle=motion.crank_angle[0] + np.degrees(phase) * np.sign(motion.driver_speed),
        lift=float(np.ptp(height)),
    )


def fit_arc(cut: Cut) -> Cut:
    """Keep the linkage, and choose the arc's centre and radius that roll best on the same `cut`.

    Moving Z by (ξ, η) on its link adds ξ sin θ + η cos θ to its height, and so the best centre is
    a problem of linear least squares. So is the radius, which is the slope of x_Z against −θ.
    """
    m, turn = assemble(cut.motion.mechanism), np.radians(cut.knife_angle)
    columns = np.column_stack([np.sin(turn), np.cos(turn), np.ones(len(turn))])
    shift = complex(*np.linalg.lstsq(columns, -cut.edge)[0][:2])
    radius = -np.polyfit(turn, cut.x + (shift * np.exp(1j * turn)).real, 1)[0]
    moved = m.with_points({cut.arc_centre: complex(*m.points[cut.arc_centre]) + shift})
    return measure_cut(moved, radius, cut.cut, arc_centre=cut.arc_centre, steps=len(cut.motion))


class Effect(NamedTuple):
    """What one more unit of a dimension (a degree, for an angle) does, to first order.

    It is made by `overlap_sensitivity`. Lengths are in the mechanism's unit.

    Attributes
    ----------
    value : float
        The dimension itself.
    shift : float
        The mean change in the overlap, which shims under a knife can take up.
    variation : float
        The range of that change along the cut: the most that it adds to the overlap variation.
    slip : float
        The most that it adds to the slip.
    """

    value: float
    shift: float
    variation: float
    slip: float


@dataclass(frozen=True, repr=False)
class Sensitivity:
    """The `effects` of an error in each dimension, the most harmful first, in the length `unit`."""

    effects: dict[str, Effect]
    unit: str

    def __getitem__(self, name: str) -> Effect:
        return self.effects[require("dimension", name, self.effects)]

    def table(self) -> tuple[list[str], list[list[Any]]]:
        """The header and the rows."""
        changes = [f"{name}, {self.unit}" for name in ("Overlap", "Overlap variation", "Slip")]
        digits = 2 if self.unit == "mm" else 5
        return ["Dimension", "Value", "Error", *changes], [
            [name, round(value, digits), "+1°" if is_angle(name) else f"+1 {self.unit}"]
            + [round(change, digits + 2) for change in rest]
            for name, (value, *rest) in self.effects.items()
        ]

    def __repr__(self) -> str:
        effects = ", ".join(f"{name} {e.variation:.3g}" for name, e in self.effects.items())
        return f"<Sensitivity of the overlap variation: {effects}>"

    def _repr_html_(self) -> str:
        return html_table(*self.table(), "What an error in each dimension adds, to first order")


def overlap_sensitivity(cut: Cut, dimensions: tuple[str, ...] = DIMENSIONS) -> Sensitivity:
    """Differentiate a `cut` by each of the `dimensions`, leaving the knife and the plate alone."""
    m = assemble(cut.motion.mechanism)
    effects = {}
    for name in dimensions:
        value, step = dimension(m, name), 1e-3 if is_angle(name) else 1e-6 * m.size
        low, high = (
            working_stroke(solve(resized(m, {name: value + s}), 180), cut.arc_centre)
            for s in (-step, step)
        )
        rise, turn, _ = (np.array(high.at(cut.x)) - np.array(low.at(cut.x))) / (2 * step)
        changes = -rise.mean(), np.ptp(rise), cut.arc_radius * np.ptp(turn)
        effects[name] = Effect(value, *map(float, changes))
    return Sensitivity(dict(sorted(effects.items(), key=lambda item: -item[1].variation)), m.unit)
