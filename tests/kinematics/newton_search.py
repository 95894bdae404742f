"""An independent search for assemblies: many random starts, on three coordinates for each link."""

import numpy as np


def _points(m, x):
    turn = dict(zip(m.moving_links, np.exp(1j * x[:, 2::3].T), strict=True)) | {"frame": 1 + 0j}
    origin = dict(zip(m.moving_links, (x[:, ::3] + 1j * x[:, 1::3]).T, strict=True)) | {"frame": 0}
    return turn, lambda link, p: origin[link] + turn[link] * complex(*m.points[p]) / m.size


def _residual(m, x):
    turn, at = _points(m, x)
    driven = {driver.slider for driver in m.drivers}
    rows = []
    for joint in m.joints:
        a, b = joint.links
        gap = at(b, joint.point) - at(a, joint.point)
        if joint.kind == "P":
            gap = gap / turn[a] * np.exp(-1j * np.radians(m.slider(joint.name).angle))
            rows.append(np.angle(turn[a] / turn[b]))
        rows += (
            [gap.imag] if joint.kind == "P" and joint.name not in driven else [gap.imag, gap.real]
        )
    return np.array(rows).T


def search(m, random, starts=200):
    """Rows of all the points, as complex numbers, of a mechanism with exact points and no crank."""
    size = 3 * len(m.moving_links)
    x = random.uniform(-np.pi, np.pi, (starts, size))
    for _ in range(40):
        f = _residual(m, x)
        nudged = _residual(m, (x[:, None] + 1e-7 * np.eye(size)).reshape(-1, size))
        slopes = (nudged.reshape(starts, size, -1) - f[:, None]) / 1e-7
        step = np.linalg.solve(slopes @ slopes.mT + 1e-12 * np.eye(size), slopes @ f[..., None])[
            ..., 0
        ]
        x -= step / np.maximum(1, np.abs(step[:, 2::3]).max(axis=1, keepdims=True))
    x = x[np.abs(_residual(m, x)).max(axis=1) < 1e-11]
    _, at = _points(m, x)
    rows = np.array([at(m.links_at[p][0], p) + 0 * x[:, 0] for p in m.points]).T * m.size
    kept = []
    for row in rows:
        if all(np.abs(row - other).max() > 1e-5 * m.size for other in kept):
            kept.append(row)
    return np.array(kept)


def misfit(m, other):
    """How far `other`, a sketch of the same chain, is from keeping the shapes and guides of `m`."""
    z, w = ({p: complex(*at) for p, at in k.points.items()} for k in (m, other))
    turn, worst = {}, 0.0
    for link, (first, *rest) in m.links.items():
        turn[link] = (w[rest[0]] - w[first]) / (z[rest[0]] - z[first]) if rest else None
        for p in rest:
            moved = (z[p] - z[first]) * turn[link] / abs(turn[link])
            worst = max(worst, abs(w[p] - w[first] - moved))
    for s in m.sliders:
        first = m.links[s.on][0]
        shift = (w[s.at] - w[first]) / turn[s.on] - (z[s.at] - z[first])
        worst = max(worst, abs((shift * np.exp(-1j * np.radians(s.angle))).imag))
    return worst / m.size
