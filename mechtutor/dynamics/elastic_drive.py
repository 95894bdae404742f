"""A motor, a reducer and a linkage as three masses with two clearances.

    motor J₁ ══ shaft ══ crank J₂ ══ joint ══ the other links J₃(φ), under the loads M₃(φ)

Everything is reduced to the crank. The dynamic factor compares the shaft's peak torque with what
statics predicts: K_d = max |M₁₂| / max |M₃|.
"""

import math
import warnings
from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass, replace
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from mechtutor.model.arguments import finite, positive
from mechtutor.model.display import fixed, html_table
from mechtutor.model.errors import MechanismWarning, MechtutorError, Remark
from mechtutor.model.mechanism import FRAME, Mechanism, remembered

from .actions import is_crank, rate
from .backlash import Transient, transient
from .equation_of_motion import refuse_self_locking
from .motor import DCMotor
from .reduced_model import reduced_model
from .shafts import Coupling, Rotor, ShaftLine
from .start_stop import driven

__all__ = ["ElasticDrive", "Shock", "Sweep"]

#: The shoe's torque fades out below this share of the no-load speed, and does not jump at zero.
_CREEP = 0.005


@dataclass(frozen=True, eq=False, repr=False)
class Shock:
    """The `run` after a start or a braking, and the cycle's greatest `static_torque`, in N m."""

    run: Transient
    static_torque: float

    @property
    def dynamic_factor(self) -> float:
        """K_d: the shaft's peak torque over the greatest static one."""
        return float(self.run.peaks[0] / self.static_torque)

    def __repr__(self) -> str:
        return f"<Shock with Kd = {self.dynamic_factor:.3g}>"

    def _repr_html_(self) -> str:
        static = fixed(self.static_torque, 0, like=self.static_torque)
        return self.run._repr_html_() + (
            f"<p>The static torque is at most {static} N m, so the dynamic factor "
            f"is {self.dynamic_factor:.2f}.</p>"
        )


@dataclass(frozen=True, eq=False)
class Sweep:
    """K_d at `start` and at `braking`, for some `values` of the joint's `quantity`."""

    quantity: str
    values: np.ndarray
    start: np.ndarray
    braking: np.ndarray

    def _repr_html_(self) -> str:
        unit = {"clearance": "rad", "stiffness": "N m/rad"}[self.quantity]
        rows = np.column_stack([self.values, self.start.round(2), self.braking.round(2)])
        return html_table([f"{self.quantity}, {unit}", "Kd, start", "Kd, braking"], rows.tolist())


@dataclass(frozen=True)
class ElasticDrive:
    """A `mechanism` whose crank a `motor` turns through a reducer of some `ratio`.

    The `shaft` lies between the reducer and the crank, and the `joint` between the crank and the
    other links. Angles of the crank are in degrees.
    """

    mechanism: Mechanism
    motor: DCMotor
    _: KW_ONLY
    ratio: float
    shaft: Coupling
    joint: Coupling

    def __post_init__(self) -> None:
        positive("the reducer's ratio", self.ratio)
        _load(self.mechanism)
        model = reduced_model(self.mechanism)
        refuse_self_locking(model, model.table.position)
        notes = list(model.table.warnings)
        if model.rubs or self.mechanism.dampers:
            text = (
                "the three masses leave out [[friction]] and [[dampers]]. To allow for them, put "
                "their mean torque from mechtutor.reduce on the driver as a load."
            )
            notes.append(Remark(text, "losses-left-out"))
        for note in notes:
            warnings.warn(note, MechanismWarning, stacklevel=3)

    @property
    def static_torque(self) -> float:
        """max |M₃| over the whole turn, in N m."""
        return float(np.abs(reduced_model(self.mechanism).table.torque).max())

    def with_joint(self, **changes: float) -> "ElasticDrive":
        """Return a copy with `changes` to the joint's clearance, stiffness or damping, in SI."""
        return replace(self, joint=replace(self.joint, **changes))

    def line(self, *, braking: bool = False) -> ShaftLine:
        """The three masses, with the motor driving or `braking`."""
        motor, u, load = self.motor, self.ratio, _load(self.mechanism)
        sense = math.copysign(1, rate(self.mechanism))

        def driving(_: float, omega: float) -> float:
            return sense * u * motor.starting_torque(sense * u * omega)

        def stopping(_: float, omega: float) -> float:
            share = u * omega / motor.no_load_speed
            return -u * (motor.peak_torque * share + motor.shoe_torque * math.tanh(share / _CREEP))

        first = Rotor(motor.inertia * u * u, stopping if braking else driving)
        last = Rotor(load.inertia, lambda angle, _: load.torque(angle)[0])
        return ShaftLine([first, Rotor(load.crank), last], [self.shaft, self.joint])

    def start(self, angle: float, *, duration: float = 0.3) -> Shock:
        """Switch the motor on with the crank at rest, in the worst case: both gaps wide open.

        Parameters
        ----------
        angle : float
            The crank's, in degrees.
        duration : float
            How long the shock is followed, in seconds.
        """
        line, phi = self.line(), math.radians(finite("the crank's angle", angle))
        sense = math.copysign(1, rate(self.mechanism))
        needed = -sense * line.rotors[2].at(phi, 0.0)[1]
        if needed >= (given := self.ratio * self.motor.peak_torque):
            raise MechtutorError(
                f"the motor cannot lift the load at {angle:g}°: it gives {given:.4g} N m at the "
                f"crank, and the load needs {needed:.4g} N m. Raise the ratio or the peak current."
            )
        twists = [-sense * coupling.clearance / 2 for coupling in line.couplings]
        return self._shock(transient(line, duration, angle=phi, twists=twists, tolerance=1e-6))

    def braking(self, angle: float, *, speed: float | None = None, duration: float = 0.3) -> Shock:
        """Brake the running drive at a crank angle.

        Parameters
        ----------
        angle : float
            In degrees.
        speed : float
            The crank's, in rad/s; by default that reached there after a start from the sketch.
        duration : float
            How long the shock is followed, in seconds.
        """
        phi = math.radians(finite("the crank's angle", angle))
        omega = self.running_speed(angle) if speed is None else finite("the speed", speed)
        before = self.line().rigid_torques(phi, omega)
        twists = [c.twist(t) for c, t in zip((self.shaft, self.joint), before, strict=True)]
        line = self.line(braking=True)
        return self._shock(
            transient(line, duration, angle=phi, speed=omega, twists=twists, tolerance=1e-6)
        )

    def running_speed(self, angle: float) -> float:
        """The rigid drive's speed in rad/s at an `angle` in degrees, in its first turn."""
        m = self.mechanism
        sense = math.copysign(1, rate(m))
        start = math.degrees(reduced_model(m).start)
        turn = (sense * (finite("the crank's angle", angle) - start)) % 360 or 360
        return float(driven(m, self.motor, self.ratio, turn, math.ceil(2 * turn)).speed[-1])

    def sweep(
        self,
        quantity: Literal["clearance", "stiffness"],
        values: ArrayLike,
        *,
        start: float,
        braking: float,
    ) -> Sweep:
        """Find K_d for several joints, each started and braked.

        Parameters
        ----------
        quantity : {"clearance", "stiffness"}
            What differs between the joints.
        values : list of float
            In radians, or in N m/rad.
        start, braking : float
            The crank's angles at which it starts and is braked, in degrees.
        """
        if quantity not in ("clearance", "stiffness"):
            raise MechtutorError(f'sweep "clearance" or "stiffness"; found {quantity!r}.')
        numbers = [finite(f"a {quantity}", x) for x in np.ravel(np.asarray(values, dtype=object))]
        drives = [self.with_joint(**{quantity: value}) for value in numbers]
        speed = self.running_speed(braking)
        return Sweep(
            quantity,
            np.array(numbers),
            np.array([drive.start(start).dynamic_factor for drive in drives]),
            np.array([drive.braking(braking, speed=speed).dynamic_factor for drive in drives]),
        )

    def _shock(self, run: Transient) -> Shock:
        if not self.static_torque:
            raise MechtutorError(
                "the dynamic factor is measured against the static torque, and there is none. "
                "Give the mechanism gravity, [[loads]] or [[springs]]."
            )
        return Shock(run, self.static_torque)

    def _repr_html_(self) -> str:
        return self.line()._repr_html_()


class _Load(NamedTuple):
    """J₂, and the functions J₃(φ) and M₃(φ), which return a value and its slope."""

    crank: float
    inertia: Callable[[float], tuple[float, float]]
    torque: Callable[[float], tuple[float, float]]


@remembered
def _load(m: Mechanism) -> _Load:
    model = reduced_model(m)
    if not (is_crank(m) and model.period and m.drivers[0].on == FRAME):
        raise MechtutorError(
            "this model needs a first driver that is a crank on the frame and turns fully."
        )
    angles = np.linspace(model.low, model.high, 720 * math.ceil(model.period / math.tau - 1e-9) + 1)
    inertia, _, torque = model(angles)
    crank = float(np.max(model.table.inertia_by_link.get(str(m.drivers[0].link), 0.0)))
    if crank <= 0 or np.min(inertia - crank) <= 1e-7 * inertia.max():
        raise MechtutorError(
            "each of the three masses needs an inertia at every angle. Under [masses], give one "
            "to the crank, and a mass to the link that is hinged to it."
        )
    return _Load(crank, _periodic(angles, inertia - crank), _periodic(angles, torque))


def _periodic(x: np.ndarray, y: np.ndarray) -> Callable[[float], tuple[float, float]]:
    """A periodic spline on even nodes, read in plain Python: NumPy is slow for single numbers."""
    from scipy.interpolate import CubicSpline

    cubics = CubicSpline(x, np.append(y[:-1], y[0]), bc_type="periodic").c.T.tolist()
    first, step = float(x[0]), float(x[-1] - x[0]) / len(cubics)

    def read(angle: float) -> tuple[float, float]:
        piece, t = divmod(angle - first, step)
        a, b, c, d = cubics[int(piece) % len(cubics)]
        return ((a * t + b) * t + c) * t + d, (3 * a * t + 2 * b) * t + c

    return read
