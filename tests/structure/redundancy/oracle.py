"""q and W found another way: six unknowns for each link, and a row for each contact of each pair.

It uses no loops and no screws of the library's, and needs a sketch that is not special.
"""

import numpy as np

import mechtutor as mt

X, Y, Z = np.eye(3)


def forbidden(kind, along):
    """The directions of the slides and of the turns that a pair forbids. A hinge has no `along`."""
    if along is None:
        return {
            "revolute": ([X, Y, Z], [X, Y]),
            "cylindrical": ([X, Y], [X, Y]),
            "spherical": ([X, Y, Z], []),
            "planar": ([Z], [X, Y]),
            "sphere-cylinder": ([X, Y], []),
        }[kind]
    across = np.cross(Z, along)
    return {
        "prismatic": ([across, Z], [X, Y, Z]),
        "cylindrical": ([across, Z], [across, Z]),
        "slot": ([across, Z], [X, Y]),
        "planar": ([across], [along, Z]),
        "sphere-cylinder": ([across, Z], []),
        "cylinder-plane": ([across], [along]),
        "point-plane": ([across], []),
    }[kind]


def q_and_w(m, kinds):
    m = mt.assemble(m) if m.lengths else m
    column = {link: 6 * i for i, link in enumerate(m.links)}
    rows = []
    for joint in m.joints:
        r, along = np.append(m.points[joint.point], 0) / m.size, None
        if joint.kind == "P":
            angle = np.radians(m.slider(joint.name).angle)
            along = np.array([np.cos(angle), np.sin(angle), 0])
        plain = "revolute" if along is None else "prismatic"
        slides, turns = forbidden(kinds.get(joint.key, plain), along)
        for part in [[*np.cross(r, e), *e] for e in slides] + [[*e, 0, 0, 0] for e in turns]:
            rows.append(np.zeros(6 * len(m.links)))
            for sign, link in zip((1, -1), joint.links, strict=True):
                rows[-1][column[link] : column[link] + 6] = sign * np.array(part)
    matrix = np.delete(rows, range(column["frame"], column["frame"] + 6), axis=1)
    rank = np.linalg.matrix_rank(matrix, tol=1e-8)
    return len(matrix) - rank, matrix.shape[1] - rank
