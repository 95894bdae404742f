"""How a class did on an assignment."""

from collections import Counter
from dataclasses import dataclass
from statistics import fmean, median

from mechtutor.classroom.course import Course
from mechtutor.classroom.lms.roster import Person, people
from mechtutor.classroom.records import results
from mechtutor.classroom.results import NEEDS_ATTENTION, REPAIRED, Mark, Result
from mechtutor.model.display import html_table, html_text
from mechtutor.model.errors import MechtutorError

from .page import page

_BINS = 10
_LOW = 0.4  # the share of the points below which a student may need help
_STANDINGS = {
    "right": "full marks",
    "partly": "some marks",
    "wrong": "no marks",
    "blank": "not answered",
    "unmarked": "to be marked",
}


@dataclass
class Success:
    """One question across the class. `mean` is a share of its points, among those marked."""

    title: str
    max: float
    mean: float | None
    standings: dict[str, int]
    mistakes: dict[str, int]


@dataclass
class Summary:
    """The figures of a report. `distribution` counts scores in tenths of the maximum."""

    max: float
    scores: dict[str, float]
    distribution: list[int]
    questions: dict[str, Success]
    attention: dict[str, str]
    unmarked: list[str]
    low: list[str]
    missing: list[str]
    repaired: dict[str, str]


def _standing(mark: Mark) -> str:
    if mark.points is None:
        return "unmarked"
    if mark.points > 0:
        return "right" if mark.points >= mark.max else "partly"
    return "blank" if mark.status == "unanswered" else "wrong"


def _success(marks: list[Mark]) -> Success:
    shares = [m.points / m.max for m in marks if m.points is not None and m.max]
    counts = Counter(map(_standing, marks))
    return Success(
        title=marks[0].title,
        max=marks[0].max,
        mean=fmean(shares) if shares else None,
        standings={name: counts[name] for name in _STANDINGS},
        mistakes=dict(Counter(name for mark in marks for name in mark.mistakes).most_common()),
    )


def _is_low(result: Result) -> bool:
    marked = [(m.points, m.max) for m in result.questions.values() if m.points is not None]
    return sum(points for points, _ in marked) < _LOW * sum(most for _, most in marked)


def summarise(course: Course, assignment: str) -> Summary:
    """Work out the figures, from the gradebook as it now stands."""
    found = results(course, assignment)
    if not found:
        raise MechtutorError(f"nothing is graded yet. First: mechtutor grade {assignment}")
    scores = {s: result.score for s, result in found.items() if result.score is not None}
    most = max(result.max for result in found.values())
    bins = Counter(min(int(_BINS * s / (most or 1) + 1e-9), _BINS - 1) for s in scores.values())
    marks: dict[str, list[Mark]] = {}
    for student in scores:
        for name, mark in found[student].questions.items():
            marks.setdefault(name, []).append(mark)

    def noted(status: str) -> dict[str, str]:
        return {s: " ".join(r.notes) for s, r in found.items() if r.status == status}

    waiting = {s: "Not graded yet." for s in course.students(assignment) if s not in found}
    attention = noted(NEEDS_ATTENTION) | waiting
    return Summary(
        max=most,
        scores=scores,
        distribution=[bins[i] for i in range(_BINS)],
        questions={name: _success(group) for name, group in marks.items()},
        attention=attention,
        unmarked=[s for s in scores if found[s].unmarked],
        low=[s for s in scores if s not in attention and _is_low(found[s])],
        missing=[s for s in people(course) if s not in found and s not in waiting],
        repaired=noted(REPAIRED),
    )


def _figures(summary: Summary) -> str:
    scores = list(summary.scores.values())
    shown = {"have a score": str(len(scores))}
    if scores:
        shown[f"mean, of {summary.max:g}"] = f"{fmean(scores):.1f}"
        shown["median"] = f"{median(scores):.1f}"
    shown |= {"to look into": str(len(summary.attention)), "to mark": str(len(summary.unmarked))}
    tiles = "".join(f"<div><b>{value}</b>{words}</div>" for words, value in shown.items())
    return f'<div class="figures">{tiles}</div>'


def _histogram(summary: Summary) -> str:
    tallest = max(*summary.distribution, 1)
    edges = [f"{summary.max * i / _BINS:.3g}" for i in range(_BINS + 1)]
    bars = "".join(
        f'<div title="{edges[i]} to {edges[i + 1]} points: {count}">{count or ""}'
        f'<i style="height:{9 * count / tallest:.2f}em"></i></div>'
        for i, count in enumerate(summary.distribution)
    )
    ticks = "".join(f"<span>{edge}</span>" for edge in edges)
    return (
        f'<h2>Scores</h2><div class="histogram">{bars}</div><div class="ticks">{ticks}</div>'
        '<div class="axis">Points. The figure on a bar is its number of students.</div>'
    )


def _questions(summary: Summary) -> str:
    key = "".join(f'<span class="key {name}"></span>{words}' for name, words in _STANDINGS.items())
    rows = ""
    for number, q in enumerate(summary.questions.values(), 1):
        counts = {name: count for name, count in q.standings.items() if count}
        bar = "".join(f'<div class="{name}" style="flex:{n}"></div>' for name, n in counts.items())
        words = ", ".join(f"{count} {_STANDINGS[name]}" for name, count in counts.items())
        mean = "—" if q.mean is None else f"{100 * q.mean:.0f} %"
        rows += (
            f"<tr><td>{number}. {html_text(q.title)}</td><td>{q.max:g}</td><td>{mean}</td>"
            f'<td style="width:55%"><div class="bar">{bar}</div><small>{words}</small></td></tr>'
        )
    head = "".join(f"<th>{h}</th>" for h in ("Question", "Points", "Mean", "Students"))
    return f'<h2>Questions</h2><p class="quiet">{key}</p><table><tr>{head}</tr>{rows}</table>'


def _mistakes(summary: Summary) -> str:
    rows = [(m, q.title, n) for q in summary.questions.values() for m, n in q.mistakes.items()]
    rows.sort(key=lambda row: -row[2])
    table = html_table(("Mistake", "Question", "Students"), rows[:15])
    return "<h2>Commonest mistakes</h2>" + (table if rows else "<p>None was recognised.</p>")


def _students(summary: Summary, known: dict[str, Person]) -> str:
    def table(notes: dict[str, str]) -> str:
        rows = [
            (s, known[s].name if s in known else "", summary.scores.get(s), note)
            for s, note in notes.items()
        ]
        return html_table(("Student", "Name", "Score", "Note"), rows)

    def folded(title: str, notes: dict[str, str]) -> str:
        body = f"<summary>{title} ({len(notes)})</summary>{table(notes)}"
        return f"<details>{body}</details>" if notes else ""

    low = dict.fromkeys(summary.low, f"Under {100 * _LOW:.0f} % of the points marked so far.")
    notes = summary.attention | low | dict.fromkeys(summary.missing, "Nothing was handed in.")
    return (
        f"<h2>Who needs attention</h2>{table(notes) if notes else '<p>Nobody.</p>'}"
        + folded("Marks to give or confirm in Formgrader", dict.fromkeys(summary.unmarked, ""))
        + folded("Repaired before grading", summary.repaired)
    )


def report_page(course: Course, assignment: str, summary: Summary) -> str:
    """Write the report."""
    parts = [draw(summary) for draw in (_figures, _histogram, _questions, _mistakes)]
    body = "\n".join([*parts, _students(summary, people(course))])
    subtitle = f"Report on the course {course.folders.course_id}"
    return page(assignment, subtitle, f'<main class="wide">{body}</main>')
