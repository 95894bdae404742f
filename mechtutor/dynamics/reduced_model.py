"""J_r and M_r as functions that can be read at any position, fast enough to integrate."""

import math
from fractions import Fraction
from typing import Any

import numpy as np

from mechtutor.kinematics.limits import driver_position
from mechtutor.kinematics.solver import solve
from mechtutor.kinematics.survey import survey
from mechtutor.model.inputs import inputs
from mechtutor.model.mechanism import Mechanism, remembered
from mechtutor.model.rigid import Values

from .actions import coordinate, is_crank, rate
from .reduction import reduce

__all__ = ["ReducedModel", "reduced_model"]

#: Positions tabulated in each turn of the fastest driver.
NODES = 3600
#: The most turns in which a motion is looked for to repeat; otherwise it is followed so far.
TURNS = 24
#: The table stops this many radians short of a dead point, where J_r grows without bound.
SHORT = 1e-4


class ReducedModel:
    """A machine's J_r, dJ_r/dq and M_r against q, in radians of the crank or metres of travel.

    If the motion repeats, `period` is the length of its cycle in q. If not, `period` is None and
    q lies between `low` and `high`. The sketch is at q = `start`.
    """

    def __init__(self, m: Mechanism) -> None:
        from scipy.interpolate import CubicSpline

        self.mechanism = m
        first, last, repeats = _reach(m)
        count = min(round(NODES * inputs(m).fastest * max(1, (last - first) / math.tau)), 100_000)
        x = np.linspace(0, 1, count + 1)
        if not repeats and is_crank(m):
            x = (1 - np.cos(math.pi * x)) / 2  # closer near the ends, where J_r is steep
        phase = (first + (last - first) * x)[:: 1 if rate(m) > 0 else -1]
        at: dict[str, Any] = {"angles" if is_crank(m) else "travel": driver_position(m, phase)}
        #: The values between which the functions are interpolated.
        self.table = table = reduce(m, warn=False, **at)
        self._q = table.position
        self.start = float(coordinate(m, 0.0))
        self.low, self.high = float(self._q[0]), float(self._q[-1])
        self.period = self.high - self.low if repeats else None
        # Loads may jump, and a spline would ring there: they are read along straight lines.
        self._loads = table.torque_by_kind["load"]
        smooth = np.stack([table.inertia, table.inertia_slope, table.torque - self._loads], axis=1)
        known = np.isfinite(smooth).all(axis=1)
        self._spline = CubicSpline(self._q[known], smooth[known])

    def __call__(self, q: Values) -> tuple[Values, Values, Values]:
        """Return J_r, dJ_r/dq and M_r at one position or at an array of them."""
        if self.period:
            q = self.low + (q - self.low) % self.period
        else:
            q = np.clip(q, self.low, self.high)
        inertia, slope, torque = self._spline(q).T
        return inertia, slope, torque + np.interp(q, self._q, self._loads)

    def place(self, q: float) -> str:
        """Name a position in the user's terms."""
        m = self.mechanism
        if is_crank(m):
            return f"a crank angle of {round(math.degrees(q), 1) + 0.0:g}°"
        return f"a travel of {round(q / m.metres, 4) + 0.0:.5g} {m.unit}"

    def __repr__(self) -> str:
        return f"<ReducedModel of {self.mechanism!r}>"


def reduced_model(mechanism: Mechanism) -> ReducedModel:
    """Tabulate a machine's reduced inertia and torque, once for as long as the mechanism lives."""
    return _tabulated(mechanism)


@remembered
def _tabulated(m: Mechanism) -> ReducedModel:
    return ReducedModel(m)


def _reach(m: Mechanism) -> tuple[float, float, bool]:
    """The first and last phase to tabulate, and whether the motion then repeats."""
    if survey(m).repeats:
        return 0.0, math.tau, True
    drive = inputs(m)
    if any(drive.cylinders.values()):
        back, ahead = 0, 1
    elif any(survey(m, 1, 1).stops):
        back = ahead = 1 if all(survey(m, 1, 1).stops) else 2
    elif turns := _turns_to_repeat(m):
        return 0.0, turns * math.tau, True
    else:
        back = ahead = TURNS
    found = survey(m, back, ahead)
    return (
        max(found.low + SHORT, -back * math.tau),
        min(found.high - SHORT, ahead * math.tau),
        False,
    )


def _turns_to_repeat(m: Mechanism) -> int:
    """The turns after which geared cranks, or a change point, bring everything back; or 0."""
    ratios = (Fraction(crank.rate).limit_denominator(1000) for crank in inputs(m).cranks)
    geared = math.lcm(*(ratio.denominator for ratio in ratios))
    for turns in range(geared, min(TURNS, 4 * geared) + 1, geared):
        angles = driver_position(m, np.array([0.05, 0.05 + turns * math.tau]))
        motion = solve(m, angles=angles, warn=False)
        gaps = [np.diff(motion.position(point), axis=0) for point in m.points]
        if not motion.limits and np.abs(gaps).max() < 1e-7 * m.size:
            return turns
    return 0
