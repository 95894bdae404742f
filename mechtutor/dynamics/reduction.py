"""Reduction to the first driver: one link that stands for the whole machine.

The reduced inertia J_r has the kinetic energy of all the links, and the reduced torque M_r has the
power of all the loads, springs, weights, dampers and friction. With a prime for d/dφ₁,

    J_r = Σ (m |r'|² + J φ'²),        M_r = Σ (F·r' + M φ').

If the first driver is a cylinder, read a mass in kg for J_r and a force in N for M_r.
"""

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from mechtutor.kinematics.motion import Motion
from mechtutor.model.display import html_table
from mechtutor.model.errors import MechanismWarning
from mechtutor.model.kinematic_chain import friction_by_pair
from mechtutor.model.mechanism import Mechanism
from mechtutor.model.rigid import dot

from .actions import (
    Transfer,
    applied,
    coordinate,
    damper_forces,
    is_crank,
    potential_energy,
    reduced_torque,
)
from .kinetostatics import driver_speeds, forces_in, most_positions
from .load_cycle import loaded_motion

__all__ = ["Reduction", "reduce"]

#: What tables and graphs call each share of a torque.
SHARES = {
    "load": "loads",
    "spring": "springs",
    "weight": "weights",
    "damper": "dampers",
    "friction": "friction",
    "inertia": "inertia",
}


@dataclass(frozen=True, eq=False, repr=False)
class Reduction:
    """A machine reduced to its first driver, made by `mechtutor.reduce`.

    Each array has a value for each position. For a cylinder, read metres, kg and N.

    Attributes
    ----------
    motion : Motion
        The positions.
    inertia : array
        J_r, in kg m².
    inertia_slope : array
        dJ_r/dφ₁, in kg m² a radian.
    torque : array
        M_r in N m, anticlockwise positive: all but the driver's own torque.
    inertia_by_link : dict of arrays
        Each link's share of J_r, in kg m².
    torque_by_kind : dict of arrays
        The shares of M_r, in N m: "load", "spring" and "weight", and where the machine has them
        "damper" and "friction".
    potential_energy : array
        That of the springs and the weights, in J.
    warnings : tuple of str
        What needs an explanation. Each has a `kind`.
    """

    motion: Motion
    inertia: np.ndarray
    inertia_slope: np.ndarray
    torque: np.ndarray
    inertia_by_link: Mapping[str, np.ndarray]
    torque_by_kind: Mapping[str, np.ndarray]
    potential_energy: np.ndarray
    warnings: tuple[str, ...] = ()

    @property
    def crank_angle(self) -> np.ndarray:
        """The first crank's angle in degrees, as in `Motion`."""
        return self.motion.crank_angle

    @property
    def position(self) -> np.ndarray:
        """The first crank's angle in radians, or the first cylinder's travel in metres."""
        return coordinate(self.motion.mechanism, self.motion.phase)

    def __repr__(self) -> str:
        return f"<Reduction of {self.motion.mechanism!r}: {len(self.motion)} positions>"

    def _repr_html_(self) -> str:
        m = self.motion.mechanism
        turns = is_crank(m)
        inertia, torque = ("inertia, kg m²", "torque, N m") if turns else ("mass, kg", "force, N")
        curves = {f"Reduced {inertia}": self.inertia}
        curves |= {f"– link {link}": share for link, share in self.inertia_by_link.items()}
        curves[f"Reduced {torque}"] = self.torque
        curves |= {f"– {SHARES[kind]}": y for kind, y in self.torque_by_kind.items() if y.any()}
        rows = [[name, np.fmin.reduce(y), np.fmax.reduce(y)] for name, y in curves.items()]
        title = f"{m.name or 'Mechanism'}, reduced to {m.drivers[0].link or m.drivers[0].slider}"
        return html_table(["", "least", "greatest"], rows, title, notes=self.warnings)


def reduce(
    mechanism: Mechanism,
    steps: int | None = None,
    *,
    angles: ArrayLike | None = None,
    travel: ArrayLike | None = None,
    cycle: bool = False,
    speed: ArrayLike | None = None,
    friction: bool = True,
    warn: bool = True,
) -> Reduction:
    """Find the reduced inertia and the reduced torque.

    Parameters
    ----------
    mechanism : Mechanism
        With its masses, loads, springs, dampers and friction.
    steps, angles, travel, cycle
        The positions, as for `mechtutor.forces`.
    speed : float, or one for each position
        The first driver's steady speed in rad/s, or m/s; by default the file's. Dampers depend on
        it, and so does friction, through the inertia forces.
    friction : bool
        False leaves out the file's friction.
    warn : bool
        False keeps the result's `warnings` from being raised as a MechanismWarning.

    Returns
    -------
    Reduction

    Examples
    --------
    >>> lever = Mechanism(
    ...     points={"O": (0, 0), "A": (500, 0)},
    ...     links={"frame": ["O"], "arm": ["O", "A"]},
    ...     drivers=["arm"],
    ...     masses={"arm": {"mass": 8, "centre": "A"}},
    ...     gravity=10,
    ... )
    >>> reduced = reduce(lever, angles=[0, 60])
    >>> reduced.inertia.round(9), reduced.torque.round(9)
    (array([2., 2.]), array([-40., -20.]))
    """
    most = most_positions(mechanism, reduced=True)
    motion, notes = loaded_motion(mechanism, steps, angles, travel, cycle, most)
    reduced = reduction_of(motion, speed, friction, notes)
    for note in reduced.warnings if warn else ():
        warnings.warn(note, MechanismWarning, stacklevel=2)
    return reduced


def reduction_of(
    motion: Motion, speed: ArrayLike | None, friction: bool, notes: Sequence[str]
) -> Reduction:
    """Reduce a motion that is solved already. Its warnings begin with the `notes`."""
    transfer = Transfer(motion)
    speeds, sense = driver_speeds(transfer, speed)
    zero = np.where(transfer.motion.assembled, 0.0, np.nan)
    shares, slope = {}, zero
    for link, mass, inertia, centre in transfer.masses():
        turning = transfer.links[link]
        shares[link] = mass * np.abs(centre.v) ** 2 + inertia * turning.omega**2
        slope = slope + 2 * mass * dot(centre.v, centre.a)
        slope = slope + 2 * inertia * turning.omega * turning.epsilon
    torques = dict.fromkeys(("load", "spring", "weight"), zero)
    for action in (*applied(transfer, sense), *damper_forces(transfer, speeds)):
        torques[action.kind] = torques.get(action.kind, zero) + reduced_torque(transfer, action)
    if friction and friction_by_pair(transfer.m):
        # The reactions are not kept, so any number of positions can be taken a part at a time.
        size, rubbing, notes = most_positions(transfer.m) // 8 + 1, [], list(notes)
        for i, part in enumerate(motion.parts(size) if len(motion) > size else [motion]):
            found = forces_in(part, speeds[i * size : (i + 1) * size])
            rubbing.append(found.friction_torque)
            notes += [note for note in found.warnings if note not in notes]
        torques["friction"] = np.concatenate(rubbing)
    return Reduction(
        motion=transfer.motion,
        inertia=sum(shares.values(), zero),
        inertia_slope=slope,
        torque=sum(torques.values(), zero),
        inertia_by_link=shares,
        torque_by_kind=torques,
        potential_energy=potential_energy(transfer),
        warnings=tuple(notes),
    )
