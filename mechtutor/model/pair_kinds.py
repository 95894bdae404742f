"""What a pair is in space: the `[pairs]` table."""

from typing import Annotated

from pydantic import AfterValidator, BeforeValidator

from .errors import unknown
from .fields import Number, Table, keyword

__all__ = ["FREEDOMS", "PairKind"]

#: The freedoms that each kind of pair leaves in space. Its class is six less that.
FREEDOMS = {
    "revolute": 1,
    "prismatic": 1,
    "cylindrical": 2,
    "universal": 2,
    "spherical-pin": 2,
    "slot": 2,
    "spherical": 3,
    "planar": 3,
    "sphere-cylinder": 4,
    "point-plane": 5,
}


def _known(kind: str) -> str:
    if kind not in FREEDOMS:
        raise ValueError(unknown("kind of pair", kind, FREEDOMS))
    return kind


class PairKind(Table):
    """A pair's `kind`, and its `axis` in the sketch where the usual one will not do."""

    kind: Annotated[str, BeforeValidator(keyword), AfterValidator(_known)]
    axis: tuple[Number, Number, Number] | None = None

    @property
    def pair_class(self) -> int:
        """The number of constraints that the pair imposes in space."""
        return 6 - FREEDOMS[self.kind]


#: In a file, a pair's kind alone stands for the table ``{kind = "…"}``.
PairEntry = Annotated[PairKind, BeforeValidator(lambda v: {"kind": v} if isinstance(v, str) else v)]
