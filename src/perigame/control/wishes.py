"""The policies that can be asked afresh at every tick, alone or as a shield's wish."""

import copy
from collections.abc import Callable
from typing import Any

import numpy as np

from perigame._checks import Floats, frozen
from perigame.control.settings import Settings
from perigame.control.tracks import Tracks
from perigame.geometry.intruders import Intruders
from perigame.play.callables import CallableDefense, Policy
from perigame.play.defenses.nearest import NearestDefense
from perigame.play.policy import Defense, Setup
from perigame.play.world import World
from perigame.scenario import Scenario

MakeWish = Callable[[World, Tracks], Defense]


def nearest_wish(world: World, tracks: Tracks) -> Defense:
    """The built-in defence ``"nearest"``."""
    return NearestDefense.blank(len(world.defenders), len(world.intruders))


class UsersWish(CallableDefense):
    """A function of the state. Its `scenario` has the teams as they were when they last changed."""

    def __init__(self, policy: Policy, settings: Settings, world: World, tracks: Tracks) -> None:
        perimeter, intruders = settings.perimeter, world.intruders
        arcs = perimeter._unscale_arcs(world.defenders["s"].copy())
        speeds = settings.defender_speed, settings.intruder_speed
        scenario = copy.copy(Scenario(perimeter, arcs, [], *speeds))
        # A measurement may lie where no game could start, as inside an obstacle.
        places = np.column_stack([intruders["x"], intruders["y"]])
        vars(scenario)["intruders"] = frozen(perimeter._unscale_points(places))
        unused: Any = None  # A user's function is given neither a solution nor random numbers.
        super().__init__(policy, Setup(scenario, unused, unused, settings.limits().delay), world)
        self._tracks = tracks

    def move(self, world: World, ahead: Intruders, h: float) -> Floats:
        """Show the policy intruders that move at their estimated velocities."""
        onward = ahead.copy()
        onward["x"] += self._tracks.rows["vx"] * h
        onward["y"] += self._tracks.rows["vy"] * h
        return super().move(world, onward, h)
