"""A simple defence, for ``perigame evaluate examples/my_policy.py:defend``."""

import numpy as np


def defend(state):
    """Each defender runs toward the foot of the intruder that is nearest along the perimeter."""
    perimeter = state.scenario.perimeter
    lap = perimeter.length
    feet = perimeter.project(state.intruders[~np.isnan(state.intruders[:, 0])])
    ways = (feet - state.defenders[:, None] + lap / 2) % lap - lap / 2
    nearest = np.abs(ways).argmin(axis=1)
    return ways[np.arange(len(ways)), nearest] / state.dt
