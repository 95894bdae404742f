"""Time the solver beside pylinkage and python-solvespace, after checking that the results agree.

    pip install ".[bench]"
    python benchmarks/kinematics.py

Each side is given a mechanism that it has solved before, so neither pays for compiling or for
preparing. The rows marked "new" give mechtutor a design that it has not seen, and include its
survey of the cycle.
"""

import subprocess
import sys
import time
import tracemalloc
from collections.abc import Callable
from pathlib import Path
from statistics import median

import numpy as np
import peers

import mechtutor as mt

FOUR_BAR = mt.Mechanism(
    points={"O": (0, 0), "A": (24, 32), "B": (137.6, 70.6), "C": (100, 0)},
    links={"frame": ["O", "C"], 1: ["O", "A"], 2: ["A", "B"], 3: ["C", "B"]},
    lengths={"A-B": 120, "C-B": 80},
    drivers=[{"link": 1}],
)

OUR_START = """
import mechtutor as mt
mt.solve(mt.load("four-bar"), 360).acceleration("B")
"""
THEIR_START = """
from pylinkage.actuators import Crank
from pylinkage.components import Ground
from pylinkage.dyads import RRRDyad
from pylinkage.simulation import Linkage
o, c = Ground(0, 0), Ground(100, 0)
crank = Crank(o, 40)
Linkage([o, crank, RRRDyad(crank.output, c, 120, 80, 137, 70), c]).step_fast_with_kinematics(360)
"""

Work = Callable[[], object]


def race(job: str, ours: Work, theirs: Work, target: float | None, rounds: int = 21) -> None:
    """Run both in turn, and print the medians."""
    times: dict[Work, list[float]] = {ours: [], theirs: []}
    for _ in range(rounds):
        for work in times:
            work()
            start = time.perf_counter()
            work()
            times[work].append(1000 * (time.perf_counter() - start))
    mine, peer = median(times[ours]), median(times[theirs])
    wanted = f"{target:g}×" if target else "none"
    print(f"| {job} | {mine:.3g} | {peer:.3g} | {peer / mine:.2f}× | {wanted} |", flush=True)


def everything(m: mt.Mechanism, steps: int) -> list[list[np.ndarray]]:
    """The position, velocity and acceleration of every point that moves."""
    motion = mt.solve(m, steps)
    moving = [point for point in m.points if point not in m.links["frame"]]
    return [[motion.position(p), motion.velocity(p), motion.acceleration(p)] for p in moving]


def unseen(m: mt.Mechanism, work: Callable[[mt.Mechanism], object]) -> Work:
    """Do some work on a fresh copy of a mechanism each time."""
    copies = [m.replace() for _ in range(42)]
    return lambda: work(copies.pop())


def four_bar(steps: int, target: float) -> None:
    """One four-bar, with velocities and accelerations."""
    linkage = peers.pylinkage_four_bar(FOUR_BAR, steps)
    theirs = np.array(linkage.step_fast_with_kinematics(steps))[:, :, 1:3].transpose(2, 0, 1, 3)
    np.testing.assert_allclose(everything(FOUR_BAR, steps), theirs, atol=1e-5)

    def peer() -> object:
        return linkage.step_fast_with_kinematics(steps)

    job = f"four-bar, {steps:,} positions"
    race(job, lambda: everything(FOUR_BAR, steps), peer, target)
    race(f"{job}, new", unseen(FOUR_BAR, lambda m: everything(m, steps)), peer, None)


def batch() -> None:
    """A thousand four-bars. The peer gives positions only, so only those are read."""
    spread = np.random.default_rng(1).uniform(0.95, 1.05, (3, 1000))
    lengths = {"O-A": 40 * spread[0], "A-B": 120 * spread[1], "C-B": 80 * spread[2]}
    ensemble = peers.pylinkage_ensemble(FOUR_BAR, lengths, 360)

    def ours() -> list[np.ndarray]:
        designs = mt.solve_batch(FOUR_BAR, lengths=lengths, steps=360)
        return [designs.position("A"), designs.position("B")]

    np.testing.assert_allclose(np.stack(ours(), 2), ensemble.simulate(360)[:, :, 1:3], atol=1e-7)
    race("1,000 four-bars × 360 positions", ours, lambda: ensemble.simulate(360), 3)


def higher_group(job: str, name: str) -> None:
    """A machine with a higher group. The peer gives positions only; ours gives all three."""
    m = mt.load(name)
    sketch, motion = peers.SolveSpace(m, 360), mt.solve(m, 360)
    for point, theirs in sketch.solve().items():
        np.testing.assert_allclose(motion.position(point), theirs, atol=1e-4)
    race(job, lambda: everything(m, 360), sketch.solve, 5)
    race(f"{job}, new", unseen(m, lambda m: everything(m, 360)), sketch.solve, None)


def start_up() -> None:
    """A new Python process, with byte code and numba's cache already written."""

    def running(code: str) -> Work:
        return lambda: subprocess.run([sys.executable, "-c", code], check=True, cwd=Path.home())

    race("import, load and first solve", running(OUR_START), running(THEIR_START), 2, rounds=7)


def row_of_dyads(count: int) -> mt.Mechanism:
    """A crank and a row of rockers, each driven by a rod from the one before."""
    points = {"O": (0, 0), "B0": (0, 20)}
    links = {"frame": ["O"], "crank": ["O", "B0"]}
    for i in range(1, count + 1):
        points |= {f"C{i}": (100 * i, -40), f"B{i}": (100 * i, 20 + i % 2)}
        links["frame"].append(f"C{i}")
        links |= {f"rod{i}": [f"B{i - 1}", f"B{i}"], f"rocker{i}": [f"C{i}", f"B{i}"]}
    return mt.Mechanism(points=points, links=links, drivers=[{"link": "crank"}])


def growth() -> None:
    """The cost of one link at one position, for a new mechanism. Linear growth keeps it level."""
    print("\n| Links | Positions | ns | bytes |\n| --- | --- | --- | --- |")
    for dyads, steps in ((10, 10_000), (10, 100_000), (10, 500_000), (100, 10_000), (500, 10_000)):
        m, size = row_of_dyads(dyads), 2 * dyads * steps
        times = []
        for copy in (m.replace() for _ in range(3)):
            start = time.perf_counter()
            everything(copy, steps)
            times.append(time.perf_counter() - start)
        del copy
        tracemalloc.start()
        everything(m, steps)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        print(f"| {2 * dyads} | {steps:,} | {1e9 * min(times) / size:.0f} | {peak / size:.0f} |")


def main() -> None:
    """Print the tables."""
    print("| Job | mechtutor, ms | Peer, ms | Faster by | Target |\n" + "| --- " * 5 + "|")
    four_bar(100_000, 1.5)
    four_bar(360, 1)
    batch()
    higher_group("class III, 360 positions", "rolling-cut-shears")
    higher_group("two of class IV, 360 positions", "parallel-shears")
    start_up()
    growth()


if __name__ == "__main__":
    main()
