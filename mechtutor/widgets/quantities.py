"""The quantities of a motion that can be plotted by name, such as "B.vx" or "3.omega"."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from ..drawing.driver_axis import driver_axis
from ..drawing.graph import Graph
from ..drawing.marks import Array
from ..kinematics.motion import Motion
from ..model.errors import MechtutorError, unknown
from ..model.inputs import inputs

__all__ = ["graphs", "quantity"]

#: How many times a quantity is differentiated by time, by its letter.
_DERIVATIVES = {"v": 1, "ω": 1, "a": 2, "ε": 2}


def quantity(motion: Motion, name: str) -> tuple[str, str, Array]:
    """Return the symbol of a named quantity, the label of its axis, and its values.

    A point has x, y, vx, vy, v, ax, ay and a; a link has angle, omega and epsilon; a slider has
    s, v and a. They are written as the columns of ``mechtutor solve --csv``.
    """
    m, (owner, _, key) = motion.mechanism, name.rpartition(".")
    axes = {"s": f"position, {m.unit}", "v": f"velocity, {m.unit}/s"}
    axes["a"] = f"acceleration, {m.unit}/s²"
    table: dict[str, tuple[str, str, Callable[[], Array]]] = {}
    if owner in m.links:
        table["angle"] = "φ", "angle, °", lambda: motion.angle(owner)
        table["omega"] = "ω", "angular velocity, rad/s", lambda: motion.omega(owner)
        table["epsilon"] = "ε", "angular acceleration, rad/s²", lambda: motion.epsilon(owner)
    if owner in m.points:
        z, v, a = motion.point(owner)
        table["x"], table["y"] = ("x", axes["s"], z.real.copy), ("y", axes["s"], z.imag.copy)
        for letter, vector in (("v", v), ("a", a)):
            table[letter] = letter, axes[letter], abs(vector).copy
            table[letter + "x"] = letter + "x", axes[letter], vector.real.copy
            table[letter + "y"] = letter + "y", axes[letter], vector.imag.copy
    if any(slider.name == owner for slider in m.sliders):
        table["s"] = "s", f"travel, {m.unit}", lambda: motion.slide(owner)
        table["v"] = "v", axes["v"], lambda: motion.slide_velocity(owner)
        table["a"] = "a", axes["a"], lambda: motion.slide_acceleration(owner)
    if not table:
        known = [*m.points, *m.moving_links, *(slider.name for slider in m.sliders)]
        cause = unknown("point, link or slider", owner, known) if owner else ""
        raise MechtutorError(f'cannot plot "{name}": {cause or "write it as B.vx or 3.omega."}')
    if key not in table:
        raise MechtutorError(f'cannot plot "{name}": {unknown("quantity", key, table)}')
    symbol, axis, find = table[key]
    values, order = find(), _DERIVATIVES.get(symbol[0], 0)
    usual = (1 if symbol in "φωε" else m.size) * inputs(m).speed ** order
    if not (abs(values) > 1e-7 * usual).any():  # a graph would magnify the rounding error
        values = 0 * abs(values)
    return f"{symbol[0]}_{{{owner}{symbol[1:]}}}", axis, values


def graphs(motion: Motion, wanted: Any, height: float = 400) -> list[Graph]:
    """Plot quantities against the angle turned, those with one unit in one graph.

    `wanted` is a name, several, or a mapping from an axis's label to a curve: an array, a function
    of the motion, or a mapping of several of those by name.
    """
    panels: dict[str, dict[str, Any]] = {}
    if isinstance(wanted, Mapping):
        for axis, curves in wanted.items():
            curves = curves(motion) if callable(curves) else curves
            named = curves if isinstance(curves, Mapping) else {"": curves}
            panels[axis] = {k: c(motion) if callable(c) else c for k, c in named.items()}
    else:
        for name in [wanted] if isinstance(wanted, str) else wanted:
            if not isinstance(name, str):
                raise MechtutorError('name a quantity, as "B.vx", or give {"label, unit": curve}.')
            symbol, axis, values = quantity(motion, name)
            panels.setdefault(axis, {})[symbol] = values
    x, xlabel = driver_axis(motion)
    made = [
        Graph(
            x,
            curves,
            xlabel=xlabel if i == len(panels) - 1 else "",
            ylabel=axis,
            ylim=_without_spikes(curves) if motion.limits and "/s" in axis else None,
            height=min(280, max(170, height / len(panels))) + 18 * (i == len(panels) - 1),
        )
        for i, (axis, curves) in enumerate(panels.items())
    ]
    for graph in made:
        graph.degrees = made[-1].degrees
    return made


def _without_spikes(curves: Mapping[str, Any]) -> tuple[float, float] | None:
    """A range that leaves out the unbounded values next to a limit."""
    values = np.concatenate([np.ravel(curve) for curve in curves.values()]).astype(float)
    if not np.isfinite(values).any():
        return None
    low, high = np.quantile(values[np.isfinite(values)], [0.15, 0.85])
    return (1.5 * low - high / 2, 1.5 * high - low / 2) if high - low > 1e-9 else None
