"""Mechanisms of any size, with illustrative dimensions."""

import random

import mechtutor as mt


def row_of_dyads(count: int) -> mt.Mechanism:
    """A crank and a row of rockers, each driven by a rod from the one before."""
    points = {"O": (0, 0), "B0": (0, 20)}
    links = {"frame": ["O"], "crank": ["O", "B0"]}
    for i in range(1, count + 1):
        points |= {f"C{i}": (100 * i, -40), f"B{i}": (100 * i, 20 + i % 2)}
        links["frame"].append(f"C{i}")
        links |= {f"rod{i}": [f"B{i - 1}", f"B{i}"], f"rocker{i}": [f"C{i}", f"B{i}"]}
    return mt.Mechanism(points=points, links=links, drivers=[{"link": "crank"}])


def one_group(size: int, crank: float = 1) -> mt.Mechanism:
    """A crank and one Assur group of `size` links: a chain of plates, each hung from the frame.

    With a `crank` of 1 mm, a group of 100 links locks. With 0.001 mm it turns fully.
    """
    off, count = random.Random(2).uniform, size // 2 - 1
    points = {"O": (-100, 0), "A": (-100, crank), "J0": (0, 0), "Z": (100 * count + 10, -100)}
    links = {
        "frame": ["O", "Z"],
        "crank": ["O", "A"],
        "rod": ["A", "J0"],
        "end": [f"J{count}", "Z"],
    }
    for i in range(1, count + 1):
        points[f"J{i}"] = 100 * i, off(-9, 9)
        points[f"M{i}"] = 100 * i - 50 + off(-5, 5), 30
        points[f"F{i}"] = 100 * i - 50 + off(-20, 20), 130
        links["frame"].append(f"F{i}")
        links |= {f"plate{i}": [f"J{i - 1}", f"J{i}", f"M{i}"], f"leg{i}": [f"M{i}", f"F{i}"]}
    return mt.Mechanism(points=points, links=links, drivers=[{"link": "crank"}])
