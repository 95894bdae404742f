"""What the sections of a report share: the cycle, the numbered positions and the output."""

import math
from functools import cached_property
from numbers import Integral
from typing import Any

import numpy as np

from ..drawing.driver_axis import axis_label, distance
from ..drawing.graph import Graph
from ..drawing.linkage import far_points
from ..drawing.picture import step_within
from ..drawing.poses import cycle
from ..dynamics.actions import is_crank
from ..dynamics.force_analysis import Forces
from ..dynamics.kinetostatics import forces
from ..dynamics.load_cycle import working_turns
from ..kinematics.cycle import cycle_of
from ..kinematics.limits import driver_position, rounded_position
from ..kinematics.motion import Motion
from ..kinematics.plain_wheels import linkage_turns
from ..kinematics.solver import solve, solve_at
from ..model.errors import MechtutorError
from ..model.fields import keyword
from ..model.inputs import inputs
from ..model.mechanism import Mechanism
from ..model.references import require
from ..model.rigid import Values
from . import worked_position
from .output import (
    Output,
    dead_centres,
    moving_points,
    named_output,
    usual_output,
    working_dead_centre,
)

#: Where position 0 can be.
STARTS = ("sketch", "dead-centre")


def whole(name: str, value: object, least: int, most: int) -> int:
    """Return a count that is within its limits, or say that it is not."""
    if (
        isinstance(value, bool)
        or not isinstance(value, Integral)
        or not least <= int(value) <= most
    ):
        raise MechtutorError(
            f"give {name} as a whole number from {least} to {most}; not {value!r}."
        )
    return int(value)


def whole_cycle(m: Mechanism, steps: int = 360) -> Motion:
    """Solve a mechanism until it repeats, or from limit to limit, or say why it cannot move."""
    if not m.drivers:
        solve(m, 1, warn=False)  # a chain that needs a driver is told so here
        raise MechtutorError(
            "this chain is rigid and has no driver, so there is no motion to analyse. "
            "Give it a freedom, and a driver under [[drivers]]."
        )
    return cycle(m, steps)


class Study:
    """A mechanism under analysis, as each section of a report is given it.

    A result is found when a section first asks for it. Positions are numbered from 0, in the
    driver's own direction.

    Parameters
    ----------
    m : Mechanism
        What is analysed.
    count : int
        The numbered positions in the cycle of the motion.
    position, output, unevenness, start
        As for `mechtutor.analyse`.

    Attributes
    ----------
    loaded : bool
        Whether the file has any mass, load, spring or damper.
    """

    def __init__(
        self,
        m: Mechanism,
        count: int = 12,
        position: int | None = None,
        output: str | int | None = None,
        unevenness: float = 0.05,
        start: str = "sketch",
    ) -> None:
        self.m, self.count, self.unevenness = m, count, unevenness
        self.start = require("start", str(keyword(start)).replace("center", "centre"), STARTS)
        self._output = None if output is None else named_output(m, str(output))
        self.loaded = bool(m.masses or m.loads or m.springs or m.dampers)
        longer = isinstance(position, Integral) and position >= count
        total = count * self.repeats if longer else count
        self._position = None if position is None else step_within(position, total)
        if self.start != "sketch" and not len(self.dead_centres):
            raise MechtutorError(
                f'the report cannot start from a dead centre of "{self.output.name}": that takes '
                "a crank that turns fully and an output that goes out and back. Start from the "
                "sketch, or name another output."
            )

    @cached_property
    def _played(self) -> Motion:
        return whole_cycle(self.m)

    @cached_property
    def turns(self) -> float:
        """The turns of the crank that the positions cover; 0 if it does not go round."""
        if self._played.limits or inputs(self.m).bounded:
            return 0
        return linkage_turns(self.m) or 1

    @cached_property
    def closed(self) -> bool:
        """Whether the motion repeats after those turns."""
        return bool(self.turns and linkage_turns(self.m))

    @cached_property
    def repeats(self) -> int:
        """How many cycles of the motion the loads take to repeat: 2 in a four-stroke engine."""
        return round((working_turns(self.m) or self.turns) / self.turns) if self.turns else 1

    @cached_property
    def dead_centres(self) -> np.ndarray:
        """The phases, in radians from the sketch, at which the output of a crank turns back."""
        if not self.closed:
            return np.empty(0)
        return dead_centres(self.m, self.output, self.turns)

    @cached_property
    def origin(self) -> float:
        """The phase, in radians from the sketch, from which the angle turned is counted."""
        if self.start == "sketch":
            low, first = cycle_of(self.m).low, float(self._played.phase.min())
            return low if first - low < 1e-2 else first  # short of a point that runs off
        return working_dead_centre(self.m, self.dead_centres, self.turns)

    @property
    def _degrees(self) -> int:
        return round(360 * max(self.turns, 1)) if self.turns else len(self._played)

    def _spread(self, count: int, repeats: int = 1) -> dict[str, Any]:
        """Equally spaced positions, as options of `solve`.

        Between limits they stop short of both, since velocities are unbounded there.
        """
        if self.turns:
            phase = self.origin + np.arange(count * repeats) * (self.turns * math.tau / count)
        else:
            low, high = self._played.phase.min(), self._played.phase.max()
            inset = (high - low) / 24 if self._played.limits else 0
            phase = np.linspace(low + inset, high - inset, count)
        return {"angles" if is_crank(self.m) else "travel": driver_position(self.m, phase)}

    @cached_property
    def cycle(self) -> Motion:
        """All that the mechanism can do: from limit to limit, or until it is back at the start."""
        if not self.turns:
            return self._played
        phase = np.linspace(0, self.turns * math.tau, self._degrees + 1)
        return solve_at(self.m, self.origin + phase)

    @cached_property
    def finely(self) -> dict[str, Any]:
        """The positions that curves of forces are drawn through, as options of `solve`."""
        return self._spread(self._degrees, self.repeats)

    @cached_property
    def coarsely(self) -> dict[str, Any]:
        """The numbered positions of the forces, which run on until the loads repeat."""
        return self._spread(self.count, self.repeats)

    @cached_property
    def motion(self) -> Motion:
        """The motion at every degree or so."""
        return solve(self.m, warn=False, **self._spread(self._degrees))

    @cached_property
    def positions(self) -> Motion:
        """The motion at the numbered positions."""
        return solve(self.m, warn=False, **self._spread(self.count))

    @cached_property
    def forces(self) -> Forces:
        """The forces at the numbered positions."""
        return forces(self.m, warn=False, **self.coarsely)

    @cached_property
    def design(self) -> int:
        """The position that is worked in full. For the motion, take it modulo `count`."""
        if self._position is not None:
            return self._position
        if self.loaded:
            try:
                return worked_position.hardest_clear(self.forces)
            except MechtutorError:
                pass  # the section on forces says why
        return worked_position.clearest(self.positions)

    @cached_property
    def moving_points(self) -> list[str]:
        """The points that are not on the frame."""
        return moving_points(self.m)

    @cached_property
    def output(self) -> Output:
        """What was asked for; else what is loaded, a tracing point, or the last group's end."""
        if self._output:
            return self._output
        return usual_output(self._played.mechanism)  # what cannot move has no output

    @cached_property
    def output_point(self) -> str | None:
        """A point that shows where the output is."""
        kind, name = self.output
        if kind != "link":
            return name if kind == "point" else self.m.slider(name).at
        near = set(self.moving_points) - far_points(self.m)
        return next((p for p in reversed(self.m.links[name]) if p in near), None)

    def turned(self, phase: Values) -> Values:
        """The degrees turned at a `phase`, or a cylinder's travel, counted from the start."""
        return distance(self.m, phase - self.origin) + 0.0

    def _phase(self, place: Values) -> Values:
        first = driver_position(self.m, 0.0)
        return (place - first) / (driver_position(self.m, 1.0) - first)

    def within(self, place: float, repeats: int = 1) -> float:
        """The same for a `place` as results give it, within so many `repeats` of the cycle."""
        turned = float(self.turned(self._phase(place)))
        if self.closed:
            turned = (turned + 1e-3) % (360 * self.turns * repeats) - 1e-3
        return max(turned, 0.0)

    @property
    def heading(self) -> str:
        """What a column of such values is called."""
        return "Turned, °" if is_crank(self.m) else f"Travel, {self.m.unit}"

    def lead(self, motion: Motion) -> dict[str, Any]:
        """The first two columns of a table of the numbered positions of a `motion`."""
        return {"No.": range(len(motion)), self.heading: self.turned(motion.phase)}

    def place(self, step: int) -> str:
        """Name the numbered position `step`."""
        (places,) = self.coarsely.values()
        at = f"{rounded_position(self.m, self.within(places[step], self.repeats), 2):.5g}"
        if is_crank(self.m):
            return f"position {step} (turned {at}°)"
        return f"position {step} (travel {at} {self.m.unit})"

    def graph(self, curves: Any, ylabel: str, x: Any = None, height: float = 210) -> Graph:
        """Plot `curves` against the angle turned, with a `ylabel` and a `height` in pixels.

        They have a value at each position of `finely`, unless the angles `x` are given.
        """
        if x is None:
            (places,) = self.finely.values()
            x = self.turned(self._phase(places))
        return Graph(x, curves, xlabel=axis_label(self.m), ylabel=ylabel, height=height)
