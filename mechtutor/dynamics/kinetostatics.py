"""Kinetostatics: the reactions in every pair, and the torque that drives a given motion.

By d'Alembert's principle each link is in equilibrium once its inertia force and torque are added
to its loads. The groups are solved last first, each handing its reactions on to the links that
carry it, until only the drivers are left.
"""

import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from mechtutor.kinematics.limits import driver_position
from mechtutor.kinematics.motion import Motion
from mechtutor.kinematics.solver import solve
from mechtutor.model.errors import MechanismWarning, MechtutorError, Remark
from mechtutor.model.inputs import inputs
from mechtutor.model.kinematic_chain import friction_by_pair
from mechtutor.model.masses_and_loads import Friction
from mechtutor.model.mechanism import FRAME, Mechanism
from mechtutor.model.parts import Joint
from mechtutor.model.rigid import Values
from mechtutor.structure.assur import decompose
from mechtutor.structure.loops import contacts

from .actions import (
    Action,
    Transfer,
    applied,
    damper_forces,
    inertia_forces,
    is_crank,
    rate,
    steady_speed,
)
from .equilibrium import Balance, Pair, Wrench, balance
from .force_analysis import Forces
from .lever import lever_moments
from .load_cycle import loaded_motion

__all__ = ["forces"]

#: The memory that one call may take, which leaves room within 4 GB.
MAX_BYTES = 2_850_000_000

#: Links that are solved together: their label, their names and their pairs.
Stage = tuple[str, tuple[str, ...], tuple[Joint, ...]]


def forces(
    mechanism: Mechanism,
    steps: int | None = None,
    *,
    angles: ArrayLike | None = None,
    travel: ArrayLike | None = None,
    cycle: bool = False,
    speed: ArrayLike | None = None,
    acceleration: ArrayLike = 0.0,
    friction: bool = True,
    warn: bool = True,
) -> Forces:
    """Find the reactions in every pair, and the driving torque.

    Parameters
    ----------
    mechanism : Mechanism
        With its masses, loads, springs, dampers and friction.
    steps, angles, travel
        The positions, as for `mechtutor.solve`: a count, degrees, or the file's unit.
    cycle : bool
        Spread the steps over all the turns after which the motion and the loads repeat.
    speed, acceleration : float, or one for each position
        Of the first driver, in rad/s and rad/s², or for a cylinder in m/s and m/s². By default it
        runs steadily as the file says. ``speed=0`` gives the statics.
    friction : bool
        False leaves out the file's friction.
    warn : bool
        False keeps the result's `warnings` from being raised as a MechanismWarning.

    Returns
    -------
    Forces
        A position with no answer is NaN.

    Examples
    --------
    >>> press = Mechanism(
    ...     points={"O": (0, 0), "A": (0, 30), "B": (40, 0)},
    ...     links={"frame": ["O"], "crank": ["O", "A"], "rod": ["A", "B"], "ram": ["B"]},
    ...     sliders=[{"link": "ram", "at": "B", "angle": 0}],
    ...     drivers=["crank"],
    ...     loads=[{"link": "ram", "at": "B", "force": (1000, 0)}],
    ... )
    >>> result = forces(press, angles=90)
    >>> result.driving_torque.round(9), result.reaction("ram", "B").round(9)
    (array([30.]), array([[-1000.,   750.]]))
    """
    most = most_positions(mechanism)
    motion, notes = loaded_motion(mechanism, steps, angles, travel, cycle, most)
    result = forces_in(motion, speed, acceleration, friction, notes)
    steady = np.ndim(0 if speed is None else speed) == np.ndim(acceleration) == 0
    if steady and angles is None and travel is None and len(motion) < 360 * (motion.turns or 1):
        result = _with_hidden_partings(result, cycle, speed, acceleration, friction)
    if (locks := self_locking(result)) and np.isnan(result.driving_torque).all():
        raise MechtutorError(" ".join(locks))
    for note in result.warnings if warn else ():
        warnings.warn(note, MechanismWarning, stacklevel=2)
    return result


def _with_hidden_partings(result: Forces, cycle: bool, *running: Any) -> Forces:
    """Look every degree for a follower that leaves its cam, since few steps can miss that."""
    m = result.mechanism
    if not can_part(m):
        return result
    found = separations(solve(m, cycle=cycle, warn=False), *running)
    kept = [note for note in result.warnings if getattr(note, "kind", "") != "separation"]
    return replace(result, warnings=(*kept, *found)) if found else result


def can_part(m: Mechanism) -> bool:
    """Whether some pair can only push."""
    return any(pair.one_sided for pair in contacts(m).values())


def separations(motion: Motion, *running: Any) -> list[str]:
    """The warnings that a follower leaves its cam, for the arguments of `forces_in`."""
    notes = forces_in(motion, *running).warnings
    return [note for note in notes if getattr(note, "kind", "") == "separation"]


def self_locking(result: Forces) -> list[str]:
    """The warnings that say where friction locks the mechanism."""
    return [note for note in result.warnings if getattr(note, "kind", "") == "self-locking"]


def forces_in(
    motion: Motion,
    speed: ArrayLike | None = None,
    acceleration: ArrayLike = 0.0,
    friction: bool = True,
    notes: Iterable[str] = (),
) -> Forces:
    """The forces in a motion that is solved already. Its warnings begin with the `notes`."""
    m, transfer = motion.mechanism, Transfer(motion)
    speeds, sense = driver_speeds(transfer, speed)
    accelerations = _each("acceleration", acceleration, len(motion))
    actions = (
        *applied(transfer, sense),
        *damper_forces(transfer, speeds),
        *inertia_forces(transfer, speeds, accelerations),
    )
    solved = balance_groups(transfer, actions, friction_by_pair(m) if friction else {}, sense)
    zero = _zero(transfer)
    drives = {effort: x for found in solved.values() for effort, x in found.efforts.items()}
    by_name = {effort.name: effort.scale * x for effort, x in drives.items()}
    gearing = _gearing(m)
    efforts = {name: by_name[name] for name in gearing}
    torque = sum((ratio * efforts[name] for name, ratio in gearing.items()), zero)
    losses: dict[str, np.ndarray] = {}
    for found in solved.values():
        for joint, loss in found.friction.items():
            losses[joint.name] = losses.get(joint.name, 0) + loss
    moments = lever_moments(transfer, actions)
    lever = zero - sum(moments.values()) - sum(losses.values())
    singular = np.any([found.singular for found in solved.values()], axis=0)
    return Forces(
        motion=motion,
        speed=speeds,
        driving_torque=np.where(singular, lever, torque),
        lever_torque=lever,
        efforts=efforts,
        reactions=_by_link(m, list(solved.values())),
        by_joint={j: w for found in solved.values() for j, w in found.reactions.items()},
        actions=(
            *actions,
            *(
                Action("drive", effort.name, link, *effort.unit.times(sign * x))
                for effort, x in drives.items()
                for sign, link in zip((-1, 1), effort.links, strict=True)
            ),
        ),
        lever_moments=moments,
        friction_by_pair=losses,
        warnings=(*notes, *_remarks(motion, solved, np.isfinite(zero), bool(actions))),
    )


def balance_groups(
    transfer: Transfer,
    actions: Sequence[Action],
    rough: Mapping[str, Friction],
    sense: Values,
    linear: bool = False,
) -> dict[str, Balance]:
    """Balance the groups, last first, with friction in the `rough` pairs. The keys are labels.

    If `linear`, teeth do not push their gears apart.
    """
    loads = _resultants(transfer, actions, _zero(transfer))
    solved: dict[str, Balance] = {}
    for label, links, joints in reversed(_stages(transfer.m)):
        pairs = [Pair(transfer, joint, rough.get(joint.name), sense, linear) for joint in joints]
        solved[label] = found = balance(transfer, links, pairs, loads)
        between = [(joint.links, wrench) for joint, wrench in found.reactions.items()]
        between += [(effort.links, effort.unit.times(x)) for effort, x in found.efforts.items()]
        for (first, second), wrench in between:
            loads[first] = loads[first].plus(wrench.times(-1))
            loads[second] = loads[second].plus(wrench)
    return solved


def _zero(transfer: Transfer) -> np.ndarray:
    """Zero, or NaN with no velocities: at a limit of the driver the links have only a position."""
    moving = np.isfinite(sum(link.omega + link.origin.v for link in transfer.links.values()))
    return np.where(moving, 0.0, np.nan)


def driver_speeds(transfer: Transfer, speed: ArrayLike | None) -> tuple[np.ndarray, np.ndarray]:
    """The first driver's speed at each position, and the sense in which it moves or would."""
    steady = steady_speed(transfer.m)
    speeds = _each("speed", steady if speed is None else speed, len(transfer.motion))
    return speeds, np.where(speeds == 0, transfer.sense, np.sign(speeds))


def _each(name: str, value: ArrayLike, count: int) -> np.ndarray:
    """An option as an array with a value for each position."""
    try:
        values = np.broadcast_to(np.asarray(value, dtype=float), count)
    except (TypeError, ValueError):
        values = np.array([np.nan])
    if not (np.abs(values) < 1e15).all():
        raise MechtutorError(
            f"give the {name} as one finite number, or as one for each of the {count} positions."
        )
    return values


def _is_redundant(m: Mechanism) -> bool:
    return 2 * len(m.joints) + len(m.higher_pairs) + len(m.drivers) > 3 * len(m.moving_links)


def _stages(m: Mechanism) -> list[Stage]:
    """The drivers and groups. If a constraint is redundant, all are one stage."""
    groups = decompose(m).solving
    if _is_redundant(m):
        return [("", m.moving_links, tuple(joint for group in groups for joint in group.joints))]
    return [(group.label, group.links, group.joints) for group in groups]


def most_positions(m: Mechanism, *, reduced: bool = False) -> int:
    """The most positions at which the forces are found in one call, or are only `reduced`.

    The bytes for a link and for an entry of the largest group's matrix are measured ones.
    """
    acting = 2 * len(m.masses) + len(m.loads) + 2 * len(m.springs) + 2 * len(m.dampers)
    links = len(m.links) + acting // 4
    if reduced:
        return MAX_BYTES // (160 * links)
    entries = max(((2 * len(joints) + 1) ** 2 for *_, joints in _stages(m)), default=1)
    return MAX_BYTES // (280 * links + (40 if m.friction else 25) * entries)


def _resultants(
    transfer: Transfer, actions: Sequence[Action], zero: np.ndarray
) -> dict[str, Wrench]:
    """The sum of the actions on each link, at its first point."""
    sums = {link: Wrench(transfer.point(link).z, zero + 0j, zero) for link in transfer.links}
    for action in actions:
        sums[action.link] = sums[action.link].plus(Wrench(action.at, action.force, action.torque))
    return sums


def _gearing(m: Mechanism) -> dict[str, float]:
    """How far each driver moves, in radians or metres, for a unit of the first one's motion."""
    drive = inputs(m)
    rates = {crank.link: crank.rate for crank in (*drive.cranks, *drive.motors)}
    rates |= {name: travel * m.metres for name, travel in drive.cylinders.items()}
    names = (str(driver.link or driver.slider) for driver in m.drivers)
    return {name: rates[name] / rate(m) for name in names}


def _by_link(m: Mechanism, solved: Sequence[Balance]) -> dict[str, dict[str, Wrench]]:
    """What each pair puts on each of its links. A compound hinge's pin adds its hinges up."""
    found: dict[str, dict[str, Wrench]] = {link: {} for link in (*m.moving_links, FRAME)}
    for stage in reversed(solved):
        for joint, wrench in stage.reactions.items():
            for link, own in zip(joint.links, (wrench.times(-1), wrench), strict=True):
                before = found[link].get(joint.name)
                found[link][joint.name] = before.plus(own) if before else own
    return found


def _remarks(
    motion: Motion, solved: dict[str, Balance], moving: np.ndarray, loaded: bool
) -> Iterator[Remark]:
    if not loaded:
        yield Remark(
            "nothing loads the mechanism, so every force is zero. Add [masses] or [[loads]].",
            "unloaded",
        )
    elif _is_redundant(motion.mechanism):
        yield Remark(
            "a constraint is redundant, so equilibrium alone does not fix the reactions: they "
            "depend on stiffness and fit. Those given are the least that balance the loads.",
            "redundant",
        )
    yield from _partings(motion, solved)
    for label, found in solved.items():
        group = label or ", ".join(group.label for group in decompose(motion.mechanism).groups)
        if (dead := found.singular & moving).any():
            yield Remark(
                f"group {group} is at a dead point at {_where(motion, dead)}, where its reactions "
                "are unbounded or indeterminate. They have no values there, nor have those in the "
                "links that carry it.",
                "dead-point",
            )
        if found.locked.any():
            yield Remark(
                f"group {group} self-locks at {_where(motion, found.locked)}: friction grows "
                "faster than the driving force, so no effort can move it, and the forces have no "
                "values. Lower the friction or the pressure angle.",
                "self-locking",
            )


def _partings(motion: Motion, solved: Mapping[str, Balance]) -> Iterator[Remark]:
    """Say where a pair that can only push would have to pull."""
    pushing = {pair.joint for pair in contacts(motion.mechanism).values() if pair.one_sided}
    unknowns = {joint: x for found in solved.values() for joint, x in found.unknowns.items()}
    for joint in (joint for joint in unknowns if joint in pushing):
        noise = 1e-9 * max(
            np.fmax.reduce(np.abs(x), axis=None, initial=0) for x in unknowns.values()
        )
        if (pulls := unknowns[joint][0] < -noise).any():
            yield Remark(
                f'follower "{joint.links[1]}" would leave cam "{joint.links[0]}" at '
                f'{_where(motion, pulls)}: pair "{joint.name}" would have to pull, with up to '
                f"{-np.nanmin(unknowns[joint]):.4g} N. The motion and the forces given hold only "
                "while the two touch. Add a stronger spring, run slower, or use a groove.",
                "separation",
            )


def _where(motion: Motion, chosen: np.ndarray) -> str:
    """Name some positions by their runs: "0°, 170° to 190°"."""
    m = motion.mechanism
    at, unit = driver_position(m, motion.phase), "°" if is_crank(m) else f" {m.unit}"
    index = np.flatnonzero(chosen)
    runs = np.split(index, np.flatnonzero(np.diff(index) > 1) + 1)
    words = [
        " to ".join(f"{round(at[i], 2) + 0.0:g}{unit}" for i in sorted({run[0], run[-1]}))
        for run in runs
    ]
    return ", ".join(words[:6]) + (", …" if words[6:] else "")
