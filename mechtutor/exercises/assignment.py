"""An assignment, and the variant of it that one student gets."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from types import SimpleNamespace
from typing import Any

from mechtutor.model.errors import MechtutorError, unknown

from .markup import Shown, to_html
from .questions import Question
from .randomness import Random

SELF_STUDY = "self-study"  # the course of those who have none
_MOST_DRAWS = 2000

Build = Callable[[Any], Question]


@dataclass(frozen=True)
class Entry:
    """What a question is in every variant. Its `name` is the variable that holds the answer."""

    name: str
    title: str
    points: float
    manual: bool
    build: Build


class Assignment:
    """The questions of an assignment, and the rule that draws a student's data.

    `vary(random)` returns a dictionary of data, or None to draw again. `show(v)` returns the
    pieces of the task. Both `show` and the questions get the data as attributes of `v`.
    """

    def __init__(
        self,
        title: str,
        *,
        vary: Callable[[Random], Mapping[str, Any] | None],
        show: Callable[[Any], object],
        lessons: tuple[str, ...] | list[str] = (),
        hours: float | None = None,
        summary: str = "",
    ) -> None:
        self.title, self.vary, self.show = title, vary, show
        self.lessons, self.hours, self.summary = tuple(lessons), hours, summary
        self.questions: dict[str, Entry] = {}
        self.name = ""  # these two are set when its folder is loaded
        self.notebook = Path()

    def question(
        self, *, points: float, title: str = "", manual: bool = False
    ) -> Callable[[Build], Build]:
        """Register a function from `v` to a question. `manual` marks a `Written` one."""

        def register(build: Build) -> Build:
            name = build.__name__
            if name in self.questions or name in ("task", "student") or not points > 0:
                raise ValueError(f'the question "{name}" needs a name of its own, and points')
            heading = title or name.replace("_", " ").capitalize()
            self.questions[name] = Entry(name, heading, float(points), manual, build)
            return build

        return register

    @property
    def points(self) -> float:
        """The points of all the questions together."""
        return sum(entry.points for entry in self.questions.values())

    def variant(self, student: str, *, course: str = SELF_STUDY) -> "Variant":
        """Draw a student's variant. Letter case and outer spaces of the id do not matter."""
        random = Random("variant", course, self.name, student.strip().casefold())
        return self._draw(random, course, student)

    def practice_variant(self, number: int) -> "Variant":
        """Draw a variant to practise on, from a key that no course and student id can give."""
        return self._draw(Random("practice", self.name, str(number)), SELF_STUDY, f"no. {number}")

    def _draw(self, random: Random, course: str, student: str) -> "Variant":
        for _ in range(_MOST_DRAWS):
            if (data := self.vary(random)) is not None:
                return Variant(self, course, student, SimpleNamespace(**data))
        raise MechtutorError(
            f'"{self.name}" found no variant in {_MOST_DRAWS} draws. Loosen the tests in its vary.'
        )


class Variant:
    """One student's data, with the task and the questions that follow from them."""

    def __init__(
        self, assignment: Assignment, course: str, student: str, data: SimpleNamespace
    ) -> None:
        self.assignment, self.course, self.student, self.data = assignment, course, student, data
        self._questions: dict[str, Question] = {}

    def question(self, name: str) -> Question:
        """Return a question with this variant's numbers."""
        if name not in self.assignment.questions:
            raise MechtutorError(unknown("question", name, self.assignment.questions))
        if name not in self._questions:
            self._questions[name] = self.assignment.questions[name].build(self.data)
        return self._questions[name]

    def solution(self, name: str) -> Shown:
        """Return the worked solution of a question."""
        return Shown(*self.question(name).worked())

    def faults(self) -> Iterator[str]:
        """Yield whatever is unfair or broken in this variant's questions."""
        for name in self.assignment.questions:
            yield from (f"{name}: {fault}" for fault in self.question(name).faults())

    def _repr_html_(self) -> str:
        return to_html(self.assignment.show(self.data))
