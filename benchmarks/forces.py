"""Time the force analysis: 3,600 positions of the 12-link shears must take under 0.5 s.

Two peers are run on the same job. One is the usual way to do it, a dense system of all the links'
equations at each position, which is handed our kinematics. The other is kinepy, if it is installed;
it solves only dyads, so it gets Watt's six-bar. Each of our times includes the kinematics, and
starts from a mechanism that has not been solved before.

    python benchmarks/forces.py
"""

import contextlib
import io
import itertools
import sys
import time
from collections.abc import Callable
from importlib.util import find_spec
from statistics import median

import numpy as np

import mechtutor as mt
from mechtutor.dynamics.force_analysis import Forces

STEPS, TARGET = 3600, 0.5


def seconds(work: Callable[[], object]) -> float:
    """The median CPU time of seven calls."""
    times = []
    for _ in range(7):
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return median(times)


def ours(m: mt.Mechanism) -> float:
    """Our time, with nothing remembered from an earlier solution."""
    fresh = [m.replace() for _ in range(7)]
    return seconds(lambda: mt.forces(fresh.pop(), STEPS))


def dense(result: Forces) -> np.ndarray:
    """The driving torque from one matrix of every link's equilibrium, position by position."""
    m, motion = result.mechanism, result.motion
    row = {link: 3 * i for i, link in enumerate(m.moving_links)}
    a, b = np.zeros((STEPS, 3 * len(row), 3 * len(row))), np.zeros((STEPS, 3 * len(row)))

    def sums(at: np.ndarray, force: np.ndarray, torque: np.ndarray | float) -> np.ndarray:
        return np.column_stack([force.real, force.imag, (at.conj() * force).imag + torque])

    for k, joint in enumerate(m.joints):
        at, one = motion.point(joint.point).z * m.metres, np.ones(STEPS, complex)
        units = [(one, 0.0), (1j * one, 0.0)]
        if joint.kind == "P":
            units = [(motion.guide(joint.name)[1] @ [1j, -1], 0.0), (0 * one, 1.0)]
        for column, unit in enumerate(units, start=2 * k):
            for sign, link in zip((-1, 1), joint.links, strict=True):
                if link in row:
                    a[:, row[link] : row[link] + 3, column] = sign * sums(at, *unit)
    a[:, row[str(m.drivers[0].link)] + 2, -1] = 1
    for action in result.actions:
        if action.kind != "drive" and action.link in row:
            first = row[action.link]
            b[:, first : first + 3] -= sums(action.at, action.force, action.torque)
    return np.array([np.linalg.solve(*system)[-1] for system in zip(a, b, strict=True)])


def in_kinepy(m: mt.Mechanism) -> Callable[[], np.ndarray]:
    """Build a mechanism of hinges in kinepy, in our assembly. Return its run, giving the torque."""
    import kinepy

    system = kinepy.System()
    solids = {"frame": system.ground}
    for link, body in m.masses.items():
        centre = np.mean([m.points[p] for p in body.centre], axis=0)
        solids[link] = system.add_solid(link, body.mass, body.inertia, tuple(centre))
    hinges = [
        system.add_revolute(*(solids[k] for k in j.links), m.points[j.point], m.points[j.point])
        for j in m.joints
    ]
    system.add_gravity((0, -m.gravity))
    system.pilot(hinges[0])
    system.block(hinges[0])
    system.compile()
    turn, period = np.arange(STEPS) * 2 * np.pi / STEPS, 60 / float(m.drivers[0].rpm or 60)
    for signs in itertools.product((1, -1), repeat=len(mt.decompose(m).groups)):
        system.change_signs(list(signs))
        with np.errstate(invalid="ignore"):
            system.solve_kinematics([0.0])
        if all(abs(np.exp(1j * solid.angle[0]) - 1) < 1e-6 for solid in solids.values()):
            break

    def run() -> np.ndarray:
        system.solve_dynamics(turn, period)
        return -hinges[0].torque

    return run


def compare(name: str, m: mt.Mechanism, peer: str, run: Callable[[], np.ndarray]) -> float:
    torque, own, other = mt.forces(m, STEPS).driving_torque, ours(m), seconds(run)
    gap = np.nanmax(abs(run() - torque)) / abs(torque).max()
    print(f"{name:16} {own:8.4f}   {peer:13} {other:8.4f} {own / other:11.2f} {gap:12.0e}")
    return own


def main() -> int:
    shears = mt.load("parallel-shears")
    result = mt.forces(shears, STEPS)
    print("mechanism         ours, s   peer           peer, s   ours/peer   difference")
    taken = compare("parallel shears", shears, "dense system", lambda: dense(result))
    if find_spec("kinepy"):
        bars = mt.load("watt-six-bar")
        masses = {
            k: {"mass": 2, "centre": bars.links[k], "inertia": 0.01} for k in bars.moving_links
        }
        bars = bars.replace(masses=masses, gravity=9.81)
        with contextlib.redirect_stdout(io.StringIO()):
            run = in_kinepy(bars)
        compare("Watt's six-bar", bars, "kinepy", run)
    rough = shears.replace(friction=[{"coefficient": 0.08, "radius": 60}])
    fresh = [shears.replace() for _ in range(7)]
    print(f"Of the shears' time, kinematics: {seconds(lambda: mt.solve(fresh.pop(), STEPS)):.3f} s")
    print(f"The shears with friction in every pair: {ours(rough):.3f} s")
    print(f"The lever and the groups differ by {result.mismatch:.0e}.")
    print(f"The shears take {taken:.3f} s; the target is {TARGET} s.")
    return int(taken >= TARGET)


if __name__ == "__main__":
    sys.exit(main())
