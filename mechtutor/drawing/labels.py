"""Placing labels so that, all through the motion, they keep off the drawing and each other."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from .marks import Array, Mark, Moving, at_step, text_width

_CELL = 3
_WAYS = np.exp(-2j * np.pi * (np.arange(16) + 2) / 16)
# Other things being equal, a label goes above and to the right.
_HABIT = 0.25 * abs(_WAYS - _WAYS[0])


@dataclass
class Spot:
    """A label may stand `gap` pixels from `at`, in a direction that turns by `turn`, at a cost."""

    at: Moving
    gap: float
    turn: Moving = 1 + 0j
    cost: float = 0.0


@dataclass
class Label:
    """A text that is yet to be placed, and the spots that it may take."""

    mark: Mark
    spots: list[Spot]


def place(
    labels: list[Label], marks: list[Mark], size: complex, steps: Array, memory: dict[Any, Any]
) -> list[Mark]:
    """Give each label in turn its best free place, judged at `steps`; the first counts most."""
    if not labels:
        return []
    weights = np.r_[1.0, np.full(len(steps) - 1, 2 / len(steps))]
    spots = [spot for label in labels for spot in label.spots]
    halves = np.array([_half_size(label.mark) for label in labels])
    counts = [len(label.spots) for label in labels]
    at, turn = np.empty((2, len(spots), 1, len(steps)), complex)
    for i, spot in enumerate(spots):
        at[i], turn[i] = at_step(spot.at, steps), at_step(spot.turn, steps)
    half = np.repeat(halves, counts)[:, None, None]
    gaps = np.array([spot.gap for spot in spots])[:, None, None]
    centres = np.nan_to_num(_beside(at, turn * _WAYS[:, None], gaps, half), nan=-99.0)
    costs = _ink_under(centres, half, _ink(marks, size, steps), size) @ weights
    costs += _HABIT + np.array([spot.cost for spot in spots])[:, None]

    taken = np.empty((len(labels), 1, 1, len(steps)), complex)
    first = 0
    for i, (label, count) in enumerate(zip(labels, counts, strict=True)):
        own, cost = centres[first : first + count], costs[first : first + count]
        near = np.flatnonzero(
            abs(taken[:i, 0, 0] - own[0, 0]).min(axis=1) < 90 + 4 * halves[i].real
        )
        apart, room = own - taken[near], (halves[near] + halves[i] + 3)[:, None, None, None]
        clash = (abs(apart.real) < room.real) & (abs(apart.imag) < room.imag)
        cost = (cost + 25 * clash.sum(axis=0) @ weights).ravel()
        # A label stays where it was at the last redraw, unless another place is clearly better.
        key = ("label", i, count)
        if key in memory:
            cost[memory[key]] -= 4
        memory[key] = best = int(cost.argmin())
        which, way = divmod(best, len(_WAYS))
        spot = label.spots[which]
        label.mark.at = _beside(spot.at, spot.turn * _WAYS[way], spot.gap, halves[i])
        taken[i] = own[which, way]
        first += count
    return [label.mark for label in labels]


def _half_size(mark: Mark) -> complex:
    words = mark.text if isinstance(mark.text, str) else max(mark.text, key=len)
    return complex(text_width(words, mark.size) / 2 + 1, 0.45 * mark.size + 1)


def _beside(at: Any, way: Any, gap: Any, half: Any) -> Any:
    """Return the centre of a box that stands `gap` from a point, the given way."""
    across, down = (np.clip(1.3 * part, -1, 1) for part in (np.real(way), np.imag(way)))
    return at + way * gap + (gap > 0) * (across * half.real + 1j * down * half.imag)


def _ink(marks: list[Mark], size: complex, steps: Array) -> Array:
    """Return, for each step, the summed-area table of the ink on a coarse grid."""
    outlines, weights = [np.full((len(steps), 1), np.nan)], [0.0]
    for mark in marks:
        if not mark.weight or mark.action or mark.layer.startswith("-"):
            continue
        if mark.kind == "path":
            corners = mark.points[steps] if mark.points.ndim == 2 else mark.points
            corners = corners[..., :: 1 + corners.shape[-1] // 100]
        elif mark.kind == "circle":
            corners = mark.radius * _WAYS[:: 1 if mark.radius > 12 else 4]
        else:
            half = _half_size(mark).real
            corners = np.array([-half, half]) + half * {"start": 1, "end": -1}.get(mark.anchor, 0)
        outline = np.full((len(steps), corners.shape[-1] + 2), np.nan, complex)
        outline[:, :-2] = corners
        if np.ndim(mark.turn) or mark.turn != 1:
            outline *= np.reshape(at_step(mark.turn, steps), (-1, 1))
        outline += np.reshape(at_step(mark.at, steps), (-1, 1))
        if mark.closed or mark.kind == "circle":
            outline[:, -2] = outline[:, 0]
        outlines.append(outline)
        weights += [mark.weight] * outline.shape[1]
    corners = np.concatenate(outlines, axis=1)
    sides = np.diff(corners, axis=1)
    step, side = np.nonzero(np.isfinite(sides))
    lengths = np.minimum(abs(sides[step, side]) / _CELL, 400)
    counts = lengths.astype(int) + 1
    which = np.repeat(np.arange(len(counts)), counts)
    along = (np.arange(len(which)) - (np.cumsum(counts) - counts)[which] + 0.5) / counts[which]
    dots = corners[step, side][which] + along * sides[step, side][which]
    column, row = _cell(dots, size)
    shape = len(steps), int(size.imag // _CELL) + 3, int(size.real // _CELL) + 3
    cells = np.ravel_multi_index((step[which], row, column), shape)
    ink = (np.array(weights)[side] * lengths / counts)[which]
    return np.bincount(cells, ink, np.prod(shape)).reshape(shape).cumsum(1).cumsum(2)


def _cell(pixels: Array, size: complex) -> tuple[Array, Array]:
    column = np.clip(pixels.real / _CELL + 1, 0, size.real // _CELL + 2)
    row = np.clip(pixels.imag / _CELL + 1, 0, size.imag // _CELL + 2)
    return column.astype(int), row.astype(int)


def _ink_under(centres: Array, half: Array, table: Array, size: complex) -> Array:
    """Return the ink under each box, and a large amount for a box that leaves the picture."""
    low, high = centres - half, centres + half
    (left, top), (right, bottom) = _cell(low - _CELL * (1 + 1j), size), _cell(high, size)
    step = np.arange(len(table))
    ink = table[step, bottom, right] - table[step, top, right]
    ink += table[step, top, left] - table[step, bottom, left]
    outside = (low.real < 0) | (low.imag < 0) | (high.real > size.real) | (high.imag > size.imag)
    return ink + 40 * outside
