"""How far the first driver can go, in the user's terms and in words."""

import math
from dataclasses import dataclass

from mechtutor.model.inputs import inputs
from mechtutor.model.mechanism import Mechanism
from mechtutor.model.rigid import Values
from mechtutor.structure.groups import Group

from .survey import Stop

__all__ = ["Limit", "Limits"]


@dataclass(frozen=True)
class Limit:
    """The crank's angle in degrees, or the cylinder's travel, `at` which `group` locks."""

    at: float
    group: Group


@dataclass(frozen=True)
class Limits:
    """The `low` and `high` ends of the first driver's range; None where none was met."""

    low: Limit | None
    high: Limit | None
    text: str

    def __str__(self) -> str:
        return self.text


def driver_position(m: Mechanism, phase: Values) -> Values:
    """The first crank's angle in degrees, or the first cylinder's travel, at a phase."""
    drive = inputs(m)
    if drive.lead:
        return math.degrees(drive.lead.start) + phase * math.degrees(drive.lead.rate)
    return phase * drive.cylinders.get(str(m.drivers[0].slider), 0) if m.drivers else phase


def limits_of(m: Mechanism, stops: list[Stop | None]) -> Limits | None:
    """Put a survey's stops in the driver's own terms."""
    if not any(stops):
        return None
    ends = [Limit(float(driver_position(m, s.phase)), s.group) if s else None for s in stops]
    low, high = ends if driver_position(m, 1.0) > driver_position(m, 0.0) else ends[::-1]
    driver = m.drivers[0]
    unit = "°" if driver.link else f" {m.unit}"
    subject = (
        f'crank "{driver.link}" cannot turn fully'
        if driver.link
        else f'cylinder "{driver.slider}" cannot travel that far'
    )

    def place(limit: Limit) -> str:
        return f"{round(limit.at, 3) + 0.0:.10g}{unit}"

    if low and high:
        span = f"it moves between {place(low)} and {place(high)}"
        if low.group == high.group:
            return Limits(low, high, f"{subject}: {span}, where group {low.group.label} locks.")
        locks = f"group {low.group.label} locks at the first and {high.group.label} at the second"
        return Limits(low, high, f"{subject}: {span}; {locks}.")
    (end,) = filter(None, ends)
    text = f"{subject}: at {place(end)} group {end.group.label} locks."
    if driver.link:
        text += " Angles beyond that are reached by turning the other way, and the motion jumps."
    return Limits(low, high, text)
