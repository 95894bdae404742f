"""A sheet written as SVG and, for the browser, the tracks that move its elements.

The static picture and the animation are the same markup. An element that moves carries the number
of a track, which holds its position, corners or text at every step.
"""

import cmath
import json
import re
from functools import lru_cache
from html import escape
from typing import Any

import numpy as np

from ..model.display import fixed
from .frames import EXACT, PLACE, TURN, Frames
from .marks import Array, Mark, Sheet, at_step
from .theme import COLOURS, FONT, STYLE

_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


class Tracks:
    """Collects what moves: a list that describes each track, and the frames with their numbers."""

    def __init__(self, steps: int) -> None:
        self.described: list[dict[str, Any]] = []
        self.frames = Frames(steps)

    def add(self, mark: Mark) -> int | None:
        """Store what moves in a mark and return its track's number, or None if nothing does."""
        track: dict[str, Any] = {}
        at, turn = mark.at, mark.turn
        if isinstance(at, np.ndarray) and at.ndim:
            track["at"], at = self.frames.add(at, PLACE), 0
        if isinstance(turn, np.ndarray) and turn.ndim:
            track["turn"], turn = self.frames.add(turn, TURN), 1
        if track:
            track["pose"] = _pose(complex(at), complex(turn))
        if mark.points.ndim == 2:
            track |= {"points": self.frames.add(mark.points, PLACE), "n": mark.points.shape[1]}
            track["closed"] = mark.closed
        if mark.values is not None:
            track |= {"values": self.frames.add(mark.values, EXACT), "digits": mark.digits}
            track["markup"] = _markup(str(mark.text))
        elif isinstance(mark.text, list):
            track["texts"] = [_markup(words) for words in mark.text]
        if not track:
            return None
        self.described.append(track)
        return len(self.described) - 1


@lru_cache(64)
def _pose(at: complex, turn: complex) -> tuple[float, ...]:
    """A track's place and turn, for whichever of the two does not move."""
    parts = at.real, at.imag, turn.real, turn.imag
    return tuple(round(x, 5) if cmath.isfinite(x) else 0 for x in parts)


@np.errstate(over="ignore")
def to_svg(sheet: Sheet, step: int | None = None, tracks: Tracks | None = None) -> str:
    """Write a sheet at a step: as a file that stands alone, or with `tracks` for a widget."""
    size = f'width="{sheet.width:.0f}" height="{sheet.height:.0f}"'
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" class="mt-svg" {size} '
        f'viewBox="0 0 {sheet.width:.0f} {sheet.height:.0f}" role="{"group" if tracks else "img"}" '
        f'aria-label="{_plain(sheet.title)}" font-family="{FONT}" stroke-linecap="round" '
        'stroke-linejoin="round">'
        + ("" if tracks else f'<style>{STYLE}</style><rect class="f-paper" {size} fill="#fff"/>')
        + f"{_content(sheet, step, tracks)}</svg>"
    )


def _content(sheet: Sheet, step: int | None, tracks: Tracks | None) -> str:
    shown = sheet.step if step is None or sheet.still else step
    elements, window = [], ""
    if sheet.clip:
        x, y, w, h = (f"{value:.1f}" for value in sheet.clip)
        window = f'x="{x}" y="{y}" width="{w}" height="{h}" viewBox="{x} {y} {w} {h}"'
    for mark in sorted(sheet.marks, key=lambda mark: (mark.z, -mark.radius * bool(mark.action))):
        if tracks is None and (mark.action or mark.layer.startswith("-")):
            continue
        element = _element(mark, shown, tracks, sheet.still)
        elements.append(f"<svg {window}>{element}</svg>" if mark.clipped and window else element)
    for corner, part in sheet.parts:
        box = f'width="{part.width:.0f}" height="{part.height:.0f}"'
        place = f'x="{corner.real:.0f}" y="{corner.imag:.0f}"'
        elements.append(f"<svg {place} {box}>{_content(part, step, tracks)}</svg>")
    axes = f' data-axes="{json.dumps([float(a) for a in sheet.axes])}"' if tracks else ""
    return f"<g{axes}>{''.join(elements)}</g>"


def _element(mark: Mark, step: int, tracks: Tracks | None, still: bool) -> str:
    at, turn = complex(at_step(mark.at, step)), complex(at_step(mark.turn, step))
    pen = mark.stroke, mark.width, tuple(mark.dash)
    out = _paint(mark.kind, mark.fill, mark.tint, *pen, mark.opacity)
    if not cmath.isfinite(at + turn):
        out += ' visibility="hidden"'
    elif turn != 1:
        c, s = f"{turn.real:.5f}", turn.imag
        out += f' transform="matrix({c} {s:.5f} {-s:.5f} {c} {at.real:.1f} {at.imag:.1f})"'
    elif at:
        out += f' transform="translate({at.real:.1f} {at.imag:.1f})"'
    if tracks:
        out += _behaviour(mark, None if still else tracks.add(mark))
    title = f"<title>{_plain(mark.title)}</title>" if mark.title else ""
    if mark.kind == "circle":
        return f'<circle r="{mark.radius:.1f}"{out}>{title}</circle>'
    if mark.kind == "path":
        corners = mark.points[step] if mark.points.ndim == 2 else mark.points
        return f'<path d="{_outline(corners, mark.closed)}"{out}>{title}</path>'
    words = _markup(mark.text[step] if isinstance(mark.text, list) else mark.text)
    if mark.values is not None:
        words = words.replace("{}", fixed(mark.values[step], mark.digits))
    out += _lettering(mark.size, mark.anchor, mark.italic, mark.bold)
    return f"<text{out}>{words}</text>"


@lru_cache(512)
def _lettering(size: float, anchor: str, italic: bool, bold: bool) -> str:
    out = f' y="{0.35 * size:.1f}" font-size="{size:g}" text-anchor="{anchor}"'
    return out + ' font-style="italic"' * italic + ' font-weight="600"' * bold


@lru_cache(512)
def _paint(
    kind: str,
    fill: str | None,
    tint: float,
    stroke: str | None,
    width: float,
    dash: tuple[float, ...],
    opacity: float,
) -> str:
    classes = ["mt-halo"] if kind == "text" else []
    out = f' fill="{COLOURS[fill][0] if fill else "none"}"'
    if fill:
        classes.append(f"f-{fill}")
        out += f' fill-opacity="{tint:g}"' * (tint != 1)
    if stroke:
        classes.append(f"s-{stroke}")
        out += f' stroke="{COLOURS[stroke][0]}" stroke-width="{width:g}"'
        if dash:
            lengths = " ".join(f"{length:g}" for length in dash)
            out += f' stroke-dasharray="{lengths}" stroke-linecap="butt"'
    out += f' opacity="{opacity:g}"' * (opacity != 1)
    return f' class="{" ".join(classes)}"{out}'


def _behaviour(mark: Mark, track: int | None) -> str:
    out = "" if track is None else f' data-track="{track}"'
    if mark.layer:
        out += f' data-layer="{_plain(mark.layer)}"'
    if mark.until:
        out += f' data-until="{mark.until}"'
    if mark.action:
        out += f' data-action="{_plain(json.dumps(mark.action))}"'
        if "click" in mark.action:
            out += f' tabindex="0" role="button" aria-label="{_plain(mark.title)}"'
    return out


def _outline(corners: Array, closed: bool) -> str:
    """Write a path's data. A corner that is not finite lifts the pen."""
    if len(corners) > 60 and np.abs(corners).max() < 1e6:  # a curve with no break, all at once
        numbers = np.ascontiguousarray(corners, complex).view(float).tolist()
        return "M" + ("L%.1f %.1f" * len(corners))[1:] % tuple(numbers) + "Z" * closed
    write = _kept_strokes if len(corners) <= 60 else _strokes
    return write(np.asarray(corners, complex).tobytes(), closed)


def _strokes(corners: bytes, closed: bool) -> str:
    parts, pen = [], "M"
    for z in np.frombuffer(corners, complex).tolist():
        if finite := cmath.isfinite(z):
            z = z if abs(z) < 1e6 else z * (1e6 / abs(z))
            parts.append(f"{pen}{z.real:.1f} {z.imag:.1f}")
        pen = "L" if finite else "M"
    return "".join(parts) + "Z" * (closed and bool(parts))


#: Most short paths are signs, which are the same at every redraw.
_kept_strokes = lru_cache(1024)(_strokes)


@lru_cache(1024)
def _plain(words: str) -> str:
    return escape(_NOT_XML.sub("\ufffd", words))


@lru_cache(1024)
def _markup(words: str) -> str:
    """Escape a text, and set what is written as in v_{B} as a subscript."""
    lowered = r'<tspan dy="3" font-size="75%">\1</tspan><tspan dy="-3">' + "\u200b</tspan>"
    return re.sub(r"_\{([^{}]+)\}", lowered, _plain(words)) if "_" in words else _plain(words)
