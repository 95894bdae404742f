"""The cam's live view."""

from dataclasses import replace
from typing import Any

from mechtutor import MechtutorError
from mechtutor.model import MOTION_LAWS, fixed
from mechtutor.widgets import Explorer, choice, slider

from .disc_cam import DiscCam
from .drawing import cam_graphs, cam_picture


def cam_view(
    cam: DiscCam, *, controls: bool = True, limit: float = 30.0, centre: bool = False
) -> Explorer:
    """Show a cam at work, with its follower's motion and its pressure angle.

    Parameters
    ----------
    cam : DiscCam
        The cam to start from.
    controls : bool
        Whether the law, the base circle and the follower can be changed.
    limit : float
        The pressure angle that is allowed, in degrees.
    centre : bool
        Whether to show the instant centre of the cam and the follower.
    """
    if not isinstance(cam, DiscCam):
        raise MechtutorError("give a cam: cam_view(DiscCam(motion, base_radius, roller=…)).")
    first = next(part.law for part in cam.motion if part.lift)

    def build(law: str = first, follower: str = "", **sizes: float) -> list[Any]:
        motion = [p.model_copy(update={"law": law}) if p.lift else p for p in cam.motion]
        changes: dict[str, Any] = sizes | ({} if law == first else {"motion": motion})
        if follower:
            changes["flat"] = follower == "flat face"
            changes |= {} if follower == "roller" else {"roller": 0, "groove": False}
            changes |= {} if changes["flat"] else {"tilt": 0}
        shown = replace(cam, **changes)
        rise, fall = shown.pressure_angles
        least = fixed(shown.least_curvature, 1, like=cam.base_radius)
        figures = (
            f"Pressure angle {rise:.1f}° on the rise and {fall:.1f}° on the fall. Least convex "
            f"radius of the profile {least} {cam.unit}."
        )
        graphs = cam_graphs(shown, limit, steps=180, height=150)
        return [[cam_picture(shown, centre=centre), graphs], figures, *shown.warnings]

    if not controls:
        return Explorer(build)
    base, step = cam.base_radius, 10.0 ** (len(f"{cam.base_radius * 1e6:.0f}") - 8)
    low, high = cam.base_radius_range
    low, high = (step * round(r / step) for r in (max(low + step, base / 8), min(high, 3 * base)))
    knobs: dict[str, Any] = {
        "base_radius": slider(f"Base radius, {cam.unit}", min(low, base), high, base, step=step)
    }
    if not (cam.flat and cam.rocking):
        roller = cam.roller or step * round(base / 3 / step)
        knobs["roller"] = slider(f"Roller's radius, {cam.unit}", 0, 3 * roller, roller, step=step)
    if not cam.rocking:
        reach = max(step * round(base / 2 / step), abs(cam.offset))
        knobs["offset"] = slider(f"Offset, {cam.unit}", -reach, reach, cam.offset, step=step)
        kind = "flat face" if cam.flat else "roller" if cam.roller else "knife edge"
        knobs["follower"] = choice("Follower", ["roller", "knife edge", "flat face"], kind)
    knobs["law"] = choice("Law", [law for law in MOTION_LAWS if law != "dwell"], first)
    return Explorer(build, knobs)
