"""Masses, loads and springs. All are in SI, but for a spring's free length."""

from typing import TYPE_CHECKING, Self

from pydantic import model_validator

from .errors import MechanismError
from .fields import XY, LinkName, Name, NotNegative, Number, Positive, Table
from .references import require, require_on_link

if TYPE_CHECKING:
    from .mechanism import Mechanism

__all__ = ["Load", "Mass", "Spring"]


class Mass(Table):
    """A link's `mass` in kg, its `centre` (a point of the link) and its `inertia` about that."""

    mass: NotNegative = 0.0
    centre: Name | None = None
    inertia: NotNegative = 0.0

    @model_validator(mode="after")
    def _placed(self) -> Self:
        if self.mass and self.centre is None:
            raise ValueError('say where the mass is: centre = "…", a point of the link.')
        return self


class Load(Table):
    """A `force` in N at the point `at` of `link`, a `torque` in N m on it, or both."""

    link: LinkName
    at: Name | None = None
    force: XY | None = None
    torque: Number | None = None

    @model_validator(mode="after")
    def _acts(self) -> Self:
        if self.force is None and self.torque is None:
            raise ValueError("give force = [fx, fy] or torque = ….")
        if self.force is not None and self.at is None:
            raise ValueError('say where the force acts: at = "…", a point of the link.')
        return self


class Spring(Table):
    """A spring `between` two points: `stiffness` in N/m, `free_length` in the file's unit."""

    between: tuple[Name, Name]
    stiffness: Positive
    free_length: NotNegative


def check_loading(mechanism: "Mechanism") -> None:
    """Check that masses, loads and springs are put on links and points that exist."""
    for link, mass in mechanism.masses.items():
        require("link", link, mechanism.links, ("masses", link))
        if mass.centre is not None:
            require_on_link(mechanism, mass.centre, link, ("masses", link, "centre"))
    for i, load in enumerate(mechanism.loads):
        require("link", load.link, mechanism.links, ("loads", i, "link"))
        if load.at is not None:
            require_on_link(mechanism, load.at, load.link, ("loads", i, "at"))
    for i, spring in enumerate(mechanism.springs):
        for point in spring.between:
            require("point", point, mechanism.points, ("springs", i, "between"))
        if spring.between[0] == spring.between[1]:
            raise MechanismError("a spring joins two different points.", ("springs", i, "between"))
