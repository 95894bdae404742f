"""The sections on positions, plans and kinematic diagrams."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from math import tau

import numpy as np

from mechtutor.kinematics.methods.plans import Plan, Plans, plans

from ..drawing.graph import Graph
from ..drawing.plans import draw_plan
from ..drawing.poses import cycle
from ..drawing.row import Row
from ..dynamics.actions import is_crank
from ..kinematics.cycle import cycle_of
from ..kinematics.limits import rounded_position
from ..kinematics.motion import Motion
from ..kinematics.quality import TABLE_HEADER, quality
from ..kinematics.solver import solve_at
from ..model.display import listed
from ..model.errors import MechtutorError
from ..model.mechanism import FRAME
from ..widgets.quantities import graphs, quantity
from . import higher_pairs
from .blocks import (
    WIDTH,
    Block,
    DataTable,
    Figure,
    Heading,
    Maths,
    Note,
    Result,
    Steps,
    figures,
    sentence,
    shared_out,
    tables,
)
from .positions import crank_pins, plan_of_positions
from .study import Study

#: The quantities that describe each kind of output: positions, velocities, accelerations.
QUANTITIES = {
    "point": (["x", "y"], ["vx", "vy", "v"], ["ax", "ay", "a"]),
    "link": (["angle"], ["omega"], ["epsilon"]),
    "slider": (["s"], ["v"], ["a"]),
}
#: The captions of a table of links, of sliders and of both, by the sliders' quantity.
CAPTIONS = {
    "s": (
        "Angles of the links, °",
        "Travel along the guides, {unit}",
        "Angles of the links, °; travel along the guides, {unit}",
    ),
    "v": (
        "Angular velocities of the links, rad/s",
        "Velocities along the guides, {unit}/s",
        "Angular velocities of the links, rad/s; velocities along the guides, {unit}/s",
    ),
    "a": (
        "Angular accelerations of the links, rad/s²",
        "Accelerations along the guides, {unit}/s²",
        "Angular accelerations of the links, rad/s²; accelerations along the guides, {unit}/s²",
    ),
}
PLAN_CAPTIONS = {
    "velocity": {
        "heading": "Velocities",
        "worked": "The velocity plan at {place}.",
        "vectors": "The vectors of the velocity plan",
        "all": "The velocity plans of all the positions, to one scale.",
        "points": "Velocities of the points, {unit}/s",
    },
    "acceleration": {
        "heading": "Accelerations",
        "worked": "The acceleration plan at {place}.",
        "vectors": "The vectors of the acceleration plan",
        "all": "The acceleration plans of all the positions, to one scale.",
        "points": "Accelerations of the points, {unit}/s²",
    },
}
#: For each kind of output: the sentence that names it, its heading in the summary, and a caption.
OUTPUT_CAPTIONS = {
    "point": (
        "The output is taken to be point {name}.",
        "Output: point {name}",
        "The motion of point {name}.",
    ),
    "link": (
        "The output is taken to be link {name}.",
        "Output: link {name}",
        "The motion of link {name}.",
    ),
    "slider": (
        "The output is taken to be slider {name}.",
        "Output: slider {name}",
        "The motion of slider {name}.",
    ),
}
#: With more points than this, a small plan cannot be read.
MOST_IN_SMALL_PLAN = 20


def positions(study: Study) -> Iterator[Block]:
    """The plan of positions, and the table of coordinates."""
    m, motion = study.m, study.positions
    yield from _division(study)
    bold = study.design % study.count
    numbered = [*crank_pins(m), *filter(None, [study.output_point])]
    plan = plan_of_positions(motion, study.cycle, bold, numbered)
    yield Figure(f"The plan of positions, with {study.place(bold)} in bold.", [plan])
    points = [f"{p}.{axis}" for p in study.moving_points for axis in "xy"]
    yield from _tables(study, f"Coordinates, {m.unit}", points)
    yield from _links_and_sliders(study, "angle", "s")


def _division(study: Study) -> Iterator[Block]:
    """How the positions are chosen, and how the angles are counted."""
    m, count = study.m, study.count
    if limits := study.motion.limits:
        yield Note(f"{sentence(limits)} The {count} positions are spread between the limits.")
        yield Result("Limits", sentence(limits))
    elif not is_crank(m):
        yield f"The cylinder’s stroke is divided equally by {count} positions."
    elif not study.turns:
        yield f"The driver’s swing is divided equally by {count} positions."
    elif study.closed and not cycle_of(m).turns:
        turns = figures(study.turns, 5)
        yield (
            f"The motion repeats after {turns} turns of the crank, except that the gears then "
            f"have other teeth in mesh. Those turns are divided equally by {count} positions."
        )
        yield Result("Cycle", f"{turns} turns of the crank, but for the teeth in mesh")
    elif study.turns == 1:
        yield f"The crank’s turn is divided equally by {count} positions."
    else:
        yield (
            f"The motion repeats after {study.turns} turns of the crank, which are divided equally "
            f"by {count} positions."
        )
        yield Result("Cycle", f"{study.turns} turns of the crank")
    if study.turns and not study.closed:
        most = round(cycle_of(m).high / tau)
        text = f"The motion does not repeat within {most} turns. This report covers the first."
        yield Note(text)
        yield Result("Cycle", text)
    if not is_crank(m):
        return
    angle = solve_at(m, np.array([study.origin])).crank_angle[0]
    angle = figures(round(angle if limits else round(angle, 6) % 360, 2) + 0.0, 5)
    if limits:
        start = f"The limit at which the crank starts is at {angle}°."
    elif study.start == "sketch":
        start = f"Position 0 is the sketch, with the crank at {angle}°."
    else:
        start = f"Position 0 is a dead centre of the output, with the crank at {angle}°."
    yield f"{start} Tables and graphs give the angle turned from there, in the crank’s direction."


def _of_links(study: Study, key: str) -> list[str]:
    """That quantity of each link which turns, and is not driven."""
    driven = {driver.link for driver in study.m.drivers if driver.on == FRAME}
    turning = [k for k in study.m.moving_links if np.nanmax(abs(study.motion.omega(k))) > 1e-9]
    return [f"{link}.{key}" for link in turning if link not in driven]


def _links_and_sliders(study: Study, turn: str, slide: str) -> Iterator[DataTable]:
    links, sliders = _of_links(study, turn), [f"{s.name}.{slide}" for s in study.m.sliders]
    of_links, of_sliders, of_both = CAPTIONS[slide]
    caption = of_both if links and sliders else of_links if links else of_sliders
    return _tables(study, caption.format(unit=study.m.unit), links + sliders)


def _tables(study: Study, caption: str, names: Sequence[str]) -> Iterator[DataTable]:
    found = (quantity(study.positions, name) for name in names)
    return tables(
        caption, study.lead(study.positions), {symbol: values for symbol, _, values in found}
    )


def vector_plans(study: Study) -> Iterator[Block]:
    """The two plans: constructed at one position, and drawn at all."""
    m, worked = study.m, study.design % study.count
    ((key, places),) = study.coarsely.items()
    found: dict[int, Plans] = {}
    for step, place in enumerate(places[: study.count]):
        try:
            found[step] = plans(m, **{key.removesuffix("s"): float(place)})
        except MechtutorError as error:
            yield Note(f"{sentence(study.place(step))}: {error}")
    yield (
        "Every absolute vector starts at the pole, and its tip is named after its point. Printed "
        "at 100 %, a plan can be measured with a rule at the scale written under it."
    )
    for name, letter, rate in (("velocity", "v", "omega"), ("acceleration", "a", "epsilon")):
        captions = PLAN_CAPTIONS[name]
        yield Heading(captions["heading"])
        if worked in found:
            plan, where = getattr(found[worked], name), study.place(worked)
            yield Steps([Maths(step) for step in plan.steps])
            drawn = draw_plan(plan, width=WIDTH, height=420)
            yield Figure(captions["worked"].format(place=where), [drawn])
            header, rows = plan.table()
            named = [[Maths(v.name), *row[1:]] for v, row in zip(plan.vectors, rows, strict=True)]
            yield DataTable(captions["vectors"], header, named)
        if found and len(m.points) <= MOST_IN_SMALL_PLAN:
            lines = _small_plans({step: getattr(both, name) for step, both in found.items()})
            yield Figure(captions["all"], lines)
        points = [f"{p}.{letter}" for p in study.moving_points]
        yield from _tables(study, captions["points"].format(unit=m.unit), points)
        yield from _links_and_sliders(study, rate, letter)


def _small_plans(found: dict[int, Plan]) -> list[Row]:
    """Draw plans two to a line, all to the finest scale at which the largest fits."""
    scale = max(draw_plan(plan, height=300).scale(WIDTH / 2 - 5) for plan in found.values())
    small = [draw_plan(plan, scale=scale) for plan in found.values()]
    for step, scene in zip(found, small, strict=True):
        scene.title = f"Position {step}"
    return [Row(line, columns=2) for line in shared_out(small, 2)]


def output_graphs(study: Study, motion: Motion, orders: slice = slice(None)) -> list[Graph]:
    """The output's position, velocity and acceleration, or some of these."""
    kind, name = study.output
    wanted = [f"{name}.{key}" for keys in QUANTITIES[kind][orders] for key in keys]
    return graphs(motion, wanted, height=630)


def diagrams(study: Study) -> Iterator[Block]:
    """The output's motion over the cycle, and how well force is passed on."""
    m, motion, (kind, name) = study.m, study.cycle, study.output
    stroke = _stroke(study)
    chosen, heading, caption = (text.format(name=name) for text in OUTPUT_CAPTIONS[kind])
    yield f"{chosen} {stroke}"
    yield Result(heading, stroke)
    if len(study.dead_centres):
        places = sorted(study.within(at) for at in solve_at(m, study.dead_centres).crank_angle)
        where = listed(f"{figures(round(at, 2), 5)}°" for at in places)
        if kind != "point":
            yield f"It is at a dead centre when the crank has turned {where}."
            yield Result("Its dead centres", where)
    yield Figure(caption, output_graphs(study, motion))
    rates = (shared_out(_of_links(study, key), 6) for key in ("omega", "epsilon"))
    for omegas, epsilons in zip(*rates, strict=True):
        drawn = graphs(motion, [*omegas, *epsilons], height=440)
        yield Figure("The angular velocities and accelerations of the links.", drawn)
    yield from higher_pairs.contacts(study)
    judged = quality(motion)
    if not judged.groups:
        return
    groups = [replace(g, least_margin_at=study.within(g.least_margin_at)) for g in judged.groups]
    judged = replace(judged, groups=tuple(groups))
    yield Heading("Pressure angles and dead centres")
    yield (
        "A group's margin is 1 where it passes force on best and 0 where it locks. For a dyad it "
        "is the sine of the transmission angle."
    )
    rows = [[round(x, 3) if isinstance(x, float) else x for x in row] for row in judged.rows()]
    yield DataTable("The groups over the cycle", TABLE_HEADER, rows)
    special = sorted((study.within(p.at), p.kind, listed(p.links)) for p in judged.dead_points)
    last = study.turned(motion.phase.max()) + 1
    rows = [
        [rounded_position(motion.mechanism, at, 2), kind, links]
        for at, kind, links in special
        if at <= last
    ]
    title = "Dead centres, in the order in which they are passed"
    if any(kind != "dead centre" for _, kind, _ in rows):
        title = "Dead centres and singular positions, in the order in which they are passed"
    yield DataTable(title, [study.heading, "Position", "Links"], rows)
    angles = [(f"ϑ_{{{p}}}", y) for g in judged.groups for p, y in g.pressure_angles.items()]
    if angles:
        x = study.turned(motion.phase)
        drawn = [study.graph(dict(part), "pressure angle, °", x) for part in shared_out(angles, 6)]
        yield Figure("The pressure angles.", drawn)


def _stroke(study: Study) -> str:
    """The output's range and, if it goes out and back always alike, its time ratio."""
    m, (kind, name) = study.m, study.output
    circles = bool(study.turns)
    start, end = study.cycle.crank_angle[[0, -1]]
    first, last = study.cycle.phase[[0, -1]]
    fine = np.sort(np.r_[np.linspace(first, last, 7201), study.dead_centres])
    motion = solve_at(m, fine) if circles else cycle(m, 7200)
    path = [quantity(motion, f"{name}.{key}")[2] for key in QUANTITIES[kind][0]]
    spans = [figures(np.nanmax(x) - np.nanmin(x)) for x in path]
    limits = study.cycle.limits if is_crank(m) else None
    # The cycle stops well short of a limit only if a point runs off to infinity there.
    if (
        limits
        and limits.low
        and limits.high
        and abs(end - start) < 0.99 * (limits.high.at - limits.low.at)
    ):
        return "Towards a limit a point runs off without bound, and is not followed so far."
    if circles and not study.closed and kind != "point":
        unit = "°" if kind == "link" else f" {m.unit}"
        return f"In the first turn of the crank it ranges over {spans[0]}{unit}."
    if kind == "point":
        return f"Its path is {spans[0]} {m.unit} wide and {spans[1]} {m.unit} high."
    if circles and kind == "link" and abs(np.diff(study.cycle.angle(name)[[0, -1]])) > 180:
        return "It turns round and round."
    text = (
        f"It swings through {spans[0]}°."
        if kind == "link"
        else f"Its stroke is {spans[0]} {m.unit}."
    )
    # Behind a reducer, the cycle can hold the same two strokes several times.
    times = np.degrees(
        np.diff(study.dead_centres, append=study.dead_centres[:1] + tau * study.turns)
    )
    ends = path[0][np.searchsorted(fine, study.dead_centres)]
    if len(times) and _alternate(times) and _alternate(ends):
        quick, slow = sorted(times[:2])
        text += (
            f" It takes {slow:.1f}° of crank one way and {quick:.1f}° the other, so the time ratio "
            f"is K = {slow / quick:.2f}."
        )
    return text


def _alternate(values: np.ndarray) -> bool:
    """Whether every other value is the same."""
    return bool(np.allclose(values, np.roll(values, 2), rtol=0, atol=1e-6 * np.abs(values).max()))
