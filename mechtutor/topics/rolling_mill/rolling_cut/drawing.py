"""Pictures of a rolling cut: the knife in the plate, its errors, and the ideal that it imitates."""

import numpy as np

from mechtutor import draw
from mechtutor.drawing import Diagram, Graph, Scene, Timeline, driver_axis, symbols

from .cut import Cut
from .design import OVERLAP

__all__ = [
    "chord_picture",
    "close_up",
    "error_graphs",
    "ideal_picture",
    "knife_graph",
    "rocker_picture",
    "shears_diagram",
]


class Millimetres(float):
    """A default length. Unlike one that is given, it is in mm whatever the mechanism's unit."""


THICKNESS, LIMITS = Millimetres(40), (Millimetres(0.25), Millimetres(0.5))


def in_unit(length: float, cut: Cut) -> float:
    """Return a length in the unit of the shears."""
    return length / (1000 * cut.mechanism.metres) if isinstance(length, Millimetres) else length


def _lower_knife(cut: Cut) -> float:
    """The height of the lower knife's edge, shimmed to give the mean overlap."""
    return float(cut.edge.mean()) + in_unit(Millimetres(OVERLAP), cut)


def _edge(cut: Cut, count: int) -> np.ndarray:
    """The upper knife's edge at each step. It is a little longer than the part that cuts."""
    motion, turns = cut.motion, np.radians(cut.knife_angle)
    spare = 0.25 * np.ptp(turns)
    arc = -1j * np.exp(-1j * np.linspace(turns.max() + spare, turns.min() - spare, count))
    turn = np.exp(1j * np.radians(motion.rotation(cut.knife)))
    return motion.point(cut.arc_centre).z[:, None] + cut.arc_radius * turn[:, None] * arc


def _box(left: float, right: float, bottom: float, top: float) -> np.ndarray:
    return np.array([left, right, right, left]) + 1j * np.array([bottom, bottom, top, top])


def shears_diagram(cut: Cut, thickness: float, *, height: float = 330) -> Diagram:
    """The shears to scale, with the curved knife, the plate and the lower knife.

    Parameters
    ----------
    cut : Cut
        From `measure_cut`.
    thickness : float
        Of the plate, in the mechanism's unit.
    height : float
        The greatest height, in pixels.
    """
    diagram, edge, level = draw(cut.motion, height=height), _edge(cut, 13), _lower_knife(cut)
    m, (start, end) = cut.mechanism, cut.cut
    hinges = [p for p in m.links[cut.knife] if m.links_at[p][1:]]
    top = sorted(sorted(hinges, key=lambda p: m.points[p][1])[-2:], key=lambda p: -m.points[p][0])
    corners = top + [p for p in hinges if p not in top]
    body = np.column_stack([edge, *(cut.motion.point(p).z for p in corners)])
    diagram.polygon(body, colour="steel", tint=0.1, width=0, behind=True)
    spare = 0.08 * (end - start)
    lower = _box(start - spare, end + spare, level - 1.6 * spare, level)
    diagram.polygon(lower, colour="grey", tint=0.3, width=1, behind=True)
    diagram.polygon(_box(start, end, level, level + thickness), colour="orange", tint=0.6, width=1)
    diagram.line(edge, colour="blue", width=2.4)
    diagram.legend("upper knife", colour="blue").legend("plate", colour="orange", width=5)
    return diagram.legend("lower knife", colour="grey", width=5)


def close_up(cut: Cut, thickness: float, *, height: float = 210) -> Scene:
    """The knife rolling through the plate, with heights stretched so that the overlap shows.

    Parameters
    ----------
    cut : Cut
        From `measure_cut`.
    thickness : float
        Of the plate, in the mechanism's unit.
    height : float
        The greatest height, in pixels.
    """
    (start, end), level = cut.cut, _lower_knife(cut)
    length, edge = end - start, _edge(cut, 33)
    stretch = max(1, round(0.09 * length / thickness))
    plate = stretch * thickness
    view = (start - 0.3 * length, -0.06 * length, end + 0.3 * length, plate + 0.2 * length)
    scene = Scene(title="The knife in the plate", view=view, height=height)
    edge = edge.real + 1j * np.minimum(stretch * (edge.imag - level), view[3])
    lower = _box(start - 0.08 * length, end + 0.08 * length, view[1], 0)
    scene.polygon(lower, colour="grey", tint=0.3, width=1, behind=True)

    # What is left of the plate: the part that the edge has not yet passed through in this turn.
    x, steps = np.linspace(start, end, 49), len(edge)
    heights = np.array([np.interp(x, e.real, e.imag, left=view[3], right=view[3]) for e in edge])
    first = int(heights.min(axis=1).argmax())
    order = (first + np.arange(steps)) % steps
    heights[order] = np.minimum.accumulate(heights[order])
    left = np.column_stack([np.full(steps, start), x + 1j * heights.clip(0, plate)])
    scene.polygon(np.column_stack([left, np.full(steps, end)]), colour="orange", tint=0.6, width=0)
    scene.polygon(_box(start, end, 0, plate), colour="orange", tint=0.06, width=1)

    back = edge[:, [-1, 0]].real + 1j * view[3]
    scene.polygon(np.column_stack([edge, back]), colour="blue", tint=0.13, width=0)
    scene.line(np.where(edge.imag < view[3], edge, np.nan), colour="blue", width=2.2)
    ideal = 1j * stretch * (cut.edge.mean() - level)
    scene.line([view[0] + ideal, view[2] + ideal], colour="green", dash=True, width=1.2)
    z = cut.motion.point(cut.arc_centre).z
    lowest = z.real + 1j * stretch * (z.imag - cut.arc_radius - level)
    scene.dot(np.where(lowest.imag < view[3], lowest, np.nan), colour="red")
    scene.legend("line to roll on", colour="green", dash=True, width=1.2)
    scene.legend("plate not yet cut", colour="orange", width=5)
    return scene.legend(f"edge and its lowest point; heights × {stretch}", colour="blue")


def error_graphs(cut: Cut, limits: tuple[float, float] = LIMITS) -> list[Graph]:
    """The error in the overlap and the slip along the cut, each with the band that is allowed.

    Parameters
    ----------
    cut : Cut
        From `measure_cut`.
    limits : tuple of float
        The overlap variation and the slip that are allowed, in the mechanism's unit. The default
        is in mm.
    """
    unit, along = cut.mechanism.unit, cut.x - cut.cut[0]
    z = cut.motion.point(cut.arc_centre).z
    cutting = (z.real >= cut.cut[0]) & (z.real <= cut.cut[1])
    cutting &= abs(z.imag - cut.arc_radius - np.interp(z.real, cut.x, cut.edge)) < 1e-3 * cut.lift
    now = np.where(cutting, z.real - cut.cut[0], np.nan)
    graphs, allowed = [], [in_unit(limit, cut) for limit in limits]
    curves = {"overlap error": cut.overlap_error, "slip": cut.sliding}
    for (name, values), limit in zip(curves.items(), allowed, strict=True):
        top = max(1.15 * abs(values).max(), limit)
        graph = Graph(
            along[::4],
            values[::4],
            xlabel=f"along the cut, {unit}",
            ylabel=f"{name}, {unit}",
            ylim=(-top, top),
            height=200,
            cursor=False,
        )
        graph.band(-limit / 2, limit / 2, axis="y")
        graphs.append(graph.point(now, np.interp(now, along, values)))
    return graphs


def knife_graph(cut: Cut) -> Graph:
    """The knife's turn against the crank's angle, with the cut shaded.

    Parameters
    ----------
    cut : Cut
        From `measure_cut`.
    """
    (turned, xlabel), crank = driver_axis(cut.motion), cut.motion.crank_angle
    sense = np.sign(crank[-1] - crank[0])
    ends = turned[0] + sense * (cut.crank_angle[[0, -1]] - crank[0])
    ends += 360 * round((turned.mean() - ends.mean()) / 360)
    curves = {"θ": cut.motion.rotation(cut.knife)}
    graph = Graph(turned, curves, xlabel=xlabel, ylabel="knife angle, °", height=200)
    for shift in (0, -360, 360):
        graph.band(*ends + shift, label="" if shift else "cut", colour="orange")
    return graph


def ideal_picture() -> Scene:
    """A wheel's rim rolling on a line: the ideal of a rolling cut, with a radius far too small."""
    theta = np.radians(14) * np.sin(np.linspace(0, 2 * np.pi, 72, endpoint=False) + 2.2)
    scene = Scene(title="Pure rolling", height=290, timeline=Timeline(np.degrees(theta), "θ = {}°"))
    z, turn = -theta + 1j, np.exp(1j * theta)
    arc = z[:, None] - 1j * turn[:, None] * np.exp(1j * np.linspace(-0.55, 0.55, 25))
    scene.polygon(np.column_stack([z, arc]), colour="blue", tint=0.08, width=0)
    scene.line(arc, colour="blue", width=2.4)
    scene.line([-1.1 + 0j, 1.1 + 0j], colour="green", dash=True)
    scene.line([-1.1 + 1j, 1.1 + 1j], colour="grey", dash=True, width=1)
    scene.text(1.1 + 0j, "line to roll on", offset=(0, 10), anchor="end", colour="green")
    scene.text(1.1 + 1j, "path of Z", offset=(0, 10), anchor="end", colour="grey")
    scene.line([z, z - 1j], width=1).line([z, z - 1j * turn], colour="blue", width=1, dash=True)
    scene.line(z[:, None] - 0.45j * np.exp(1j * np.outer(theta, np.linspace(0, 1, 7))), width=1)
    scene.text(z - 0.54j * np.exp(0.5j * theta), "θ").text(z - 0.75j, "R", offset=(-10, 0))
    scene.dot(z).text(z, "Z", offset=(0, 13))
    return scene.dot(z - 1j, colour="red").text(z - 1j, "P", offset=(0, -14), colour="red")


def chord_picture(lead: float, crank_1: float = 140.0, crank_6: float = 77.5) -> Scene:
    """Both cranks drawn from one centre, the chord between their pins, and its nearest point.

    Parameters
    ----------
    lead : float
        Of crank 6 on crank 1, in degrees.
    crank_1 : float
        Its length, in mm.
    crank_6 : float
        Its length, in mm.
    """
    a, b = crank_1 + 0j, crank_6 * np.exp(1j * np.radians(lead))
    foot = a - (a / (b - a)).real * (b - a)
    a, b, foot = (z * -1j * abs(foot) / foot for z in (a, b, foot))
    scene = Scene(title="The two cranks from one centre", unit="mm", height=280)
    scene.line([a, b], colour="steel", width=2).line([0j, foot], colour="green", dash=True)
    scene.arrow(0j, a, label="crank 1", colour="red").arrow(0j, b, label="crank 6", colour="red")
    scene.text(foot / 2, "a", offset=(-9, 0), colour="green")
    scene.text((a + b) / 2, "chord c", offset=(0, -13), colour="steel")
    between = 0.3 * crank_6 * a / crank_1 * np.exp(1j * np.radians(np.linspace(0, lead, 17)))
    scene.line(between, width=1).text(1.35 * between[5], "λ")
    scene.arrow(a, a + 0.25j * a, label="v_{A}", colour="blue")
    scene.arrow(b, b + 0.25j * b, label="v_{B}", colour="blue")
    scene.dot(0j, label="O, F").dot(a, label="A").dot(b, label="B")
    return scene.dot(foot, label="N", colour="green")


def rocker_picture() -> Scene:
    """The rocker that points at the point of contact and fits K's path, on a small wheel."""
    p, rocker = 0.5, 0.7
    e = p**2 * (1 + p / rocker) / (radius := 2.2)
    k = complex(-np.sqrt(p**2 - e**2), e)
    m = k * (1 + rocker / p)
    scene = Scene(title="The rocker points at the point of contact", height=290)
    scene.line([m.real + 0j, 0.6 + 0j], colour="green", dash=True)
    scene.text(m.real + 0j, "line to roll on", offset=(0, -12), anchor="start", colour="green")
    edge = 1j * radius * (1 - np.exp(1j * np.linspace(-0.15, 0.27, 25)))
    scene.line(edge, colour="blue", width=2.4).label(edge[-1], "edge", colour="blue")
    theta = np.linspace(-0.15, 0.15, 41)
    path = radius * (1j - theta) + (k - 1j * radius) * np.exp(1j * theta)
    scene.line(path, colour="purple", width=1.4).label(path[0], "path of K", colour="purple")
    scene.line([k, 0j], colour="grey", width=1, dash=True).text(k / 2, "p", offset=(4, 11))
    scene.line([k, k.real + 0j], colour="grey", width=1, dash=True)
    scene.text(k.real + 0.3j * e, "e", offset=(9, 0))
    scene.line([m, k], colour="steel", width=3).label((m + k) / 2, "l_{MK}", colour="steel")
    scene.symbol(m, [*symbols.pivot(), *symbols.hinge()]).label(m, "M")
    scene.symbol(k, symbols.hinge()).label(k, "K")
    return scene.dot(0j, colour="red").text(0j, "P", offset=(0, -14), colour="red")
