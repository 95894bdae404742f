"""The same mechanisms, built for the peer libraries."""

import math

import numpy as np
from pylinkage.actuators import Crank
from pylinkage.components import Ground
from pylinkage.dyads import RRRDyad
from pylinkage.population import Ensemble
from pylinkage.simulation import Linkage
from python_solvespace import ResultFlag, SolverSystem

import mechtutor as mt


def pylinkage_four_bar(m: mt.Mechanism, steps: int) -> Linkage:
    """The four-bar O–A–B–C. It starts a step early, since its first result is after one step."""
    step = math.tau / steps
    start = math.atan2(*m.points["A"][::-1])
    o, c = Ground(*m.points["O"]), Ground(*m.points["C"])
    crank = Crank(o, m.length("O-A"), angular_velocity=step, initial_angle=start - step)
    b = RRRDyad(crank.output, c, m.length("A-B"), m.length("C-B"), *m.points["B"])
    linkage = Linkage([o, crank, b, c])
    linkage.set_input_velocity(crank, math.tau)
    return linkage


def pylinkage_ensemble(m: mt.Mechanism, lengths: dict[str, np.ndarray], steps: int) -> Ensemble:
    """Four-bars with the lengths O-A, A-B and C-B given."""
    linkage = pylinkage_four_bar(m, steps)
    dimensions = np.column_stack([lengths[name] for name in ("O-A", "A-B", "C-B")])
    starts = np.tile(np.array(linkage.get_coords(), float), (len(dimensions), 1, 1))
    starts[:, 1] *= dimensions[:, :1] / m.length("O-A")
    return Ensemble(linkage, dimensions, starts)


class SolveSpace:
    """A linkage of hinges, and of sliders on the frame, as a SolveSpace sketch."""

    def __init__(self, m: mt.Mechanism, steps: int) -> None:
        self.system = system = SolverSystem()
        system.set_group(1)
        plane = system.create_2d_base()
        cranks = [m.links[driver.link] for driver in m.drivers]
        fixed = {*m.links["frame"], *(point for crank in cranks for point in crank)}
        points = {name: system.add_point_2d(*m.points[name], plane) for name in fixed}
        guides = []
        for slider in m.sliders:
            along = np.array([np.cos(np.radians(slider.angle)), np.sin(np.radians(slider.angle))])
            for name in m.links[slider.link]:
                ends = [system.add_point_2d(*(m.points[name] + k * along), plane) for k in (0, 100)]
                guides.append((name, system.add_line_2d(*ends, plane)))
        system.set_group(2)
        self.free = {
            p: system.add_point_2d(*m.points[p], plane) for p in m.points if p not in fixed
        }
        points |= self.free
        for names in (names for names in m.links.values() if not fixed.issuperset(names)):
            for i, name in enumerate(names):
                for other in names[:i][:2]:
                    system.distance(points[name], points[other], m.length((name, other)), plane)
        for name, guide in guides:
            system.coincident(points[name], guide, plane)
        turn = np.exp(1j * np.arange(steps) * math.tau / steps)
        self.pins = []
        for pivot, pin in cranks:
            centre = complex(*m.points[pivot])
            path = centre + (complex(*m.points[pin]) - centre) * turn
            self.pins.append((points[pin].params, np.column_stack([path.real, path.imag]).tolist()))
        self.steps = steps

    def solve(self) -> dict[str, np.ndarray]:
        """The positions of the points that are not on the frame or a crank."""
        system, rows = self.system, []
        for i in range(self.steps):
            for params, path in self.pins:
                system.set_params(params, path[i])
            if system.solve() != ResultFlag.OKAY:
                raise RuntimeError(f"SolveSpace failed at step {i}")
            rows.append([system.params(point.params) for point in self.free.values()])
        return dict(zip(self.free, np.array(rows).swapaxes(0, 1), strict=True))
