"""The live view of a flywheel and the cycle that it gives."""

from typing import Any

import numpy as np

from mechtutor.drawing.diagram import draw
from mechtutor.drawing.driver_axis import driver_axis
from mechtutor.drawing.graph import Graph
from mechtutor.drawing.picture import Timeline
from mechtutor.dynamics.flywheel import flywheel
from mechtutor.kinematics.solver import solve
from mechtutor.model.display import decimals, fixed
from mechtutor.model.mechanism import Mechanism
from mechtutor.widgets.explorer import Explorer, slider

__all__ = ["flywheel_view"]


def flywheel_view(mechanism: Mechanism) -> Explorer:
    """Choose an unevenness, and see the flywheel that it takes and the cycle that it gives.

    Parameters
    ----------
    mechanism : Mechanism
        One with masses and loads, whose crank turns fully.
    """

    def build(unevenness: float) -> Any:
        wheel = flywheel(mechanism, unevenness)
        speed, angle = np.abs(wheel.speed), wheel.crank_angle
        steps = np.radians(np.abs(np.diff(angle))) * 2 / (speed[:-1] + speed[1:])
        time = np.r_[0, np.cumsum(steps)]
        # Frames are equally spaced in time, so the crank is seen to slow down and speed up.
        times = np.linspace(0, time[-1], 180, endpoint=False)
        angles, speeds, work = (
            np.interp(times, time, y) for y in (angle, speed, wheel.excess_work)
        )
        motion = solve(mechanism, angles=angles)
        diagram, (x, xlabel) = draw(motion, height=360), driver_axis(motion)
        diagram.timeline = Timeline(times, "t = {} s", digits=max(2, decimals(time[-1])), seconds=4)
        mean = (speed.min() + speed.max()) / 2
        limits = (0.7 * mean, 1.3 * mean)
        work, unit = (work / 1000, "kJ") if np.ptp(work) > 500 else (work, "J")
        curves = [
            Graph(x, {"A": work}, xlabel=xlabel, ylabel=f"excess work, {unit}", height=190),
            Graph(x, {"ω": speeds}, xlabel=xlabel, ylabel="ω, rad/s", ylim=limits, height=190),
        ]
        curves[1].band(speed.min(), speed.max(), axis="y")
        text = (
            "A flywheel of {inertia} kg m² on the crank gives δ = {delta:.3f}, from {low} "
            "to {high} rad/s."
            if wheel.inertia
            else "No flywheel is needed: the links alone give δ = {delta:.3f}, from {low} to "
            "{high} rad/s."
        ).format(
            inertia=fixed(wheel.inertia, 0, like=wheel.inertia),
            delta=wheel.unevenness,
            low=fixed(speed.min(), 2, like=mean),
            high=fixed(speed.max(), 2, like=mean),
        )
        return [[diagram, curves], text]

    return Explorer(build, {"unevenness": slider("Unevenness δ", 0.01, 0.5, 0.2, step=0.01)})
