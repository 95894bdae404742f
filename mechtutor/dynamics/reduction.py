"""Reduction to the first driver: one link that stands for the whole machine.

The reduced inertia J_r has the kinetic energy of all the links, and the reduced torque M_r has the
power of all the loads, springs and weights. With a prime for d/dφ₁,

    J_r = Σ (m |r'|² + J φ'²),        M_r = Σ (F·r' + M φ').

If the first driver is a cylinder, read a mass in kg for J_r and a force in N for M_r.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from mechtutor.kinematics.motion import Motion
from mechtutor.kinematics.solver import solve
from mechtutor.model.display import html_table
from mechtutor.model.mechanism import Mechanism
from mechtutor.model.rigid import dot

from .actions import Transfer, applied, coordinate, is_crank, potential_energy, reduced_torque

__all__ = ["Reduction", "reduce"]


@dataclass(frozen=True, eq=False, repr=False)
class Reduction:
    """A machine reduced to its first driver. Each array has a value for each position."""

    motion: Motion
    #: J_r, in kg m².
    inertia: np.ndarray
    #: dJ_r/dφ₁, in kg m² a radian.
    inertia_slope: np.ndarray
    #: M_r in N m, anticlockwise positive. The driver's own torque and friction are not in it.
    torque: np.ndarray
    #: Each link's share of J_r.
    inertia_by_link: Mapping[str, np.ndarray]
    #: The shares of M_r that come from each kind of action: "load", "spring" and "weight".
    torque_by_kind: Mapping[str, np.ndarray]
    #: The energy of the springs and the weights, in J.
    potential_energy: np.ndarray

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
        curves |= {f"– {kind}s": part for kind, part in self.torque_by_kind.items() if part.any()}
        rows = [[name, np.fmin.reduce(y), np.fmax.reduce(y)] for name, y in curves.items()]
        title = f"{m.name or 'Mechanism'}, reduced to {m.drivers[0].link or m.drivers[0].slider}"
        return html_table(["", "least", "greatest"], rows, title)


def reduce(
    mechanism: Mechanism,
    steps: int | None = None,
    *,
    angles: ArrayLike | None = None,
    travel: ArrayLike | None = None,
    warn: bool = True,
) -> Reduction:
    """Find the reduced inertia and torque, at positions chosen as for `mechtutor.solve`.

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
    transfer = Transfer(solve(mechanism, steps, angles=angles, travel=travel, warn=warn))
    zero = np.where(transfer.motion.assembled, 0.0, np.nan)
    shares, slope = {}, zero
    for link, mass, inertia, centre in transfer.masses():
        turning = transfer.links[link]
        shares[link] = mass * np.abs(centre.v) ** 2 + inertia * turning.omega**2
        slope = slope + 2 * mass * dot(centre.v, centre.a)
        slope = slope + 2 * inertia * turning.omega * turning.epsilon
    torques = dict.fromkeys(("load", "spring", "weight"), zero)
    for action in applied(transfer):
        torques[action.kind] = torques[action.kind] + reduced_torque(transfer, action)
    return Reduction(
        motion=transfer.motion,
        inertia=sum(shares.values(), zero),
        inertia_slope=slope,
        torque=sum(torques.values(), zero),
        inertia_by_link=shares,
        torque_by_kind=torques,
        potential_energy=potential_energy(transfer),
    )
