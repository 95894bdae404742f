"""Where a mechanism's points and links are: at each step of a motion, or just as sketched."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..kinematics.cycle import cycle_of
from ..kinematics.motion import Motion
from ..kinematics.plain_wheels import linkage_turns
from ..kinematics.solver import phases, solve, solve_at
from ..model.display import decimals
from ..model.errors import MechtutorError
from ..model.inputs import inputs
from ..model.mechanism import FRAME, Mechanism
from ..model.pairs import Contact
from ..model.pairs.geometry import relative
from ..model.rigid import LinkMotion, PointMotion, Pose
from ..structure.loops import contacts
from .driver_axis import driver_axis
from .marks import Array, at_step
from .picture import Timeline

#: The most turns' worth of steps that are sent to a view.
MAX_PLAYED = 12


@dataclass(frozen=True)
class Poses:
    """Places as x + iy: one for what is fixed, and an array over the steps for what moves."""

    points: dict[str, Any]
    links: dict[str, Pose]
    #: Each link's points, and each guide's point and direction, in the link's own axes.
    shapes: dict[str, dict[str, complex]]
    guides: dict[str, tuple[complex, complex]]
    #: The step that is nearest the sketch.
    first: int = 0
    #: The higher pairs that have their geometry, with dimensions in the same axes.
    contacts: Mapping[str, Contact] = field(default_factory=dict)

    @classmethod
    def sketched(cls, m: Mechanism) -> "Poses":
        """The sketch, with its exact lengths if the mechanism can be assembled."""
        if m.lengths:
            try:
                exact = cls.moving(solve(m, 1, warn=False))
            except MechtutorError:
                pass
            else:
                points = {name: at_step(z, 0) for name, z in exact.points.items()}
                links = {k: Pose(at_step(z, 0), at_step(r, 0)) for k, (z, r) in exact.links.items()}
                return cls(points, links, exact.shapes, exact.guides, 0, exact.contacts)
        points = {name: complex(*xy) for name, xy in m.points.items()}
        return cls(
            points,
            dict.fromkeys(m.links, Pose()),
            {link: {name: points[name] for name in names} for link, names in m.links.items()},
            {s.name: (points[s.at], np.exp(1j * math.radians(s.angle))) for s in m.sliders},
            contacts=contacts(m.replace(lengths={}) if m.lengths and m.higher_pairs else m),
        )

    @classmethod
    def moving(cls, motion: Motion) -> "Poses":
        """Every step of a motion."""
        m = motion.mechanism
        if not motion.assembled.any():
            raise MechtutorError(f"there is nothing to draw at these positions: {motion.limits}")
        links = {FRAME: Pose()} | {name: motion.link(name).pose() for name in m.moving_links}
        points = {name: complex(*xy) for name, xy in m.points.items()}
        for name, owners in m.links_at.items():
            if owners and owners[0] != FRAME:
                points[name] = links[owners[0]].carry(m.shapes[owners[0]][name])
        shapes = {link: dict(shape) for link, shape in m.shapes.items()}
        guides = {slider.name: m.guide(slider.name) for slider in m.sliders}
        first = np.argmin(np.where(motion.assembled, abs(motion.phase), np.inf))
        return cls(points, links, shapes, guides, int(first), contacts(m))

    def carry(self, link: str, local: Any) -> Any:
        """Where a point fixed to a link is."""
        return self.links[link].carry(local)

    def relative(self, first: str, second: str) -> LinkMotion:
        """Where one link is in the axes of another."""
        a, b = (
            LinkMotion(0j, PointMotion(shift, 0j, 0j), turn, 0.0, 0.0)
            for shift, turn in (self.links[first], self.links[second])
        )
        return relative(a, b)

    def travel(self, slider: str, on: str, at: str) -> Array:
        """How far the point `at` is along a guide on the link `on`, at each step."""
        origin, along = self.guides[slider]
        return np.real((self.points[at] - self.carry(on, origin)) / (self.links[on].turn * along))


def cycle(mechanism: Mechanism, steps: int = 360) -> Motion:
    """Solve a `mechanism` for playing: until it repeats, or from one limit to the other.

    There are so many `steps` to a turn, and fewer in a cycle of more than 12 turns. Between limits
    they crowd towards the ends, so that the driver slows down and turns back.

    >>> import mechtutor as mt
    >>> bool(cycle(mt.load("hook-tilter").driven_by(3)).assembled.all())
    True
    """
    whole = cycle_of(mechanism)
    if not whole.locks:
        if whole.turns is None and (length := linkage_turns(mechanism)):
            once = phases(mechanism, steps * min(math.ceil(length), MAX_PLAYED), None, None)
            return solve_at(mechanism, once * length)
        if whole.turns is None or whole.turns == 1:
            return solve(mechanism, steps, warn=False)
        return solve(mechanism, steps * min(whole.turns, MAX_PLAYED), cycle=True, warn=False)
    turns = round((whole.high - whole.low) / math.tau)
    count = len(phases(mechanism, steps, None, None)) * min(max(turns, 1), MAX_PLAYED)
    motion = _between(mechanism, whole.low, whole.high, count)
    # Where two guides become parallel a point runs off to infinity, and is not followed there.
    away = [abs(motion.point(p).z - complex(*xy)) for p, xy in mechanism.points.items()]
    reach = np.max(away, axis=0) / mechanism.size
    if (reach > 100).any() and (reach < 2).sum() > 1:
        near = motion.phase[reach < 2]
        return _between(mechanism, near.min(), near.max(), count)
    return motion


def _between(m: Mechanism, low: float, high: float, steps: int) -> Motion:
    share = (1 - np.cos(np.pi * (np.arange(steps) + 0.5) / steps)) / 2
    return solve_at(m, low + (high - low) * share)


def timeline_of(motion: Motion) -> Timeline:
    """Label a motion's steps with how far the driver has gone, and choose how they are played."""
    m, drive = motion.mechanism, inputs(motion.mechanism)
    values = np.where(motion.assembled, driver_axis(motion)[0], np.nan)
    if not drive.lead:
        label = f"s = {{}} {m.unit}"
        return Timeline(values, label, digits=decimals(m.size), seconds=3, loop="rock")
    turns = (np.ptp(motion.phase) * len(motion) / max(len(motion) - 1, 1)) / math.tau
    if motion.limits or turns < 0.98 * (linkage_turns(m) or math.inf):
        return Timeline(values, "turned {}°", seconds=3, loop="rock")
    return Timeline(values, "turned {}°", seconds=5 * math.sqrt(turns))


def driver_positions(motion: Motion) -> Array:
    """The first crank's angle in degrees at each step, or the first cylinder's travel."""
    slider = motion.mechanism.drivers[0].slider if motion.mechanism.drivers else None
    return motion.slide(slider) if slider else motion.crank_angle
