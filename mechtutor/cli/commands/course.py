"""`mechtutor course`: make an nbgrader course, empty or with invented students."""

from pathlib import Path
from typing import Annotated

import typer

from mechtutor.cli.courses import PANEL

Folder = Annotated[Path, typer.Argument(help="The course's folder.", metavar="DIR")]
CourseId = Annotated[
    str | None,
    typer.Option(
        "--id", help="The course's id; variants depend on it. Default: the folder's name."
    ),
]
Only = Annotated[
    list[str] | None,
    typer.Option("--assignment", help="Only this assignment; may be repeated.", metavar="NAME"),
]


def new(
    folder: Folder,
    course_id: CourseId = None,
    only: Only = None,
    exchange: Annotated[
        Path | None, typer.Option(help="nbgrader's exchange. Default: DIR/exchange.")
    ] = None,
) -> None:
    """Make an nbgrader course of the installed assignments, or add those that it lacks."""
    from mechtutor.classroom.creation import create_course

    course, added = create_course(folder, course_id=course_id, exchange=exchange, only=only or ())
    print(f'The course "{course.folders.course_id}" is in {course.root}.')
    print(f"Assignments added: {', '.join(added) or 'none'}.")
    if added:
        print(f"Next, in that folder: nbgrader generate_assignment {added[0]}")


def demo(
    folder: Folder,
    students: Annotated[int, typer.Option(help="How many students.", min=1, max=9999)] = 5,
    course_id: CourseId = None,
    only: Only = None,
) -> None:
    """Make a course with submissions: demo-001 all right, demo-002 blank, the rest partly right."""
    from mechtutor.classroom.creation import create_course
    from mechtutor.classroom.demo import fill

    course, _ = create_course(folder, course_id=course_id, only=only or ())
    names = only or course.assignments()
    for name in names:
        fill(course, name, students)
    print(f"{course.root} has the work of {students} invented students on: {', '.join(names)}.")
    print("Next, in that folder: mechtutor grade all")


def register(app: typer.Typer) -> None:
    """Add the commands."""

    def before() -> None:
        from mechtutor.workspace.startup import skip_iri_grammar

        skip_iri_grammar()

    group = typer.Typer(no_args_is_help=True, callback=before, help="Make an nbgrader course.")
    group.command()(new)
    group.command()(demo)
    app.add_typer(group, name="course", rich_help_panel=PANEL)
