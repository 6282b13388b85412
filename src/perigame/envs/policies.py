"""Policies that were trained in an environment, as policies of `simulate`."""

from __future__ import annotations  # Or else `help` spells out NumPy's types in full.

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from perigame._checks import Floats
from perigame.envs.actions import AXES, decode, to_velocities
from perigame.envs.observations import PRESENT, Observations, locate_one, states, views
from perigame.envs.settings import NEIGHBORS, SIDES, sensing
from perigame.errors import InputError, one_of
from perigame.geometry.intruders import from_public
from perigame.play.callables import Policy, State
from perigame.play.world import defenders_from_public

Act = Callable[[Observations], ArrayLike]


def as_policy(
    act: Act,
    *,
    control: str = "defenders",
    observation: str = "global",
    sensing_radius: float | None = None,
    neighbors: int = NEIGHBORS,
    actions: str = "continuous",
) -> Policy:
    """Make what was trained in an environment a policy for `simulate`, `Shield` and `evaluate`.

    Give the options that it was trained with, and pass `simulate` that `dt` and `reach` too.
    `simulate` asks again after each arrival, where an environment would hold the action.

    Args:
        act: Takes the team's observations, a row for each agent, and returns the team's action.
        control: Its side: ``"defenders"`` or ``"intruders"``.
        observation: ``"global"`` or ``"local"``; or ``"state"`` to pass the state instead, for a
            policy that was trained on the global observation of the Gymnasium forms.
        sensing_radius: How far a local observation reaches, as a length. By default it is a
            quarter of the perimeter's.
        neighbors: How many of each team a local observation holds.
        actions: ``"continuous"`` or ``"discrete"``.

    Returns:
        A function of the `State`.

    Examples:
        Each defender goes the short way round to the intruder, whose arc is its 14th number:

        >>> import numpy as np
        >>> import perigame as pg
        >>> policy = pg.envs.as_policy(lambda observations: np.sign(observations[:, 13]))
        >>> scenario = pg.Scenario(pg.Circle(), [0], [[0, 3]], intruder_speed=0.8)
        >>> pg.simulate(scenario, policy, dt=0.06, reach=0.1).score
        0
    """
    if not callable(act):
        raise InputError(f"act: expected a function of the observations, got {act!r}")
    one_of(control, "control", SIDES)
    one_of(observation, "observation", ("global", "local", "state"))
    discrete = one_of(actions, "actions", ("continuous", "discrete")) == "discrete"
    if sensing_radius is not None and observation != "local":
        raise InputError("sensing_radius: needs observation='local'")
    sensing(sensing_radius, neighbors, 1.0)
    return Trained(act, control, observation, sensing_radius, neighbors, discrete)


@dataclass(frozen=True)
class Trained:
    act: Act
    side: str
    observation: str
    sensing_radius: float | None
    neighbors: int
    discrete: bool

    def __call__(self, state: State) -> Floats:
        scenario, count = state.scenario, len(state.defenders)
        perimeter, pace = scenario.perimeter, scenario.defender_speed
        nu = np.full(len(state.intruders), scenario.intruder_speed / pace)
        defenders = defenders_from_public(perimeter._scale_arcs(state.defenders))
        intruders = from_public(perimeter._scale_points(state.intruders), nu)
        players = locate_one(perimeter._shape, defenders, intruders)
        first, stop = (0, count) if self.side == "defenders" else (count, count + len(nu))
        if self.observation == "state":
            seen = states(players, count)[0]
        else:
            radius, neighbors = sensing(self.sensing_radius, self.neighbors, perimeter._unit)
            neighbors = neighbors if self.observation == "local" else 0
            seen = views(players, count, first, stop, radius, neighbors)[0]

        team = players[0, first:stop]
        rules = AXES[self.side], self.discrete
        chosen = decode(self.act(seen), team[:, PRESENT] > 0, *rules, "actions")
        return pace * (chosen[:, 0] if self.side == "defenders" else to_velocities(chosen, team))
