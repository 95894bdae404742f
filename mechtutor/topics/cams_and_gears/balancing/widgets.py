"""The live views of balancing: a rotor in its bearings, and a linkage on its frame."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

import mechtutor as mt
from mechtutor import Mechanism
from mechtutor.model import fixed
from mechtutor.widgets import Explorer, slider

from .drawing import add_weight, force_diagram, rotor_picture
from .linkages import counterweights, shaking, with_weights
from .rotors import Unbalance, balance_rotor, bearing_forces


def _mass_slider(label: str, needed: float) -> Any:
    """A slider from nothing to about twice the mass that is needed."""
    top = float(f"{2 * (needed or 1):.1g}")
    return slider(f"{label}, kg", 0, top, 0, step=10.0 ** math.floor(math.log10(top / 100)))


def rotor_view(
    masses: Sequence[Unbalance],
    bearings: tuple[float, float],
    planes: tuple[float, float],
    radius: float,
    rpm: float,
) -> Explorer:
    """Show a rotor spinning, with sliders for a correction in each of two planes.

    Parameters
    ----------
    masses : list of Unbalance
        The rotor's own masses.
    bearings, planes : pair of float
        The places of the bearings and of the correction planes along the axis, in mm.
    radius : float
        The radius of the corrections, in mm.
    rpm : float
        The speed, in turns a minute.
    """
    most = sum(c.mass for c in balance_rotor(masses, planes, radius).corrections) * 0.75
    # The figures keep the decimals of the unbalanced rotor, so that a balanced one reads zero.
    worst = max(masses, key=lambda mass: abs(mass.vector))
    unbalance, force = abs(worst.vector) / 1000, abs(bearing_forces([worst], bearings, rpm).sum())

    def build(**values: float) -> list[Any]:
        added = [
            Unbalance(values[name], radius, values[f"{name}_angle"], plane)
            for name, plane in zip("AB", planes, strict=True)
        ]
        loads = abs(bearing_forces([*masses, *added], bearings, rpm))
        left, right = (fixed(load, 0, like=force) for load in loads)
        static = abs(sum(mass.vector for mass in [*masses, *added])) / 1000
        return [
            rotor_picture(masses, bearings, added),
            f"At {rpm:g} rpm the bearings carry {left} N and {right} N. "
            f"The static unbalance is {fixed(static, 1, like=unbalance)} kg m.",
        ]

    controls = {}
    for name in "AB":
        controls[name] = _mass_slider(f"Mass in {name}", most)
        controls[f"{name}_angle"] = slider(f"Angle in {name}, °", 0, 360, 180, step=1)
    return Explorer(build, controls)


def shaking_view(
    mechanism: Mechanism, radius: float | None = None, *, steps: int = 120
) -> Explorer:
    """Show a linkage moving beside its shaking force.

    Parameters
    ----------
    mechanism : Mechanism
        A linkage with masses.
    radius : float, optional
        If given, each driving crank gets a counterweight at this radius, in the mechanism's unit,
        with sliders for its mass and its angle from the crank.
    steps : int
        The positions in a turn.
    """
    m = mt.assemble(mechanism) if mechanism.lengths else mechanism
    bare = shaking(m, steps)
    cranks = {driver.link: radius for driver in m.drivers if driver.link and radius}
    best = counterweights(m, cranks, steps).weights if cranks else {}
    size, unit = (1000, "kN") if bare.peak > 2000 else (1, "N")
    usual_moment = max(bare.peak_moment, bare.peak * m.size * m.metres) / size

    def build(**values: float) -> list[Any]:
        diagram, added = mt.draw(bare.motion, loads=False, height=360), {}
        diagram.share = 2
        for link, weight in best.items():
            mass, angle = values[f"mass {link}"], values[f"angle {link}"]
            pivot = m.shapes[link][weight.pivot]
            place = pivot + weight.arm * np.exp(1j * np.radians(angle - weight.angle))
            added[link] = mass, place
            diagram.circle(pivot, 1.6 * weight.radius, width=0)
            if mass:
                spot = 0.35 * weight.radius * math.sqrt(mass / most)
                add_weight(diagram, link, pivot, place, spot)
        found = shaking(with_weights(m, added), steps) if added else bare
        curves = {"without weights": bare.force / size} if added else {}
        curves["shaking force"] = found.force / size
        peak, rms = (fixed(x / size, 2, like=bare.peak / size) for x in (found.peak, found.rms))
        figures = (
            f"The shaking force reaches {peak} {unit}; its r.m.s. is {rms} {unit}. "
            f"The moment about {m.links['frame'][0]} reaches "
            f"{fixed(found.peak_moment / size, 2, like=usual_moment)} {unit} m."
        )
        return [[diagram, force_diagram(curves, unit=unit, moving=True, height=360)], figures]

    most, controls = max((weight.mass for weight in best.values()), default=0) or 1, {}
    for link in best:
        controls[f"mass {link}"] = _mass_slider(f"Weight on crank {link}", 1.5 * most)
        controls[f"angle {link}"] = slider(f"Its angle from crank {link}, °", 0, 360, 180, step=1)
    return Explorer(build, controls)
