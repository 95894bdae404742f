"""The grades of a course as a table: plain, or as Canvas or Moodle imports it."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from nbgrader.api import Gradebook

from mechtutor.classroom.course import Course
from mechtutor.classroom.records import results
from mechtutor.classroom.results import GRADED, NEEDS_ATTENTION, Result
from mechtutor.model.display import csv_text
from mechtutor.model.errors import MechtutorError, unknown

from .roster import Person, people
from .worksheet import Worksheet


@dataclass
class Grade:
    """One student's standing on one assignment. `score` is None where none should be exported."""

    status: str = "not-submitted"
    score: float | None = None
    penalty: float = 0.0
    timestamp: object = None
    unmarked: bool = False
    notes: list[str] = field(default_factory=list)


def _figure(value: float | None) -> str:
    return "" if value is None else f"{value:.2f}".rstrip("0").rstrip(".")


def _some(names: Sequence[str]) -> str:
    return ", ".join(names[:10]) + (f" and {len(names) - 10} more" if len(names) > 10 else "")


def _grade(submission: Any, result: Result | None) -> Grade:
    penalty = submission.late_submission_penalty or 0.0
    score = max(submission.score - penalty, 0.0)
    grade = Grade(GRADED, score, penalty, submission.timestamp, submission.needs_manual_grade)
    if result:
        grade.status, grade.notes = result.status, result.notes
        # A doubt is settled once a person has marked every question that it may have cost.
        doubted = result.status == NEEDS_ATTENTION and any(
            cell.manual_score is None and cell.score < cell.max_score
            for notebook in submission.notebooks
            for cell in notebook.grades
        )
        if result.score is None or doubted:
            grade.score = None
    return grade


class Sheet:
    """Grades by assignment and student. `warnings` says what is blank or may still change."""

    def __init__(
        self, course: Course, assignments: Sequence[str] = (), students: Sequence[str] = ()
    ) -> None:
        self.people, self.warnings = people(course), list[str]()
        with course.gradebook() as gradebook:
            known = {a.name: (a.max_score, a.duedate) for a in gradebook.assignments}
            for name in assignments:
                if name not in known:
                    raise MechtutorError(unknown("assignment in the gradebook called", name, known))
            names = assignments or [
                name for name in known if self._is_begun(course, gradebook, name)
            ]
            if not names:
                raise MechtutorError("nothing has been graded yet. First: mechtutor grade all")
            self.columns = {name: known[name] for name in names}
            self.grades = {name: self._read(course, gradebook, name) for name in names}
        for student in students:
            if student not in self.people:
                raise MechtutorError(unknown("student", student, self.people))
        self.people = {
            s: p for s, p in sorted(self.people.items()) if not students or s in students
        }
        for name in names:
            self._warn(name)

    @staticmethod
    def _is_begun(course: Course, gradebook: Gradebook, name: str) -> bool:
        return bool(course.students(name) or gradebook.assignment_submissions(name))

    def _read(self, course: Course, gradebook: Gradebook, name: str) -> dict[str, Grade]:
        ours = course.notebook(name) is not None
        found = results(course, name) if ours else {}
        gradebook.db.expire_all()  # reading the results brings late penalties up to date
        grades = {student: Grade("not-graded") for student in course.students(name)}
        for submission in gradebook.assignment_submissions(name):
            result = found.get(submission.student_id)
            if result or not ours:
                grades[submission.student_id] = _grade(submission, result)
        for student in grades:
            self.people.setdefault(student, Person(id=student))
        return grades

    def _warn(self, name: str) -> None:
        grades = {s: g for s, g in self.grades[name].items() if s in self.people}
        if blank := [s for s, grade in grades.items() if grade.score is None]:
            self.warnings.append(
                f"{name}: left blank, as not graded or in need of attention: {_some(blank)}. "
                f"For the reasons: mechtutor grade {name}"
            )
        if early := [s for s, g in grades.items() if g.unmarked and g.score is not None]:
            self.warnings.append(
                f"{name}: marks still to be given or confirmed in Formgrader may change the "
                f"scores of {_some(early)}."
            )

    def _scores(self, student: str) -> list[str]:
        return [_figure(grades.get(student, Grade()).score) for grades in self.grades.values()]

    def _in_lms(self) -> list[Person]:
        """Leave out those who are not on the roster, if there is one: an LMS would refuse them."""
        enrolled = [person for person in self.people.values() if person.enrolled]
        others = [s for s, p in self.people.items() if not p.enrolled and any(self._scores(s))]
        if enrolled and others:
            self.warnings.append(f"left out, as not on the roster: {_some(others)}.")
        return enrolled or list(self.people.values())

    def plain(self) -> str:
        """Write nbgrader's own columns, and then the status and the notes."""
        header = (
            "assignment duedate timestamp student_id last_name first_name email raw_score "
            "late_submission_penalty score max_score status notes"
        )
        rows = []
        for name, (most, due) in self.columns.items():
            for p in self.people.values():
                grade = self.grades[name].get(p.id, Grade())
                score, penalty = grade.score, grade.penalty
                points = [None] * 3 if score is None else [score + penalty, penalty, score]
                who = [name, due, grade.timestamp, p.id, p.last_name, p.first_name, p.email]
                rows.append([*who, *map(_figure, [*points, most]), grade.status])
                rows[-1].append(" ".join(grade.notes))
        text = csv_text(header.split(), rows)
        return text if text.isascii() else f"\ufeff{text}"  # or Excel would misread the names

    def canvas(self) -> str:
        """Write the form that Canvas's gradebook exports and imports."""
        header = ["Student", "ID", "SIS User ID", "SIS Login ID", "Section", *self.columns]
        rows = [
            ["Points Possible", "", "", "", "", *(_figure(m) for m, _ in self.columns.values())]
        ]
        for p in self._in_lms():
            name = ", ".join(filter(None, (p.last_name, p.first_name))) or p.id
            who = [name, p.canvas_id, p.number, p.username or p.id, p.section]
            rows.append([*who, *self._scores(p.id)])
        return csv_text(header, rows)

    def moodle(self) -> str:
        """Write a table for Moodle's grade import, with each identifier that everyone has."""
        chosen = self._in_lms()
        headings = {"username": "Username", "number": "ID number", "email": "Email address"}
        # Moodle gives a row with an empty identifier to the student on the row above.
        keys = {k: h for k, h in headings.items() if all(getattr(p, k) for p in chosen)}
        keys = (keys or {"id": "Username"}) | {"first_name": "First name", "last_name": "Last name"}
        rows = [[*(getattr(p, key) for key in keys), *self._scores(p.id)] for p in chosen]
        return csv_text([*keys.values(), *self.columns], rows)

    def filled(self, worksheet: Worksheet, participants: dict[str, str]) -> str:
        """Write one assignment's scores into its Moodle worksheet, scaled to the maximum there."""
        table, place = worksheet.table, worksheet.table.column("grade")
        if len(self.columns) != 1:
            raise MechtutorError("a worksheet is for one assignment. Name it.")
        if place is None:
            raise MechtutorError(f'{table.path} has no column "Grade". Download it again.')
        ((name, (most, _)),) = self.columns.items()
        scores = {s: g.score for s, g in self.grades[name].items() if g.score is not None}
        scores = {student: score for student, score in scores.items() if student in self.people}
        for number, row in worksheet.rows.items():
            ids = [person.id for person in worksheet.who(number, self.people.values())]
            student = participants.get(number) or (ids[0] if len(ids) == 1 else "")
            if student not in scores:
                continue
            written = table.get(row, "maximum")
            try:
                scale = float(written.replace(",", ".")) / most
            except (ValueError, ZeroDivisionError):
                raise MechtutorError(
                    f"{table.path} gives no maximum grade. Have Moodle grade it by points."
                ) from None
            figure = _figure(scores.pop(student) * scale)
            row[place] = figure.replace(".", ",") if "," in written else figure
        if scores:
            self.warnings.append(f"not found in the worksheet: {_some([*scores])}.")
        rows = [[None if cell == "-" else cell for cell in row] for row in table.rows.values()]
        return csv_text(table.header, rows)
