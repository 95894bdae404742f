"""The base of the live views: a function of some controls' values that returns pictures."""

import math
from collections.abc import Callable, Mapping
from typing import Any

import anywidget
import ipywidgets
import traitlets

from ..drawing.marks import round_number
from ..model.errors import MechtutorError
from .page import pack, script, show_live, still_name, style

__all__ = ["Explorer", "choice", "slider", "tick"]

_LABELLED = {"style": {"description_width": "initial"}}


def slider(
    label: str, low: float, high: float, value: float | None = None, *, step: float | None = None
) -> ipywidgets.FloatSlider:
    """Make a slider from `low` to `high`, set to `value` or else half-way.

    Put the unit in its `label`. Without a `step` it has some two hundred. A `value` between two
    steps is kept, and the steps are fitted to it.
    """
    start = (low + high) / 2 if value is None else value
    if not (-math.inf < low < high < math.inf and low <= start <= high):
        raise MechtutorError(
            f"slider {label}: {start:g} is not within {low:g} to {high:g}. "
            "Give the lowest value, the highest, and one between them."
        )
    size = step or round_number((high - low) / 150)
    made = _Slider(
        start,
        min=low,
        max=high,
        step=size,
        description=label,
        readout_format=f".{_digits(size)}f",
        layout={"width": "400px", "max_width": "98%"},
        **_LABELLED,
    )
    made.usual_step = size
    if value is not None:
        _put(made, value)
    return made


class _Slider(ipywidgets.FloatSlider):
    """A slider whose step leaves its `usual_step` to hold a value."""

    step: float
    usual_step: float

    def get_state(self, *args: Any, **options: Any) -> dict[str, Any]:
        """Put the step before the value, since the browser acts on each in turn."""
        return dict(sorted(super().get_state(*args, **options).items()))

    def fit_step(self) -> None:
        """Take a simple part of the usual step if that ends at the value, and else one near it."""
        usual, way = self.usual_step, self.value - self.min
        if self.value < self.max and _between_steps(way, self.step):
            parts = (usual / k for k in (1, 2, 4, 5) if not _between_steps(way, usual / k))
            self.step = next(parts, way / max(round(way / usual), 1))
        digits = _digits(self.step)
        if digits > _digits(usual) + 2 or _between_steps(self.value, 10**-digits):
            digits = _digits(usual) + 1
        self.readout_format = f".{digits}f"


def _digits(step: float) -> int:
    return next(k for k in range(13) if k == 12 or abs(round(step, k) - step) < 1e-6 * step)


def _put(control: Any, value: Any) -> None:
    """Set a control. The browser moves a slider to its nearest step, so the step is made to fit."""
    with control.hold_sync():
        control.value = value
        if isinstance(control, _Slider):
            control.fit_step()


def _between_steps(way: float, step: float) -> bool:
    return abs(math.remainder(way, step)) > 1e-6 * step


def choice(label: str, options: Any, value: Any = None) -> ipywidgets.Dropdown:
    """Make a drop-down list with a `label`, set to `value` or else to its first entry.

    `options` is a list, or a mapping from texts to values.
    """
    pairs = list(options.items()) if isinstance(options, Mapping) else list(options)
    chosen = {} if value is None else {"value": value}
    layout = {"width": "auto", "min_width": "200px"}
    return ipywidgets.Dropdown(
        options=pairs, description=label, layout=layout, **chosen, **_LABELLED
    )


def tick(label: str, value: bool = False) -> ipywidgets.Checkbox:
    """Make a tick box with a `label`, ticked if `value` is true."""
    return ipywidgets.Checkbox(value, description=label, indent=False, layout={"width": "auto"})


class Stage(anywidget.AnyWidget):
    """The browser's half of an Explorer."""

    _esm = script("stage.js")
    _css = style()

    page = traitlets.Dict().tag(sync=True)
    message = traitlets.Unicode().tag(sync=True)
    playing = traitlets.Bool(True).tag(sync=True)
    still = traitlets.Unicode().tag(sync=True)
    drag = traitlets.Dict().tag(sync=True)


class Explorer(ipywidgets.VBox):
    """Shows what `build` returns for the values of `controls`, and again whenever one changes.

    >>> from mechtutor.drawing import Scene
    >>> view = Explorer(lambda r: [Scene().circle(0, r), f"r = {r:g}"], {"r": slider("r", 1, 9)})
    >>> view.set(r=3).content[1]
    'r = 3'

    Parameters
    ----------
    build : callable
        Takes the controls' names as keywords, and returns pictures and texts. If it raises a
        MechtutorError, the message is shown under the last good picture.
    controls : dict
        Widgets by name. One with no value, such as a Button, is only laid out.
    on_click : callable
        Gets the key of a clicked button in a picture; the view is then rebuilt.
    playing : bool
        Whether a moving picture starts by itself.

    Attributes
    ----------
    content
        What `build` last returned without an error.
    """

    def __init__(
        self,
        build: Callable[..., Any],
        controls: Mapping[str, ipywidgets.Widget] | None = None,
        *,
        on_click: Callable[[str], None] | None = None,
        playing: bool = True,
    ) -> None:
        self._build, self._on_click = build, on_click
        self.controls = dict(controls or {})
        self._memory: dict[Any, Any] = {}
        self._grip: tuple[Any, dict[str, float]] = None, {}
        self._waiting = False
        self.content = build(**self.values)
        page = pack(self.content, self._memory)
        self.stage = Stage(page=page, playing=playing, still=still_name())
        self.stage.on_msg(self._clicked)
        self.stage.observe(self._dragged, "drag")
        for name in self.values:
            self.controls[name].observe(lambda _: self.refresh(), "value")
        panel = ipywidgets.HBox(list(self.controls.values()))
        panel.add_class("mt-controls")
        super().__init__([self.stage, panel])

    @property
    def values(self) -> dict[str, Any]:
        """The controls' values, by name."""
        return {name: c.value for name, c in self.controls.items() if c.has_trait("value")}

    @property
    def message(self) -> str:
        """Why the picture is not that of the present values, or "" if it is."""
        return self.stage.message

    def set(self, **values: Any) -> "Explorer":
        """Set controls to the `values` given by name, and rebuild once."""
        self._waiting = True
        try:
            for name, value in values.items():
                _put(self.controls[name], value)
        finally:
            self._waiting = False
        self.refresh()
        return self

    def refresh(self) -> None:
        """Rebuild the view."""
        if self._waiting:
            return
        try:
            content = self._build(**self.values)
            page = pack(content, self._memory)
        except MechtutorError as error:
            self.stage.message = str(error)[:1].upper() + str(error)[1:]
        except Exception as error:
            # A traceback from a widget goes to the log, where nobody looks.
            self.stage.message = f"{type(error).__name__}: {error}"
            raise
        else:
            self.content = content
            with self.stage.hold_sync():
                self.stage.page, self.stage.message = page, ""

    def click(self, key: str) -> None:
        """Do what a click on the picture's button with this `key` does."""
        try:
            if self._on_click is not None:
                self._on_click(key)
        except MechtutorError as error:
            self.stage.message = str(error)
        else:
            self.refresh()

    def _clicked(self, _stage: Stage, message: dict[str, str], _buffers: object) -> None:
        self.click(message["click"])

    def _dragged(self, change: Any) -> None:
        """Move the sliders that a handle names, from where they were when the drag began."""
        drag = change.new
        if self._grip[0] != drag["gesture"]:
            self._grip = drag["gesture"], self.values
        moved = {}
        for name, by in zip(drag["names"], drag["by"], strict=True):
            if name is not None:
                step = self.controls[name].step
                moved[name] = round(self._grip[1][name] + round(by / step) * step, 12)
        self.set(**moved)

    def __repr__(self) -> str:
        return "A live view. Run the cell to use it."

    def _ipython_display_(self) -> None:
        """Show the widget, and then a static picture, which the widget hides while it runs."""
        show_live(self, self.content, self.stage.still)
