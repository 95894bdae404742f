"""A mechanism for other programs: its drawing as SVG or GIF, positions as DXF, tables as CSV."""

import os
import warnings
from collections.abc import Iterable
from pathlib import Path

from ..drawing.diagram import draw, names_of
from ..drawing.poses import cycle
from ..dynamics.kinetostatics import forces
from ..dynamics.reduction import reduce
from ..kinematics.solver import solve
from ..model.display import csv_text
from ..model.errors import AssemblyError, MechanismWarning, MechtutorError
from ..model.mechanism import Mechanism
from ..model.references import require
from ..model.storage import write_atomically
from .blocks import csv_bytes
from .document import given
from .positions import crank_pins, plan_of_positions
from .study import Study, spread, whole

__all__ = ["export"]

FORMATS = (".svg", ".gif", ".dxf", ".csv")
TABLES = ("motion", "forces", "reduction")


def export(
    mechanism: Mechanism,
    path: str | os.PathLike[str],
    *,
    steps: int | None = None,
    traces: str | Iterable[str] | None = None,
    table: str | None = None,
) -> None:
    """Write a file in the format that its name ends with.

    - ``.svg``: the kinematic diagram or, with `steps`, the plan of so many positions.
    - ``.gif``: the moving diagram, in 90 `steps` unless given.
    - ``.dxf``: 12 positions, or so many `steps`, full size and each on its own layer.
    - ``.csv``: the `table` "motion", "forces" or "reduction", in 360 `steps` unless given.

    `traces` are the points whose paths are drawn; without it, the output's path is.
    """
    m, suffix = given(mechanism), format_of(path)
    points = None if traces is None else [require("point", p, m.points) for p in names_of(traces)]
    if table is not None and suffix != ".csv":
        raise MechtutorError(f"{path}: a table is written as CSV. End the name with .csv.")
    content: str | bytes
    if suffix == ".csv":
        content = csv_bytes(_table(m, require("table", table or "motion", TABLES), steps))
    elif suffix == ".svg" and steps is None:
        _check_lengths(m)
        content = draw(m, traces=points or ()).svg()
    else:
        study = Study(m)
        points = [p for p in [study.output_point] if p] if points is None else points
        if study.motion.limits:
            warnings.warn(str(study.motion.limits), MechanismWarning, stacklevel=2)
        content = _drawing(study, suffix, steps, points)
    write_atomically(path, content)


def format_of(path: str | os.PathLike[str]) -> str:
    """Return the ending of a name, if it is that of a format."""
    if (suffix := Path(path).suffix.lower()) not in FORMATS:
        raise MechtutorError(f"{path}: end the name with .svg, .gif, .dxf or .csv.")
    return suffix


def _check_lengths(m: Mechanism) -> None:
    """Any chain can be drawn, but not as if it had lengths with which it cannot be joined."""
    try:
        solve(m, 1, warn=False)
    except AssemblyError:
        raise
    except MechtutorError:
        return


def _drawing(study: Study, suffix: str, steps: int | None, points: list[str]) -> str | bytes:
    m = study.m
    if suffix == ".gif":
        from .gif import to_gif

        count = whole("the steps of a GIF", 90 if steps is None else steps, 2, 360)
        turns = len(study.cycle) // 360
        diagram = draw(cycle(m, max(2, count // turns)))
        for point in points:
            diagram.line(study.cycle.point(point).z, colour="teal", width=1.4, behind=True)
        return to_gif(diagram)
    most = 3600 if suffix == ".dxf" else 72
    count = whole("the steps of a drawing", 12 if steps is None else steps, 1, most)
    positions = solve(m, warn=False, **spread(m, count))
    if suffix == ".svg":
        return plan_of_positions(positions, study.cycle, 0, [*crank_pins(m), *points]).svg()
    from .dxf import to_dxf

    return to_dxf(positions, study.cycle, points)


def _table(m: Mechanism, table: str, steps: int | None) -> str:
    if table != "reduction":
        return (solve(m, steps) if table == "motion" else forces(m, steps)).to_csv()
    found = reduce(m, steps)
    keys = ("crank_angle", "inertia", "inertia_slope", "torque", "potential_energy")
    return csv_text(keys, zip(*(getattr(found, key).tolist() for key in keys), strict=True))
