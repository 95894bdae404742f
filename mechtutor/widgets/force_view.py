"""The force view: a mechanism's driving torque, and any group's free body, as it moves."""

import math
from typing import Any

import numpy as np

from ..drawing.diagram import draw
from ..drawing.driver_axis import driver_axis
from ..drawing.forces import force_polygon, free_body, lever
from ..drawing.graph import Graph
from ..drawing.marks import round_number
from ..drawing.poses import cycle, driver_positions
from ..dynamics.actions import is_crank, steady_speed
from ..dynamics.kinetostatics import forces
from ..dynamics.load_cycle import load_turns
from ..kinematics.solver import solve_at
from ..model.arguments import positive
from ..model.display import fixed
from ..model.errors import MechtutorError, unknown
from ..model.mechanism import Mechanism
from ..structure.assur import decompose
from .explorer import Explorer, choice, slider

__all__ = ["show_forces"]

LEVER = "Zhukovsky's lever"


def show_forces(
    mechanism: Mechanism, part: str | None = None, *, pin_radius: float | None = None
) -> Explorer:
    """Show the forces in a moving mechanism, with sliders for its speed, loads and friction.

    `part` is the group that is shown first, or "lever". Unless the file has [[friction]], the
    slider puts friction in every pair, and the hinges' pins have `pin_radius`.

    Parameters
    ----------
    mechanism : Mechanism
        One with masses, loads or springs.
    part : str, optional
        The label of a group, or "lever".
    pin_radius : float, optional
        In the mechanism's unit. By default, about a fortieth of its size.

    Examples
    --------
    >>> import mechtutor as mt
    >>> view = show_forces(mt.load("hook-tilter"), "II(2,3)")
    >>> "efficiency" in view.set(friction=0.1).content[-1]
    True
    """
    m = mechanism
    stages = {stage.label: stage for stage in reversed(decompose(m).solving)}
    parts = {label: label for label in stages} | {LEVER: "lever"}
    if part is not None and part not in parts.values():
        raise MechtutorError(unknown("group", part, parts.values()))
    if not (m.masses or m.loads or m.springs or m.dampers):
        raise MechtutorError("nothing loads the mechanism. Add [masses] or [[loads]].")
    radius = round_number(m.size / 40) if pin_radius is None else positive("pin_radius", pin_radius)
    turns, tables = is_crank(m), m.to_dict()
    played = cycle(m, 180)
    if (longer := load_turns(m)) and longer != played.turns:
        played = solve_at(m, np.linspace(0, longer * math.tau, 180 * min(longer, 4), False))
    at: dict[str, Any] = {"angles" if turns else "travel": driver_positions(played)}
    x, xlabel = driver_axis(played)
    given = abs(steady_speed(m)) * (30 / math.pi if turns else 1 / m.metres)
    roughest = max((entry.coefficient for entry in m.friction), default=0.0)

    def build(part: str, speed: float, load: float = 100, friction: float = 0) -> list[Any]:
        rough = [{"coefficient": friction, "radius": radius}]
        if roughest:
            rough = [_scaled(e, ["coefficient"], friction / roughest) for e in tables["friction"]]
        loads = [_scaled(e, ["force", "torque"], load / 100) for e in tables.get("loads", [])]
        changed = m.replace(loads=loads, friction=rough)
        result = forces(changed, speed=steady_speed(m) * speed / given, warn=False, **at)
        statics = forces(changed, speed=0, friction=False, warn=False, **at)
        letter = "M" if turns else "F"
        graph = Graph(
            x,
            {f"{letter}_{{d}}": result.driving_torque, "static, ideal": statics.driving_torque},
            xlabel=xlabel,
            ylabel=f"driving {'torque' if turns else 'force'}, {result.unit}",
            height=250,
        )
        lit = stages[part].links if part in stages else ()
        detail = [lever(result, width=840, height=400)]
        if lit:
            height = 310 if len(lit) < 3 else 460
            detail = [
                free_body(result, part, width=840, height=height),
                force_polygon(result, part, height=height),
            ]
            detail[0].share = 1.4 if len(lit) < 3 else 2
        pair, _, greatest, *_ = max(result.peaks()[1], key=lambda row: np.nan_to_num(row[2]))
        peak = fixed(greatest, 0, like=greatest)
        words = f"{result.summary()} The most loaded pair is {pair}, at {peak} N."
        return [
            [draw(result.motion, highlight=lit, height=260), graph],
            detail,
            *(note[:1].upper() + note[1:] for note in result.warnings),
            words,
        ]

    controls = {
        "part": choice("Show", parts, part),
        "speed": slider(f"Speed, {'rpm' if turns else m.unit + '/s'}", 0, 4 * given, given),
        "load": slider("Loads, %", 0, 200, 100, step=5),
        "friction": slider("Friction f", 0, max(0.4, 2 * roughest), roughest, step=0.01),
    }
    if not m.loads:
        del controls["load"]
    return Explorer(build, controls)


def _scaled(entry: dict[str, Any], keys: list[str], factor: float) -> dict[str, Any]:
    return entry | {key: np.multiply(entry[key], factor).tolist() for key in keys if key in entry}
