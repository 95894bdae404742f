"""How far the first driver can go, in the user's terms and in words."""

import math
from dataclasses import dataclass

from mechtutor.model.inputs import inputs
from mechtutor.model.mechanism import Mechanism
from mechtutor.model.rigid import Values
from mechtutor.structure.groups import Group

from .cycle import Stops

__all__ = ["Limit", "Limits"]

_VERDICTS = {
    "turn": 'crank "{driver}" cannot turn fully',
    "go on": 'crank "{driver}" cannot keep turning',
    "swing": 'crank "{driver}" cannot swing that far',
    "travel": 'cylinder "{driver}" cannot travel that far',
}
_PLACES = {
    "one": "at {first} group {group} locks",
    "same": "it moves between {first} and {last}, where group {group} locks",
    "two": "it moves between {first} and {last}; group {group} locks at the first and {other} at "
    "the second",
}


@dataclass(frozen=True)
class Limit:
    """One end of the first driver's range, made by `mechtutor.solve`.

    Attributes
    ----------
    at : float
        The crank's angle in degrees, counted on from the sketch through whole turns, or the
        cylinder's travel in the mechanism's unit.
    group : Group
        The group that locks there.
    """

    at: float
    group: Group


@dataclass(frozen=True)
class Limits:
    """The first driver's range, made by `mechtutor.solve`.

    Attributes
    ----------
    low, high : Limit or None
        The lesser and the greater end; None where none was met.
    text : str
        The same in a sentence.
    """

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


def rounded_position(m: Mechanism, at: float, digits: int) -> float:
    """Round a driver's position to decimals of a degree, or as finely as those of a millimetre."""
    finer = 0 if inputs(m).lead else math.ceil(math.log10(1000 * m.metres))
    return round(at, digits + finer) + 0.0


def limits_of(m: Mechanism, stops: Stops) -> Limits | None:
    """Put a survey's stops in the driver's own terms."""
    if not any(stops):
        return None
    ends = [Limit(float(driver_position(m, s.phase)), s.group) if s else None for s in stops]
    low, high = ends if driver_position(m, 1.0) > driver_position(m, 0.0) else ends[::-1]
    driver = m.drivers[0]
    if not driver.link:
        verdict = "travel"
    elif driver.swing:
        verdict = "swing"
    else:
        verdict = "go on" if low and high and high.at - low.at >= 360 else "turn"
    unit = "°" if driver.link else f" {m.unit}"
    met = [end for end in (low, high) if end]
    first, last = (f"{rounded_position(m, end.at, 3):.10g}{unit}" for end in (met[0], met[-1]))
    where = "one" if len(met) == 1 else "same" if met[0].group == met[1].group else "two"
    text = f"{_VERDICTS[verdict]}: {_PLACES[where]}.".format(
        driver=driver.link or driver.slider,
        first=first,
        last=last,
        group=met[0].group.label,
        other=met[-1].group.label,
    )
    return Limits(low, high, text)
