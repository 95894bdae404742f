"""A line graph that a widget can redraw at once, with a cursor that follows the motion."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from ..model.display import decimals, fixed, true_minus
from ..model.errors import MechtutorError
from . import marks as mk
from .labels import Label, Spot, place
from .marks import Array, Mark, Sheet
from .picture import PAGE, Picture, Timeline
from .scene import Drawn, handle
from .symbols import box
from .theme import DASHES, SERIES, colour_name

Range = tuple[float, float]


@dataclass(frozen=True)
class _Axes:
    """The box that the curves are drawn in: its corners in pixels, and its ranges."""

    low: complex
    high: complex
    x: Range
    y: Range

    def __call__(self, x: Any, y: Any) -> Any:
        size = self.high - self.low
        across = self.low.real + (x - self.x[0]) / (self.x[1] - self.x[0]) * size.real
        down = self.high.imag - (y - self.y[0]) / (self.y[1] - self.y[0]) * size.imag
        return across + 1j * down

    def inverse(self) -> tuple[float, float, float, float]:
        origin = self(0.0, 0.0)
        size = self.high - self.low
        dx, dy = (self.x[1] - self.x[0]) / size.real, (self.y[0] - self.y[1]) / size.imag
        return -origin.real * dx, dx, -origin.imag * dy, dy


class Graph(Picture):
    """Curves against `x`. Each method adds something and returns the graph.

    Parameters
    ----------
    x : array
        The values along the horizontal axis.
    curves : array, or dict of arrays
        One curve, or several by their labels.
    xlabel, ylabel : str
        With their units. An x in ° gets its ticks at round angles.
    xlim, ylim : (float, float)
        The ranges; by default those of the curves.
    width, height : float
        In pixels.
    cursor : bool
        Follow a motion beside the graph that has as many steps as x has values.
    timeline : Timeline
        With one, the graph plays by itself.

    Examples
    --------
    >>> angle = np.arange(360.0)
    >>> graph = Graph(angle, {"s": np.sin(np.radians(angle))}, xlabel="φ₁, °", ylabel="s, mm")
    >>> "working stroke" in graph.band(30, 150, label="working stroke").svg()
    True
    """

    def __init__(
        self,
        x: ArrayLike = (),
        curves: Mapping[str, ArrayLike] | ArrayLike | None = None,
        *,
        xlabel: str = "",
        ylabel: str = "",
        xlim: Range | None = None,
        ylim: Range | None = None,
        width: float = 720,
        height: float = 240,
        cursor: bool = True,
        timeline: Timeline | None = None,
    ) -> None:
        for limits in (xlim, ylim):
            if limits is not None and not -np.inf < limits[0] < limits[1] < np.inf:
                raise MechtutorError(f"{limits} is not a range. Give (lowest, highest).")
        self.x = series(x, "x")
        self.xlabel, self.ylabel, self.xlim, self.ylim = xlabel, ylabel, xlim, ylim
        self.width, self.height, self.cursor, self.timeline = width, height, cursor, timeline
        #: Whether x is an angle, with ticks at round angles.
        self.degrees = "°" in xlabel
        self.steps = len(timeline) if timeline else 1
        self._curves: list[tuple[str, Array, Array, dict[str, Any]]] = []
        self._shapes: list[Callable[[_Axes], Drawn]] = []
        self._xs: list[Any] = [self.x]
        self._ys: list[Any] = []
        if curves is not None:
            for label, y in (curves if isinstance(curves, Mapping) else {"": curves}).items():
                self.curve(y, label=label)

    def curve(
        self,
        y: ArrayLike,
        *,
        x: ArrayLike | None = None,
        label: str = "",
        colour: str | None = None,
        dash: bool | None = None,
        width: float = 2,
    ) -> Self:
        """Add a curve, against the graph's x unless it has its own. NaN leaves a gap.

        Parameters
        ----------
        y, x : array
            Its values.
        label, colour : str
            Its name in the legend, and a colour of the theme; by default the next.
        dash : bool
            Dashed or solid; by default each curve has its own pattern.
        width : float
            In pixels.
        """
        xs = self.x if x is None else series(x, "x")
        ys, k = series(y, label or "the curve", len(xs)), len(self._curves) % len(SERIES)
        style = {"stroke": colour_name(colour or SERIES[k]), "width": width}
        style["dash"] = DASHES[k if dash is None else int(dash)]
        self._curves.append((str(label), xs, ys, style))
        self._xs.append(xs)
        self._ys.append(ys)
        return self

    def band(
        self,
        start: float,
        end: float,
        *,
        label: str = "",
        colour: str = "green",
        axis: str = "x",
        drag: str | None = None,
    ) -> Self:
        """Shade a range of x, or of y.

        Parameters
        ----------
        start, end : float
            The range, in the units of the axis.
        label, colour : str
            A text in the band, and a colour of the theme.
        axis : {"x", "y"}
            What it is a range of.
        drag : str
            The slider that dragging the band moves, in a widget.
        """
        colour_name(colour)

        def shape(axes: _Axes) -> Drawn:
            wide, tall = ((start, end), axes.y) if axis == "x" else (axes.x, (start, end))
            xs, ys = np.clip(sorted(wide), *axes.x), np.clip(sorted(tall), *axes.y)
            low, high = axes(xs[0], ys[1]), axes(xs[1], ys[0])
            if not (high.real > low.real and high.imag > low.imag):
                return []
            style: dict[str, Any] = {"closed": True, "stroke": None, "fill": colour, "weight": 0}
            drawn: list[Mark | Label] = [mk.path(box(low, high), tint=0.16, z=mk.BACK, **style)]
            if drag:
                action = {"drag": [drag, None] if axis == "x" else [None, drag]}
                grip = {"action": action, "title": "Drag this band", "z": mk.HANDLE}
                drawn.append(mk.path(box(low, high), tint=0, **style, **grip))
            middle = (low.real + high.real) / 2
            heights = (low.imag + 11, high.imag - 11, (low.imag + high.imag) / 2)
            spots = [Spot(complex(middle, y), 0, cost=k) for k, y in enumerate(heights)]
            return drawn + _labelled(label, colour, spots)

        self._shapes.append(shape)
        return self

    def area(
        self,
        y: ArrayLike,
        base: ArrayLike = 0.0,
        *,
        x: ArrayLike | None = None,
        colour: str = "blue",
    ) -> Self:
        """Shade in a `colour` between a curve, `y` against `x`, and a level or curved `base`."""
        xs = self.x if x is None else series(x, "x")
        top = series(y, "the area", len(xs))
        bottom = series(base if np.ndim(base) else np.full(len(xs), base), "the base", len(xs))
        good = np.isfinite(xs + top + bottom)
        around = np.r_[xs[good], xs[good][::-1]], np.r_[top[good], bottom[good][::-1]]
        style = {"stroke": None, "fill": colour_name(colour), "tint": 0.18, "weight": 0}
        self._xs.append(xs)
        self._ys.append(around[1])
        self._shapes.append(lambda axes: [mk.path(axes(*around), clipped=True, z=mk.BACK, **style)])
        return self

    def rule(
        self,
        *,
        x: float | None = None,
        y: float | None = None,
        label: str = "",
        colour: str = "grey",
    ) -> Self:
        """Add a dashed line at one value of `x` or of `y`, with a `label` and a `colour`."""
        if (x is None) == (y is None):
            raise MechtutorError("give a rule either x= or y=.")
        colour_name(colour)
        (self._xs if y is None else self._ys).append(x if y is None else y)

        def shape(axes: _Axes) -> Drawn:
            a, b = axes(x, np.array(axes.y)) if y is None else axes(np.array(axes.x), y)
            line = mk.path([a, b], stroke=colour, width=1.2, dash=(5, 4), clipped=True)
            spots = [Spot(a + t * (b - a), 3, cost=k) for k, t in enumerate((0.9, 0.1, 0.5, 0.7))]
            return [line, *_labelled(label, colour, spots)]

        self._shapes.append(shape)
        return self

    def point(
        self,
        x: ArrayLike,
        y: ArrayLike,
        *,
        label: str = "",
        colour: str = "red",
        drag: tuple[str | None, str | None] | None = None,
    ) -> Self:
        """Mark a point.

        Parameters
        ----------
        x, y : float or array
            Where it is, or where it is at each step.
        label, colour : str
            A text beside it, and a colour of the theme.
        drag : (str, str)
            The sliders that dragging it along x and along y sets, in a widget; None for neither.
        """
        xs, ys = np.broadcast_arrays(np.asarray(x, float), np.asarray(y, float))
        if xs.ndim:
            self._moves_in(len(xs))
        colour_name(colour)
        self._xs.append(xs)
        self._ys.append(ys)

        def shape(axes: _Axes) -> Drawn:
            at = axes(xs, ys)
            drawn: list[Mark | Label] = [mk.circle(at, 4.5, stroke="paper", fill=colour, z=mk.PAIR)]
            if drag:
                drawn.append(mk.circle(at, 8.5, stroke=colour, width=1.2, z=mk.PAIR))
                drawn.append(handle(at, {"drag": list(drag)}, "Drag this point"))
            return drawn + _labelled(label, colour, [Spot(at, 10 if drag else 7)])

        self._shapes.append(shape)
        return self

    def sheet(self, width: float = PAGE, memory: dict[Any, Any] | None = None) -> Sheet:
        """Lay the graph out, no wider than `width` pixels; a widget keeps its `memory`."""
        width, memory = min(width, self.width), {} if memory is None else memory
        live = self.cursor and len(self.x) > 1 and len(self.x) == memory.get("steps", self.steps)
        x_range = self.xlim or _span(self._xs, 0)
        if self.degrees and not self.xlim and x_range[1] - x_range[0] > 354:
            # Steps over whole turns stop a little short of their end.
            start = 0.0 if 0 < x_range[0] < 1 else x_range[0]
            if (short := (start - x_range[1]) % 360) < 6:
                x_range = start, x_range[1] + short
        y_range = self.ylim or _steady(_span(self._ys, 0.07), memory)
        entries = []
        for label, xs, ys, style in self._curves:
            if live and xs is self.x:
                digits = decimals(y_range[1] - y_range[0])
                words = f"{label} = {{}}" if label else "{}"
                entries.append((words, style | {"values": ys, "digits": digits}))
            elif label:
                entries.append((label, style))
        y_ticks = _ticks(y_range, max(self.height / 55, 2.5))
        left = max(56, 34 + max((mk.text_width(words, 11) for _, words in y_ticks), default=0))
        marks, top = mk.legend(entries, complex(left, 2), width - left)
        bottom = self.height - (40 if self.xlabel else 22)
        low, high = complex(left, min(top + 8, bottom - 40)), complex(width - 16, bottom)
        axes = _Axes(low, high, x_range, y_range)
        marks += self._frame(axes, y_ticks)
        for _, xs, ys, style in self._curves:
            marks.append(mk.path(_thinned(axes(xs, ys)), clipped=True, **style))
        drawn = [item for shape in self._shapes for item in shape(axes)]
        marks += [item for item in drawn if isinstance(item, Mark)]
        labels = [item for item in drawn if isinstance(item, Label)]
        marks += place(labels, marks, complex(width, bottom), np.array([0]), memory)
        if live:
            marks += self._cursor(axes)
        clip = (low.real, low.imag - 1, (high - low).real, (high - low).imag + 2)
        title = f"{self.ylabel} against {self.xlabel}"
        step = memory.get("step", 0) if live else 0
        return Sheet(width, self.height, marks, title, step, clip=clip, axes=axes.inverse())

    def _frame(self, axes: _Axes, y_ticks: list[tuple[float, str]]) -> list[Mark]:
        """Draw the grid, the axes and their numbers and names."""
        low, high = axes.low, axes.high
        marks, grid = [], []
        for value, words in _ticks(axes.x, (high - low).real / 60, degrees=self.degrees):
            foot = axes(value, axes.y[0])
            grid += [foot, complex(foot.real, low.imag), mk.GAP]
            marks.append(mk.text(foot + 12j, words, "grey", size=11))
        for value, words in y_ticks:
            start = axes(axes.x[0], value)
            grid += [start, complex(high.real, start.imag), mk.GAP]
            marks.append(mk.text(start - 6, words, "grey", size=11, anchor="end"))
        lines = [low, complex(low.real, high.imag), high]
        if axes.y[0] < 0 < axes.y[1]:
            lines += [mk.GAP, *axes(np.array(axes.x), 0.0)]
        middle = (low + high) / 2
        return [
            mk.path(grid, stroke="faint", width=1, z=mk.BACK, weight=0),
            mk.path(lines, stroke="grey", width=1, z=mk.GROUND),
            mk.text(complex(middle.real, high.imag + 30), self.xlabel, size=12),
            mk.text(complex(11, middle.imag), self.ylabel, size=12, turn=-1j, weight=0),
            *marks,
        ]

    def _cursor(self, axes: _Axes) -> list[Mark]:
        low, high = axes.low, axes.high
        foot = axes(self.x, axes.y[0])
        marks = [mk.path([0, 1j * (low - high).imag], at=foot, width=1, clipped=True)]
        for _, xs, ys, style in self._curves:
            if xs is self.x:
                dot = {"stroke": "paper", "fill": style["stroke"], "z": mk.PAIR, "clipped": True}
                marks.append(mk.circle(axes(xs, ys), 4, **dot))
        # Its place is that of the cursor, and its outline the whole box, wherever the cursor is.
        field = box(low - high, (high - low).real + 0j)
        grip = {"action": {"scrub": "x"}, "stroke": None, "fill": "blue", "tint": 0}
        return [*marks, mk.path(field, at=foot, closed=True, clipped=True, z=mk.TEXT, **grip)]


def series(values: ArrayLike, name: str, count: int | None = None) -> Array:
    """Read one number for each value of x. Infinities become gaps."""
    try:
        array = np.asarray(values)
        if np.iscomplexobj(array) or array.ndim != 1:
            raise ValueError
        array = array.astype(float)
    except (TypeError, ValueError):
        raise MechtutorError(
            f"{name} is not a list of numbers. Of a vector, plot one part: v[:, 0]."
        ) from None
    if count is not None and len(array) != count:
        raise MechtutorError(
            f"{name} has {len(array)} values, and x has {count}. Give one for each."
        )
    return np.where(np.isfinite(array), array, np.nan)


def _span(values: list[Any], spare: float) -> Range:
    every = np.concatenate([np.ravel(value) for value in values] or [np.empty(0)])
    every = every[np.isfinite(every)]
    low, high = (float(every.min()), float(every.max())) if every.size else (0.0, 1.0)
    # A curve that is level but for rounding errors is drawn level.
    if high - low <= 1e-8 * max(abs(low), abs(high), 1e-3):
        room = abs(low) / 10 if abs(low) > 1e-9 else 1.0
        return low - room, high + room
    return low - spare * (high - low), high + spare * (high - low)


def _steady(wanted: Range, memory: dict[Any, Any]) -> Range:
    """Keep the last range while the curves fit it and fill a fair part of it."""
    low, high = memory.get("range", wanted)
    span = wanted[1] - wanted[0]
    if wanted[0] < low - span / 20 or wanted[1] > high + span / 20 or span < 0.4 * (high - low):
        low, high = wanted[0] - span / 10, wanted[1] + span / 10
    memory["range"] = low, high
    return low, high


def _ticks(limits: Range, count: float, *, degrees: bool = False) -> list[tuple[float, str]]:
    low, high = limits
    step = mk.round_number(1.7 * (high - low) / max(count, 2))
    while np.floor(high / step + 1e-6) <= np.ceil(low / step - 1e-6):  # one tick gives no scale
        step = mk.round_number(0.9 * step)
    if degrees and 120 <= high - low <= 1080:
        step = next((s for s in (30, 60, 90, 180) if (high - low) / s <= count + 1), 360)
    values = step * np.arange(np.ceil(low / step - 1e-6), np.floor(high / step + 1e-6) + 1)
    digits = max(0, -int(np.floor(np.log10(step) + 1e-9)))
    if digits > 5 or step >= 1e6:
        return [(value, true_minus(f"{value + 0.0:.6g}")) for value in values]
    return [(value, fixed(value, digits)) for value in values]


def _thinned(corners: Array, runs: int = 700) -> Array:
    """Drop corners of a long curve, keeping the highest and the lowest of each short run."""
    if len(corners) <= 3 * runs:
        return corners
    size = len(corners) // runs
    starts = np.arange(0, len(corners) - size + 1, size)
    heights = corners[: len(starts) * size].imag.reshape(-1, size)
    kept = [starts + heights.argmin(axis=1), starts + heights.argmax(axis=1), [0]]
    return corners[np.unique(np.concatenate([*kept, np.arange(starts[-1], len(corners))]))]


def _labelled(words: str, colour: str, spots: list[Spot]) -> list[Label]:
    return [Label(mk.text(0j, str(words), colour, size=12), spots)] if words else []
