"""Redundant constraints in space: finding them, removing them, and the misfit they cause."""

from .addressed import addressed_replacement
from .analysis import Redundancy, redundancy
from .enumeration import Placement, Placements, placements
from .gaps import Misfit, misfit
from .self_aligning import self_align
from .splits import count_solutions

__all__ = [
    "Misfit",
    "Placement",
    "Placements",
    "Redundancy",
    "addressed_replacement",
    "count_solutions",
    "misfit",
    "placements",
    "redundancy",
    "self_align",
]
