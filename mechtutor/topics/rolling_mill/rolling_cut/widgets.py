"""The rolling cut's widget: the knife in the plate, and its errors as the dimensions change."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from mechtutor import MechtutorError, assemble
from mechtutor.model import fixed, positive
from mechtutor.synthesis import dimension, is_angle, resized
from mechtutor.widgets import Explorer, slider, tick

from .cut import Cut, fit_arc, measure_cut
from .drawing import (
    LIMITS,
    THICKNESS,
    Millimetres,
    close_up,
    error_graphs,
    in_unit,
    knife_graph,
    shears_diagram,
)

__all__ = ["CutView", "cut_view", "shears_view"]

_STEPS = 120
#: The dimensions that get sliders unless others are named, and how far each may be changed.
_CHANGES = {"6.angle": 15, "F.x": 100, "A-C": 50, "F-B": 10, "M.y": 500, "Z.along": 50}
_WORDS = {
    "6.angle": "Lead of crank 6",
    "F.x": "Shaft F, to the right",
    "A-C": "Rod AC",
    "B-D": "Rod BD",
    "O-A": "Crank OA",
    "F-B": "Crank FB",
    "M.y": "Pivot M, upwards",
    "Z.along": "Arc's centre Z, to the right",
}


class CutView(Explorer):
    """The view made by `cut_view`. `cut` is the one on screen, and `cut.mechanism` its shears."""

    cut: Cut

    def __init__(
        self,
        start: Cut,
        changes: Mapping[str, float],
        thickness: float,
        limits: tuple[float, float],
    ) -> None:
        self._start, self._thickness, self._limits = start, thickness, limits
        # The picture opens as the cut begins, with the knife in the plate.
        sense = np.sign(start.motion.driver_speed)
        begins = sense * math.floor((sense * start.crank_angle).min())
        m = self._shears = assemble(start.mechanism, angle=begins)
        self._sizes = {name: dimension(m, name) for name in changes}
        controls: dict[str, Any] = {}
        for name, most in changes.items():
            label = f"{_WORDS.get(name, name)}, {'°' if is_angle(name) else m.unit}"
            step = 10.0 ** math.floor(math.log10(most / 50))
            controls[name] = slider(label, -most, most, 0, step=step)
        if changes:
            controls["fit"] = tick("Fit the arc to the motion")
        super().__init__(self._pictures, controls)

    def _pictures(self, fit: bool = False, **changes: float) -> list[Any]:
        start, (low, high) = self._start, self._start.cut
        new = {name: self._sizes[name] + by for name, by in changes.items() if by}
        m = resized(self._shears, new) if new else self._shears
        # The plate is laid where the knife now rolls.
        options: dict[str, Any] = {"arc_centre": start.arc_centre, "steps": _STEPS}
        shift = _middle(measure_cut(m, start.arc_radius, high - low, **options)) - _middle(start)
        cut = measure_cut(m, start.arc_radius, (low + shift, high + shift), **options)
        cut = self.cut = fit_arc(cut) if fit else cut
        figures = zip((cut.overlap_variation, cut.slip), self._limits, strict=True)
        overlap, slip = (
            f"{fixed(value, 2, like=10 * limit)} {m.unit} "
            f"({'within' if value <= limit else 'over'} {limit:g})"
            for value, limit in figures
        )
        lift, radius = (fixed(size, 0, like=cut.lift) for size in (cut.lift, cut.arc_radius))
        return [
            shears_diagram(cut, self._thickness),
            close_up(cut, self._thickness),
            [*error_graphs(cut, self._limits), knife_graph(cut)],
            f"Overlap variation {overlap}. Slip {slip}. Lift {lift} {m.unit}. "
            f"R = {radius} {m.unit}.",
        ]


def shears_view(cut: Cut, *, thickness: float = THICKNESS) -> Explorer:
    """Show the shears alone, moving, with their knives and the plate.

    Parameters
    ----------
    cut : Cut
        From `measure_cut`.
    thickness : float
        Of the plate, in the mechanism's unit. The default is in mm.
    """
    return Explorer(lambda: shears_diagram(cut, in_unit(thickness, cut), height=440))


def _middle(cut: Cut) -> float:
    return float(np.mean(cut.travel))


def cut_view(
    cut: Cut,
    changes: Mapping[str, float] | None = None,
    *,
    thickness: float = THICKNESS,
    limits: tuple[float, float] = LIMITS,
) -> CutView:
    """Show shears making a cut, with sliders that add to their dimensions.

    Parameters
    ----------
    cut : Cut
        From `measure_cut`.
    changes : dict, optional
        For each dimension, the most that its slider adds or takes away: in the mechanism's unit,
        or in degrees for an angle.
    thickness : float
        Of the plate, in the mechanism's unit. The default is in mm.
    limits : tuple of float
        The overlap variation and the slip that are allowed, likewise.

    Examples
    --------
    >>> from mechtutor.topics.rolling_mill.rolling_cut import first_design
    >>> view = cut_view(measure_cut(first_design(14000, 90), 14000, 1300))
    >>> view.cut.slip > view.set(fit=True).cut.slip
    True
    """
    if not isinstance(cut, Cut):
        raise MechtutorError("give a cut: cut_view(measure_cut(shears, arc_radius, cut_length)).")
    if changes is None:
        changes = {
            name: most if is_angle(name) else in_unit(Millimetres(most), cut)
            for name, most in _CHANGES.items()
        }
    for name, value in [*changes.items(), ("the thickness", thickness)]:
        positive(name, value)
    overlap, slip = (in_unit(limit, cut) for limit in limits)
    return CutView(cut, changes, in_unit(thickness, cut), (overlap, slip))
