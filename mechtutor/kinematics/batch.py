"""Solving many designs of one mechanism in one call."""

import warnings
from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from mechtutor.model.errors import MechanismWarning, MechtutorError
from mechtutor.model.mechanism import FRAME, Mechanism
from mechtutor.model.references import require
from mechtutor.structure.assur import decompose

from .designs import Designs
from .motion import Motion, reference_arm
from .solver import MAX_VALUES, phases, solve
from .sweep import Sweep, can_sweep

__all__ = ["Batch", "solve_batch"]

_NAN = complex(np.nan, np.nan)

Table = dict[tuple[str, str], np.ndarray]


def solve_batch(
    mechanism: Mechanism,
    steps: int | None = None,
    *,
    lengths: Mapping[Any, ArrayLike] | None = None,
    points: Mapping[str, ArrayLike] | None = None,
    angles: ArrayLike | None = None,
    travel: ArrayLike | None = None,
    warn: bool = True,
) -> "Batch":
    """Solve a mechanism with each of several sets of `lengths` and `points`.

    Each design moves as `solve` would move it. One that cannot be assembled is NaN throughout,
    and does not stop the others.

    >>> import mechtutor as mt
    >>> batch = solve_batch(mt.load("four-bar"), lengths={"O-A": [20, 40, 70]}, warn=False)
    >>> batch.position("B").shape
    (3, 360, 2)
    >>> batch.turns_fully
    array([ True,  True, False])
    """
    decompose(mechanism)
    designs = Designs(mechanism, lengths or {}, points or {})
    batch = Batch(designs, {"steps": steps, "angles": angles, "travel": travel})
    if warn and not batch.turns_fully.all():
        short = np.flatnonzero(~batch.turns_fully)
        warnings.warn(
            f"{len(short)} of {len(batch)} designs cannot make the whole cycle, and have no values "
            f"where they do not reach. The first is number {short[0]}: batch[{short[0]}] says why.",
            MechanismWarning,
            stacklevel=2,
        )
    return batch


class Batch:
    """Designs in motion, made by `solve_batch`. ``batch[i]`` is the Motion of one of them.

    The methods are those of a Motion, with a first axis for the design. Their arrays are read-only.
    """

    def __init__(self, designs: Designs, where: dict[str, Any]) -> None:
        self._designs, self._where = designs, where
        #: The mechanism that the designs differ from.
        self.mechanism = m = designs.base
        phase = phases(m, **where)
        self._shape = designs.count, len(phase)
        if (limit := 2 * MAX_VALUES // len(m.links)) < designs.count * len(phase):
            raise MechtutorError(
                f"{designs.count:,} designs at {len(phase):,} positions are more than the limit of "
                f"{limit:,} in all for this mechanism. Solve them in parts."
            )
        #: Whether each design reaches each position.
        self.assembled = np.zeros(self._shape, bool)
        #: Whether each design makes the whole cycle.
        self.turns_fully = np.zeros(designs.count, bool)
        self._sweep = Sweep(designs, phase) if can_sweep(m) else None
        order = [FRAME, *(link for stage in decompose(m).stages for link in stage.links)]
        self._owners = {p: min(links, key=order.index) for p, links in m.links_at.items()}
        self._positions = self._locate()

    def _one_by_one(self) -> Iterator[tuple[int, Motion | None]]:
        """The designs that are not swept. One that is impossible has no motion."""
        for i in np.flatnonzero(self._sweep.doubtful).tolist() if self._sweep else range(len(self)):
            try:
                yield i, self._solve(i, warn=False)
            except MechtutorError:
                yield i, None

    def _solve(self, i: int, warn: bool) -> Motion:
        return solve(self._designs.mechanism(i), **self._where, warn=warn)

    def _locate(self) -> Table:
        table = {("z", point): np.empty(self._shape, complex) for point in self._owners}
        fixed = set(self.mechanism.links[FRAME]) - set(self._designs.points)
        for point in fixed:
            del table["z", point]
        if sweep := self._sweep:
            with np.errstate(all="ignore"):
                for rows, stack, placed in sweep.positions():
                    for (_, point), array in table.items():
                        link = self._owners[point]
                        array[rows] = placed[link].position(stack.shapes[link][point])
            self.assembled, self.turns_fully = sweep.assembled, sweep.turns_fully
        for i, motion in self._one_by_one():
            self.assembled[i] = False if motion is None else motion.assembled
            self.turns_fully[i] = motion is not None and motion.limits is None
            for (_, point), array in table.items():
                array[i] = _NAN if motion is None else motion.point(point).z
        return self._finished(table)

    @cached_property
    def _rates(self) -> Table:
        """Everything but the positions, worked out when some of it is first asked for."""
        m = self.mechanism
        table = {(key, point): np.empty(self._shape, complex) for point in m.points for key in "va"}
        for key in ("angle", "omega", "epsilon"):
            table |= {(key, link): np.empty(self._shape) for link in m.links}
        with np.errstate(all="ignore"):
            for rows, stack, placed in self._sweep.motions() if self._sweep else ():
                for point, link in self._owners.items():
                    _, v, a = placed[link].point(stack.shapes[link][point])
                    table["v", point][rows], table["a", point][rows] = v, a
                for link, moved in placed.items():
                    direction = moved.turn * reference_arm(m, link, stack)
                    table["angle", link][rows] = np.angle(direction, deg=True)
                    table["omega", link][rows] = moved.omega
                    table["epsilon", link][rows] = moved.epsilon
        for i, motion in self._one_by_one():
            if motion is not None:
                for point in m.points:
                    _, table["v", point][i], table["a", point][i] = motion.point(point)
                for key, link in ((key, link) for key, link in table if key not in ("v", "a")):
                    table[key, link][i] = getattr(motion, key)(link)
        return self._finished(table)

    def _finished(self, table: Table) -> Table:
        missing = None if self.assembled.all() else ~self.assembled
        for array in table.values():
            if missing is not None:
                array[missing] = _NAN if array.dtype == complex else np.nan
            array.flags.writeable = False
        return table

    def _of_point(self, table: Table, key: str, point: str) -> np.ndarray:
        m = self.mechanism
        if (key, require("point", point, m.points)) not in table:
            table |= self._finished({(key, point): np.full(self._shape, complex(*m.points[point]))})
        return table[key, point][..., None].view(float)

    def _of_link(self, key: str, link: str | int) -> np.ndarray:
        return self._rates[key, require("link", str(link), self.mechanism.links)]

    def position(self, point: str) -> np.ndarray:
        """A point's x and y, with the shape (designs, positions, 2)."""
        return self._of_point(self._positions, "z", point)

    def velocity(self, point: str) -> np.ndarray:
        """The x and y of a point's velocity."""
        return self._of_point(self._rates, "v", point)

    def acceleration(self, point: str) -> np.ndarray:
        """The x and y of a point's acceleration."""
        return self._of_point(self._rates, "a", point)

    def angle(self, link: str | int) -> np.ndarray:
        """A link's direction in degrees. It changes by under 180° from one position to the next."""
        angle = self._of_link("angle", link)
        latest = np.maximum.accumulate(self.assembled * np.arange(self._shape[1]), axis=1)
        filled = np.nan_to_num(np.take_along_axis(angle, latest, axis=1))
        return np.where(self.assembled, np.unwrap(filled, period=360), np.nan)

    def omega(self, link: str | int) -> np.ndarray:
        """A link's angular velocity, anticlockwise positive."""
        return self._of_link("omega", link)

    def epsilon(self, link: str | int) -> np.ndarray:
        """A link's angular acceleration, anticlockwise positive."""
        return self._of_link("epsilon", link)

    def __len__(self) -> int:
        return self._shape[0]

    def __getitem__(self, i: int) -> Motion:
        return self._solve(range(len(self))[i], warn=True)

    def __repr__(self) -> str:
        designs, positions = self._shape
        whole = f"{self.turns_fully.sum()} make the whole cycle"
        return f"<Batch of {designs} designs at {positions} positions: {whole}>"
