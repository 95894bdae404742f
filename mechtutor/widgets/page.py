"""A page of pictures and readouts: packed for the browser, or as a static stand-in."""

import uuid
from importlib.resources import files
from typing import Any

import numpy as np
from IPython.display import display

from ..drawing.picture import PAGE, Picture, Timeline
from ..drawing.svg import Tracks, to_svg
from ..drawing.theme import STYLE
from ..model.display import html_picture, html_text
from ..model.errors import MechtutorError


def script(*names: str) -> str:
    """Return a widget's JavaScript: player.js, and then the named files of this package."""
    return "\n".join(_read(name) for name in ("player.js", *names))


def style(*names: str) -> str:
    """Return a widget's CSS: the pictures' colours, view.css, and the named files."""
    return "\n".join([STYLE, *(_read(name) for name in ("view.css", *names))])


def _read(name: str) -> str:
    return files(__package__).joinpath(name).read_text(encoding="utf-8")


def pack(content: Any, memory: dict[Any, Any] | None = None) -> dict[str, Any]:
    """Lay content out for `Player.load`: markup, tracks, one binary buffer and the timeline.

    Content is a picture, a text, an object with `_repr_html_`, or a list of these, top to bottom.
    A list within that is a row, and a list within a row is a column.
    """
    memory = {} if memory is None else memory
    pictures = [item for item in _leaves(content) if isinstance(item, Picture)]
    moving = [p for p in pictures if p.steps > 1 and getattr(p, "step", None) is None]
    if len({picture.steps for picture in moving}) > 1:
        counts = " and ".join(str(picture.steps) for picture in moving)
        raise MechtutorError(f"pictures that move together need the same steps; found {counts}.")
    steps, first = (moving[0].steps, moving[0].first_step()) if moving else (1, 0)
    tracks = Tracks(steps)

    def draw(picture: Picture, width: float, place: tuple[int, ...]) -> str:
        own = memory.setdefault((place, type(picture), round(width)), {})
        own.update(steps=steps, step=first)
        return to_svg(picture.sheet(width, own), tracks=tracks)

    markup = _column(content, PAGE, (), draw)
    timeline = None
    if moving:
        time = next((p.timeline for p in moving if p.timeline), Timeline(np.arange(steps)))
        values = np.round(np.asarray(time.values, float), time.digits + 2).tolist()
        timeline = vars(time) | {"first": first, "values": [v if v == v else None for v in values]}
    return {
        "markup": markup,
        "tracks": tracks.described,
        "buffer": tracks.frames.packed(),
        "timeline": timeline,
        "stages": next((picture.stages for picture in pictures if picture.stages), ()),
    }


def still_name() -> str:
    """Make the name by which a live widget finds its stand-in, to hide it."""
    return f"mt-still-{uuid.uuid4().hex[:12]}"


def show_live(widget: Any, content: Any, name: str) -> None:
    """Display a widget, and after it the stand-in for its content."""
    own, *inner = (part._repr_mimebundle_() for part in (widget, *getattr(widget, "children", ())))
    # Only an anywidget has metadata. Colab needs it on the box that holds one, too.
    metadata: Any = next((bundle[1] for bundle in (own, *inner) if isinstance(bundle, tuple)), {})
    display(own[0] if isinstance(own, tuple) else own, metadata=metadata, raw=True)
    display(still(content, name), raw=True)


def still(content: Any, name: str) -> dict[str, str]:
    """Return the output that stands in for a widget wherever widgets do not run."""

    def draw(picture: Picture, width: float, place: tuple[int, ...]) -> str:
        sheet = picture.sheet(width)
        return html_picture(to_svg(sheet), sheet.title)

    bundle = {
        "text/html": f'<div class="{name}">{_column(content, PAGE, (), draw)}</div>',
        "text/plain": "A live picture. Run the cell in JupyterLab to use it.",
    }
    # Exports that take no HTML, such as LaTeX, get the first picture.
    if first := next((item for item in _leaves(content) if isinstance(item, Picture)), None):
        bundle["image/svg+xml"] = first.svg()
    return bundle


def _leaves(content: Any) -> list[Any]:
    if isinstance(content, list | tuple):
        return [leaf for item in content for leaf in _leaves(item)]
    return [] if content is None else [content]


def _column(content: Any, width: float, place: tuple[int, ...], draw: Any) -> str:
    parts = []
    for i, item in enumerate(content if isinstance(content, list | tuple) else [content]):
        if isinstance(item, list | tuple):
            parts.append(_row(item, width, (*place, i), draw))
        elif isinstance(item, Picture):
            parts.append(draw(item, width, (*place, i)))
        elif isinstance(item, str):
            parts += [f"<p>{html_text(line)}</p>" for line in item.splitlines()]
        elif hasattr(item, "_repr_html_"):
            parts.append(item._repr_html_())
        elif hasattr(item, "_repr_svg_"):
            parts.append(item._repr_svg_())
        elif item is not None:
            raise MechtutorError(
                f"a widget cannot show a {type(item).__name__}. Return pictures and texts."
            )
    return "".join(parts)


def _row(items: Any, width: float, place: tuple[int, ...], draw: Any) -> str:
    items = [item for item in items if _leaves(item)]
    shares = [getattr(_leaves(item)[0], "share", 1.0) for item in items]
    cells = [
        f'<div style="flex:{share} 1 0">'
        f"{_column(item, width * share / sum(shares), (*place, i), draw)}</div>"
        for i, (item, share) in enumerate(zip(items, shares, strict=True))
    ]
    return f'<div class="mt-row" style="display:flex;align-items:center">{"".join(cells)}</div>'
