"""`mechtutor assemblies`: every way to put a mechanism together."""

import warnings
from typing import Annotated

import typer

from mechtutor.cli.common import File, Json, opened, print_json, print_table
from mechtutor.model.errors import MechanismWarning


def assemblies(
    file: File,
    angle: Annotated[
        float | None, typer.Option(help="The first crank's angle in degrees, if not as sketched.")
    ] = None,
    travel: Annotated[
        float | None, typer.Option(help="The first cylinder's travel from the sketch.")
    ] = None,
    limit: Annotated[int, typer.Option(help="The most assemblies to list.")] = 4096,
    as_json: Json = False,
) -> None:
    """List every real assembly with the drivers held, the nearest to the sketch first."""
    from mechtutor.kinematics import assembly_modes

    with opened(file) as mechanism:
        found = assembly_modes.assemblies(mechanism, angle=angle, travel=travel, limit=limit)
    for note in found.notes:
        warnings.warn(f"{file}: {note}", MechanismWarning, stacklevel=1)
    if as_json:
        print_json(found.to_dict())
        return
    print(f"{mechanism.name or file}: {found.summary}.")
    header, rows = found.table()
    # Four points to a table, so that it fits a terminal.
    for first in range(1, len(header) if rows else 0, 8):
        print()
        columns = slice(first, first + 8)
        print_table([header[0], *header[columns]], ([row[0], *row[columns]] for row in rows))


def register(app: typer.Typer) -> None:
    """Add the command."""
    app.command()(assemblies)
