"""`mechtutor grade`: grade the new and changed submissions of a course."""

from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import asdict
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from mechtutor.cli.common import Json, print_json, print_table
from mechtutor.cli.courses import PANEL, Folder, NameOrAll, Students, open_course, warn
from mechtutor.model.errors import MechtutorError

if TYPE_CHECKING:
    from mechtutor.classroom.results import Result


@contextmanager
def _bar(name: str) -> Iterator[Callable[[int, int], None]]:
    from rich import progress
    from rich.console import Console

    console = Console(stderr=True)
    columns = (
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(),
        progress.MofNCompleteColumn(),
        progress.TimeRemainingColumn(),
    )
    with progress.Progress(*columns, console=console, disable=not console.is_terminal) as bar:
        task = bar.add_task(name, total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)


def _as_json(results: dict[str, "Result"]) -> dict[str, object]:
    private = ("student", "assignment", "stale", "submission", "fingerprint")
    return {
        "students": {
            student: {key: item for key, item in asdict(result).items() if key not in private}
            for student, result in results.items()
        }
    }


def _print(name: str, results: dict[str, "Result"]) -> None:
    if not results:
        print(f"\n{name}: nothing has been submitted.")
        return
    rows = [(s, r.score, r.max, r.status, "\n".join(r.notes)) for s, r in results.items()]
    print_table(("Student", "Score", "Max", "Status", "Notes"), rows, name)
    counts = Counter(result.status for result in results.values())
    print("\n" + ", ".join(f"{count} {status}" for status, count in sorted(counts.items())) + ".")
    if waiting := sum(bool(result.unmarked) for result in results.values()):
        print(f"Submissions with marks to give or confirm in Formgrader: {waiting}.")


def grade(
    assignment: NameOrAll = "all",
    folder: Folder = Path(),
    students: Students = None,
    force: Annotated[bool, typer.Option("--force", help="Grade unchanged work again.")] = False,
    feedback: Annotated[
        bool, typer.Option("--feedback", help="Also write every student's feedback afresh.")
    ] = False,
    workers: Annotated[
        int | None, typer.Option(help="How many at once. Default: one a core.", min=1)
    ] = None,
    scheduler: Annotated[
        str | None, typer.Option(help="Grade on this Dask cluster.", metavar="ADDRESS")
    ] = None,
    require_sandbox: Annotated[
        bool, typer.Option("--require-sandbox", help="Refuse to grade without bubblewrap.")
    ] = False,
    timeout: Annotated[
        float | None, typer.Option(help="Seconds for one cell. Default: 30.", metavar="SECONDS")
    ] = None,
    as_json: Json = False,
) -> None:
    """Grade the submissions that are new or changed, into nbgrader's gradebook."""
    course = open_course(folder)
    from mechtutor.classroom import batch
    from mechtutor.classroom.converters import generate_feedback

    limits = course.limits(cell_seconds=timeout, sandbox="required" if require_sandbox else None)
    names = [assignment]
    if assignment == "all":
        names = [name for name in course.assignments() if course.students(name)]
        known = {student for name in names for student in course.students(name)}
        if strangers := [student for student in students or () if student not in known]:
            raise MechtutorError(f'"{strangers[0]}" has submitted nothing. Check the id.')
        if not names and not as_json:
            print("Nothing has been submitted. Collect it first: nbgrader collect ASSIGNMENT")

    warn_once = cache(warn)
    graded = {}
    for name in names:
        chosen = [s for s in students or () if assignment != "all" or s in course.students(name)]
        if students and not chosen:
            continue
        with _bar(name) as progress:
            graded[name] = batch.grade(
                course,
                name,
                students=chosen,
                force=force,
                workers=workers,
                scheduler=scheduler,
                limits=limits,
                progress=progress,
                warn=warn_once,
            )
        if feedback:
            generate_feedback(course, name, chosen)
        if not as_json:
            _print(name, graded[name])
    if as_json and assignment == "all":
        print_json({"assignments": {name: _as_json(found) for name, found in graded.items()}})
    elif as_json:
        print_json(_as_json(graded[assignment]))


def register(app: typer.Typer) -> None:
    """Add the command."""
    app.command(rich_help_panel=PANEL)(grade)
