"""Time the solver beside pylinkage and python-solvespace, after checking that the results agree.

    pip install ".[bench]"
    python benchmarks/kinematics.py

Sliders, the optimiser and the grader always solve a design that is new, so those rows come first.
In them every call gets lengths that mechtutor has not seen, and pays for the survey of their cycle.
The peer is compiled and prepared beforehand, except where a row says that it changes a length too.
"""

import subprocess
import sys
import time
import tracemalloc
from collections.abc import Callable
from functools import partial
from pathlib import Path
from statistics import median

import numpy as np
import peers
from large import row_of_dyads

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

#: Each machine with a higher group, and the length of it that is changed.
SHEARS = {
    "class III": (mt.load("rolling-cut-shears"), "A-C"),
    "two of class IV": (mt.load("parallel-shears"), "D-H"),
}

Work = Callable[[], object]
ROUNDS = 21
#: With --busy, processor time is taken, which means something on a machine that has other work.
CLOCK = time.process_time if "--busy" in sys.argv else time.perf_counter


def race(job: str, ours: Work, theirs: Work, target: float | None, rounds: int = ROUNDS) -> None:
    """Run both in turn, each once to warm the processor's cache and once timed. Print medians."""
    times: dict[Work, list[float]] = {ours: [], theirs: []}
    for _ in range(rounds):
        for work in times:
            work()
            start = CLOCK()
            work()
            times[work].append(1000 * (CLOCK() - start))
    mine, peer = median(times[ours]), median(times[theirs])
    wanted = f"{target:g}×" if target else "none"
    print(f"| {job} | {mine:.3g} | {peer:.3g} | {peer / mine:.2f}× | {wanted} |", flush=True)


def everything(m: mt.Mechanism, steps: int) -> list[list[np.ndarray]]:
    """The position, velocity and acceleration of every point that moves."""
    motion = mt.solve(m, steps)
    moving = [point for point in m.points if point not in m.links["frame"]]
    return [[motion.position(p), motion.velocity(p), motion.acceleration(p)] for p in moving]


def lengths_near(m: mt.Mechanism, name: str, count: int) -> list[float]:
    """Different lengths within 2% of a mechanism's own."""
    return (m.length(name) * np.random.default_rng(1).uniform(0.98, 1.02, count)).tolist()


def unseen(m: mt.Mechanism, name: str, steps: int, rounds: int = ROUNDS) -> Work:
    """Solve another design each time, with another value of one length."""
    designs = [m.with_lengths({name: length}) for length in lengths_near(m, name, 2 * rounds)]
    return lambda: everything(designs.pop(), steps)


def four_bar_peer(m: mt.Mechanism, steps: int) -> Work:
    """pylinkage on a four-bar, with velocities and accelerations, checked against ours."""
    linkage = peers.pylinkage_four_bar(m, steps)
    theirs = np.array(linkage.step_fast_with_kinematics(steps))[:, :, 1:3].transpose(2, 0, 1, 3)
    np.testing.assert_allclose(everything(m, steps), theirs, atol=1e-5)
    return lambda: linkage.step_fast_with_kinematics(steps)


def solvespace_peer(m: mt.Mechanism) -> Work:
    """SolveSpace on a higher group, checked against ours. It gives positions only."""
    sketch, motion = peers.SolveSpace(m, 360), mt.solve(m, 360)
    for point, theirs in sketch.solve().items():
        np.testing.assert_allclose(motion.position(point), theirs, atol=1e-4)
    return sketch.solve


def new_four_bar() -> None:
    """One four-bar at 360 positions. A call is so short that it gets more rounds."""
    rounds, job = 10 * ROUNDS, "four-bar, 360 positions"
    race(job, unseen(FOUR_BAR, "A-B", 360, rounds), four_bar_peer(FOUR_BAR, 360), 1, rounds)
    linkage = peers.pylinkage_four_bar(FOUR_BAR, 360)
    mine, theirs = (lengths_near(FOUR_BAR, "A-B", 2 * rounds) for _ in range(2))

    def peer() -> object:
        linkage.set_constraints([FOUR_BAR.length("O-A"), theirs.pop(), 80.0])
        return linkage.step_fast_with_kinematics(360)

    def ours() -> object:
        return everything(FOUR_BAR.with_lengths({"A-B": mine.pop()}), 360)

    race("the same, both changing the length too", ours, peer, None, rounds)


def triad_batch() -> None:
    """Two hundred designs of class III in one call, against our own loop. Both give positions."""
    m = SHEARS["class III"][0]
    lengths = lengths_near(m, "A-C", 200)

    def together() -> np.ndarray:
        return mt.solve_batch(m, 360, lengths={"A-C": lengths}).position("K")

    def in_a_loop() -> list[np.ndarray]:
        return [mt.solve(m.with_lengths({"A-C": x}), 360).position("K") for x in lengths]

    np.testing.assert_allclose(together(), in_a_loop(), atol=1e-7)
    race("200 class III designs, against a loop of solve", together, in_a_loop, 3, rounds=5)


def four_bar_batch() -> None:
    """A thousand four-bars. The peer gives positions only, so only those are read."""
    spread = np.random.default_rng(1).uniform(0.95, 1.05, (3, 1000))
    lengths = {"O-A": 40 * spread[0], "A-B": 120 * spread[1], "C-B": 80 * spread[2]}
    ensemble = peers.pylinkage_ensemble(FOUR_BAR, lengths, 360)

    def ours() -> list[np.ndarray]:
        designs = mt.solve_batch(FOUR_BAR, lengths=lengths, steps=360)
        return [designs.position("A"), designs.position("B")]

    np.testing.assert_allclose(np.stack(ours(), 2), ensemble.simulate(360)[:, :, 1:3], atol=1e-7)
    race("1,000 four-bars × 360 positions", ours, lambda: ensemble.simulate(360), 3)


def start_up() -> None:
    """A new Python process, with byte code and numba's cache already written."""

    def running(code: str) -> Work:
        return lambda: subprocess.run([sys.executable, "-c", code], check=True, cwd=Path.home())

    race("import, load and first solve", running(OUR_START), running(THEIR_START), 2, rounds=7)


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
    header = "| mechtutor, ms | Peer, ms | Faster by | Target |\n" + "| --- " * 5 + "|"
    print("| Job, on a new design", header)
    new_four_bar()
    for job, (m, name) in SHEARS.items():
        peer = solvespace_peer(m.with_lengths({name: 1.01 * m.length(name)}))
        race(f"{job}, 360 positions", unseen(m, name, 360), peer, 10)
    triad_batch()
    four_bar_batch()
    peer = four_bar_peer(FOUR_BAR, 100_000)
    race("four-bar, 100,000 positions", unseen(FOUR_BAR, "A-B", 100_000), peer, 1.5)
    if "--busy" in sys.argv:
        return
    print("\n| Job, on a design solved before", header)
    peer = four_bar_peer(FOUR_BAR, 360)
    race("four-bar, 360 positions", partial(everything, FOUR_BAR, 360), peer, None)
    for job, (m, _) in SHEARS.items():
        race(f"{job}, 360 positions", partial(everything, m, 360), solvespace_peer(m), None)
    start_up()
    growth()


if __name__ == "__main__":
    main()
