"""Searching a mechanism's whole cycle for the extremes and the zeros of any quantity.

The cycle is solved once, on a fine grid. Beside a point of the grid a smooth quantity follows the
polynomial through its seven nearest values to some ten digits, so it is searched there with no more
solving. Where the values show a corner, the mechanism itself is solved on finer and finer grids.
"""

import math
from collections.abc import Callable

import numpy as np

from mechtutor.model.mechanism import Mechanism
from mechtutor.structure.assur import decompose

from .cycle import cycle_of
from .limits import driver_position
from .motion import Motion
from .solver import solve_at

#: The most positions times links in the grid, unless that leaves under 90 positions to a turn.
MAX_GRID = 4_000_000
#: A group with more links is judged at 2° and not at 0.5°: the work grows with their cube.
LARGE_GROUP = 50
#: Values are smooth if their sixth difference is below this. The polynomial errs 100 times less.
SMOOTH = 1e-7
#: How many links may be solved again in all. It keeps the time linear in a chain of thousands.
MAX_RESOLVED = 20_000

_NODES = np.arange(-3, 4)
_TO_POWERS = np.linalg.inv(np.vander(_NODES, increasing=True))
_SIXTH_DIFFERENCE = np.array([1, -6, 15, -20, 15, -6, 1])
_TRIALS = np.linspace(-1, 1, 33)
_ROUNDS = 5


class Scan:
    """The `motion` over the whole `cycle`. Places are counted in steps of its grid."""

    def __init__(self, m: Mechanism) -> None:
        self.m, self.cycle = m, cycle_of(m)
        turns = max(1, (self.cycle.high - self.cycle.low) / math.tau)
        large = any(len(group.links) > LARGE_GROUP for group in decompose(m).solving)
        per_turn = (180 if large else 720) * min(self.cycle.survey.fastest, 20)
        wanted = per_turn * turns * (1 + self.cycle.locks)
        self.count = round(max(min(wanted, MAX_GRID / len(m.links), 100_000), 90 * turns))
        self.closed = self.cycle.turns is not None
        self.motion = solve_at(m, self._phase(np.arange(self.count + (not self.closed))))
        self._resolved = 0

    def _phase(self, place: np.ndarray) -> np.ndarray:
        share = place / self.count
        if self.cycle.locks:  # links move as the root of the distance to a limit; this evens it out
            share = (1 - np.cos(math.pi * share)) / 2
        return self.cycle.low + (self.cycle.high - self.cycle.low) * share

    def inside(self, place: np.ndarray) -> np.ndarray:
        """Whether each place is clear of the ends, if the cycle has any."""
        return self.closed | ((place > 2) & (place < self.count - 2))

    def dips(self, values: np.ndarray, below: float) -> np.ndarray:
        """The points of the grid at which some values have a minimum."""
        lowest = (values <= np.roll(values, 1)) & (values < np.roll(values, -1))
        return np.flatnonzero(lowest & (values < below))

    def reversals(self, values: np.ndarray) -> np.ndarray:
        """The points of the grid at which some values change sign; in a dwell, its middle."""
        moving = np.flatnonzero(np.abs(values) > 1e-9)
        if self.cycle.locks:  # at a limit, the sign of an unbounded speed is rounding error
            moving = moving[(moving > 0) & (moving < self.count)]
        if self.closed:
            moving = np.append(moving, moving[:1] + self.count)
        turning = np.diff(np.sign(values.take(moving, mode="wrap"))) != 0
        return (moving[:-1] + moving[1:])[turning] // 2

    def refine(
        self,
        values: np.ndarray,
        near: np.ndarray,
        measure: Callable[[Motion], np.ndarray],
        cost: Callable[[np.ndarray], np.ndarray] = np.asarray,
    ) -> tuple[np.ndarray, np.ndarray]:
        """Find the least `cost` of a `measure` beside some points of the grid: where, and what.

        `values` is the measure on the grid.
        """
        centre = near if self.closed else np.clip(near, 3, self.count - 3)
        windows = values.take(centre[:, None] + _NODES, mode="wrap")
        with np.errstate(invalid="ignore"):
            smooth = np.abs(windows @ _SIXTH_DIFFERENCE) < SMOOTH * (1 + np.abs(windows[:, 3]))
        at, least = near.astype(float), cost(values.take(near, mode="wrap"))
        if smooth.any():
            powers, origin = windows[smooth] @ _TO_POWERS.T, centre[smooth, None]

            def polynomial(trial: np.ndarray) -> np.ndarray:
                return ((trial - origin)[..., None] ** np.arange(7) @ powers[..., None])[..., 0]

            at[smooth], least[smooth] = self._zoom(lambda x: cost(polynomial(x)), at[smooth])
        rough = ~smooth & (self.closed | ((near > 0) & (near < self.count)))
        if rough.any() and self._resolved < MAX_RESOLVED:
            self._resolved += _ROUNDS * len(self.m.links)

            def solved(trial: np.ndarray) -> np.ndarray:
                return measure(solve_at(self.m, self._phase(trial.ravel()))).reshape(trial.shape)

            at[rough], least[rough] = self._zoom(lambda x: cost(solved(x)), at[rough])
        return at, least

    def _zoom(
        self, function: Callable[[np.ndarray], np.ndarray], at: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        rows = np.arange(len(at))
        for width in 16.0 ** -np.arange(_ROUNDS):
            trial = at[:, None] + width * _TRIALS
            if not self.closed:
                trial = np.minimum(np.maximum(trial, 0), self.count)
            values = np.fmin(function(trial), np.inf)
            at = trial[rows, values.argmin(axis=1)]
        return at, values.min(axis=1)

    def named(self, place: np.ndarray) -> list[float]:
        """Places as they are reported: once each, as the crank's angle or the cylinder's travel."""
        if self.closed:
            place = (place + 2e-5) % self.count - 2e-5
        place = np.sort(place)
        at = driver_position(self.m, self._phase(place[np.diff(place, prepend=-np.inf) > 0.01]))
        if self.cycle.turns == 1:
            at = np.maximum(np.round(at + 1e-5, 9) % 360 - 1e-5, 0)
        return np.sort(np.round(at, 6)).tolist()
