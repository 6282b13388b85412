"""What the controller asks of a defence, and the tick that each plays on the one step."""

from typing import NamedTuple, Protocol

import numpy as np

from perigame._checks import Floats, Ints
from perigame.control.robots import Robots
from perigame.control.settings import FORGIVEN, Settings
from perigame.control.tracks import Tracks
from perigame.geometry.fence.fence import Fence
from perigame.geometry.intruders import GONE, Intruders
from perigame.geometry.perimeter import Perimeter
from perigame.geometry.shape import Shape
from perigame.play.held import HeldVelocities
from perigame.play.policy import Defense
from perigame.play.step import NEGLIGIBLE, settle, step
from perigame.play.world import NOBODY, World, new_defenders, new_games


class Decision(NamedTuple):
    """One tick's answer, in game units and by the rosters' rows."""

    goals: Floats  # (N_D,) arc lengths
    captors: Ints  # (N_A,): each track's robot, or NOBODY.
    bound: int | None = None
    followers: dict[int, Ints] | None = None  # Under a plan: each track's robot in every sector.


class Pilot(Protocol):
    """A defence, as the controller runs it."""

    shape: Shape  # The perimeter, with the breach times that the lag leaves.
    missing: tuple[str, ...]  # What the settings lack for a proof.
    budget: float | None  # How far a robot may trail its ideal place; None if nothing is proved.

    def decide(self, robots: Robots, tracks: Tracks, time: float) -> Decision:
        """Play the coming tick, which starts at `time`."""


def standing_still(robots: Robots) -> Decision:
    """What a shield decides while there is no track."""
    return Decision(robots.rows["s"], np.empty(0, np.int64), 0)


def after_lag(settings: Settings) -> Perimeter:
    """The perimeter with every breach time shortened by the lag, or to nothing."""
    fence = settings.perimeter
    if not isinstance(fence, Fence) or not fence.breach_time.any():
        return fence
    return fence._with_breach_time(np.maximum(fence.breach_time - settings.lag, 0.0))


def least_breach_time(perimeter: Perimeter) -> float:
    """In the user's units. Only a fence has any."""
    return float(perimeter.breach_time.min()) if isinstance(perimeter, Fence) else 0.0


def shape_of(perimeter: Perimeter, settings: Settings) -> Shape:
    """`perimeter` as kernels get it."""
    return perimeter._shape_for(settings.defender_speed, np.array([settings.limits().nu]))


def new_world(
    shape: Shape, robots: Robots, intruders: Intruders, time: float, reach: float
) -> World:
    """The game of one tick, with each robot at its ideal place."""
    defenders = new_defenders(robots.rows["s"])
    defenders["status"][robots.rows["away"]] = GONE
    game = new_games(1, int(np.count_nonzero(intruders["status"] != GONE)), reach)[0]
    game["time"], game["planned"], game["tolerance"] = time, np.inf, FORGIVEN / 2
    return World(shape, defenders, intruders, game)


def play_tick(world: World, defense: Defense, tick: float) -> None:
    """Play for `tick` against intruders who stay where they were measured.

    The step is cut short whenever one's time is up, so its captor is there by then.
    """
    standing = HeldVelocities.blank(len(world.defenders), len(world.intruders))
    if (world.intruders["wait"] == 0).any():  # Only one that is at work can have no time left.
        settle(world, defense)
    left = tick
    while left > NEGLIGIBLE * tick and world.game["in_play"]:
        left -= step(world, standing, defense, left)


def captors_in(world: World) -> Ints:
    """For each intruder, the defender that the rules have let capture it, or NOBODY."""
    return inverse(world.defenders["captive"], len(world.intruders))


def inverse(chosen: Ints, size: int) -> Ints:
    """For each of `size` things, one of those who have `chosen` it, or NOBODY."""
    chooser = np.full(size + 1, NOBODY)  # Those who chose NOBODY write to the spare last entry.
    chooser[chosen] = np.arange(len(chosen))
    return chooser[:size]
