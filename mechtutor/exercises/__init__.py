"""Questions, variants and checks, for assignments and for the exercises inside lessons.

``docs/authoring.md`` shows how they fit together. Nothing here knows of nbgrader.
"""

from .assignment import Assignment, Variant
from .catalogue import assignments, find_assignment
from .functions import Function
from .groupings import Groups, Names
from .markup import Table
from .quantities import Expression, Integer, Number
from .questions import Choice, Design, Mistake, Parts, Question, Written
from .randomness import Random
from .self_checks import checks, exercise
from .task import begin
from .verdicts import Verdict

__all__ = [
    "Assignment",
    "Choice",
    "Design",
    "Expression",
    "Function",
    "Groups",
    "Integer",
    "Mistake",
    "Names",
    "Number",
    "Parts",
    "Question",
    "Random",
    "Table",
    "Variant",
    "Verdict",
    "Written",
    "assignments",
    "begin",
    "checks",
    "exercise",
    "find_assignment",
]
