"""The flywheel that keeps a machine's speed within a given unevenness.

A constant driving torque does the loads' work over a cycle. Let A(φ) be the excess work since the
cycle began. By the energy equation, ½ (J_f + J_r) ω² = T₀ + A. The speed is to touch ω_max and
ω_min and never pass them, so

    T₀ − ½ J_f ω_max² = min(½ J_r ω_max² − A),      T₀ − ½ J_f ω_min² = max(½ J_r ω_min² − A).

These are the two tangents of Wittenbauer's diagram. Subtracting them gives J_f exactly, since
½ (ω_max² − ω_min²) = δ ω², with ω their mean and δ = (ω_max − ω_min) / ω.
"""

from dataclasses import dataclass

import numpy as np

from mechtutor.model.arguments import positive
from mechtutor.model.display import html_table
from mechtutor.model.errors import MechtutorError
from mechtutor.model.mechanism import Mechanism

from .actions import steady_speed
from .equation_of_motion import allow_for_friction, require_inertia
from .reduced_model import reduced_model

__all__ = ["Flywheel", "flywheel"]


@dataclass(frozen=True, eq=False, repr=False)
class Flywheel:
    """A flywheel on the first crank, and the steady cycle that it gives, from the sketch on."""

    mechanism: Mechanism
    #: In kg m², besides the inertia that the links have. It is 0 if they have enough.
    inertia: float
    #: (ω_max − ω_min) / ω: as asked, or less if no flywheel is needed.
    unevenness: float
    #: The constant torque that keeps the cycle steady, in N m.
    driving_torque: float
    crank_angle: np.ndarray
    #: The work of the drive and the loads since the sketch, in J.
    excess_work: np.ndarray
    #: J_r without the flywheel, in kg m².
    reduced_inertia: np.ndarray
    #: In rad/s, anticlockwise positive.
    speed: np.ndarray

    def __repr__(self) -> str:
        return f"<Flywheel of {self.inertia:.5g} kg m² for δ = {self.unevenness:.4g}>"

    def _repr_html_(self) -> str:
        rows = [
            ["Flywheel on the crank, kg m²", self.inertia],
            ["Unevenness δ", self.unevenness],
            ["Constant driving torque, N m", self.driving_torque],
            ["Range of the excess work, J", float(np.ptp(self.excess_work))],
            ["Least speed, rad/s", float(np.abs(self.speed).min())],
            ["Greatest speed, rad/s", float(np.abs(self.speed).max())],
        ]
        return html_table(["", "value"], rows, self.mechanism.name)


def flywheel(mechanism: Mechanism, unevenness: float) -> Flywheel:
    """Size the flywheel for an unevenness δ, at the mean speed that the driver's rpm gives.

    On a shaft that turns u times as fast as the crank, divide its inertia by u².
    """
    from scipy.integrate import cumulative_trapezoid
    from scipy.optimize import brentq

    delta = positive("unevenness", unevenness)
    if delta >= 2:
        raise MechtutorError(
            f"an unevenness of {delta:g} would stop the crank. Give a fraction, such as 0.05."
        )
    model = reduced_model(mechanism)
    if not model.period:
        cause = model.table.motion.limits or "motion of this one does not repeat."
        raise MechtutorError(f"a flywheel needs a machine that runs round and round. The {cause}")
    allow_for_friction(mechanism, model.table.position)
    table, mean = model.table, steady_speed(mechanism)
    onwards = slice(None, None, 1 if mean > 0 else -1)
    angle, inertia = table.position[onwards], table.inertia[onwards]
    work = cumulative_trapezoid(table.torque_by_kind["load"][onwards], angle, initial=0)
    torque = -work[-1] / (angle[-1] - angle[0])
    potential = table.potential_energy[onwards]
    excess = work + torque * (angle - angle[0]) - (potential - potential[0])

    def tangents(delta: float) -> tuple[float, float]:
        upper = np.min(inertia * (mean * (1 + delta / 2)) ** 2 / 2 - excess)
        return upper, np.max(inertia * (mean * (1 - delta / 2)) ** 2 / 2 - excess)

    def shortfall(delta: float) -> float:
        upper, lower = tangents(delta)
        return lower - upper

    added = max(0.0, shortfall(delta) / (delta * mean**2))
    require_inertia(model, added)
    if not added:
        delta = brentq(shortfall, 0, delta) if shortfall(0) > 0 else 0.0
    energy = tangents(delta)[0] + added * (mean * (1 + delta / 2)) ** 2 / 2
    speed = np.copysign(np.sqrt(2 * (energy + excess) / (added + inertia)), mean)
    return Flywheel(
        mechanism, added, delta, torque + 0.0, table.crank_angle[onwards], excess, inertia, speed
    )
