"""`mechtutor roster`: import and list the students of a course."""

from collections.abc import Iterable
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from mechtutor.cli.common import Json, print_json, print_table
from mechtutor.cli.courses import PANEL, Folder, open_course, warn

if TYPE_CHECKING:
    from mechtutor.classroom.lms.roster import Person


def _show(students: Iterable["Person"], as_json: bool) -> None:
    if as_json:
        print_json({"students": {person.id: asdict(person) for person in students}})
    else:
        rows = [(p.id, p.last_name, p.first_name, p.email) for p in students]
        print_table(("Id", "Last name", "First name", "Email"), rows)


def import_(
    file: Annotated[Path, typer.Argument(help="CSV or .xlsx, from Moodle, Canvas or Excel.")],
    folder: Folder = Path(),
    id_column: Annotated[
        str | None,
        typer.Option(help="The column of student ids. Default: the login.", metavar="HEADING"),
    ] = None,
    as_json: Json = False,
) -> None:
    """Add and update students from a table. Nobody is removed."""
    course = open_course(folder)
    from mechtutor.classroom.lms.roster import import_roster

    done = import_roster(course, file, id_column)
    _show(done.students, as_json)
    if not as_json:
        print(f"\nStudents: {len(done.students)}, of whom {len(done.added)} are new.")
        print(f"Their ids are from the column {done.column}.")
    for note in done.notes:
        warn(note)


def list_(folder: Folder = Path(), as_json: Json = False) -> None:
    """List the students."""
    course = open_course(folder)
    from mechtutor.classroom.lms.roster import people

    _show(people(course).values(), as_json)


def register(app: typer.Typer) -> None:
    """Add the commands."""
    group = typer.Typer(no_args_is_help=True, help="Import or list the students of a course.")
    group.command("import")(import_)
    group.command("list")(list_)
    app.add_typer(group, name="roster", rich_help_panel=PANEL)
