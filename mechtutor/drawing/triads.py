"""Why a triad is singular when the lines of its legs pass through one point."""

from ..model.mechanism import Mechanism
from .diagram import Diagram, draw
from .row import Row

__all__ = ["singular_picture"]

_CARRIER = {"C": -2.4 - 1.8j, "D": 2.4 - 1.8j, "K": -0.3 - 3j}


def _triad(towards: complex) -> Diagram:
    """A triad with the lines of its legs. Two pass through the origin, and MK through `towards`."""
    aims = {("A", "C"): 0j, ("B", "D"): 0j, ("M", "K"): towards}
    points = dict(_CARRIER)
    for (outer, inner), aim in aims.items():
        points[outer] = points[inner] + 0.6 * (points[inner] - aim)
    legs = {3: ["A", "C"], 4: ["M", "K"], 5: ["B", "D"]}
    triad = Mechanism(points=points, links={"frame": list("ABM"), 2: list("CDK")} | legs)
    diagram = draw(triad, height=300, scale_bar=False)
    for (_, inner), aim in aims.items():
        end = aim + 0.25 * (aim - points[inner])
        diagram.line([inner, end], colour="grey", width=1, dash=True, behind=True)
    return diagram


def singular_picture() -> Row:
    """A triad that is held, beside one whose carrier can begin to turn."""
    held, free = _triad(1.1 - 0.2j), _triad(0j)
    for at in _CARRIER.values():
        free.arrow(at, at + 0.3j * at, colour="green")
    free.dot(0j, colour="red", label="centre of turning")
    pictures = {
        "no common point: the carrier is held": held,
        "singular: it can begin to turn": free,
    }
    return Row(pictures, same_view=True)
