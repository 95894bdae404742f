"""A moving picture as an animated GIF, painted from the same marks as its SVG."""

import cmath
import io
import re
from functools import lru_cache

import numpy as np
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.colors import to_rgba
from matplotlib.font_manager import FontProperties
from matplotlib.path import Path
from matplotlib.textpath import text_to_path
from matplotlib.transforms import Affine2D
from PIL import Image

from ..drawing.marks import Mark, Sheet, at_step
from ..drawing.scene import Scene
from ..drawing.theme import COLOURS

#: Pixels of the GIF to one of the SVG.
ZOOM = 1.25


def to_gif(scene: Scene) -> bytes:
    """Paint every step of a scene. One that rocks is played to and fro."""
    sheet, timeline = scene.sheet(), scene.timeline
    assert timeline is not None
    frames = [_frame(sheet, step) for step in np.flatnonzero(np.isfinite(timeline.values)).tolist()]
    # One palette for all the frames keeps what stands still from flickering.
    palette = frames[0].quantize(255, Image.Quantize.FASTOCTREE)
    colours = [*(palette.getpalette() or [])[:765], 255, 255, 255]
    palette.putpalette([255 if value > 250 else value for value in colours])
    frames = [frame.quantize(palette=palette, dither=Image.Dither.NONE) for frame in frames]
    pause = max(20, 10 * round(100 * timeline.seconds / len(frames)))
    if timeline.loop == "rock":
        frames += frames[-2:0:-1]
    out = io.BytesIO()
    frames[0].save(out, "GIF", save_all=True, append_images=frames[1:], duration=pause, loop=0)
    return out.getvalue()


def _frame(sheet: Sheet, step: int) -> Image.Image:
    width, height = round(ZOOM * sheet.width), round(ZOOM * sheet.height)
    renderer = RendererAgg(width, height, 72)
    _paint(renderer, sheet, step, Affine2D().scale(ZOOM, -ZOOM).translate(0, height))
    painted = Image.fromarray(np.asarray(renderer.buffer_rgba()))
    return Image.alpha_composite(Image.new("RGBA", painted.size, "white"), painted).convert("RGB")


def _paint(renderer: RendererAgg, sheet: Sheet, step: int, page: Affine2D) -> None:
    for mark in sorted(sheet.marks, key=lambda mark: mark.z):
        at, turn = complex(at_step(mark.at, step)), complex(at_step(mark.turn, step))
        if mark.action or mark.layer.startswith("-") or not cmath.isfinite(at + turn):
            continue
        pose = Affine2D.from_values(turn.real, turn.imag, -turn.imag, turn.real, at.real, at.imag)
        outline, pen = _outline(mark, step), renderer.new_gc()
        pen.set_snap(False)
        pen.set_joinstyle("round")
        pen.set_capstyle("butt" if mark.dash else "round")
        if mark.kind == "text":
            pen.set_foreground("white")
            pen.set_linewidth(3 * ZOOM)
            renderer.draw_path(pen, outline, pose + page)
        pen.set_linewidth(mark.width * ZOOM if mark.stroke else 0)
        if mark.stroke:
            pen.set_foreground(to_rgba(COLOURS[mark.stroke][0], mark.opacity))
        if mark.dash:
            pen.set_dashes(0, [ZOOM * length for length in mark.dash])
        fill = to_rgba(COLOURS[mark.fill][0], mark.tint * mark.opacity) if mark.fill else None
        renderer.draw_path(pen, outline, pose + page, fill)
    for corner, part in sheet.parts:
        shifted = Affine2D().translate(corner.real, corner.imag) + page
        _paint(renderer, part, step, Affine2D(shifted.get_matrix()))


def _outline(mark: Mark, step: int) -> Path:
    if mark.kind == "circle":
        return Path.circle(radius=mark.radius)
    if mark.kind == "text":
        words = mark.text[step] if isinstance(mark.text, list) else mark.text
        return _lettering(words, mark.size, mark.anchor, mark.italic, mark.bold)
    corners = mark.points[step] if mark.points.ndim == 2 else mark.points
    corners = np.r_[corners, corners[: int(mark.closed)]]
    return Path(np.column_stack([corners.real, corners.imag]))


@lru_cache(maxsize=512)
def _lettering(words: str, size: float, anchor: str, italic: bool, bold: bool) -> Path:
    """The outline of a line of text, y downwards, with each _{…} as a subscript."""
    font = FontProperties(
        family=["DejaVu Sans"],
        style="italic" if italic else "normal",
        weight="bold" if bold else "normal",
        size=text_to_path.FONT_SCALE,
    )
    pieces, x = [], 0.0
    for k, piece in enumerate(re.split(r"_\{([^{}]+)\}", words)):
        if piece.strip():
            scale = size / text_to_path.FONT_SCALE * (0.75 if k % 2 else 1)
            corners, codes = text_to_path.get_text_path(font, piece)
            glyphs = Path(corners, codes)
            place = Affine2D().scale(scale, -scale).translate(x, 0.35 * size + 3 * (k % 2))
            pieces.append(glyphs.transformed(place))
            x += scale * text_to_path.get_text_width_height_descent(piece, font, False)[0] + 1
    shift = -x * {"start": 0, "middle": 0.5, "end": 1}[anchor]
    return Path.make_compound_path(*pieces).transformed(Affine2D().translate(shift, 0))
