"""The mechanism view: a kinematic diagram that moves, with its graphs and length sliders."""

import math
from collections.abc import Callable, Iterable, Mapping
from typing import Any

from ..drawing.diagram import Diagram, Names, draw, names_of
from ..drawing.marks import round_number
from ..drawing.poses import cycle
from ..kinematics.motion import Motion
from ..model.errors import MechtutorError, StructureError
from ..model.inputs import inputs
from ..model.mechanism import FRAME, Mechanism
from .explorer import Explorer, slider
from .quantities import graphs

__all__ = ["MechanismView", "show"]

Lengths = bool | str | Iterable[str] | Mapping[str, tuple[float, float]]


class MechanismView(Explorer):
    """A view made by `show`. `mechanism` and `motion` are those on screen, sliders included."""

    def __init__(self, build: Any, sliders: Any, state: dict[str, Any], *, playing: bool) -> None:
        self._state = state
        super().__init__(build, sliders, playing=playing)

    @property
    def mechanism(self) -> Mechanism:
        """The mechanism with the sliders' lengths: the last one that could be assembled."""
        return self._state["mechanism"]

    @property
    def motion(self) -> Motion | None:
        """Its motion, or None if it cannot move."""
        return self._state["motion"]


def show(
    subject: Mechanism | Motion,
    *,
    traces: Names = (),
    velocities: Names | bool = (),
    plot: Any = (),
    lengths: Lengths = (),
    groups: bool = False,
    steps: int = 360,
    playing: bool = True,
    decorate: Callable[[Diagram], Any] | None = None,
    **options: Any,
) -> MechanismView:
    """Show a mechanism moving: play it, drag its crank, change its lengths.

    >>> import mechtutor as mt
    >>> view = show(mt.load("hook-tilter"), traces="C", plot="F.vy", lengths="A-B", groups=True)
    >>> view.set(**{"A-B": 150}).mechanism.length("A-B")
    150.0

    A chain that cannot move is drawn as sketched, with the reason.

    Parameters
    ----------
    subject : Mechanism or Motion
        A mechanism is played over its whole cycle; a motion, at its own positions.
    traces, velocities : str or list of str
        The points whose paths, and whose velocities, are drawn.
    plot : str, list or dict
        Names of quantities ("B.x", "3.omega"), or for each axis's label a function of the motion.
    lengths : str, list, dict or True
        The distances that get sliders, or for each its range in the mechanism's unit. True gives
        one to every bar.
    groups : bool
        Colour the Assur groups, and let them be peeled off.
    steps : int
        The positions in one turn.
    playing : bool
        Whether it starts by itself.
    decorate : callable
        Adds shapes to each new diagram, and may return a readout.
    **options
        Those of `mechtutor.draw`.
    """
    if not isinstance(subject, Mechanism | Motion):
        raise MechtutorError(
            f"cannot show a {type(subject).__name__}. Give a mechanism, from mechtutor.load, "
            "or a motion, from mechtutor.solve."
        )
    original = subject.mechanism if isinstance(subject, Motion) else subject
    sliders = _length_sliders(original, lengths)
    start = {name: control.value for name, control in sliders.items()}
    state: dict[str, Any] = {}
    traces = names_of(traces)

    def build(**values: float) -> Any:
        # Every length that has a slider is given, so that moving one leaves the others alone.
        moved = not all(math.isclose(values[name], start[name]) for name in start)
        m = original.with_lengths(values) if moved else original
        try:
            motion = subject if isinstance(subject, Motion) and m is original else cycle(m, steps)
        except StructureError as error:
            if state.get("motion") is not None:
                raise
            state.update(mechanism=m, motion=None)
            lit = [link for link in error.links if link in m.links]
            marked: dict[str, Any] = {"highlight": lit} | options
            return [draw(m, **marked), f"It does not move: {error}"]
        diagram = draw(motion, traces=traces, velocities=velocities, groups=groups, **options)
        if not velocities:
            diagram.velocities(layer="-velocities")
        readout = decorate(diagram) if decorate else None
        curves = graphs(motion, plot, diagram.height - 30)
        state.update(mechanism=m, motion=motion)
        note = str(motion.limits or "")
        if not (note or motion.turns or inputs(m).bounded or motion is subject):
            note = "motion does not come back to the sketch, and only its first turn is shown."
        return [
            [diagram, curves] if curves else diagram,
            None if readout is diagram else readout,
            note and f"The {note}",
        ]

    return MechanismView(build, sliders, state, playing=playing)


def _length_sliders(m: Mechanism, lengths: Lengths) -> dict[str, Any]:
    if isinstance(lengths, bool):
        bars = ["-".join(m.links[link]) for link in m.moving_links if len(m.links[link]) == 2]
        lengths = [bar for bar in bars if lengths and m.length(bar)]
    ranges = lengths if isinstance(lengths, Mapping) else dict.fromkeys(names_of(lengths))
    sliders = {}
    for name, span in ranges.items():
        ends, length = m.ends(name), m.length(name)
        if set(ends) <= set(m.links[FRAME]) or not length:
            raise MechtutorError(f'"{name}" is fixed. Choose a length of a moving link.')
        step = round_number(length / 150)
        usual = math.floor(0.5 * length / step) * step, math.ceil(1.5 * length / step) * step
        low, high = span or usual
        sliders["-".join(ends)] = slider(f"{'–'.join(ends)}, {m.unit}", low, high, length)
    return sliders
