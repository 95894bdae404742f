"""Mechanisms for the tests of assemblies, plans, formulas and the two teaching methods."""

import math

import numpy as np

import mechtutor as mt


def four_bar(crank=40, coupler=120, rocker=80, frame=100, angle=40):
    """Norton's example unless told otherwise."""
    a = crank * np.exp(1j * math.radians(angle))
    return mt.Mechanism(
        points={"O": (0, 0), "A": (a.real, a.imag), "B": (frame + 10, rocker), "C": (frame, 0)},
        links={"frame": ["O", "C"], 1: ["O", "A"], 2: ["A", "B"], 3: ["C", "B"]},
        lengths={"A-B": coupler, "C-B": rocker},
        drivers=[{"link": 1}],
    )


def slider_crank(crank=40, rod=160, offset=0):
    return mt.Mechanism(
        points={"O": (0, 0), "A": (0, crank), "B": (rod, offset)},
        links={"frame": ["O"], 1: ["O", "A"], 2: ["A", "B"], 3: ["B"]},
        lengths={"A-B": rod},
        sliders=[{"name": "G", "link": 3, "at": "B", "angle": 0}],
        drivers=[{"link": 1}],
    )


def slotted_lever(angle=None):
    """RPR; the slot passes through the lever's pivot unless its angle is given."""
    through = math.degrees(math.atan2(120, 40))
    return mt.Mechanism(
        points={"O": (0, 0), "A": (40, 0), "C": (0, -120), "D": (70, 90)},
        links={"frame": ["O", "C"], 1: ["O", "A"], 2: ["A"], 3: ["C", "D"]},
        sliders=[{"name": "G", "link": 2, "on": 3, "at": "A", "angle": angle or through}],
        drivers=[{"link": 1}],
    )


def scotch_yoke():
    return mt.Mechanism(
        points={"O": (0, 0), "A": (30, 20), "Y": (90, 0)},
        links={"frame": ["O"], 1: ["O", "A"], 2: ["A"], 3: ["Y"]},
        sliders=[
            {"name": "S", "link": 2, "on": 3, "at": "A", "angle": 70},
            {"name": "G", "link": 3, "at": "Y", "angle": 0},
        ],
        drivers=[{"link": 1}],
    )


def shaper():
    """RPR, and then PRP with one guide on the swinging lever."""
    m = slotted_lever().to_dict()
    m["points"]["E"] = [60, 60]
    m["links"] |= {"4": ["E"], "5": ["E"]}
    m["sliders"] += [
        {"name": "H", "link": 4, "on": 3, "at": "E", "angle": m["sliders"][0]["angle"]},
        {"name": "J", "link": 5, "at": "E", "angle": 0},
    ]
    return mt.Mechanism(**m)


def boom():
    """A cylinder that lifts a boom."""
    return mt.Mechanism(
        points={"O": (0, 0), "A": (0, -300), "B": (400, 0), "T": (900, 50)},
        links={"frame": ["O", "A"], "barrel": ["A"], "rod": ["B"], "boom": ["O", "B", "T"]},
        sliders=[
            {
                "name": "G",
                "link": "rod",
                "on": "barrel",
                "at": "B",
                "angle": math.degrees(math.atan2(3, 4)),
            }
        ],
        drivers=[{"slider": "G", "stroke": 150}],
    )


def double_parallelogram():
    return mt.Mechanism(
        points={
            "O": (0, 0),
            "P": (100, 0),
            "Q": (50, -40),
            "A": (18, 24),
            "B": (118, 24),
            "C": (68, -16),
        },
        links={
            "frame": ["O", "P", "Q"],
            1: ["O", "A"],
            2: ["A", "B", "C"],
            3: ["P", "B"],
            4: ["Q", "C"],
        },
        drivers=[{"link": 1}],
    )


def triad(pivots, corners, legs, scale=1.0):
    """A platform on three legs, with no driver. Points are complex numbers."""
    points = {f"A{i}": z for i, z in enumerate(pivots, 1)}
    points |= {f"B{i}": z for i, z in enumerate(corners, 1)}
    return mt.Mechanism(
        points={name: (scale * z.real, scale * z.imag) for name, z in points.items()},
        links={"frame": ["A1", "A2", "A3"], "platform": ["B1", "B2", "B3"]}
        | {i: [f"A{i}", f"B{i}"] for i in (1, 2, 3)},
        lengths={f"A{i}-B{i}": scale * leg for i, leg in enumerate(legs, 1)},
    )


def sauer(second=7, scale=1.0):
    return triad([0j, 5 + 0j, 6j], [1 + 4j, 4 + 4j, 4 + 7j], [5, second, 3], scale)


#: Assur groups as the links that each pair joins; 0 is the frame.
TOPOLOGIES = {
    "dyad": ["01", "12", "02"],
    "triad": ["01", "02", "03", "14", "24", "34"],
    "tetrad": ["01", "02", "13", "23", "14", "24"],
    "six links, class III": ["01", "02", "03", "04", "15", "25", "36", "46", "56"],
    "six links, class IV": ["01", "02", "03", "14", "24", "45", "46", "35", "36"],
}


def random_group(random, pairs, sliders=0, cylinder=False):
    """A group on the frame, sketched closed, with so many of its hinges made sliders."""
    chosen = set(random.choice(len(pairs), sliders, replace=False).tolist())
    points, links, guides, drivers = {}, {"frame": []}, [], []
    for i, pair in enumerate(pairs):
        a, b = ("frame" if k == "0" else k for k in pair)
        if i in chosen and a != "frame" and random.random() < 0.5:
            a, b = b, a
        points[f"P{i}"] = tuple(random.uniform(-100, 100, 2))
        links.setdefault(a, [])
        links.setdefault(b, []).append(f"P{i}")
        if i in chosen:
            guides.append({"link": b, "on": a, "at": f"P{i}", "angle": random.uniform(0, 180)})
        else:
            links[a].append(f"P{i}")
    for link, names in links.items():  # points of its own show which way each link has turned
        for name in (f"T{link}", f"U{link}"):
            points[name] = tuple(random.uniform(-100, 100, 2))
            names.append(name)
    if cylinder:
        links["rod"] = [links["1"].pop(0)]
        guides.append({"name": "ram", "link": "rod", "on": "1", "at": "P0", "angle": 30})
        drivers.append({"slider": "ram", "stroke": 2})
    return mt.Mechanism(points=points, links=links, sliders=guides, drivers=drivers)


def cranked(m, radius=1.0):
    """A group from `random_group` whose first pair, if a hinge, is carried by a small crank."""
    tables = m.to_dict()
    x, y = m.points["P0"]
    tables["points"]["hub"] = [x - radius, y]
    tables["links"]["crank"] = ["hub", "P0"] if "P0" in m.links["frame"] else ["hub", "Tframe"]
    tables["links"]["frame"] = [
        "hub",
        *(p for p in m.links["frame"] if p not in tables["links"]["crank"]),
    ]
    for slider in tables.get("sliders", []):
        if slider["at"] == "P0" and slider["on"] == "frame":
            slider["on"] = "crank"
    return mt.Mechanism(**tables | {"drivers": [{"link": "crank"}, *tables.get("drivers", [])]})


def driven_groups(topology, sliders, count=2, cylinder=False):
    """Seeded random mechanisms of one crank and one group, which can turn 2° either way."""
    random, pairs = np.random.default_rng(sliders), TOPOLOGIES[topology]
    while count:
        m = cranked(random_group(random, pairs, min(sliders, len(pairs) - 1), cylinder))
        try:
            start = mt.solve(m, 1, warn=False).crank_angle[0]
        except mt.StructureError:  # a loop of sliders alone
            continue
        angles = start + np.array([-2.0, 0.0, 2.0])
        if mt.solve(m, angles=angles, warn=False).assembled.all():
            count -= 1
            yield m, angles


def ladder(legs):
    """Ternary links in a row, on so many legs: one group of 2·legs − 2 links."""
    bodies = "abcdefgh"[: legs - 2]
    pairs = [f"0{i}" for i in range(1, legs + 1)]
    pairs += [f"{i}{body}" for i, body in enumerate(bodies[0] + bodies + bodies[-1], 1)]
    return pairs + [bodies[i : i + 2] for i in range(legs - 3)]
