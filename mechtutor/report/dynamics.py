"""The sections on forces and on the flywheel."""

import json
import math
import warnings
from collections.abc import Iterator

import numpy as np

from ..drawing.forces import group_forces, lever
from ..drawing.graph import Graph
from ..dynamics import free_bodies
from ..dynamics.actions import is_crank, steady_speed
from ..dynamics.flywheel import flywheel
from ..dynamics.force_analysis import Forces
from ..dynamics.kinetostatics import forces
from ..dynamics.load_cycle import working_turns
from ..dynamics.reduction import SHARES, reduce
from ..model.errors import MechanismWarning
from ..structure.assur import decompose
from . import higher_pairs
from .blocks import (
    WIDTH,
    Block,
    DataTable,
    Equation,
    Figure,
    Heading,
    Maths,
    Note,
    Result,
    figures,
    sentence,
    shared_out,
    tables,
)
from .study import Study

#: The density of steel, in kg/m³.
STEEL = 7850
#: What is written of the drive's effort, by its letter: a crank's torque or a cylinder's force.
DRIVE_CAPTIONS = {
    "M": {
        "greatest": "Greatest driving torque",
        "axis": "driving torque, N m",
        "whole": "The driving torque.",
        "shared": "The driving torque, and what it is spent on.",
        "table": "The driving torque",
    },
    "F": {
        "greatest": "Greatest driving force",
        "axis": "driving force, N",
        "whole": "The driving force.",
        "shared": "The driving force, and what it is spent on.",
        "table": "The driving force",
    },
}


def _quoted(name: object) -> str:
    return json.dumps(name, ensure_ascii=False)


def _to_add(study: Study, *, masses: bool, loads: bool) -> str:
    """Lines for the mechanism's file, with its own names, to show what is missing."""
    m, point = study.m, study.output_point
    link = max(m.moving_links, key=lambda k: point in m.links[k])
    kind, name = study.output
    if kind != "point":
        link = name if kind == "link" else m.slider(name).link
    centre = _quoted(list(m.links[link]))
    mass = f"[masses.{_quoted(link)}]\nmass = 10       # kg\ninertia = 0.1   # kg m²\n"
    acts = f"at = {_quoted(point)}\nforce = [-1000, 0]   # N"
    acts = "torque = -100   # N m" if kind == "link" else acts
    load = f"[[loads]]\nlink = {_quoted(link)}\n{acts}"
    return "\n\n".join([f"{mass}centre = {centre}"] * masses + [load] * loads)


def force_analysis(study: Study) -> Iterator[Block]:
    """The driving torque and the reactions over the cycle, and one position in full."""
    m = study.m
    if not study.loaded:
        yield Note(
            "The file has no masses and no loads, so every force is zero. Add lines like these, "
            "with your own figures. For weights, also put gravity = 9.81 at the top of the file.",
            _to_add(study, masses=True, loads=True),
        )
        return
    if not m.masses:
        words = "Weight and inertia are left out. To take them in, give each link a mass:"
        yield Note(words, _to_add(study, masses=True, loads=False))
    elif not m.loads:
        words = "The mechanism runs idle. To give it work to do, add a load:"
        yield Note(words, _to_add(study, masses=False, loads=True))
    result = forces(m, warn=False, **study.finely)
    yield from (Note(sentence(w)) for w in result.warnings if w not in result.motion.warnings)
    if study.repeats > 1:
        turns = figures(study.turns * study.repeats, 5)
        yield (
            f"The loads repeat after {turns} turns of the crank, so the positions run on to "
            f"{len(study.forces) - 1}."
        )
        yield Result("Cycle of the loads", f"{turns} turns of the crank")
    if study.closed and not working_turns(m):
        yield Note("The loads do not repeat with the motion. The figures cover its first cycle.")
    if result.motion.limits:
        yield Note(
            f"The figures below cover only positions 0 to {study.count - 1}. Nearer to its limits, "
            "a driver that moves steadily would meet unbounded inertia forces."
        )
    if np.isnan(result.driving_torque).all():
        return
    yield from _drive(study, result)
    yield Heading("Reactions")
    pairs = list(dict.fromkeys(joint.name for joint in m.all_joints))
    some = [{p: result.pair_load(p) for p in part} for part in shared_out(pairs, 6)]
    yield Figure("The force in each pair.", [study.graph(part, "force, N") for part in some])
    header, peaks = result.peaks()
    header[3] = study.heading.lower()
    for row in peaks:
        row[3] = None if row[3] is None else study.within(row[3], study.repeats)
    yield DataTable("The greatest load on each pair in the cycle", header, peaks)
    pair, _, greatest, *_ = max(peaks, key=lambda row: np.nan_to_num(row[2]))
    yield Result("Most loaded pair", f"{pair}, with {figures(greatest)} N")
    loads = {f"R_{{{pair}}}": study.forces.pair_load(pair) for pair in pairs}
    yield from tables("The force in each pair, N", study.lead(study.forces.motion), loads)
    yield from higher_pairs.contact_forces(study, result)
    yield from _groups(study)
    yield from _lever(study)


def _drive(study: Study, result: Forces) -> Iterator[Block]:
    letter = "M" if is_crank(study.m) else "F"
    captions = DRIVE_CAPTIONS[letter]
    yield (
        "The driver is taken to move steadily. By d'Alembert's principle each link is in "
        "equilibrium once its inertia force −ma and inertia torque −Jε are added to its loads. "
        "Torques are positive anticlockwise."
    )
    top = np.nanmax(abs(result.power))
    mean = np.nanmean(result.power) * (abs(np.nanmean(result.power)) > 1e-7 * top)
    mean, most = figures(mean), figures(np.nanmax(result.power))
    yield f"{result.summary()} The drive supplies {mean} W on average, and {most} W at most."
    yield Result(
        captions["greatest"],
        f"{figures(np.nanmax(abs(result.driving_torque)))} {result.unit}",
    )
    yield Result("Power", f"{mean} W on average, and {most} W at most")
    if result.friction_by_pair:
        yield Result("Efficiency", f"η = {result.efficiency:.3f}")
    kinds = {action.name: action.kind for action in result.actions}
    shares: dict[str, np.ndarray] = {}
    for name, moment in result.lever_moments.items():
        label = f"for {SHARES[kinds[name]]}"
        shares[label] = shares.get(label, 0) - moment
    shares["for friction"] = -result.friction_torque
    least = 1e-9 * np.nanmax(abs(result.driving_torque))
    shares = {label: y for label, y in shares.items() if np.nanmax(abs(y)) > least}
    curves = {f"{letter}_{{d}}": result.driving_torque} | (shares if len(shares) > 1 else {})
    graph = study.graph(curves, captions["axis"], height=280)
    yield Figure(captions["shared" if len(shares) > 1 else "whole"], [graph])
    few = study.forces
    columns = {f"By the groups, {few.unit}": few.driving_torque}
    columns[f"By the lever, {few.unit}"] = few.lever_torque
    if study.m.drivers[1:]:
        for driver, (name, effort) in zip(study.m.drivers, few.efforts.items(), strict=True):
            columns[f"On {name} alone, {'N m' if driver.link else 'N'}"] = effort
    yield from tables(captions["table"], study.lead(few.motion), columns | {"Power, W": few.power})


def _groups(study: Study) -> Iterator[Block]:
    result, step = study.forces, study.design
    yield Heading(f"Group by group, at {study.place(step)}")
    yield Maths(
        "Each group is cut free, last first. R_{ij} is the force of link i on link j. The arrows "
        "on a free body show direction only; its force polygon is to scale, and closes."
    )
    header = ["Symbol", "What", "x, N", "y, N", "Size, N", "Moment, N m"]
    for stage in reversed(decompose(study.m).solving):
        drawn = group_forces(result, stage, step=step)
        yield Figure(f"The equilibrium of {stage.label}.", [drawn])
        rows = [[Maths(row[0]), *row[1:]] for row in free_bodies.table(result, stage, step)]
        yield DataTable(f"What acts on {stage.label}", header, rows)


def _lever(study: Study) -> Iterator[Block]:
    result, step = study.forces, study.design
    letter = "M" if is_crank(study.m) else "F"
    yield Heading("The check by Zhukovsky's lever")
    yield (
        "The velocity plan, divided by the driver's speed and turned a right angle clockwise, is a "
        "lever on which the forces balance. No reaction enters, except through friction."
    )
    yield Equation(f"{letter}_{{d}} = −Σ (F·r′ + M φ′)")
    drawn = lever(result, step=step, width=WIDTH, height=480)
    yield Figure(f"Zhukovsky's lever at {study.place(step)}.", [drawn])
    terms = {name: moment[step] for name, moment in result.lever_moments.items()}
    terms |= {f"friction in {pair}": x[step] for pair, x in result.friction_by_pair.items()}
    least = 1e-9 * max(map(abs, terms.values()), default=0)
    rows = [[name, float(x)] for name, x in terms.items() if abs(x) > least]
    yield DataTable("Moments about the pole", ["Term", f"Moment, {result.unit}"], rows)
    by_lever, by_groups = result.lever_torque[step], result.driving_torque[step]
    yield Maths(
        f"The lever gives {letter}_{{d}} = {figures(by_lever, 7)} {result.unit}, and the groups "
        f"gave {figures(by_groups, 7)} {result.unit}."
    )


def motion_and_flywheel(study: Study) -> Iterator[Block]:
    """Reduction to the driver, and the flywheel for the unevenness asked for."""
    m = study.m
    if not study.loaded:
        yield Note(
            "A flywheel is sized from the loads and the masses, and the file has neither. Add "
            "[[loads]] and [masses], as the section on forces shows, and the crank's rpm."
        )
        return
    turns, reduced = is_crank(m), reduce(m, warn=False, **study.finely)
    inertia_symbol, inertia_unit = ("J_{r}", "kg m²") if turns else ("m_{r}", "kg")
    torque_symbol, torque_unit = ("M_{r}", "N m") if turns else ("F_{r}", "N")
    inertia, torque = f"{inertia_symbol}, {inertia_unit}", f"{torque_symbol}, {torque_unit}"
    yield "The driver stands for the whole machine if it has the same kinetic energy and power:"
    yield Equation(f"{inertia_symbol} = Σ (m |r′|² + J φ′²),    {torque_symbol} = Σ (F·r′ + M φ′)")
    drawn = [study.graph(reduced.inertia, inertia), study.graph(reduced.torque, torque)]
    yield Figure("The machine reduced to its driver.", drawn)
    few = reduce(m, warn=False, **study.coarsely)
    columns = {inertia: few.inertia, torque: few.torque}
    losses = [kind for kind in ("damper", "friction") if kind in few.torque_by_kind]
    columns |= {f"of it {SHARES[kind]}, {torque_unit}": few.torque_by_kind[kind] for kind in losses}
    if losses:
        yield "Here the losses in friction and dampers are those at the driver's steady speed."
    yield from tables("Reduced values", study.lead(few.motion), columns)
    yield Heading("The flywheel")
    if not study.turns:
        yield Note("A flywheel needs a crank that turns fully, and this machine has none.")
        return
    if not working_turns(m):
        yield Note("A flywheel needs a cycle that repeats, and this machine has none.")
        return
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", MechanismWarning)  # the section on forces has them
        wheel = flywheel(m, study.unevenness)
    # The flywheel's cycle runs from the sketch, and the report's from position 0.
    turned = (wheel.turned[:-1] + study.turned(0.0)) % wheel.turned[-1]
    order = np.argsort(turned)
    turned, speeds, excess = turned[order], abs(wheel.speed[order]), wheel.excess_work[order]
    excess, inertias = excess - excess[0], wheel.reduced_inertia[order]
    yield Maths(
        f"A constant torque of {figures(wheel.driving_torque)} N m does the work of a cycle. The "
        f"excess work A, of that torque and M_{{r}} together, ranges over "
        f"{figures(np.ptp(wheel.excess_work))} J. The energy equation, ½ (J_{{f}} + J_{{r}}) ω² = "
        "T_{0} + A, gives the flywheel with which the speed just touches both its limits:"
    )
    yield Equation("J_{f} = [max(½ J_{r} ω_{min}² − A) − min(½ J_{r} ω_{max}² − A)] / (δ ω²)")
    size = f"J_{{f}} = {figures(wheel.inertia)} kg m²" if wheel.inertia else "none is needed"
    yield Result(f"Flywheel for δ = {study.unevenness:g}", Maths(size))
    mean = figures(abs(steady_speed(m)))
    if wheel.inertia:
        # For a disc whose width is a fifth of its diameter D, J = π ρ D⁵ / 160.
        diameter = (160 * wheel.inertia / (math.pi * STEEL)) ** 0.2
        yield Maths(
            f"For an unevenness δ = {wheel.unevenness:g} about a mean of {mean} rad/s, the crank "
            f"needs a flywheel of J_{{f}} = {figures(wheel.inertia)} kg m². That is a solid "
            "steel disc "
            f"{figures(1000 * diameter, 3)} mm across and {figures(200 * diameter, 3)} mm wide, of "
            f"{figures(8 * wheel.inertia / diameter**2, 3)} kg. On a shaft that turns u times as "
            "fast as the crank, it takes u² times less inertia."
        )
    else:
        yield (
            f"No flywheel is needed for an unevenness of {study.unevenness:g}: the links alone "
            f"keep it to {figures(wheel.unevenness, 3)} about a mean of {mean} rad/s."
        )
    speed = study.graph(speeds, "crank's speed, rad/s", turned)
    speed.rule(y=speeds.max()).rule(y=speeds.min())
    work = study.graph(excess, "excess work A, J", turned)
    yield Figure("The excess work, and the speed in steady running.", [work, speed])
    if np.ptp(inertias) > 1e-6 * inertias.max():
        loop = Graph(xlabel=inertia, ylabel="excess work A, J", height=320)
        every = np.r_[0 : len(speeds) : len(speeds) // 1440 + 1, 0]
        loop.curve(excess[every], x=inertias[every])
        for k, name in ((speeds.argmax(), "max"), (speeds.argmin(), "min")):
            loop.point(inertias[k], excess[k], label=f"ω_{{{name}}}")
        yield Figure("Wittenbauer's diagram, with the points of greatest and least speed.", [loop])
