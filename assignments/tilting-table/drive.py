"""The third table of the assignment: its mechanism, transfer functions, run-up and shocks."""

import math
from functools import lru_cache

import numpy as np

import mechtutor as mt

RATIOS = np.linspace(22.5, 47.5, 251)


def loaded_table(table_mass, weight_mass, friction):
    """The table of the lessons, with other masses and another torque of friction."""
    table = mt.load("tilting-table")
    masses = table.to_dict()["masses"]
    masses["3"]["mass"], masses["5"]["mass"] = weight_mass, table_mass
    masses["5"]["inertia"] = 4.75 * table_mass
    return table.replace(masses=masses, loads=[{"link": "1", "torque": -friction}])


def at_position(table, angle):
    """Each link's mass, inertia and transfer functions, rounded as the task prints them."""
    motion = mt.solve(table, angles=angle)
    omega = motion.omega(1)[0]
    found = {"m": {}, "J": {}, "r_prime": {}, "phi_prime": {}}
    for link, body in table.masses.items():
        k, r = int(link), np.mean([motion.point(p).v[0] for p in body.centre]) / 1000 / omega
        found["m"][k], found["J"][k] = body.mass, body.inertia
        found["r_prime"][k] = complex(round(r.real, 5) + 0.0, round(r.imag, 5) + 0.0)
        found["phi_prime"][k] = round(float(motion.omega(link)[0] / omega), 5)
    return found


def run_time(inertia, load, stall, top, step, *, trial=0.5, mean_speed=True):
    """The time of a run from rest, by half steps. The options make the classic slips."""
    omega = time = 0.0
    for i in range(0, len(inertia) - 1, 2):
        energy = inertia[i] * omega**2 / 2
        torque = stall * (1 - omega / top) + load[i]
        if trial:
            middle = np.sqrt(2 * (energy + torque * step * trial) / inertia[i + 1])
            torque = stall * (1 - middle / top) + load[i + 1]
        after = np.sqrt(2 * (energy + torque * step) / inertia[i + 2])
        omega, time = after, time + step / ((omega + after) / 2 if mean_speed else after)
    return time


@lru_cache(maxsize=8)
def run_times(table, armature, stall, no_load, power=2):
    """The time to 160° with each of the RATIOS, the armature counting u to some `power`."""
    nodes, u = mt.reduce(table, angles=np.linspace(0, 160, 321)), RATIOS
    inertia = nodes.inertia[:, None] + u**power * armature
    with np.errstate(invalid="ignore"):  # too light an armature can upset the method
        return run_time(inertia, nodes.torque, u * stall, no_load / u, math.radians(1))


def two_masses(data, *, stiffness=None, share=None, shaft_gap=True):
    """The steps and the answers of question 8. The options make the classic slips."""
    j1, j2 = data["J1"], data["J2"]
    c = stiffness or 1 / (1 / data["C12"] + 1 / data["C23"])
    mean, gap = data["torque"] * (share or j2 / (j1 + j2)), data["gap12"] * shaft_gap
    peak = mean * (1 + math.sqrt(1 + 2 * c * (gap + data["gap23"]) / mean))
    root = data.get("limit", 0) * data["static"] / mean - 1
    return {
        "C": c,
        "mean": mean,
        "peak": peak,
        "root": root,
        "frequency": math.sqrt(c * (1 / j1 + 1 / j2)),
        "factor": peak / data["static"],
        "clearance": 1000 * ((root**2 - 1) * mean / (2 * c) - gap),
    }
