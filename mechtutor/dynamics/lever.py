"""Zhukovsky's lever: the driving torque from the velocities alone, with no reactions.

Turn the velocity plan through a right angle, and take it for a rigid lever pivoted at its pole.
Move each force, parallel to itself, to the image of its point. Its moment about the pole is then
its power, and since ideal pairs do no work, the lever is in balance: Σ (F·v + M ω) = 0.
"""

from collections.abc import Iterable

import numpy as np

from mechtutor.model.rigid import cross

from .actions import Action, Transfer


def image(transfer: Transfer, action: Action) -> np.ndarray:
    """Where an action's point is on the lever: its r', turned a right angle clockwise."""
    return -1j * transfer.under(action.link, action.at)


def lever_moments(transfer: Transfer, actions: Iterable[Action]) -> dict[str, np.ndarray]:
    """The moment about the pole of each action, by name. The driving torque is minus their sum."""
    moments: dict[str, np.ndarray] = {}
    for action in actions:
        moment = cross(image(transfer, action), action.force)
        moment = moment + action.torque * transfer.links[action.link].omega
        moments[action.name] = moments.get(action.name, 0) + moment
    return moments
