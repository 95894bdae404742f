"""Time the search for the shears' self-aligning placements, and a click on the pair bench.

The search must take under 5 s and a click under 100 ms. The peer is the usual way to do it: the
rank of the closure equations for each of the 72,072 placements in turn.

    python benchmarks/redundancy.py
"""

import sys
import time
from collections.abc import Callable
from functools import partial
from itertools import combinations
from statistics import median
from typing import Any

import numpy as np

import mechtutor as mt
from mechtutor.widgets.redundancy import PairBench

SEARCH_TARGET, CLICK_TARGET = 5.0, 0.1


def timed(work: Callable[[], Any]) -> tuple[float, Any]:
    """The CPU time of one call, and its result."""
    start = time.process_time()
    result = work()
    return time.process_time() - start, result


def one_by_one(m: mt.Mechanism, hinges: tuple[str, ...]) -> set[frozenset[tuple[str, str]]]:
    """Every placement of five balls and five slides with full rank out of the plane."""
    loops = mt.redundancy(m).loops
    balls, slides = {}, {}
    for joint in m.joints:
        signs = [
            (1 if loop.links[loop.pairs.index(joint.key)] == joint.links[0] else -1)
            if joint.key in loop.pairs
            else 0
            for loop in loops
        ]
        x, y = np.divide(m.points[joint.point], m.size)
        balls[joint.key] = np.kron(signs, [[1, 0, -y], [0, 1, x]])
        slides[joint.key] = np.kron(signs, [[0, 0, 1]])
    found = set()
    for first in combinations(hinges, 5):
        for second in combinations([key for key in hinges if key not in first], 5):
            matrix = np.vstack([*map(balls.__getitem__, first), *map(slides.__getitem__, second)])
            if np.linalg.matrix_rank(matrix, tol=1e-9) == 3 * len(loops):
                kinds = dict.fromkeys(first, "spherical") | dict.fromkeys(second, "cylindrical")
                found.add(frozenset(kinds.items()))
    return found


def main() -> int:
    """Print the times, and fail if a target is missed or the two searches disagree."""
    shears = mt.load("parallel-shears")
    search = partial(mt.self_align, shears, counts={"spherical": 5, "cylindrical": 5})
    runs = [timed(search) for _ in range(5)]
    ours, found = median(seconds for seconds, _ in runs), runs[0][1]
    peer, expected = timed(partial(one_by_one, shears, found.among))
    agree = {frozenset(placement.pairs.items()) for placement in found} == expected
    print(f"self_align  {ours:6.3f} s  {found.total:,} of {found.by_count:,} placements")
    print(f"one by one  {peer:6.3f} s  {peer / ours:.0f} times as long; the same ones: {agree}")

    bench = PairBench(shears)
    clicks = [timed(partial(bench.click, key))[0] for key in found.among * 3]
    print(
        f"a click     {1e3 * median(clicks):6.0f} ms in the kernel, at most {1e3 * max(clicks):.0f}"
    )
    return int(not agree or ours > SEARCH_TARGET or median(clicks) > CLICK_TARGET)


if __name__ == "__main__":
    sys.exit(main())
