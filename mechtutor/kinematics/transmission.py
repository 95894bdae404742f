"""A group's margin, pressure angles and transmission angle, at each position of a motion."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property, reduce
from operator import xor

import numpy as np

from mechtutor.model.inputs import inputs
from mechtutor.model.pairs import kind_of
from mechtutor.model.parts import Joint
from mechtutor.model.rigid import between_lines
from mechtutor.structure.groups import Group
from mechtutor.structure.loops import Given, LoopEquations, Polygons

from .continuation import MAX_ENTRIES
from .motion import Motion


class Measures:
    """One `group` in one `motion`. Each measure is worked out when it is first asked for."""

    def __init__(self, motion: Motion, group: Group) -> None:
        self.motion, self.group = motion, group

    def _linearised(self) -> Iterator["Linearised"]:
        """The equations at as many positions at a time as fit in memory with ease."""
        size = max(8, MAX_ENTRIES // (2 + len(self.group.links)) ** 2)
        loops = None
        for part in self.motion.parts(size):
            yield (linearised := Linearised(part, self.group, loops))
            loops = linearised.loops

    @cached_property
    def _middle(self) -> Joint:
        """A dyad's inner pair. Any other is a driver's, within one of its two bodies."""
        pushed = {driver.slider for driver in self.motion.mechanism.drivers}
        turned = [set(motor) for motor in self.group.motors]
        inner = self.group.inner
        return next(j for j in inner if j.name not in pushed and set(j.links) not in turned)

    @cached_property
    def transmission_angle(self) -> np.ndarray | None:
        """μ in degrees, or None for a group that is not a dyad."""
        motion, group = self.motion, self.group
        if group.kind is None:
            return None
        middle = self._middle
        centre = _place(motion, middle.point)
        hinges = [_place(motion, joint.point) for joint in group.outer if kind_of(joint).turns]
        sliders = (joint for joint in (middle, *group.outer) if kind_of(joint).slides)
        guides = [motion.guide(joint.name)[1] @ [1, 1j] for joint in sliders]
        if group.kind == "RRR":
            first, second = hinges[0] - centre, hinges[1] - centre
        elif len(guides) == 2:
            first, second = guides
        else:  # a hinge swings square to its radius, and a block runs along its guide
            first, second = 1j * ([*hinges, centre][1] - hinges[0]), guides[0]
        return np.degrees(np.abs(np.angle(first.conj() * second)))

    @cached_property
    def margin(self) -> np.ndarray:
        """How far the group is from a singularity."""
        if (mu := self.transmission_angle) is not None:
            return np.sin(np.radians(mu))
        if len(self.group.links) == 1 and self.group.stand_ins:  # a dyad, with its stand-in
            return np.cos(np.radians(np.min(list(self.pressure_angles.values()), axis=0)))
        return np.concatenate([part.margin() for part in self._linearised()])

    @cached_property
    def pressure_angles(self) -> dict[str, np.ndarray]:
        """The pressure angles in degrees, by the pair at which each is measured."""
        if (mu := self.transmission_angle) is None:
            parts = [part.pressure_angles() for part in self._linearised()]
            return {pair: np.concatenate([part[pair] for part in parts]) for pair in parts[0]}
        return {self._middle.name: np.abs(90 - mu)}


class Linearised:
    """A group's loop equations, differentiated at each position of a motion."""

    def __init__(self, motion: Motion, group: Group, loops: LoopEquations | None = None) -> None:
        m = motion.mechanism
        self.motion, self.group = motion, group
        self.loops = loops = loops or LoopEquations(m, group.links, group.joints)
        earlier = {link for joint in group.outer for link in joint.links}
        state = inputs(m).at(motion.phase)
        state.links = {link: motion.link(link) for link in earlier}
        self.given = loops.given(state)
        self.q = loops.coordinates({link: motion.link(link) for link in (*group.links, *earlier)})
        polygons = loops.at(self.given, self.q)
        self.jacobian, self._turns = np.nan_to_num(polygons.jacobian), polygons.r[: loops.angles]

    def margin(self) -> np.ndarray:
        """How far the group is from a singularity.

        With the columns of the Jacobian scaled to unit length, its least singular value σ depends
        on neither size nor numbering. For a dyad σ² = 1 − |cos μ|, which gives sin μ.
        """
        lengths = np.maximum(np.linalg.norm(self.jacobian, axis=1, keepdims=True), 1e-6)
        least = np.linalg.svd(self.jacobian / lengths, compute_uv=False).min(axis=1, initial=1)
        return np.where(self.motion.assembled, least * np.sqrt(2 - least**2), np.nan)

    def pressure_angles(self) -> dict[str, np.ndarray]:
        """The angles in degrees at each higher pair, and at the inner end of each leg."""
        motion, loops, still = self.motion, self.loops, np.zeros_like(self.q)
        angles = {pair.name: self._at_contact(i) for i, pair in enumerate(loops.constraints)}
        pushes = []
        for pair, foot, tip, link in self._legs():
            # The leg's outer pair is pushed along it, and the rest are held.
            along, given = _place(motion, tip) - _place(motion, foot), self._held()
            given.points[1, :, pair] = along
            pushes.append((Polygons(loops, given, self.q, self._turns), along, tip, link))
        rates = self._closing([pushed.gaps(still) for pushed, *_ in pushes]) if pushes else ()
        for (pushed, along, tip, link), rate in zip(pushes, rates, strict=True):
            moved = pushed.motions(rate, only=link)[link].velocity(loops.m.shapes[link][tip])
            angles[tip] = np.fmax(between_lines(along, moved), angles.get(tip, np.nan))
        return angles

    def _legs(self) -> Iterator[tuple[int, str, str, str]]:
        """Each leg's outer pair, by its number and its point; its inner end; and a link there."""
        group, loops, own = self.group, self.loops, set(self.group.links)
        cylinders = [set(j.links) for j in group.inner if j.name in loops.driven]
        higher, joints = {pair.name for pair in loops.constraints}, group.joints
        on: dict[str, set[int]] = defaultdict(set)
        for i, joint in enumerate(joints):
            for link in joint.links:
                on[link].add(i)
        lower = (joint for joint in group.outer if joint.name not in higher)
        for pair, outer in enumerate(lower, start=len(loops.layout.touched)):
            leg = own.intersection(outer.links)
            for cylinder in cylinders:
                leg |= cylinder if leg & cylinder else set()
            ends = [joints[i] for i in sorted(reduce(xor, (on[link] for link in leg)))]
            tips = {j.point for j in ends} - {outer.point}
            if len(tips) == 1 and not any(kind_of(j).slides for j in ends) and len(leg) <= 2:
                (tip,) = tips
                yield pair, outer.point, tip, next(j.links[0] for j in ends if j.point == tip)

    def _at_contact(self, index: int) -> np.ndarray:
        """A higher pair's own pressure angle, or else that of a push along its normal."""
        pair = self.loops.constraints[index]
        contact = self.motion.contact(pair.name)
        if not np.isnan(contact.pressure_angle).all():
            return contact.pressure_angle
        gaps = np.zeros(self.jacobian.shape[:2])
        gaps[:, index - len(self.loops.constraints)] = 1
        links = self.loops.motions(self._held(), self.q, self._closing([gaps])[0])
        at, normal = contact.point, contact.normal
        moved = sum(
            sign * (links[k].origin.v + 1j * links[k].omega * (at @ [1, 1j] - links[k].origin.z))
            for sign, k in zip((-1, 1), pair.links, strict=True)
            if k in links
        )
        return between_lines(normal @ [1, 1j], moved)

    def _held(self) -> Given:
        """The earlier links, at rest."""
        given = Given(*(np.zeros_like(array) for array in self.given))
        for held, moving in zip(given, self.given, strict=True):
            held[0] = moving[0]
        return given

    def _closing(self, gaps: list[np.ndarray]) -> np.ndarray:
        """For each of several ways in which the gaps open, the q' that closes them."""
        return np.moveaxis(-self._inverse @ np.stack(gaps, axis=-1), -1, 0)

    @cached_property
    def _inverse(self) -> np.ndarray:
        try:
            return np.linalg.inv(self.jacobian)
        except np.linalg.LinAlgError:  # singular somewhere, or not square
            return np.linalg.pinv(self.jacobian, 1e-16)


def _place(motion: Motion, point: str) -> np.ndarray:
    return motion.position(point).view(complex)[:, 0]
