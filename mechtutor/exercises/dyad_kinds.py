"""The kind of a dyad, as an answer."""

from typing import Any, Unpack

from .questions import Choice, Common

__all__ = ["DyadKind"]


class DyadKind(Choice):
    """A dyad's kind, which may be read from either end.

    >>> DyadKind("RRP").check("prr")
    Right.
    """

    def __init__(self, answer: str, **common: Unpack[Common]) -> None:
        super().__init__(answer, ["RRR", "RRP", "RPR", "PRP", "RPP", "PRR", "PPR"], **common)

    def read(self, value: Any) -> str:
        letters = super().read(value)
        return max(letters, letters[::-1])
