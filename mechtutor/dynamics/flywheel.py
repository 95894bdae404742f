"""The flywheel that keeps a machine's speed within a given unevenness.

A constant driving torque does the loads' work over a cycle. Let A(φ) be the excess work since the
cycle began. By the energy equation, ½ (J_f + J_r) ω² = T₀ + A. The speed is to touch ω_max and
ω_min and never pass them, so

    T₀ − ½ J_f ω_max² = min(½ J_r ω_max² − A),      T₀ − ½ J_f ω_min² = max(½ J_r ω_min² − A).

These are the two tangents of Wittenbauer's diagram. Subtracting them gives J_f exactly, since
½ (ω_max² − ω_min²) = δ ω², with ω their mean and δ = (ω_max − ω_min) / ω.

Dampers and friction take work that depends on the speed, and through the inertia forces on the
acceleration. They are found for a steady speed first, and then for each motion that results, until
that settles.
"""

import warnings
from dataclasses import dataclass

import numpy as np

from mechtutor.model.arguments import positive
from mechtutor.model.display import html_table
from mechtutor.model.errors import MechanismWarning, MechtutorError
from mechtutor.model.mechanism import Mechanism
from mechtutor.model.rigid import Values

from .actions import Transfer, damper_forces, reduced_torque, steady_speed
from .equation_of_motion import require_inertia
from .kinetostatics import can_part, forces_in, self_locking, separations
from .reduced_model import ReducedModel, reduced_model

__all__ = ["Flywheel", "flywheel"]

#: The most rounds in which the losses are looked for to settle. A few are usual.
ROUNDS = 200


@dataclass(frozen=True, eq=False, repr=False)
class Flywheel:
    """A flywheel on the first crank and the steady cycle that it gives, made by `flywheel`.

    The arrays run from the sketch through all the turns after which motion and loads repeat.

    Attributes
    ----------
    mechanism : Mechanism
        The machine that it is for.
    inertia : float
        In kg m², besides the inertia that the links have. It is 0 if they have enough.
    unevenness : float
        (ω_max − ω_min) / ω: as asked, or less if no flywheel is needed.
    driving_torque : float
        The constant torque that keeps the cycle steady, in N m.
    crank_angle : array
        In degrees from +x.
    excess_work : array
        The work of the drive, the loads, dampers and friction since the sketch, in J.
    reduced_inertia : array
        J_r without the flywheel, in kg m².
    speed : array
        In rad/s, anticlockwise positive.
    """

    mechanism: Mechanism
    inertia: float
    unevenness: float
    driving_torque: float
    crank_angle: np.ndarray
    excess_work: np.ndarray
    reduced_inertia: np.ndarray
    speed: np.ndarray

    @property
    def turned(self) -> np.ndarray:
        """The degrees that the crank has turned from the sketch, in its own direction."""
        return np.abs(self.crank_angle - self.crank_angle[0])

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
    """Size the flywheel for an unevenness, at the mean speed that the driver's rpm gives.

    On a shaft that turns u times as fast as the crank, divide its inertia by u².

    Parameters
    ----------
    mechanism : Mechanism
        With its masses, loads, springs, dampers and friction. Its crank must turn fully.
    unevenness : float
        δ = (ω_max − ω_min) / ω, a fraction such as 0.05.

    Returns
    -------
    Flywheel
    """
    delta = positive("unevenness", unevenness)
    if delta >= 2:
        raise MechtutorError(
            f"an unevenness of {delta:g} would stop the crank. Give a fraction, such as 0.05."
        )
    model = reduced_model(mechanism)
    if not model.period:
        if limits := model.table.motion.limits:
            raise MechtutorError(f"a flywheel needs a machine that runs round and round: {limits}")
        raise MechtutorError(
            "a flywheel needs a machine that runs round and round, and in this one the motion or "
            "the loads do not repeat."
        )
    for note in model.table.warnings:
        warnings.warn(note, MechanismWarning, stacklevel=2)
    wheel, speed, acceleration = _settled(model, delta)
    for note in separations(model.table.motion, speed, acceleration) if can_part(mechanism) else ():
        warnings.warn(note, MechanismWarning, stacklevel=2)
    return wheel


def _settled(model: ReducedModel, delta: float) -> tuple[Flywheel, np.ndarray, np.ndarray]:
    """The flywheel, and the driver's speed and acceleration at the positions of the table."""
    table, share, before = model.table, 1.0, np.inf
    lossy = model.rubs or model.mechanism.dampers
    losses = _losses(model, steady_speed(model.mechanism), 0.0) if lossy else 0 * table.position
    for _ in range(ROUNDS):
        wheel = _sized(model, delta, losses)
        speed = wheel.speed[:: int(model.sense)]
        net = wheel.driving_torque + table.torque + losses - table.inertia_slope * speed**2 / 2
        total = table.inertia + wheel.inertia
        acceleration = np.nan_to_num(net / np.where(total, total, np.inf))
        step = _losses(model, speed, acceleration) - losses if lossy else losses
        if (change := np.abs(step).mean()) <= 1e-7 * np.abs(losses).mean():
            return wheel, speed, acceleration
        share, before = share / 2 if change > before else share, change
        losses = losses + share * step
    raise MechtutorError(
        f"at an unevenness of {delta:g} the losses change the speed too much for a steady cycle to "
        "be found. Ask for a smaller unevenness, or use simulate."
    )


def _losses(model: ReducedModel, speed: Values, acceleration: Values) -> np.ndarray:
    """The reduced torque of dampers and friction, at the positions of the model's table."""
    motion, q = model.table.motion, model.table.position
    transfer = Transfer(motion)
    losses = sum((reduced_torque(transfer, a) for a in damper_forces(transfer, speed)), 0 * q)
    if model.rubs:
        found = forces_in(motion, speed, acceleration)
        for note in self_locking(found):
            raise MechtutorError(note)
        losses = losses + found.friction_torque
    known = np.isfinite(losses)  # a change point has no reactions
    return np.interp(q, q[known], losses[known])


def _sized(model: ReducedModel, delta: float, losses: Values) -> Flywheel:
    """Wittenbauer's method, with the torque of the `losses` taken as known."""
    from scipy.integrate import cumulative_trapezoid
    from scipy.optimize import brentq

    mechanism, table = model.mechanism, model.table
    mean, onwards = steady_speed(mechanism), slice(None, None, int(model.sense))
    angle, inertia = table.position[onwards], table.inertia[onwards]
    work = cumulative_trapezoid((table.torque_by_kind["load"] + losses)[onwards], angle, initial=0)
    torque = -work[-1] / (angle[-1] - angle[0])
    potential = table.potential_energy[onwards]
    excess = work + torque * (angle - angle[0]) - (potential - potential[0])
    if np.ptp(excess) < 1e-9 * np.ptp(work):  # a steady load, but for rounding error
        excess = np.zeros_like(excess)

    def wheel(added: float, delta: float, speed: np.ndarray) -> Flywheel:
        angles = table.crank_angle[onwards]
        return Flywheel(mechanism, added, delta, torque + 0.0, angles, excess, inertia, speed)

    def tangents(delta: float) -> tuple[float, float]:
        upper = np.min(inertia * (mean * (1 + delta / 2)) ** 2 / 2 - excess)
        return upper, np.max(inertia * (mean * (1 - delta / 2)) ** 2 / 2 - excess)

    def shortfall(delta: float) -> float:
        upper, lower = tangents(delta)
        return lower - upper

    if work.any() and not excess.any() and not inertia.any():
        return wheel(0.0, 0.0, np.full_like(excess, mean))
    added = max(0.0, shortfall(delta) / (delta * mean**2))
    require_inertia(model, added)
    if not added:
        delta = brentq(shortfall, 0, delta) if shortfall(0) > 0 else 0.0
    energy = tangents(delta)[0] + added * (mean * (1 + delta / 2)) ** 2 / 2
    speed = np.copysign(np.sqrt(2 * (energy + excess) / (added + inertia)), mean)
    return wheel(added, delta, speed)
