"""`mechtutor solve`: positions, velocities and accelerations."""

import warnings
from typing import Annotated, Any

import typer

from mechtutor.cli.common import Csv, File, Json, opened, print_json, print_table
from mechtutor.model.errors import MechanismWarning, MechtutorError


def solve(
    file: File,
    steps: Annotated[
        int | None,
        typer.Option(help="Positions in a cycle: 12 for the table, 360 for JSON and CSV."),
    ] = None,
    as_json: Json = False,
    as_csv: Csv = False,
) -> None:
    """Find the position, velocity and acceleration of every point and link over one cycle.

    Dead points, pressure and transmission angles and nearness to a singularity come last.
    """
    from mechtutor.kinematics import solver
    from mechtutor.kinematics.quality import TABLE_HEADER, quality

    if as_json and as_csv:
        raise MechtutorError("choose one of --json and --csv.")
    if steps is None:
        steps = 360 if as_json or as_csv else 12
    with opened(file) as mechanism:
        motion = solver.solve(mechanism, steps, warn=False)
    for text in motion.warnings:
        warnings.warn(f"{file}: {text}", MechanismWarning, stacklevel=1)
    if as_json:
        print_json(motion.to_dict() | {"quality": quality(motion).to_dict()})
    elif as_csv:
        print(motion.to_csv(), end="")
    else:
        print(mechanism.name or file)
        lead = "crank" if mechanism.drivers and mechanism.drivers[0].link else "cycle"
        _print_tables(motion.to_dict(), lead, mechanism.links["frame"])
        judged = quality(motion)
        if judged.groups:
            print_table(TABLE_HEADER, judged.rows(), "Groups (a margin of 0 is a singularity)")
        for note in judged.notes():
            print(note)


def _print_tables(data: dict[str, Any], lead: str, fixed: tuple[str, ...]) -> None:
    unit = data["unit"]
    units = {"angle": "°", "omega": "rad/s", "epsilon": "rad/s²", "x": unit, "y": unit, "s": unit}
    for table in ("points", "links", "sliders"):
        for name, columns in data[table].items():
            if table == "points" and name in fixed:
                continue
            rates = {"v": f"{unit}/s", "a": f"{unit}/s²"}
            header = [f"{key}, {units.get(key) or rates[key[0]]}" for key in columns]
            rows = zip(data["crank_angle"], *columns.values(), strict=True)
            print_table([f"{lead}, °", *header], rows, f"{table[:-1].capitalize()} {name}")


def register(app: typer.Typer) -> None:
    """Add the command."""
    app.command()(solve)
