"""The live views of gearing: the shears' gears, a rack cutting a tooth, and a mesh."""

import math
from typing import Any

import numpy as np

import mechtutor as mt
from mechtutor.model import fixed
from mechtutor.widgets import Explorer, slider

from .drawing import cutting_picture, mesh_picture, shift_region
from .gear import Gear
from .involute import Rack
from .pair import InvolutePair, gear_pair


def shears_gears_view(pair: InvolutePair) -> Explorer:
    """Show the rolling-cut shears, their two crank wheels driven by one pinion between them.

    `pair` is the pinion and one wheel. Its centre distance should be half that of the cranks.
    """
    m = mt.load("rolling-cut-shears")
    motion, (pinion, wheel) = mt.solve(m, 6 * pair.teeth[1]), pair.gears
    left, right = (complex(*m.points[point]) for point in ("O", "F"))
    middle, diagram = (left + right) / 2, mt.draw(motion, height=480)
    own, other = pair.turns(0.0)
    # `turns` has the wheel above the pinion. Turn that picture to each side, and roll the left
    # wheel until both pictures have the pinion alike.
    turns = other + math.pi / 2 + math.pi * pinion.teeth / wheel.teeth, other - math.pi / 2
    for link, centre, turn in zip(("1", "6"), (left, right), turns, strict=True):
        outline = centre + np.exp(1j * turn) * wheel.outline(3)
        diagram.polygon(outline, on=link, colour="orange", width=1, tint=0.12, behind=True)
    spin = own - math.pi / 2 - np.radians(motion.rotation(1)) * wheel.teeth / pinion.teeth
    teeth = middle + np.multiply.outer(np.exp(1j * spin), pinion.outline(3))
    diagram.polygon(teeth, colour="blue", width=1, tint=0.25, behind=True)
    diagram.symbol(middle, mt.drawing.symbols.hinge())
    diagram.legend(f"pinion, {pinion.teeth} teeth", colour="blue")
    diagram.legend(f"wheels, {wheel.teeth} teeth", colour="orange")
    diagram.timeline = mt.drawing.Timeline(motion.crank_angle, "φ₁ = {}°", seconds=20)
    return Explorer(lambda: diagram)


def cutting_view(teeth: int = 12, shift: float = 0.0, module: float = 25.0) -> Explorer:
    """Show a rack of a `module` in mm cutting a gear, with sliders for its `teeth` and `shift`."""

    def build(teeth: float, shift: float) -> list[Any]:
        gear = Gear(Rack(module), round(teeth), shift)
        foot = "The foot is undercut." if gear.undercut else "The foot is not undercut."
        tip = gear.tip_thickness / module
        top = f"The tip is {tip:.2f} of a module thick." if tip > 0 else "The tip is pointed."
        width = fixed(gear.thickness(), 1, like=module)
        thick = f"On the reference circle the tooth is {width} mm thick."
        return [cutting_picture(gear), f"{foot} {top} {thick}"]

    controls = {
        "teeth": slider("Teeth z", min(6, teeth), max(60, teeth), teeth, step=1),
        "shift": slider("Shift x", -0.8, 1.2, shift, step=0.01),
    }
    return Explorer(build, controls)


def mesh_view(pair: InvolutePair) -> Explorer:
    """Show a `pair` in mesh beside its region of allowed shifts, with sliders for both."""
    rack = pair.rack

    def build(z1: float, z2: float, x1: float, x2: float) -> list[Any]:
        shown = gear_pair(
            rack.module,
            (round(z1), round(z2)),
            (x1, x2),
            helix=rack.helix,
            internal=pair.internal,
            pressure_angle=rack.pressure_angle,
            addendum=rack.addendum,
            dedendum=rack.dedendum,
            least_tip=pair.least_tip,
            least_contact_ratio=pair.least_contact_ratio,
        )
        sliding = " and ".join(fixed(value, 1) for value in shown.root_sliding)
        figures = (
            f"Centre distance {shown.centre_distance:.1f} mm. Working pressure angle "
            f"{shown.working_pressure_angle:.1f}°. Usable contact ratio "
            f"{shown.usable_contact_ratio:.2f}.\nSpecific sliding at the roots {sliding}."
        )
        faults = " ".join(fault.text for fault in shown.faults) or "The pair has no fault."
        return [[mesh_picture(shown), shift_region(shown, drag=("x1", "x2"))], figures, faults]

    (z1, z2), (x1, x2) = pair.teeth, pair.shift
    controls = {
        "x1": slider("Shift x₁", min(-1, x1), max(2, x1), x1, step=0.01),
        "x2": slider("Shift x₂", min(-1.5, x2), max(2.5, x2), x2, step=0.01),
        "z1": slider("Teeth z₁", min(7, z1), max(40, z1), z1, step=1),
        "z2": slider("Teeth z₂", min(7, z2), max(100, z2), z2, step=1),
    }
    return Explorer(build, controls)
