"""Live views of the table's drive: its stroke, and the shock from a clearance."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from mechtutor import solve
from mechtutor.drawing import Graph, Timeline, shaft_line_diagram
from mechtutor.dynamics import ElasticDrive, stroke
from mechtutor.model import fixed
from mechtutor.widgets import Explorer, choice, slider

from . import table as tilting_table
from .drawing import table_diagram

__all__ = ["backlash_view", "stroke_view"]


def _view(build: Callable[..., Any], controls: dict[str, Any], shown: bool) -> Explorer:
    """A view with its controls, or one that only plays at their first values."""
    if shown:
        return Explorer(build, controls)
    return Explorer(partial(build, **{name: control.value for name, control in controls.items()}))


def stroke_view(*, controls: bool = True) -> Explorer:
    """Lift the tilting table from rest to rest, with a reducer and a starter of your choice.

    Parameters
    ----------
    controls : bool
        Whether the view has its sliders, or only plays.
    """
    table = tilting_table.drive().mechanism

    def build(ratio: float, current: float, steps: float) -> Any:
        motor = replace(tilting_table.MOTOR, peak_current=current, steps=round(steps))
        lift = stroke(table, motor, ratio)
        times = np.linspace(0, lift.duration, 240)
        angles, speed, amperes = (
            np.interp(times, lift.time, y) for y in (lift.crank_angle, lift.speed, lift.current)
        )
        diagram = table_diagram(solve(table, angles=angles))
        diagram.timeline = Timeline(times, "t = {} s", digits=2, seconds=2 * lift.duration)
        graphs = [
            Graph(times, y, xlabel="t, s", ylabel=label, height=200).band(
                lift.time[lift.braking], lift.duration, label="braking", colour="orange"
            )
            for y, label in (({"ω": speed}, "crank's speed, rad/s"), ({"I": amperes}, "current, A"))
        ]
        return [
            diagram,
            graphs,
            f"The lift takes {lift.duration:.2f} s, shown at half speed. Braking begins at "
            f"{lift.crank_angle[lift.braking]:.0f}° of crank. The data are illustrative.",
        ]

    motor = tilting_table.MOTOR
    return _view(
        build,
        {
            "ratio": slider("Reducer ratio u", 10, 60, tilting_table.RATIO, step=0.5),
            "current": slider("Peak current, A", 250, 600, motor.peak_current, step=10),
            "steps": slider("Starter's steps", 1, 8, motor.steps, step=1),
        },
        controls,
    )


def backlash_view(drive: ElasticDrive | None = None, *, controls: bool = True) -> Explorer:
    """Start or brake a drive, the tilting table's unless another is given, and watch its gaps.

    Parameters
    ----------
    drive : ElasticDrive, optional
        The machine, with its motor, shaft and joint.
    controls : bool
        Whether the view has its sliders, or only plays.
    """
    note = "" if drive else " The data are illustrative."
    base = drive or tilting_table.drive()
    play, stiff = 1000 * base.joint.clearance, base.joint.stiffness / 1e6

    def build(event: str, angle: float, clearance: float, stiffness: float) -> Any:
        chosen = base.with_joint(clearance=clearance / 1000, stiffness=stiffness * 1e6)
        shock = chosen.start(angle) if event == "start" else chosen.braking(angle)
        run, static = shock.run, shock.static_torque / 1000
        times = np.linspace(0, run.time[-1], 480)
        torque, twists = (
            np.array([np.interp(times, run.time, column) for column in table.T])
            for table in (run.torques[:, :1] / 1000, run.twists)
        )
        ms = 1000 * times
        masses = shaft_line_diagram(
            run.line,
            twists.T,
            names=("motor", "crank", "linkage"),
            timeline=Timeline(ms, "t = {} ms", seconds=10),
        )
        torques = Graph(ms, {"M_{12}": torque[0]}, xlabel="t, ms", ylabel="shaft's torque, kN m")
        torques.band(-static, static, axis="y", label="static range")
        gap = Graph(ms, {"x_{23}": 1000 * twists[1]}, xlabel="t, ms", ylabel="joint's twist, mrad")
        gap.band(-clearance / 2, clearance / 2, axis="y", label="gap open", colour="orange")
        peak, most = (fixed(x, 1, like=static) for x in (run.peaks[0] / 1000, static))
        return [
            masses,
            [torques, gap],
            f"The shaft's torque reaches {peak} kN m, and the static torque "
            f"{most} kN m: Kd = {shock.dynamic_factor:.2f}.{note}",
        ]

    return _view(
        build,
        {
            "event": choice("Event", ["start", "braking"]),
            "angle": slider("At a crank angle of, °", 0, 180, tilting_table.START, step=5),
            "clearance": slider("Clearance Δ₂₃, mrad", 0, max(10, play), play, step=0.5),
            "stiffness": slider("Stiffness C₂₃, MN m/rad", stiff / 3, stiff * 10 / 3, stiff),
        },
        controls,
    )
