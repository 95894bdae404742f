"""The result of a force analysis."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from mechtutor.kinematics.limits import driver_position
from mechtutor.kinematics.motion import Motion
from mechtutor.model.display import html_table, true_minus
from mechtutor.model.mechanism import FRAME, Mechanism
from mechtutor.model.number_text import csv_pieces
from mechtutor.model.parts import Joint
from mechtutor.model.references import require
from mechtutor.model.rigid import Values, dot, xy
from mechtutor.structure.contacts import contact

from .actions import Action, is_crank, rate
from .equilibrium import Wrench
from .load_cycle import load_turns

__all__ = ["Forces"]


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Forces:
    """The forces in a mechanism, made by `mechtutor.forces`.

    Every array has a row for each position. Torques are anticlockwise positive. If the first
    driver is a cylinder, each "torque" on it is a force along its guide, in N.

    Attributes
    ----------
    motion : Motion
        The positions.
    speed : array
        The first driver's, in rad/s or m/s.
    driving_torque : array
        What the first driver's shaft supplies for the whole machine, further drivers included,
        in N m.
    lever_torque : array
        The same by Zhukovsky's lever, in N m.
    efforts : dict of arrays
        The torque on each crank in N m, and the force in each cylinder in N.
    reactions : dict
        What each pair puts on each link, ``reactions[link][pair]``: a `force` in N as x + iy, the
        place `at` in metres, and a `moment` in N m.
    by_joint : dict
        The same for each pair of two links, on the second; a compound hinge is several of these.
    actions : tuple
        All else that acts on the links: loads, springs, dampers, weights, inertia and the drive.
    lever_moments : dict of arrays
        Each action's moment on the lever, by name; that is its reduced torque, in N m.
    friction_by_pair : dict of arrays
        The reduced torque of the friction in each pair, in N m.
    warnings : tuple of str
        What needs an explanation. Each has a `kind`, such as "self-locking".
    """

    motion: Motion
    speed: np.ndarray
    driving_torque: np.ndarray
    lever_torque: np.ndarray
    efforts: Mapping[str, np.ndarray]
    reactions: Mapping[str, Mapping[str, Wrench]]
    by_joint: Mapping[Joint, Wrench]
    actions: tuple[Action, ...]
    lever_moments: Mapping[str, np.ndarray]
    friction_by_pair: Mapping[str, np.ndarray]
    warnings: tuple[str, ...]

    @property
    def mechanism(self) -> Mechanism:
        """The mechanism that was solved."""
        return self.motion.mechanism

    @property
    def crank_angle(self) -> np.ndarray:
        """The first crank's angle in degrees, as in `Motion`."""
        return self.motion.crank_angle

    @property
    def unit(self) -> str:
        """The unit of `driving_torque`."""
        return "N m" if is_crank(self.mechanism) else "N"

    def __len__(self) -> int:
        return len(self.motion)

    def _wrench(self, link: str | int, pair: str) -> Wrench:
        pairs = self.reactions[require("link", str(link), self.reactions)]
        return pairs[require(f"pair on link {link} named", pair, pairs)]

    def reaction(self, link: str | int, pair: str) -> np.ndarray:
        """The x and y of the force that a `pair` puts on a `link`, in N."""
        return xy(self._wrench(link, pair).force)

    def moment(self, link: str | int, pair: str) -> np.ndarray:
        """A `pair`'s moment on a `link`, in N m: a guide's about its point, or friction's."""
        return np.array(self._wrench(link, pair).moment)

    def pair_load(self, pair: str) -> np.ndarray:
        """The size of the force in a `pair`, in N; in a compound hinge, the greatest on a link."""
        links = self._links_of[require("pair", pair, self._links_of)]
        return np.max([np.abs(self.reactions[link][pair].force) for link in links], axis=0)

    def contact_force(self, pair: str) -> np.ndarray:
        """The force along the normal of a higher `pair`, in N, on its second link.

        Where a cam's is negative, the follower would leave it. For teeth or a slot the sign tells
        which flank bears.
        """
        bound = contact(self.mechanism, pair)
        seat = bound.seat(*map(self.motion.link, bound.links))
        way = bound.reactions(seat)[0].force
        return dot(way, self.by_joint[bound.joint].force) / dot(way, 1j * seat.along)

    @cached_property
    def _links_of(self) -> dict[str, list[str]]:
        """The links that each pair acts on."""
        found: dict[str, list[str]] = {joint.name: [] for joint in self.mechanism.all_joints}
        for link, pairs in self.reactions.items():
            for pair in pairs:
                found.setdefault(pair, []).append(link)
        return found

    @property
    def power(self) -> np.ndarray:
        """The power that the drive supplies, in W."""
        return self.driving_torque * self.speed

    @property
    def friction_torque(self) -> np.ndarray:
        """The reduced torque of all the friction, in N m. It is against the driver's motion."""
        return sum(self.friction_by_pair.values(), 0 * self.driving_torque)

    def _work(self) -> tuple[np.ndarray, np.ndarray]:
        """The work supplied, and that lost, in a unit of the driver's motion."""
        sense = np.sign(np.where(self.speed == 0, rate(self.mechanism), self.speed))
        return sense * self.driving_torque, np.abs(self.friction_torque)

    @property
    def efficiency(self) -> float:
        """The share of the work put in that friction leaves, over the positions with an answer."""
        supplied, lost = self._work()
        if np.isnan(supplied).all():
            return np.nan
        return float(_efficiency(np.nansum(supplied), np.nansum(lost)))

    @property
    def instant_efficiency(self) -> np.ndarray:
        """Power out over power in at each position, whichever way the power flows."""
        return _efficiency(*self._work())

    @property
    def self_braking(self) -> np.ndarray:
        """Where the loads help the motion, yet friction would hold it if the drive let go."""
        supplied, lost = self._work()
        return (supplied > 0) & (supplied < lost * (1 - 1e-9))

    @property
    def mismatch(self) -> float:
        """The greatest gap between the two driving torques, as a share of the greatest term."""
        terms = np.abs([self.driving_torque, *self.lever_moments.values()])
        gap = np.fmax.reduce(np.abs(self.driving_torque - self.lever_torque))
        return float(gap / (np.fmax.reduce(terms, axis=None) or 1.0))

    def to_dict(self) -> dict[str, Any]:
        """The JSON of ``mechtutor forces``, with arrays for its lists."""
        return {
            "crank_angle": self.crank_angle,
            "turns": load_turns(self.mechanism),
            "assembled": self.motion.assembled,
            "driving_unit": self.unit,
            "driving_torque": self.driving_torque,
            "lever_torque": self.lever_torque,
            "efforts": dict(self.efforts),
            "reactions": {
                link: {
                    pair: {"fx": w.force.real + 0.0, "fy": w.force.imag + 0.0, "moment": w.moment}
                    for pair, w in pairs.items()
                }
                for link, pairs in self.reactions.items()
            },
            "power": self.power,
            "friction_torque": self.friction_torque,
            "efficiency": self.efficiency,
            "warnings": list(self.warnings),
        }

    def to_csv(self) -> str:
        """The same as a table: a row for each position, and columns such as ``rod.B.fx``."""
        return "".join(csv_pieces(self.columns()))

    def columns(self) -> dict[str, np.ndarray]:
        """The columns of that table, by name."""
        data = self.to_dict()
        keys = ("crank_angle", "driving_torque", "lever_torque", "friction_torque", "power")
        columns = {key: data[key] for key in keys}
        columns |= {f"{name}.effort": effort for name, effort in self.efforts.items()}
        for link, pairs in data["reactions"].items():
            for pair, parts in pairs.items():
                columns |= {f"{link}.{pair}.{key}": array for key, array in parts.items()}
        return columns

    def peaks(self) -> tuple[list[str], list[list[Any]]]:
        """The header and rows of a table of the greatest load in each pair."""
        m = self.mechanism
        places, unit = self.crank_angle, "°"
        if not is_crank(m):
            places, unit = driver_position(m, self.motion.phase), m.unit
        rows: list[list[Any]] = []
        for pair, links in self._links_of.items():
            force = self.pair_load(pair)
            peak = np.fmax.reduce(force)
            at = places[np.nanargmax(force)] if np.isfinite(peak) else None
            moment = np.fmax.reduce(np.abs([self.moment(k, pair) for k in links]), axis=None)
            rows.append([pair, ", ".join(sorted(links, key=FRAME.__ne__)), peak, at, moment])
        header = ["Pair", "Links", "greatest force, N", f"at, {unit}", "greatest moment, N m"]
        size = m.size * m.metres
        width = 5 if any(row[4] > 1e-9 * size * row[2] for row in rows) else 4
        return header[:width], [row[:width] for row in rows]

    def summary(self) -> str:
        """The driving torque, the lever's check and the efficiency, in words."""
        known = self.driving_torque[np.isfinite(self.driving_torque)]
        if not known.size:
            return "No position has an answer."
        scale = np.abs(known).max()
        low, high, mean = (
            true_minus(f"{float(f'{value:.4g}'):g}") if abs(value) > 1e-7 * scale else "0"
            for value in (known.min(), known.max(), known.mean())
        )
        if is_crank(self.mechanism):
            one = f"The driving torque is {mean} N m."
            many = f"The driving torque runs from {low} to {high} N m, with a mean of {mean}."
        else:
            one = f"The driving force is {mean} N."
            many = f"The driving force runs from {low} to {high} N, with a mean of {mean}."
        sentences = [
            many if len(known) > 1 else one,
            f"Zhukovsky's lever agrees to {max(self.mismatch, 1e-16):.0e}.",
        ]
        if self.friction_by_pair:
            sentences.append(f"The efficiency is {self.efficiency:.3f}.")
        return " ".join(sentences)

    def __repr__(self) -> str:
        return f"<Forces in {self.mechanism!r}: {len(self)} positions>"

    def _repr_html_(self) -> str:
        return html_table(*self.peaks(), self.summary(), notes=self.warnings)


def _efficiency(supplied: Values, lost: Values) -> np.ndarray:
    """Out over in. If the loads drive, they put the work in and the driver takes it out."""
    out = np.maximum(supplied - lost, 0) + np.maximum(-supplied, 0)
    return np.where(lost == 0, 1.0, out / np.where(lost == 0, 1.0, out + lost))
