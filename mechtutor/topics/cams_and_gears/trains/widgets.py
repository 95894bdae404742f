"""The planetary train's live view."""

from typing import Any

from mechtutor.model import fixed
from mechtutor.widgets import Explorer, choice, slider

from .drawing import planetary_picture, speed_picture, speeds_with
from .planetary import Planetary


def planetary_view(train: Planetary, *, controls: bool = True) -> Explorer:
    """Show a `train` turning beside its velocities, with `controls` for its teeth or without."""

    def build(held: str = "ring", **teeth: float) -> list[Any]:
        shown = train
        if teeth:
            sun, planet, planets = (round(teeth[key]) for key in ("sun", "planet", "planets"))
            given = (sun, planet) == (train.sun, train.planet)
            shown = Planetary(sun, planet, train.ring if given else sun + 2 * planet, planets)
        speeds = speeds_with(shown, held)
        driver, output = (name for name in ("sun", "ring", "carrier") if name != held)
        figures = (
            f"Teeth {shown.sun}, {shown.planet} and {shown.ring}. With the {held} held, the ratio "
            f"from the {driver} to the {output} is {fixed(speeds[driver] / speeds[output], 3)}."
        )
        pictures = [planetary_picture(shown, held), speed_picture(shown, held)]
        return [pictures, figures, " ".join(shown.warnings) or None]

    if not controls:
        return Explorer(build)
    knobs = {
        "sun": slider("Sun's teeth", min(12, train.sun), max(60, train.sun), train.sun, step=1),
        "planet": slider(
            "Planet's teeth", min(12, train.planet), max(90, train.planet), train.planet, step=1
        ),
        "planets": slider("Planets", 1, max(8, train.planets), train.planets, step=1),
        "held": choice("Held", ["ring", "carrier", "sun"]),
    }
    return Explorer(build, knobs)
