"""The true cycle of a mechanism: after how many turns it repeats, or where it locks.

One turn of the first driver is not always enough. A geared driver may be only part of the way
round, a change point may have put a dyad on its other assembly, and a higher group can pass to
another assembly without any singular position, and lock there. So the survey is lengthened until
every driver and every group is back at the sketch at once, or something locks.
"""

import math
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from mechtutor.model.inputs import MAX_CYCLE, inputs
from mechtutor.model.mechanism import Mechanism, remembered

from .branch import AT_LIMIT
from .survey import MAX_TURNS, Stop, Survey, survey

__all__ = ["Cycle", "cycle_of"]

#: The most links times turns that are followed in search of a repeat: some 0.5 GB.
MAX_LINK_TURNS = 40_000

Stops = tuple[Stop | None, Stop | None]


@dataclass(frozen=True)
class Cycle:
    """All of a mechanism's motion, made by `cycle_of`.

    Attributes
    ----------
    turns : int or None
        The whole turns of the first driver after which the motion repeats. None if it locks, has
        a stroke or a swing, or does not repeat within 100 turns.
    low, high : float
        The phases that the cycle lies between, in radians: 0 is the sketch, and 2π one turn, stroke
        or swing of the first driver. For a mechanism that locks, these are its limits.
    stops : tuple
        What locks at `low` and at `high`, or None.
    survey : Survey
        The path of every group between the two.
    """

    turns: int | None
    low: float
    high: float
    stops: Stops
    survey: Survey = field(repr=False, compare=False)

    @property
    def locks(self) -> bool:
        """Whether a group stops the drivers, in any turn."""
        return any(self.stops)

    @property
    def complete(self) -> bool:
        """Whether the drivers do all that is asked of them: turn on, or finish their stroke."""
        return not self.locks


@remembered
def cycle_of(mechanism: Mechanism) -> Cycle:
    """Find the true cycle of a `mechanism`.

    >>> import mechtutor as mt
    >>> five_bar = mt.load("five-bar")
    >>> first, second = (driver.link for driver in five_bar.drivers)
    >>> cycle_of(five_bar.replace(drivers=[first, {"link": second, "ratio": 2 / 3}])).turns
    3
    """
    m, drive = mechanism, inputs(mechanism)
    if drive.bounded:
        found = survey(m, 0, 1)
        return _open_cycle(found, _within(found, 0, math.tau), 0, 1)
    back, ahead = 0, min(drive.period or 1, _most_turns(m, drive.fastest))
    found = survey(m, 0, ahead)
    while True:
        most = max(ahead, _most_turns(m, found.fastest))
        if any(found.stops):
            break
        for turns in range(drive.period, ahead + 1, drive.period) if drive.period else ():
            if found.repeats_after(turns):
                return Cycle(turns, 0.0, turns * math.tau, (None, None), found)
        if ahead == most:
            return _open_cycle(found, (None, None), 0, ahead)
        ahead = min(4 * ahead, most)
        found = survey(m, 0, ahead, found)
    # A path that ends one way cannot be a closed one, so it has another end to find.
    while not all(found.stops) and back < most:
        back = min(4 * back or ahead, most)
        ahead = ahead if found.stops[1] else max(ahead, back)
        found = survey(m, back, ahead, found)
    return _open_cycle(found, found.stops, back, ahead)


def _most_turns(m: Mechanism, fastest: float) -> int:
    """How long a cycle is looked for, if some link turns `fastest` times as fast as the driver."""
    return max(1, min(MAX_CYCLE, int(MAX_TURNS / fastest), MAX_LINK_TURNS // len(m.links)))


def _open_cycle(found: Survey, stops: Stops, back: int, ahead: int) -> Cycle:
    low, high = stops
    return Cycle(
        None,
        low.phase if low else -back * math.tau,
        high.phase if high else ahead * math.tau,
        stops,
        found,
    )


def _within(found: Survey, first: float, last: float) -> Stops:
    """The stops that a driver meets which goes only from one phase to another."""
    low, high = found.stops
    return (
        low if low and low.phase > first - AT_LIMIT else None,
        high if high and high.phase < last + AT_LIMIT else None,
    )


class Route(NamedTuple):
    """How some phases are got to: the `phase` within the `survey` or NaN, and the `stops` met."""

    survey: Survey
    phase: np.ndarray
    stops: Stops


def route(m: Mechanism, phase: np.ndarray, in_cycle: bool = False) -> Route:
    """Find how to get to each phase. They may be known to be `in_cycle`, if that is a closed one.

    A position beyond a limit is reached, if it can be, by turning the other way until all the
    drivers stand as they would there.
    """
    cycle = cycle_of(m)
    if cycle.turns:
        inside = in_cycle or (phase.min() >= 0 and phase.max() <= cycle.high)
        return Route(cycle.survey, phase if inside else phase % cycle.high, cycle.stops)
    drive, found, first, last = inputs(m), cycle.survey, float(phase.min()), float(phase.max())
    back = first < found.low and not found.stops[0]
    ahead = last > found.high and not found.stops[1]
    if back or ahead:
        found = survey(
            m,
            math.ceil(-first / math.tau) if back else found.back,
            math.ceil(last / math.tau) if ahead else found.ahead,
        )
    stops = _within(found, min(first, cycle.low), max(last, cycle.high))
    low, high = found.low - AT_LIMIT, found.high + AT_LIMIT
    if drive.lead and drive.period:
        period = drive.period * math.tau / abs(drive.lead.rate)
        phase = phase - period * np.ceil(np.maximum(phase - high, 0) / period)
        phase = phase + period * np.ceil(np.maximum(low - phase, 0) / period)
    within = (phase >= low) & (phase <= high)
    return Route(found, np.where(within, np.clip(phase, found.low, found.high), np.nan), stops)
